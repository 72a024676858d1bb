# Plain scans of cylinders, written from the definitions: score every zone in every window.
# calendar.R has the periods and the windows, and cylinder_models.R the scores and the draws.
# cylinder_settings.R has several data sets, Gini clusters and iterations.

TIE <- 1e-9 # scores that differ by less are equal
MOST_CLUSTERS <- 500
GINI_SIZES <- c(1:6, 8, 10, 12, 15, 20, 25, 30, 40, 50) / 100
MOST_SCORES <- 1e10 # about an hour's work

# Where to look: the families that have any zone, each with a matrix that says which areas are in which.
cylinder_families <- function(zones, d, weights, ubpop, max_radius) {
  limit <- sum(weights) * ubpop * (1 + 1e-12)
  families <- if (is.null(d)) list(list(1L)) else Filter(length, zone_families(zones, d, weights, limit, max_radius))
  lapply(families, function(family) {
    members <- matrix(0, length(family), length(weights))
    members[cbind(rep(seq_along(family), lengths(family)), unlist(family))] <- 1
    list(zones = family, members = members, penalties = vapply(family, penalty_of, 0))
  })
}

# The sums of a table of areas by periods, with a row for each row of `members` and a column for each window.
cylinder_sums <- function(table, members, windows) {
  zones <- members %*% table
  running <- matrix(0, nrow(zones), ncol(table) + 1)
  for (period in seq_len(ncol(table))) running[, period + 1] <- running[, period] + zones[, period]
  running[, windows$last + 1, drop = FALSE] - running[, windows$first, drop = FALSE]
}

family_scores <- function(family, tables, model, windows) {
  matrix(model$score(lapply(tables, cylinder_sums, family$members, windows)), length(family$zones)) * family$penalties
}

# A centre offers its best cylinder. It then offers the best that scores over 1 in the time before
# that, and in the time after it, with at least one period between them; and so on.
offered <- function(found) {
  if (nrow(found) == 0) return(NULL)
  tied <- found[found$score >= max(found$score) - TIE, ]
  best <- tied[which.min(tied$size), ]
  further <- found[found$score > 1, ]
  rbind(best, offered(further[further$last + 1 < best$first, ]), offered(further[further$first > best$last + 1, ]))
}

# Every centre's offers, the highest first; among equal scores the smallest, then the first centre,
# then the first to end.
candidate_cylinders <- function(families, model, windows) {
  offers <- lapply(seq_along(families), function(centre) {
    scores <- family_scores(families[[centre]], model$tables, model, windows)
    row <- apply(scores, 2, function(column) which(column >= max(column) - TIE)[1])
    size <- lengths(families[[centre]]$zones)[row]
    found <- data.frame(windows, centre, row, size, score = scores[cbind(row, seq_along(row))])
    offered(found[found$score > TIE, ])
  })
  found <- do.call(rbind, offers)
  if (is.null(found)) return(list())
  found <- found[order(-found$score), ]
  found <- found[order(cumsum(c(0, -diff(found$score) > TIE)), found$size, found$centre, found$last), ]
  lapply(seq_len(nrow(found)), function(k) {
    c(as.list(found[k, ]), list(zone = families[[found$centre[k]]]$zones[[found$row[k]]]))
  })
}

# Two cylinders overlap if their times meet or adjoin, and an area of the smaller lies in the other's circle.
# Other zones, for which `d` is NULL, must share an area.
overlap <- function(kept, new, d) {
  if (new$first > kept$last + 1 || kept$first > new$last + 1) return(FALSE)
  if (is.null(d)) return(any(kept$zone %in% new$zone))
  lies_in <- function(a, b) min(d[b$zone[1], a$zone]) <= d[b$zone[1], b$zone[b$size]] + TIE
  if (kept$size <= new$size) lies_in(kept, new) else lies_in(new, kept)
}

