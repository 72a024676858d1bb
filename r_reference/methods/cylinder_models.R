# The models of the scans in cylinders.R. A model is a list of:
#   tables    the matrices of areas by periods that it adds up
#   score     the log likelihood ratios, from each table's sums by circle and window; `wanted` may
#             ask for other sides and limits than the model's own
#   counts    from the same sums, the cases, and if the model has a risk the expected cases and the total
#   draw      the tables of one null replicate
#   describe  a cluster's own fields, from each table's sums by period, and its periods and areas
#   expects                   FALSE if no cases are expected, as in a model of measurements
#   weights, people, total    each area's size in ubpop, each area's people, and all the cases

cell_sums <- function(rows, values, time) {
  cells <- list(factor(rows$area, seq_len(time$areas)), factor(rows$period, seq_len(time$count)))
  unname(tapply(rep_len(values, nrow(rows)), cells, sum, default = 0))
}

# The cells of the periods that a window can reach, area by area; and the reverse.
reached_cells <- function(table, time) c(t(table[, time$reached, drop = FALSE]))

with_reached_cells <- function(table, values, time) {
  table[, time$reached] <- matrix(values[seq_len(time$areas * length(time$reached))], time$areas, byrow = TRUE)
  table
}

# Deal items among places without replacement; each group of places has some `room`.
deal <- function(room, places, items) {
  for (k in which(room > 0)) {
    taken <- stats::qhyper(stats::runif(1), items, places - items, room[k])
    places <- places - room[k]
    items <- items - taken
    room[k] <- taken
  }
  room
}

# The log likelihood ratio of `y` among `total` cases, where the `share` of them was expected.
share_llr <- function(y, total, share) {
  term <- function(count, expected) {
    value <- count * log1p(pmax((count - expected) / expected, -1))
    value[count <= 0] <- 0
    value - (count - expected) # these gaps add up to 0, and take the rounding of `expected` with them
  }
  term(y, total * share) + term(total - y, total * (1 - share))
}

on_wanted_side <- function(high, rates) switch(rates, high = high, low = !high, both = TRUE)

# Whether a cluster has enough cases, and a risk far enough from 1. `counts` is from a model's `counts`.
within_limits <- function(counts, high, sides) {
  enough <- !high | counts$cases >= (sides$min_cases %or% 0)
  if (is.null(sides$min_rr) && is.null(sides$max_rr)) return(enough)
  risk <- counts$cases / counts$expected
  if (!isTRUE(sides$of_smr)) risk <- risk / ((counts$total - counts$cases) / (counts$total - counts$expected))
  far <- (high & risk >= (sides$min_rr %or% 1) - 1e-11) | (!high & risk <= (sides$max_rr %or% 1) + 1e-11)
  enough & !is.na(far) & far
}

# Stratified by time, a cylinder is compared only with the rest of the map in its window.
count_score <- function(cases, base, time, sides, stratified = FALSE, binomial = FALSE) {
  totals <- function(table) if (stratified) c(cylinder_sums(t(colSums(table)), diag(1), time$windows)) else sum(table)
  all_cases <- totals(cases)
  all_base <- totals(base)
  counts <- function(sums) {
    for_each_zone <- function(values) if (stratified) rep(values, each = nrow(sums[[1]])) else values
    total <- for_each_zone(all_cases)
    whole <- for_each_zone(all_base)
    share <- sums[[2]] / whole
    list(cases = sums[[1]], expected = total * share, total = total, whole = whole, share = share)
  }
  score <- function(sums, wanted = sides) {
    own <- counts(sums)
    llr <- share_llr(own$cases, own$total, own$share)
    if (binomial) llr <- llr + share_llr(sums[[2]] - own$cases, own$whole - own$total, own$share)
    high <- own$cases > own$expected
    is_possible <- own$whole > 0 & own$share > 0 & own$share < 1 - 1e-14
    llr[!(is_possible & on_wanted_side(high, wanted$rates) & within_limits(own, high, wanted))] <- 0
    llr
  }
  list(score = score, counts = counts, sides = sides, stratified = stratified)
}

