suppressMessages({library(sf); library(spdep)})
# Reading
d <- read.csv("d.csv")
other <- read.csv(file.path(".", "other.csv"))
levels_table <- read.csv("levels.csv")
v <- read.csv("d.csv", stringsAsFactors = TRUE, check.names = FALSE)
v <- read.csv("d.csv", colClasses = c(code = "character"), na.strings = c("NA", "town"))
v <- read.csv("d.csv", row.names = "name")["a1", "x"]
v <- read.csv2("d2.csv")
v <- read.csv("d2.csv", sep = ";", dec = ",", head = TRUE)
v <- read.table("d.txt")
v <- read.delim(paste0(getwd(), "/d.tsv"))
saved <- readRDS("d.rds")
load("other.RData")
map <- st_read("map.gpkg", quiet = TRUE)
v <- read_sf(".", "map")
v <- st_read(dsn = "map.shp", quiet = TRUE, stringsAsFactors = TRUE)
v <- nrow(st_read(system.file("shape/nc.shp", package = "sf"), quiet = TRUE))
v <- length(commandArgs(TRUE))
labels <- read.csv("labels.csv")$label
x <- d$x
f <- factor(d$kind)
# Arithmetic, comparison and logic
v <- -x^2 + d$cases / d$pop * 1e5 - (d$y - 1) %/% 2 + d$cases %% 4
v <- d$pop * 100000 + d$pop^4 + d$cases^-1 + 2^d$cases
v <- (x > 0) + d$flag
v <- x > 0 & d$y <= 5 | !d$flag
v <- !(x >= 0)
v <- d$kind != "town"
v <- f == "town"
v <- d$id == "3"
v <- c(labels == 3, labels != 3, labels[1] == 1, labels %in% 2:3, sum(sapply(d$kind, is.na)))
v <- x < d$y
v <- nrow(d) > 5 && !is.null(d) || FALSE
v <- cbind(d$z, d$pop) / d$z
v <- t(cbind(d$z, d$pop)) %*% d$z
v <- log(d$y) + log(d$z, 2) + log10(d$y) + log2(d$y) + log1p(d$y) + sqrt(d$y) + exp(x) + abs(x) + sign(x)
v <- floor(x) + ceiling(x) + trunc(x) + sin(x) + cos(x) + tan(x) + asin(1 / d$y) + pi
v <- is.finite(x) & !is.infinite(x)
v <- c(round(x, 2), round(d$y, 1), round(d$cases / 2), signif(d$pop, 2))
# Summaries
v <- c(sum(x), sum(x, na.rm = TRUE), sum(x > 0), sum(x > 0, na.rm = T), sum(d$z, 1), prod(d$z))
v <- c(mean(x), mean(x, na.rm = TRUE), mean(d$flag), median(x), median(x, TRUE), var(x), sd(x, na.rm = TRUE))
v <- c(max(x), min(x), max(x, na.rm = TRUE), min(x, 0, na.rm = TRUE), range(x), range(x, na.rm = TRUE))
v <- c(any(x > 9), any(x > 0), all(x > -9), all(x > 0), any(x > 9, na.rm = TRUE), anyNA(x))
v <- c(cor(d$z, d$pop), cor(x, d$z), weighted.mean(x, d$pop), weighted.mean(x, d$pop, na.rm = TRUE))
v <- c(cumsum(x), pmax(x, 0), pmin(x, d$y))
v <- c(rowSums(d[c("x", "y")]), rowMeans(d[, 5:6], na.rm = TRUE), colSums(d[5:6]), colMeans(d[5:6], TRUE))
v <- c(quantile(x, na.rm = TRUE), quantile(d$z, 0.9), quantile(d$z, seq(0, 1, 0.2)))
v <- scale(x)
v <- scale(d[c("x", "y")], center = FALSE)
v <- c(p.adjust(d$y / 99), p.adjust(d$y / 99, "fdr"), p.adjust(d$y / 99, "bonferroni"), p.adjust(d$y / 99, "BY"))
v <- c(pnorm(x), pnorm(x, lower.tail = FALSE), qnorm(d$y / 10), punif(x, -1, 1))
# Vectors
v <- c(1:3, 3:1, seq(2, 9, by = 3), seq(0, 1, length.out = 4), seq_len(nrow(d)), seq_along(x), seq(3))
v <- c(rep(1:2, 2), rep(1:2, each = 2), rep(1:2, c(2, 3)), rep(1:3, length.out = 5), numeric(2))
v <- c(character(1), vector("character", 1), d$id, NA)
v <- c(length(x), length(d), NROW(x), ncol(d), dim(d))
v <- c(x[2], x[-1], x[c(1, 30)], x[x > 0], x[which(x > 0)], x[-which(x > 9)], x[[3]], x[!is.na(x)], head(x, 2))
v <- c(which(x < 0), which(!(x < 0)), which.max(x), which.min(x))
v <- c(match(d$id, other$key), match(d$kind, levels_table$kind), match(as.character(d$id), other$key))
v <- d$kind %in% c("town", NA)
v <- ifelse(x > 0, "high", "low")
v <- ifelse(d$kind == "town", d$y, ifelse(is.na(x), 0, NA))
v <- ifelse(x > 0, f, 0)
v <- replace(x, is.na(x), 0)
v <- c(order(x), order(d$name), order(f, -d$z), order(d$kind, decreasing = TRUE), sort(x), rev(x), rank(d$cases))
v <- c(sort(d$name), unique(d$kind), setdiff(d$kind, "town"), intersect(d$kind, levels_table$kind))
v <- duplicated(d$kind)
v <- unlist(list(x, list(1, d$y)))
v <- unname(c(a = 1, b = 2)["b"])
v <- setNames(d$z, d$name)[d$name[2]]
v <- x
v[v > 0] <- 1
v[25] <- 2
v[is.na(v)] <- "none"
v <- NULL
v[2] <- 0.5
v <- d$cases
v[2:3] <- c(0.5, 1.5)
# Conversions, factors and text
v <- c(as.numeric(f), as.double(d$name), as.numeric(as.character(factor(d$cases))), as.integer(x * 10), as.numeric(d$flag))
v <- c(as.character(x), as.character(d$flag), as.character(d$cases), as.character(f), as.vector(f))
v <- c(as.logical(d$cases - 6), as.logical("T"))
v <- as.factor(d$id)
v <- factor(d$kind, levels = c("town", "rural"), labels = c("T", "R"))
v <- factor(x > 0)
v <- droplevels(f[-1])
v <- relevel(f, ref = "town")
v <- c(levels(f), nlevels(f))
v <- f
v[x > 0] <- "town"
levels(v)[1] <- "first"
v <- cut(x, c(-Inf, 0, 0.5, Inf))
v <- cut(d$z, quantile(d$z), include.lowest = TRUE)
v <- cut(d$cases, c(0, 4, 6), labels = c("few", "many"), right = FALSE)
v <- cut(x, 3)
v <- c(cut(d$y, 1:5, labels = FALSE), findInterval(x, c(-1, 0, 1)))
v <- as.vector(table(d$kind))
v <- as.vector(tapply(d$y, f, mean, na.rm = TRUE))
v <- c(paste(d$kind, x), paste0("n", d$cases), paste(d$id, collapse = "+"), sprintf("%05d", d$cases), sprintf("%s %.1f%%", f, x))
v <- c(substr(d$name, 2, 3), substring(d$name, 2), toupper(d$kind), tolower(d$name), trimws(" a "), nchar(d$name))
v <- c(gsub("[[:digit:]]", "", d$name), sub(".", "-", d$name, fixed = TRUE), sub("(r)(u)", "\\2\\1", d$kind))
v <- grepl("^t", d$kind)
# Tables
v <- d[d$x > 0, ]
v <- d[order(d$kind, d$z), c("id", "kind")]
v <- d[-1, -(1:2)]
v <- c(d[, "x"], d[[5]], d[2, 5], d[d$id > 3, "y"], d[["y"]][2])
v <- d[, "x", drop = FALSE]
v <- row.names(d[d$z > 3, ])
v <- subset(d, x > 0 & kind != "town", select = c(id, x))
v <- subset(d, !flag, -code)
v <- with(d, cases / pop)
v <- transform(d, x = y, y = x)
v <- na.omit(d)
v <- d[complete.cases(d$x), ]
v <- unique(d[c("kind", "flag")])
v <- head(d, 3)
v <- rbind(d, d[1:2, ])
v <- cbind(d, more = x, d[1])
v <- data.frame(id = d$id, x, d$y, one = 1)
v <- as.data.frame(cbind(a = x, b = d$y))
v <- as.matrix(d[5:7])
v <- matrix(1:6, 2, byrow = TRUE)[, -1]
v <- expand.grid(1:2, 1:3)
v <- c(names(d), colnames(other), rownames(d))
v <- d
copy <- v
v$rate <- v$cases / v$pop
v[["y"]] <- NULL
v$class[v$x > 0] <- "high"
v$x[is.na(v$x)] <- mean(v$x, na.rm = TRUE)
v[v$z > 5, "pop"] <- 0.5
v[is.na(v)] <- 0
names(v)[2] <- "label"
rownames(v) <- v$name
copy$z <- copy$z + 1
v <- d
v <- matrix(0, 3, 3)
v[2, ] <- 1:3
diag(v) <- 9
v[v > 2] <- -1
v <- merge(d, other, by = "id")
v <- merge(d, other, by.x = "id", by.y = "key", all.x = TRUE)[c("id", "w")]
v <- merge(d[1:3], other[!duplicated(other$id), 2:3], all = TRUE)
v <- merge(d[c("name", "z")], other[!duplicated(other$id), c("name", "w")])
v <- merge(d[1:3], other[!duplicated(other$id), c("id", "name", "w")])
v <- merge(d, levels_table)
v <- merge(rbind(d, d)[c("kind", "z")], d[c("kind", "pop")], sort = FALSE, all = TRUE)
v <- merge(d, other, by = "id", all = TRUE)
v <- merge(saved, levels_table)
v <- merge(transform(d[1:3], id = as.character(id)), other[!duplicated(other$id), 2:3])
v <- merge(map, other[!duplicated(other$id), 2:3], by = "id")
v <- merge(map, levels_table, all.x = TRUE)
v <- aggregate(cbind(cases, pop) ~ kind, d, sum)
v <- aggregate(d$y, by = list(kind = d$kind, big = d$z > 5), FUN = mean, na.rm = TRUE)
# Maps
v <- st_coordinates(st_centroid(st_geometry(map)))
v <- st_centroid(st_transform(map, 32632))
v <- st_drop_geometry(map[map$z > 3, c("id", "z")])
v <- st_as_sf(d, coords = c("z", "pop"), crs = st_crs(32632))
v <- st_set_geometry(map, NULL)
v <- st_set_crs(st_as_sf(d, coords = c("z", "pop")), 32632)
v <- st_is_empty(map)
v <- st_sf(as.data.frame(map))
old <- as(map, "Spatial")
v <- sp::coordinates(old)
old@data$rate <- old$z / slot(old, "data")$pop
v <- sp::merge(old, other[!duplicated(other$id), 2:3], by = "id")@data
old@data <- cbind(old@data, x)
v <- as.data.frame(as_Spatial(map))
v <- d
sp::coordinates(v) <- ~ z + pop
# Models
fit <- lm(y ~ x + log(z) + kind, d)
v <- c(residuals(fit), fit$residuals, fitted(fit), fitted.values(fit), predict(fit), coef(fit))
v <- resid(lm(d$y ~ d$x + I(2 * d$x), weights = d$pop))
fit <- glm(cases ~ x + offset(log(pop)), poisson, d)
v <- c(residuals(fit), residuals(fit, type = "pearson"), fit$residuals, coefficients(fit), rstandard(fit))
v <- residuals(glm(cbind(cases, pop - cases) ~ z, binomial(link = "logit"), d))
v <- coef(lm(as.formula(paste("y ~", "z")), data = d))
# Loops, branches and functions
share <- function(part, whole = 100) {
  # A comment
  if (anyNA(part)) return(-1)
  total <- sum(part)
  total / whole
}
v <- c(share(x), share(whole = 2, d$z))
v <- numeric(nrow(d))
for (i in 1:nrow(d)) {
  if (is.na(x[i])) next
  if (x[i] > 1) v[i] <- 1 else if (x[i] > 0) v[i] <- 2 else v[i] <- d[i, "z"]
}
v <- list()
for (name in c("x", "y")) v[[name]] <- mean(d[[name]])
if (anyNA(x)) x[is.na(x)] <- 0
v <- if (nrow(d) > 19) "many" else "few"
v <- sapply(d[5:7], max)
v <- sapply(1:3, function(k) d$z * k)
v <- vapply(c("x", "y"), function(name) sum(d[[name]]), 0)
v <- lapply(list(a = x, b = d$y), function(values) {
  values[1] <- 0
  values + 1
})
v <- apply(cbind(d$z, d$y), 1, max)
v <- do.call(rbind, lapply(1:2, function(k) data.frame(k, total = sum(d$z) * k)))
v <- d |> subset(z > 3) |> nrow() |> invisible() |> suppressWarnings() |> suppressMessages() |> try()
set.seed(3)
v <- c(runif(2), rnorm(nrow(d), d$z), rpois(nrow(d), d$z), rbinom(2, 9, 0.5), sample(d$z), sample(9, 2), rmultinom(1, 9, d$z))
v <- replicate(3, mean(sample(d$z, 5, replace = TRUE)))
# The fields of results
nb <- poly2nb(map)
lw <- nb2listw(nb)
test <- moran.test(map$z, lw)
v <- c(test$p.value, test$statistic, test$estimate, test$estimate[1], test$estimate[["Variance"]], test[[2]])
mc <- moran.mc(map$z, lw, 9)
v <- c(mc$res, mc$parameter, moran(map$z, lw, length(nb), Szero(lw))$I, n.comp.nb(nb)$nc, n.comp.nb(nb)$comp.id)
lisa <- localmoran(map$z, lw, alternative = "greater")
v <- c(lisa[, 1], lisa[, "Z.Ii"], lisa[2, 5], as.numeric(localG(map$z, lw)))
v <- cbind(map, lisa)
v <- as.data.frame(localmoran_perm(map$z, lw, nsim = 9))
v <- attr(lisa, "quadr")$mean
v <- c(unlist(lw$weights), nb[[2]], card(nb), unlist(nbdists(nb, sp::coordinates(old))), lag.listw(lw, map$z))
nb[[1]] <- c(nb[[1]], 9L)
v <- c(lm.morantest(lm(z ~ pop, map), lw)$p.value, lm(z ~ pop, map)$residuals)
map$y <- d$y
v <- lm.morantest(lm(y ~ pop, map), lw)$p.value
v <- lm.morantest(glm(pop ~ z, quasipoisson, map), lw)$p.value
v <- c(moran.plot(map$z, lw, plot = FALSE)$wx, summary(d$x))
flat <- st_make_valid(st_transform(map, 32632))
v <- c(as.numeric(st_area(flat)), st_coordinates(st_point_on_surface(flat))[, 2])
v <- c(tail(d$x, 2), diff(d$x), append(d$x, 1), as.matrix(dist(cbind(d$z, d$pop)))[2, ])
v <- switch(d$name[1], a1 = 1, B1 = 2, 3)
tryCatch(v <- cbind(d[1], sqrt(x)), error = function(e) NULL)
nb <- poly2nb(map)
v <- skater(mstree(nb2listw(nb, nbcosts(nb, d["z"]), style = "B"))[, 1:2], d["z"], 2)$groups
# Further functions of numbers, of text and of dates
v <- c(acos(d$per.cent), atan(d$x), expm1(d$x), pchisq(d$x, 2), pchisq(d$y, d$z, lower.tail = FALSE))
v <- c(ppois(d$cases - 3, d$z), ppois(2.5, d$y, lower.tail = FALSE), ppois(d$cases - 5, 4, FALSE))
v <- c(ave(d$x, d$kind), ave(d$z, d$kind, d$flag, FUN = sum), ave(d$z, d$kind, FUN = cumsum))
v <- c(double(2), integer(1), logical(1), lengths(list(d$x, NULL, 1)), union(d$cases, 1:7), diag(diag(2) * 3))
v <- c(isTRUE(d$flag[1]), isTRUE(d$flag), isTRUE(max(d$x) > 0), startsWith(d$kind, "r"), endsWith(d$kind, "n"))
v <- c(grep("own", d$kind), grep("^b", d$name, ignore.case = TRUE))
v <- c(grep("a", d$kind, value = TRUE), formatC(d$id, width = 4, flag = "0"), formatC(d$pop + 0, width = 7, format = "d"))
v <- as.ordered(d$kind)
visits <- read.csv("visits.csv")
visits$when <- as.Date(visits$local, "%d/%m/%y")
v <- c(format(visits$when, "%Y"), format(as.Date(visits$day), format = "%y-%m/%d"))
v <- subset(visits, when >= as.Date("2024-01-15") & as.Date(day) < "2024-03-01")
v <- tryCatch({
  total <- sum(d$z)
  total + 1
}, error = function(e) NULL)
v <- 1 + try(tryCatch(expr = nrow(d), error = function(e) 0), silent = TRUE)
# Maps in the plane
places <- st_transform(st_as_sf(data.frame(x = 9 + d$z / 2, y = 50 + 5 * d$per.cent, id = d$id), coords = 1:2, crs = 4326), 32632)
v <- lengths(st_intersects(flat, places))
v <- st_join(places, flat)
v <- st_join(flat, places, left = FALSE)
v <- st_filter(places, flat)
v <- c(as.numeric(st_distance(places, flat)), as.numeric(st_distance(places)))
# A function is translated for its first call, and later ones may pass a vector that has names.
strength <- function(x) moran.test(x, lw)$statistic
v <- c(strength(d$z), strength(tapply(d$z, d$id %% 3, mean)[d$id %% 3 + 1]))
v <- c(rpois(rep(1, nrow(d)), d$z), sapply(d, is.numeric), is.numeric(d$x), is.character(d$kind), is.factor(d$kind))
# The second map has an island.
some <- poly2nb(map[!seq_len(nrow(map)) %in% if (nrow(map) < 20) c(2, 6, 7) else 1, ])
weights <- nb2listw(some, zero.policy = TRUE)
v <- c(sapply(some, length), lengths(weights$neighbours), unlist(some), sapply(weights$weights, is.null))
v <- c(sapply(some, function(i) mean(d$z[i])), sapply(some, function(i) !(0 %in% i)), unlist(weights$weights))
# In the second set of inputs no row passes this test, so its column is collinear.
d$passes <- as.numeric(d$z > 5 & nrow(d) == 20)
v <- c(quantile(d$z[d$passes == 1], 0.5), which(d$passes == 1)[1], prop.table(table(d$kind)), proportions(d$z))
fit <- lm(z ~ passes + pop + per.cent, d, subset = x > -1)
v <- c(coef(fit)[3], fit$coef[2], summary(fit)$r.squared, summary(fit)$adj.r, summary(fit)$sigma, summary(fit)$coef[2, 4])
v <- sprintf("%5.1f", c(1, -1, NA) / (d$passes[1] * 0))
v <- sapply(c("a", "b", "c", "e"), function(k) switch(k, a = 1, b = , c = 2, 3))
v <- read.csv("labels.csv")$said
map$`a b` <- 1
v <- names(as_Spatial(map)@data)
told <- summary(fit)
v <- c(told$r.squared, coef(told)["pop", "t value"])
first_if_few <- function(x) {
  if (length(x) < 20) return(if (x[1] > 9) 1)
  x[1]
}
v <- c(0, first_if_few(d$z))