# The significant cylinders that overlap no better one; failing those, the most likely.
reported_cylinders <- function(candidates, simulations, alpha, d) {
  kept <- list()
  for (new in candidates) {
    new$pvalue <- (1 + sum(simulations >= new$score * (1 - TIE))) / (length(simulations) + 1)
    if (length(kept) == MOST_CLUSTERS || (length(kept) > 0 && new$pvalue > alpha)) break
    if (!any(vapply(kept, overlap, NA, new, d))) kept <- c(kept, list(new))
  }
  kept
}

describe_cylinder <- function(found, model, time, simulations, d) {
  zone <- found$zone
  gumbel <- gumbel_pvalue(found$score, simulations)
  interval <- if (time$prospective && length(simulations) > 0) period_spacing(time) else NA
  cluster <- c(zone_shape(zone, d), list(
    population = sum(model$people[zone]), loglikrat = found$score / penalty_of(zone), test_statistic = found$score,
    pvalue = found$pvalue, pvalue_gumbel = gumbel,
    recurrence_interval = interval / found$pvalue, recurrence_interval_gumbel = interval / gumbel,
    start = day_text(time, time$starts[found$first]), end = day_text(time, time$stops[found$last] - 1)
  ))
  by_period <- lapply(model$tables, function(table) colSums(table[zone, , drop = FALSE]))
  cluster <- utils::modifyList(cluster, model$describe(by_period, found$first:found$last, zone))
  c(cluster, list(rr_adjusted = cluster[["rr"]], during = found$first:found$last), found[intersect(c("gini", "hierarchical"), names(found))])
}

# `time` is from study_time, and `model` from one of the functions in cylinder_models.R.
scan_once <- function(model, time, d, alpha, ubpop = 0.5, max_radius = Inf, nsim = 999, zones = NULL, reported_ubpop = ubpop,
                      reported_radius = max_radius, gini = FALSE, gini_sizes = GINI_SIZES) {
  families <- cylinder_families(zones, d, model$weights, ubpop, max_radius)
  scores <- sum(vapply(families, function(family) length(family$zones), 0)) * nrow(time$windows) * (nsim + 1)
  if (scores > MOST_SCORES) {
    not_comparable("the plain R scan would take hours over ", format(scores, digits = 2), " cylinders; compare with a lower nsim")
  }
  highest <- function(tables) {
    max(vapply(families, function(family) max(family_scores(family, tables, model, time$windows)), 0))
  }
  simulations <- vapply(seq_len(nsim), function(replicate) highest(model$draw()), 0)
  clusters_up_to <- function(share) {
    reported <- cylinder_families(zones, d, model$weights, share, reported_radius)
    reported_cylinders(candidate_cylinders(reported, model, time$windows), simulations, alpha, if (is.null(zones)) d)
  }
  chosen <- list(kept = clusters_up_to(reported_ubpop))
  if (gini) {
    sizes <- sort(unique(gini_sizes[gini_sizes <= reported_ubpop + 1e-12]))
    chosen <- with_gini_clusters(chosen$kept, clusters_up_to, sizes, model, alpha)
  }
  c(chosen$fields, list(
    clusters = lapply(chosen$kept, describe_cylinder, model, time, simulations, d), simulations = simulations,
    total_cases = model$total, total_population = sum(model$people), time = time,
    total_expected = if (isFALSE(model$expects)) NA else model$total,
    read = c(if (is.null(d)) NA else nrow(d), model$total, model[["population"]] %or% NA, if (time$dated) time$count else NA),
    strata = model$strata %or% 1
  ))
}

# `model_of` makes the model of one of the `sets`, without the cells that are taken.
scan_cylinders <- function(model_of, sets, time, coords, set_names = "", combine = "multivariate", iterations = NULL,
                           alpha = 0.1, longlat = FALSE, ...) {
  d <- if (!is.null(coords)) plain_distances(coords, longlat)
  scan_without <- function(taken) {
    models <- stats::setNames(lapply(sets, model_of, taken), set_names)
    has_first_people <- function(model) identical(model$people, models[[1]]$people)
    same_people <- combine == "multivariate" && !is.null(sets[[1]][["pop"]]) && all(vapply(models, has_first_people, NA))
    scan_once(joint_model(models, combine, time, same_people), time, d, alpha, ...)
  }
  if (is.null(iterations)) return(scan_without(matrix(FALSE, time$areas, time$count)))
  in_iterations(scan_without, time, iterations, alpha, d)
}

