# The further settings of the scans in cylinders.R: several data sets, Gini clusters and iterations.

# One model from those of several data sets, which are named. Its tables are theirs, one after another.
joint_model <- function(models, combine, time, same_people) {
  if (length(models) == 1) return(models[[1]])
  sides <- models[[1]]$sides
  adjusts <- combine == "adjustment"
  wanted <- if (sides$rates == "both") c("high", "low") else sides$rates
  joined <- function(of_model) do.call(c, unname(lapply(models, of_model)))
  added <- function(items) Reduce(`+`, items)
  by_set <- function(sums) split(sums, rep(seq_along(models), vapply(models, function(model) length(model$tables), 0)))
  # What each data set adds to a cluster on one side, whether it counts, and the sums over those that do.
  parts <- function(sums, side) {
    ratios <- Map(function(model, own) {
      ratio <- function(side) {
        llr <- model$score(own, list(rates = side))
        ifelse(!is.na(llr) & llr > 1e-13, llr, 0)
      }
      ratio(side) - if (adjusts) ratio(setdiff(c("high", "low"), side)) else 0
    }, models, by_set(sums))
    counted <- lapply(ratios, function(ratio) adjusts | ratio > 0)
    if (is.null(models[[1]]$counts)) return(list(ratios = ratios, counted = counted, score = added(ratios), passes = TRUE))
    counts <- Map(function(model, own) model$counts(own), models, by_set(sums))
    total_of <- function(name) added(Map(function(own, is_in) ifelse(is_in & !is.na(own[[name]]), own[[name]], 0), counts, counted))
    pooled <- sapply(intersect(c("cases", "expected", "total"), names(counts[[1]])), total_of, simplify = FALSE)
    passes <- within_limits(pooled, side == "high", sides) & pooled$cases >= (sides$fewest %or% 0)
    list(ratios = ratios, counted = counted, score = added(ratios), passes = passes, pooled = pooled)
  }
  # A cylinder takes the side on which it scores more, and must keep the limits of that side.
  score <- function(sums) {
    first <- parts(sums, wanted[1])
    last <- parts(sums, wanted[length(wanted)])
    pmax(ifelse(first$score >= last$score, first$score * first$passes, last$score * last$passes), 0)
  }
  describe <- function(sums, during, zone) {
    in_windows <- lapply(sums, function(by_period) cylinder_sums(t(by_period), diag(1), time$windows))
    window <- which(time$windows$first == min(during) & time$windows$last == max(during))
    each_side <- lapply(wanted, function(side) parts(in_windows, side))
    side <- which.max(vapply(each_side, function(own) own$score[window], 0))
    best <- each_side[[side]]
    sets <- Map(function(model, own, name, ratio, counted) {
      given <- list(name = name, loglikrat = ratio[window], counted = counted[window], population = sum(model$people[zone]))
      utils::modifyList(given, model$describe(own, during, zone))
    }, unname(models), by_set(sums), names(models), best$ratios, best$counted)
    total_of <- function(name) added(lapply(Filter(function(own) own$counted, sets), `[[`, name))
    strongest <- sets[[which.max(vapply(sets, `[[`, 0, "loglikrat"))]]
    fields <- c(list(cases = total_of("cases")), strongest[c("series_observed", "series_expected")])
    if (!is.null(best$pooled$total)) {
      fields <- describe_counts(total_of("series_observed"), total_of("series_expected"), during, best$pooled$total[window])
    }
    population <- if (same_people) sets[[1]]$population else total_of("population")
    c(utils::modifyList(fields, list(high = wanted[side] == "high", population = population)), list(sets = sets))
  }
  people <- if (same_people) models[[1]]$people else added(lapply(models, `[[`, "people"))
  list(
    tables = joined(function(model) model$tables), draw = function() joined(function(model) model$draw()),
    score = score, describe = describe,
    weights = added(lapply(models, `[[`, "weights")), people = people, total = sum(joined(function(model) model$total)),
    population = if (!is.null(models[[1]][["population"]])) sum(people), expects = models[[1]]$expects,
    strata = models[[length(models)]]$strata, expected = function() added(lapply(models, expected_by_area))
  )
}

expected_by_area <- function(model) {
  if (!is.null(model[["expected"]])) model$expected() else model$weights * model$total / sum(model$weights)
}

# Half the mean difference between the rates of two expected cases, over the mean rate.
gini_coefficient <- function(zones, cases, expected) {
  groups <- c(zones, list(setdiff(seq_along(cases), unlist(zones))))
  shares <- function(values) vapply(groups, function(areas) sum(values[areas]), 0) / sum(values)
  cross <- outer(shares(cases), shares(expected))
  sum(abs(cross - t(cross))) / 2
}

# Add the significant clusters under the size that gives the greatest coefficient. `clusters_up_to`
# gives the reported clusters for a size.
with_gini_clusters <- function(usual, clusters_up_to, sizes, model, alpha) {
  significant <- function(clusters) Filter(function(found) found$pvalue <= alpha, clusters)
  cases <- Reduce(`+`, lapply(model$tables[c(TRUE, FALSE)], rowSums))
  collections <- lapply(sizes, function(size) significant(clusters_up_to(size)))
  coefficients <- vapply(collections, function(own) gini_coefficient(lapply(own, `[[`, "zone"), cases, expected_by_area(model)), 0)
  best <- if (max(coefficients) > TIE) which(coefficients >= max(coefficients) - TIE)[1] else NA
  of_gini <- if (!is.na(best)) collections[[best]]
  is_among <- function(found, others) any(vapply(others, function(other) setequal(other$zone, found$zone), NA))
  if (length(of_gini) > 0) usual <- significant(usual)
  kept <- c(usual, Filter(function(found) !is_among(found, usual), of_gini))
  kept <- lapply(kept, function(found) c(found, list(gini = is_among(found, of_gini), hierarchical = is_among(found, usual))))
  kept <- kept[order(-vapply(kept, `[[`, 0, "score"))]
  list(kept = kept, fields = list(gini_coefficients = coefficients, gini_size = as.numeric(sizes[as.integer(best)])))
}

# Scan again without each most likely cluster, until one is not significant. `scan_without` takes a
# matrix that says which areas and periods are left out.
in_iterations <- function(scan_without, time, iterations, alpha, d) {
  taken <- matrix(FALSE, time$areas, time$count)
  first <- scan <- scan_without(taken)
  clusters <- list()
  while (length(scan$clusters) > 0 && (length(clusters) == 0 || scan$clusters[[1]]$pvalue <= alpha)) {
    cluster <- scan$clusters[[1]]
    is_gone <- apply(taken, 1, all)
    is_left <- !is_gone[cluster$locids]
    cluster$locids <- left <- cluster$locids[is_left]
    cluster$w <- if (nrow(cluster$w) > 1) cluster$w[is_left, is_left, drop = FALSE] else t(seq_along(left) > 1)
    if (!is.null(d)) cluster$max_dist <- max(d[left, left])
    clusters <- c(clusters, list(c(cluster, list(areas_left = sum(!is_gone), own_simulations = scan$simulations))))
    if (length(clusters) == iterations || cluster$pvalue > alpha) break
    taken[left, cluster$during] <- TRUE
    scan <- scan_without(taken)
  }
  first$clusters <- clusters
  first
}