describe_counts <- function(observed, expected, during, total, total_expected = total) {
  y <- sum(observed[during])
  e <- sum(expected[during])
  list(
    cases = y, expected = e, smr = y / e, rr = (y / e) / ((total - y) / (total_expected - e)), high = y > e,
    series_observed = observed, series_expected = expected
  )
}

# The cases are set against `base`, which is the expected cases unless it is the Bernoulli model's people.
count_model <- function(cases, base, expected, draw, time, sides, stratified = FALSE, binomial = FALSE) {
  describe <- function(sums, during, zone) {
    total <- if (stratified) sum(cases[, during]) else sum(cases)
    fields <- describe_counts(sums[[1]], colSums(expected[zone, , drop = FALSE]), during, total, if (stratified) sum(expected[, during]) else total)
    if (binomial) fields$population <- sum(sums[[2]][during])
    fields
  }
  c(count_score(cases, base, time, sides, stratified, binomial), list(
    tables = list(cases, base), draw = function() list(draw(), base), describe = describe, weights = rowSums(base),
    total = sum(cases)
  ))
}

# Scale the periods so that each class of them expects as many cases as it has.
matched_to <- function(expected, cases, classes) {
  has <- stats::ave(colSums(cases), classes, FUN = sum)
  had <- stats::ave(colSums(expected), classes, FUN = sum)
  sweep(expected, 2, ifelse(had > 0, has / had, 0), "*")
}

with_fitted_trend <- function(expected, cases, time) {
  periods <- data.frame(y = colSums(cases), base = colSums(expected), number = time$numbers - mean(time$numbers))
  fit <- stats::glm(y ~ number + offset(log(base)), stats::poisson, periods[periods$base > 0, ], epsilon = 1e-13, maxit = 100)
  matched_to(sweep(expected, 2, exp(stats::coef(fit)[[2]] * periods$number), "*"), cases, rep(1, time$count))
}

# The cells that are `taken` are left out, after the expected cases are worked out from all the data.
poisson_model <- function(rows, censuses, time, sides, adjustment, day_of_week, space_adjustment, ex, taken) {
  cases <- cell_sums(rows, rows$count, time)
  strata <- unique(censuses$stratum)
  expected <- exposure <- matrix(0, time$areas, time$count)
  for (stratum in strata) {
    own <- person_days(censuses[censuses$stratum == stratum, ], time)
    if (any(own > 0)) expected <- expected + own * sum(rows$count[rows$stratum == stratum]) / sum(own)
    exposure <- exposure + own
  }
  stratified <- adjustment == "nonparametric"
  if (!is.null(ex)) expected <- matched_to(matrix(ex), cases, 1)
  if (adjustment == "loglinear") expected <- with_fitted_trend(expected, cases, time)
  by_area <- function(expected) t(matched_to(t(expected), t(cases), seq_len(time$areas)))
  place_is_last <- stratified && space_adjustment == "stratified"
  if (space_adjustment != "none" && !place_is_last) expected <- by_area(expected)
  if (day_of_week) expected <- matched_to(expected, cases, time$starts %% 7)
  if (stratified) expected <- matched_to(expected, cases, seq_len(time$count))
  if (place_is_last) expected <- by_area(expected)
  if (any(taken)) {
    cases[taken] <- 0
    expected <- matched_to(expected * !taken, cases, rep(1, time$count))
    exposure[apply(taken, 1, all), ] <- 0
  }
  draw <- function() {
    if (!stratified && space_adjustment == "stratified") {
      for (area in which(rowSums(cases) > 0)) {
        shares <- c(expected[area, time$reached], if (time$reached[1] > 1) sum(expected[area, -time$reached]))
        cases[area, time$reached] <- stats::rmultinom(1, sum(cases[area, ]), shares)[seq_along(time$reached)]
      }
      return(cases)
    }
    if (!stratified) {
      earlier <- sum(expected[, -time$reached])
      shares <- c(reached_cells(expected, time), if (time$reached[1] > 1) earlier)
      return(with_reached_cells(cases, stats::rmultinom(1, sum(cases), shares), time))
    }
    for (t in time$reached) if (sum(cases[, t]) > 0) cases[, t] <- stats::rmultinom(1, sum(cases[, t]), expected[, t])
    cases
  }
  people <- rowSums(exposure) / sum(!is.na(period_at_risk(time)))
  model <- count_model(cases, expected, expected, draw, time, sides, stratified)
  c(model, list(people = people, population = sum(people), strata = length(strata)))
}

