# Write two sets of inputs. The second has what the first lacks: missing values, unmatched rows, repeated
# keys, other levels and ids, another order, and fewer areas.
suppressMessages(library(sf))
write_inputs <- function(folder, n, is_untidy) {
  dir.create(folder)
  gaps <- function(x) if (is_untidy) replace(x, sample(length(x), 3), NA) else x
  ids <- if (is_untidy) sample(c(1:11, 100, 20:40), n) else seq_len(n)
  kinds <- if (is_untidy) c("rural", "Urban", "town", "éden", "_other") else c("rural", "town")
  d <- data.frame(
    id = ids, code = sprintf("%03d", ids), name = paste0(sample(c("a", "B", "c d"), n, TRUE), ids),
    kind = gaps(sample(rep_len(kinds, n))), x = gaps(round(rnorm(n), 3)), y = gaps(round(runif(n, 1, 9), 2)),
    z = round(runif(n, 1, 9), 4), cases = gaps(rpois(n, 6)), pop = sample(50000:90000, n),
    flag = gaps(runif(n) > 0.5), "per cent" = runif(n), check.names = FALSE
  )
  other <- data.frame(key = if (is_untidy) c(sample(ids, n - 4), 77, 78, ids[1]) else rev(ids))
  other <- transform(other, id = key, w = gaps(round(runif(length(key)), 3)), x = seq_along(key))
  other$name <- d$name[match(other$key, d$id)]
  levels <- data.frame(kind = c("town", "rural", if (is_untidy) "sea"), weight = seq_len(2 + is_untidy))
  days <- as.Date("2023-11-20") + sample(120, n)
  visits <- data.frame(id = sample(ids[1:6], n, TRUE), day = gaps(format(days)), local = gaps(format(days, "%d/%m/%y")))
  at <- function(name) file.path(folder, name)
  write.csv(d, at("d.csv"), row.names = FALSE)
  write.csv2(d, at("d2.csv"), row.names = FALSE)
  write.table(d, at("d.txt"))
  write.table(d, at("d.tsv"), sep = "\t", row.names = FALSE)
  write.csv(other, at("other.csv"), row.names = FALSE)
  write.csv(levels, at("levels.csv"), row.names = FALSE)
  write.csv(data.frame(label = c(1:3, if (is_untidy) "2A"), said = if (is_untidy) "True" else "TRUE"), at("labels.csv"), row.names = FALSE)
  write.csv(visits, at("visits.csv"), row.names = FALSE)
  saveRDS(transform(d, kind = factor(kind)), at("d.rds"))
  save(other, file = at("other.RData"))
  area <- st_as_sfc(st_bbox(c(xmin = 10, ymin = 50, xmax = 14, ymax = 54), crs = 4326))
  cells <- st_make_grid(area, n = c(5, 4))[seq_len(n)]
  map <- st_sf(d[c("id", "name", "kind", "z", "pop")], geometry = cells)
  for (name in c("map.shp", "map.gpkg")) st_write(map, at(name), quiet = TRUE)
}
set.seed(1)
write_inputs("first", 20, FALSE)
write_inputs("second", 18, TRUE)
