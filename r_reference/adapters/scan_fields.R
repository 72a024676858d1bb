# The fields of a scan, whether smerc's or a plain one, in space or in time.

CLUSTER_FIELDS <- c(
  "cases", "population", "expected", "smr", "rr", "loglikrat", "test_statistic", "pvalue", "pvalue_gumbel", "r",
  "max_dist", "shape", "angle", "semiminor_axis", "semimajor_axis", "estimated", "rr_adjusted", "high",
  "recurrence_interval", "recurrence_interval_gumbel", "satscan_expected"
)

# What a scan prints of its periods and its windows.
time_fields <- function(time) {
  apart <- which(time$stops[-time$count] < time$starts[-1])
  plural <- if (time$length > 1) "s" else ""
  span <- paste(day_text(time, c(time$starts[1], time$stops[time$count] - 1)), collapse = " to ")
  list(
    missing_periods = c(rbind(day_text(time, time$stops[apart]), day_text(time, time$starts[apart + 1] - 1))),
    periods = if (time$dated) sprintf("%d of %d %s%s, %s", time$count, time$length, time$unit, plural, span),
    duration = if (time$dated) sprintf("%d to %d %ss", min(time$windows$duration), max(time$windows$duration), time$unit)
  )
}

scan_fields <- function(scan) {
  field <- function(name) vapply(scan$clusters, function(cluster) as.numeric(cluster[[name]] %or% NA), 0)
  each <- function(name) lapply(scan$clusters, `[[`, name)
  joined <- function(names, otherwise = NULL) {
    unlist(lapply(scan$clusters, function(cluster) lapply(names, function(name) cluster[[name]] %or% otherwise)))
  }
  cells <- function(w) paste(c(dim(w), ":", which(w != 0)), collapse = " ")
  # An area that is in several clusters is labelled by the most likely.
  labels <- numeric(length(CURRENT$ids))
  for (number in rev(seq_along(scan$clusters))) labels[scan$clusters[[number]]$locids] <- number
  c(
    list(
      locids = sets(each("locids")), order = vapply(lapply(each("locids"), as.integer), paste, "", collapse = " "),
      cluster_ids = vapply(each("locids"), function(zone) paste(CURRENT$ids[sort(zone)], collapse = ", "), ""),
      centroid = as.numeric(unlist(each("centroid"))), w = vapply(each("w"), cells, "")
    ),
    sapply(CLUSTER_FIELDS, field, simplify = FALSE),
    sapply(c("start", "end", "categories"), joined, simplify = FALSE),
    list(
      inside_outside = joined(c("inside", "outside"), NA), series = joined(c("series_observed", "series_expected")),
      series_period = rep(day_text(scan$time, scan$time$starts), length(scan$clusters)),
      ids = CURRENT$ids, labels = labels, cases_per_100k = scan$total_cases / scan$total_population * 1e5,
      simulations = scan[["simulations"]], p = scan[["p"]] %or% NA
    ),
    time_fields(scan$time), scan[c("total_cases", "total_population", "total_expected", "read", "strata")],
    scan[intersect("delta", names(scan))]
  )
}

# What only a scan of several data sets, of Gini clusters or in iterations has.
further_scan_fields <- function(scan) {
  of_clusters <- function(name) unlist(lapply(scan$clusters, `[[`, name))
  sets <- unlist(lapply(scan$clusters, `[[`, "sets"), recursive = FALSE)
  of_sets <- function(names) unlist(lapply(sets, function(own) lapply(names, function(name) own[[name]] %or% NA)))
  figures <- c("name", "cases", "population", "expected", "smr", "rr", "loglikrat", "counted")
  c(
    if (length(sets) > 0) stats::setNames(lapply(figures, of_sets), paste0("set_", figures)),
    if (length(sets) > 0) list(set_inside_outside = of_sets(c("inside", "outside"))),
    if (!is.null(scan[["gini_size"]])) {
      c(scan[c("gini_coefficients", "gini_size")], sapply(c("gini", "hierarchical"), of_clusters, simplify = FALSE))
    },
    if (!is.null(of_clusters("areas_left"))) sapply(c("areas_left", "own_simulations"), of_clusters, simplify = FALSE)
  )
}

# The fields of a scan in space alone, which expects as many cases as it has unless it is given `ex`.
# Those that smerc lacks are worked out from those that it has.
spatial_scan_fields <- function(scan, args, name) {
  n <- length(CURRENT$ids)
  scan$time <- study_time(NULL, n, FALSE, 1, NULL)
  scan$total_expected <- sum(args[["ex"]] %or% scan$total_cases)
  scan$read <- c(n, scan$total_cases, scan$total_population, NA)
  scan$strata <- 1
  uses_ex <- !is.null(args[["ex"]]) && (!identical(args[["type"]], "binomial") || name == "elliptic_test")
  scan$clusters <- lapply(scan$clusters, function(cluster) {
    y <- cluster[["cases"]]
    e <- cluster[["expected"]]
    risk <- if (uses_ex) (y / e) / ((scan$total_cases - y) / (scan$total_expected - e)) else cluster[["rr"]]
    derived <- list(rr_adjusted = risk, high = !isTRUE(risk < 1 - 1e-9), series_observed = y, series_expected = e)
    c(cluster, derived, list(start = NA_character_, end = NA_character_))
  })
  scan_fields(scan)
}