bernoulli_model <- function(rows, controls, time, sides, adjustment) {
  cases <- cell_sums(rows, rows$count, time)
  people <- cases + cell_sums(controls, controls$count, time)
  stratified <- adjustment == "nonparametric"
  expected <- matched_to(people, cases, if (stratified) seq_len(time$count) else rep(1, time$count))
  draw <- function() {
    if (!stratified) return(with_reached_cells(cases, deal(reached_cells(people, time), sum(people), sum(cases)), time))
    for (t in time$reached) cases[, t] <- deal(people[, t], sum(people[, t]), sum(cases[, t]))
    cases
  }
  model <- count_model(cases, people, expected, draw, time, sides, stratified, binomial = TRUE)
  c(model, list(people = rowSums(people), population = sum(people)))
}

one_row_each <- function(rows) rows[rep(seq_len(nrow(rows)), rows$count), ]

# Within each stratum, the cases keep their places and exchange their periods.
permutation_model <- function(rows, time, sides, day_of_week) {
  each <- one_row_each(rows)
  names <- paste0(each$stratum, if (day_of_week) each$day %% 7)
  strata <- split(each, match(names, sort(unique(names), method = "radix")))
  over_strata <- function(table_of) Reduce(`+`, lapply(strata, table_of))
  expected <- over_strata(function(own) {
    counts <- cell_sums(own, 1, time)
    outer(rowSums(counts), colSums(counts)) / sum(counts)
  })
  shuffled <- function(own) {
    period <- sort(own$period[own$period %in% time$reached])
    cell_sums(data.frame(area = sort(own$area)[sample.int(nrow(own), length(period))], period), 1, time)
  }
  cases <- cell_sums(rows, rows$count, time)
  model <- count_model(cases, expected, expected, function() over_strata(shuffled), time, c(sides, of_smr = TRUE))
  c(model, list(people = rowSums(cases), strata = length(unique(rows$stratum))))
}

# Individuals keep their places and periods, and exchange their rows of `values`.
individuals_model <- function(rows, values, time) {
  tables_of <- function(rows, values) lapply(values, function(column) cell_sums(rows, column, time))
  places <- rows[order(rows$area, rows$period), ]
  places <- places[places$period %in% time$reached, ]
  sorted <- values[do.call(order, unname(values)), ]
  people <- tabulate(rows$area, time$areas)
  list(
    tables = tables_of(rows, values), weights = people, people = people,
    draw = function() tables_of(places, sorted[sample.int(nrow(sorted), nrow(places)), ])
  )
}

normal_model <- function(rows, time, sides) {
  rows <- one_row_each(rows)
  n <- nrow(rows)
  centre <- mean(rows$value)
  squares <- sum((rows$value - centre)^2)
  sides$fewest <- 2
  score <- function(sums, wanted = sides) {
    size <- sums$one
    between <- sums$departure^2 / size + sums$departure^2 / (n - size)
    llr <- -n / 2 * log1p(-pmin(between / squares, 1 - 1e-15))
    ifelse(size >= (wanted$fewest %or% 1) & size < n & on_wanted_side(sums$departure > 0, wanted$rates), llr, 0)
  }
  describe <- function(sums, during, zone) {
    within <- rows$area %in% zone & rows$period %in% during
    means <- c(mean(rows$value[within]), mean(rows$value[!within]))
    list(
      cases = sum(within), inside = means[1], outside = means[2], high = means[1] > means[2],
      series_observed = centre + sums$departure / sums$one, series_expected = rep(centre, time$count)
    )
  }
  model <- individuals_model(rows, data.frame(one = 1, departure = rows$value - centre), time)
  counts <- function(sums) list(cases = sums$one)
  c(model, list(score = score, counts = counts, sides = sides, describe = describe, total = n, expects = FALSE))
}

