# Plain, slow scans of cylinders, written from the definitions: score every zone in every window.
# Areas and periods are numbered from 1. `rows` has the columns area and period; `how` has coords
# (NULL for a purely temporal scan), periods, least, most, prospective, ubpop, rates and nsim.

cell_sums <- function(rows, values, how) {
  cells <- list(factor(rows$area, seq_len(max(NROW(how$coords), 1))), factor(rows$period, seq_len(how$periods)))
  unname(tapply(rep_len(values, nrow(rows)), cells, sum, default = 0))
}

# Only the periods that a window can reach are drawn.
reached <- function(how) if (how$prospective) (how$periods - how$most + 1):how$periods else seq_len(how$periods)

# `tables` is a list of matrices of areas by periods; score(sums, window) takes a cylinder's sum of each.
scan_cylinders <- function(tables, weights, score, draw, how) {
  zones <- if (is.null(how$coords)) list(1) else circular_zones(plain_distances(how$coords), weights, how$ubpop)
  ends <- expand.grid(length = how$least:how$most, last = if (how$prospective) how$periods else seq_len(how$periods))
  windows <- with(ends[ends$length <= ends$last, ], Map(seq, last - length + 1, last))
  pairs <- expand.grid(window = seq_along(windows), zone = seq_along(zones))
  scores <- function(tables) {
    one <- function(zone, window) score(vapply(tables, function(table) sum(table[zone, window]), 0), window)
    mapply(one, zones[pairs$zone], windows[pairs$window])
  }
  observed <- scores(tables)
  simulations <- replicate(how$nsim, max(scores(draw())))
  best <- pairs[best_zone(zones[pairs$zone], observed), ]
  list(
    zone = zones[[best$zone]], window = range(windows[[best$window]]), statistic = max(observed),
    simulations = simulations, pvalue = (1 + sum(simulations >= max(observed) - 1e-9)) / (how$nsim + 1)
  )
}

count_llr <- function(y, base, total, all, rates, binomial = FALSE) {
  high <- y * all > total * base && y >= 2 && rates != "low"
  low <- y * all < total * base && rates != "high"
  if (base <= 0 || !(high || low)) return(0)
  if (binomial) binomial_llr(y, total, base, all) else poisson_llr(y, total, base / all)
}

# Stratified by time, a cylinder is compared only with the rest of the map in its window.
count_score <- function(cases, base, how, stratified = FALSE, binomial = FALSE) {
  function(sums, window) {
    among <- if (stratified) window else seq_len(how$periods)
    count_llr(sums[1], sums[2], sum(cases[, among]), sum(base[, among]), how$rates, binomial)
  }
}

# Put values that run through the reached periods of each area in turn into a matrix.
as_cells <- function(values, like, how) {
  like[, reached(how)] <- matrix(values[seq_len(nrow(like) * length(reached(how)))], nrow(like), byrow = TRUE)
  like
}

deal <- function(room, places, items) {
  for (k in which(room > 0)) {
    taken <- stats::qhyper(stats::runif(1), items, places - items, room[k])
    places <- places - room[k]
    items <- items - taken
    room[k] <- taken
  }
  room
}

# `rows` also has cases, pop and stratum, and is complete.
plain_poisson_cylinders <- function(rows, how, time = "none", weekdays = FALSE) {
  cases <- cell_sums(rows, rows$cases, how)
  rate <- stats::ave(rows$cases, rows$stratum, FUN = sum) / stats::ave(rows$pop, rows$stratum, FUN = sum)
  ex <- cell_sums(rows, rate * rows$pop, how)
  period <- seq_len(how$periods)
  refit <- function(formula) {
    y <- colSums(cases)
    fit <- stats::glm(formula, stats::poisson, data.frame(y, period), offset = log(colSums(ex)), epsilon = 1e-12)
    sweep(ex, 2, stats::fitted(fit) / colSums(ex), "*")
  }
  if (time == "loglinear") ex <- refit(y ~ period)
  if (weekdays) ex <- refit(y ~ factor(period %% 7))
  if (time == "nonparametric") ex <- sweep(ex, 2, colSums(cases) / colSums(ex), "*")
  draw <- function() {
    drawn <- cases
    if (time == "nonparametric") {
      for (t in reached(how)) if (sum(cases[, t])) drawn[, t] <- stats::rmultinom(1, sum(cases[, t]), ex[, t])
    } else {
      earlier <- if (how$prospective) sum(ex[, -reached(how)])
      drawn <- as_cells(stats::rmultinom(1, sum(cases), c(t(ex[, reached(how), drop = FALSE]), earlier)), cases, how)
    }
    list(drawn, ex)
  }
  scan_cylinders(list(cases, ex), rowSums(ex), count_score(cases, ex, how, time == "nonparametric"), draw, how)
}