rows_left <- function(rows, taken) rows[!taken[cbind(rows$area, rows$period)], ]

# `cases` and `controls` have a row per case or count, and `pop` a row per census: the area, the day,
# the count and the stratum. Each of `further_sets` has its own. Without `coords` the scan is purely
# temporal, and without `calendar` purely spatial.
plain_spacetime_scan_test <- function(cases, calendar = NULL, coords = NULL, pop = NULL, controls = NULL, ex = NULL,
                                      further_sets = list(), model = NULL, cumulative = FALSE, prospective = FALSE,
                                      min_duration = 1, max_duration = NULL, rates = "high", min_cases = 2, min_rr = NULL,
                                      max_rr = NULL, day_of_week = FALSE, time_adjustment = "none", space_adjustment = "none", ...) {
  time <- study_time(calendar, max(NROW(coords), 1), prospective, min_duration, max_duration)
  read <- function(rows) {
    rows <- data.frame(rows)
    if (cumulative) rows <- increases(rows)
    if (is.null(coords)) rows$area <- 1
    rows_in_study(rows, time)
  }
  sides <- list(rates = rates, min_cases = min_cases, min_rr = min_rr, max_rr = max_rr)
  model_of <- function(own, taken) {
    switch(model %or% if (!is.null(controls)) "bernoulli" else if (!is.null(pop)) "poisson" else "permutation",
      poisson = poisson_model(
        read(own$cases), data.frame(own$pop), time, sides, time_adjustment, day_of_week, space_adjustment, own[["ex"]], taken
      ),
      bernoulli = bernoulli_model(rows_left(read(own$cases), taken), rows_left(read(own$controls), taken), time, sides, time_adjustment),
      permutation = permutation_model(read(own$cases), time, sides, day_of_week)
    )
  }
  first <- list(cases = cases, pop = pop, controls = controls, ex = ex)
  scan_cylinders(model_of, c(list(first), further_sets), time, coords, ...)
}

plain_spatial_scan_test <- function(...) plain_spacetime_scan_test(...)

plain_temporal_scan_test <- function(cases, calendar, pop = NULL, controls = NULL, further_sets = list(), ...) {
  constant <- is.null(pop) && is.null(controls)
  if (constant) {
    pop <- list(area = 1, day = 0, count = 1, stratum = "")
    further_sets <- lapply(further_sets, c, list(pop = pop))
  }
  scan <- plain_spacetime_scan_test(cases, calendar, pop = pop, controls = controls, further_sets = further_sets, ...)
  if (constant) scan$read[3] <- NA
  scan
}

# `rows` has the area, the day and the count of some individuals, and their values.
scan_of_values <- function(model_of, rows, coords, further_sets = list(), calendar = NULL, prospective = FALSE,
                           max_duration = NULL, rates = "high", min_rr = NULL, max_rr = NULL, ...) {
  time <- study_time(calendar, nrow(coords), prospective, 1, max_duration)
  sides <- list(rates = rates, min_rr = min_rr, max_rr = max_rr)
  model_without <- function(own, taken) model_of(rows_left(rows_in_study(data.frame(own$rows), time), taken), time, sides)
  scan_cylinders(model_without, c(list(list(rows = rows)), further_sets), time, coords, ...)
}

plain_normal_scan_test <- function(...) scan_of_values(normal_model, ...)
plain_exponential_scan_test <- function(...) scan_of_values(exponential_model, ...)
plain_ordinal_scan_test <- function(...) scan_of_values(function(...) category_model(..., ordered = TRUE), ...)
plain_multinomial_scan_test <- function(...) scan_of_values(function(...) category_model(..., ordered = FALSE), ...)