exponential_model <- function(rows, time, sides) {
  rows <- one_row_each(rows)
  model <- individuals_model(rows, data.frame(events = 1 - rows$censored, spent = rows$value), time)
  events <- sum(1 - rows$censored)
  spent <- sum(rows$value)
  describe <- function(sums, during, zone) {
    fields <- describe_counts(sums$events, sums$spent * events / spent, during, events)
    own <- sum(sums$spent[during])
    c(fields, list(inside = own / fields$cases, outside = (spent - own) / (events - fields$cases)))
  }
  score <- count_score(model$tables$events, model$tables$spent, time, c(sides, min_cases = 2, of_smr = TRUE))
  c(model, score, list(describe = describe, total = events))
}

# The likeliest shares of each category to lie inside a cylinder, given that they never fall from one
# category to the next. Each is the greatest, over the first category of a run that holds it, of the
# least pooled share over the last (Barlow and others 1972).
rising_shares <- function(inside, totals) {
  fitted <- rep(list(0), length(totals))
  for (first in seq_along(totals)) {
    run <- first:length(totals)
    pooled <- Map(`/`, Reduce(`+`, inside[run], accumulate = TRUE), cumsum(totals[run]))
    least <- Inf
    for (k in rev(seq_along(run))) {
      least <- pmin(pooled[[k]], least)
      fitted[[run[k]]] <- pmax(least, fitted[[run[k]]])
    }
  }
  fitted
}

category_score <- function(totals, sides, ordered) {
  function(inside, wanted = sides) {
    rates <- wanted$rates
    overall <- Reduce(`+`, inside) / sum(totals)
    llr <- function(shares) {
      gain <- function(y, total, share) x_log(y, share / overall) + x_log(total - y, (1 - share) / (1 - overall))
      Reduce(`+`, Map(gain, inside, totals, shares))
    }
    if (!ordered) return(llr(Map(`/`, inside, totals)))
    rising <- if (rates != "low") llr(rising_shares(inside, totals)) else 0
    falling <- if (rates != "high") llr(rev(rising_shares(rev(inside), rev(totals)))) else 0
    pmax(rising, falling)
  }
}

category_model <- function(rows, time, sides, ordered) {
  rows <- rows[rows$count > 0, ]
  names <- levels(droplevels(rows$category))
  tables <- lapply(names, function(name) cell_sums(rows, rows$count * (rows$category == name), time))
  totals <- vapply(tables, sum, 0)
  people <- Reduce(`+`, tables)
  # Each category in turn is dealt among the places that the earlier ones left.
  draw <- function() {
    room <- reached_cells(people, time)
    for (k in seq_along(totals)) {
      taken <- if (k < length(totals)) deal(room, sum(totals[k:length(totals)]), totals[k]) else room
      tables[[k]] <- with_reached_cells(people, taken, time)
      room <- room - taken
    }
    tables
  }
  describe <- function(sums, during, zone) {
    counts <- vapply(sums, function(by_period) sum(by_period[during]), 0)
    inside <- counts / sum(counts)
    outside <- (totals - counts) / sum(totals - counts)
    excess <- which.max(inside - totals / sum(totals))
    list(
      cases = sum(counts), categories = names, inside = inside, outside = outside,
      high = switch(sides$rates, high = TRUE, low = FALSE, both = sum(seq_along(totals) * (inside - outside)) > 0),
      series_observed = sums[[excess]], series_expected = Reduce(`+`, sums) * totals[excess] / sum(totals)
    )
  }
  list(
    tables = tables, score = category_score(totals, sides, ordered), sides = sides, draw = draw, describe = describe,
    weights = rowSums(people), people = rowSums(people), total = sum(totals), expects = FALSE
  )
}