# `rows` also has cases and controls.
plain_bernoulli_cylinders <- function(rows, how, time = "none") {
  cases <- cell_sums(rows, rows$cases, how)
  people <- cases + cell_sums(rows, rows$controls, how)
  draw <- function() {
    drawn <- cases
    if (time == "nonparametric") {
      for (t in reached(how)) drawn[, t] <- deal(people[, t], sum(people[, t]), sum(cases[, t]))
    } else {
      drawn <- as_cells(deal(c(t(people[, reached(how), drop = FALSE])), sum(people), sum(cases)), cases, how)
    }
    list(drawn, people)
  }
  score <- count_score(cases, people, how, time == "nonparametric", binomial = TRUE)
  scan_cylinders(list(cases, people), rowSums(people), score, draw, how)
}

# `rows` also has cases and stratum.
plain_permutation_cylinders <- function(rows, how, weekdays = FALSE) {
  rows <- rows[rep(seq_len(nrow(rows)), rows$cases), ]
  strata <- split(rows, paste0(rows$stratum, if (weekdays) rows$weekday))
  total <- function(f) Reduce(`+`, lapply(strata, f))
  ex <- total(function(own) {
    counts <- cell_sums(own, 1, how)
    outer(rowSums(counts), colSums(counts)) / sum(counts)
  })
  shuffled <- function(own) {
    period <- sort(own$period[own$period %in% reached(how)])
    cell_sums(data.frame(area = sort(own$area)[sample.int(nrow(own), length(period))], period), 1, how)
  }
  cases <- cell_sums(rows, 1, how)
  scan_cylinders(list(cases, ex), rowSums(cases), count_score(cases, ex, how), function() list(total(shuffled), ex), how)
}

# Each individual has a row of `values`, and the rows are shuffled.
scan_individuals <- function(rows, values, score, how) {
  sums <- function(rows, values) lapply(values, function(column) cell_sums(rows, column, how))
  places <- rows[order(rows$area, rows$period), ]
  places <- places[places$period %in% reached(how), ]
  sorted <- values[do.call(order, unname(values)), ]
  draw <- function() sums(places, sorted[sample.int(nrow(sorted), nrow(places)), ])
  scan_cylinders(sums(rows, values), rowSums(cell_sums(rows, 1, how)), score, draw, how)
}

plain_normal_cylinders <- function(rows, how) {
  x <- rows$value
  n <- length(x)
  score <- function(sums, window) {
    sizes <- c(sums[1], n - sums[1])
    means <- c(sums[2], sum(x) - sums[2]) / sizes
    if (sizes[1] < 2 || sizes[2] == 0 || how$rates == (if (means[1] > means[2]) "low" else "high")) return(0)
    n / 2 * log(sum((x - mean(x))^2) / (sum(x^2) - sum(sizes * means^2)))
  }
  scan_individuals(rows, data.frame(one = 1, x), score, how)
}

plain_exponential_cylinders <- function(rows, how) {
  values <- data.frame(event = 1 - rows$censored, time = rows$value)
  events <- sum(values$event)
  time <- sum(values$time)
  score <- function(sums, window) {
    short <- sums[1] / sums[2] > events / time
    if (sums[2] == 0 || (short && sums[1] < 2) || how$rates == (if (short) "low" else "high")) return(0)
    x_log(sums[1], sums[1] / sums[2]) + x_log(events - sums[1], (events - sums[1]) / (time - sums[2])) -
      x_log(events, events / time)
  }
  scan_individuals(rows, values, score, how)
}

# For ordered categories, try every way of merging neighbours, and keep those whose shares are in order.
plain_category_cylinders <- function(rows, how, ordered) {
  tables <- lapply(sort(unique(rows$category)), function(k) cell_sums(rows, rows$category == k, how))
  totals <- vapply(tables, sum, 0)
  loglik <- function(counts) sum(x_log(counts, counts / sum(counts)))
  cuts <- if (ordered) expand.grid(rep(list(0:1), length(totals) - 1)) else t(rep(1, length(totals) - 1))
  merges <- lapply(seq_len(nrow(cuts)), function(k) cumsum(c(1, unlist(cuts[k, ]))))
  score <- function(sums, window) {
    max(vapply(merges, function(groups) {
      inside <- c(rowsum(sums, groups))
      all <- c(rowsum(totals, groups))
      steps <- diff(inside / all)
      allowed <- !ordered || (all(steps >= 0) && how$rates != "low") || (all(steps <= 0) && how$rates != "high")
      if (allowed) loglik(inside) + loglik(all - inside) - loglik(all) else 0
    }, 0))
  }
  people <- Reduce(`+`, tables)
  draw <- function() {
    room <- c(t(people[, reached(how), drop = FALSE]))
    for (k in seq_along(totals)) {
      taken <- if (k < length(totals)) deal(room, sum(totals[k:length(totals)]), totals[k]) else room
      tables[[k]] <- as_cells(taken, people, how)
      room <- room - taken
    }
    tables
  }
  scan_cylinders(tables, rowSums(people), score, draw, how)
}
