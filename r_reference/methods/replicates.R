# The replicates of the local tests whose spdep functions return only a p-value. Each function here
# draws as spdep's does, and returns a matrix with a row per area, which is NA if it is not tested.

# Each area has its own shuffles of the whole map, in which it gets its own value back.
losh_replicates <- function(x, listw, a, nsim) {
  totals <- vapply(listw$weights, sum, 0)
  index <- function(values, area) {
    residuals <- abs(values - spdep::lag.listw(listw, values) / totals)^a
    spdep::lag.listw(listw, residuals)[area] / (mean(residuals) * totals[area])
  }
  shuffles <- function(area) vapply(seq_len(nsim), function(k) index(replace(sample(x), area, x[area]), area), 0)
  matrix(unlist(lapply(seq_along(x), shuffles)), ncol = nsim, byrow = TRUE)
}

# Area by area, the neighbours of each area with a join are drawn from the other areas.
joincount_replicates <- function(x, listw, nsim, distinct, random_ties) {
  replicates <- matrix(NA_real_, length(x), nsim)
  for (area in which(x == 1)) {
    if (!any(x[listw$neighbours[[area]]] == 1)) next
    weights <- listw$weights[[area]]
    drawn <- if (distinct) {
      matrix(replicate(nsim, sample(x[-area], length(weights))), nsim, byrow = TRUE)
    } else {
      matrix(sample(x[-area], nsim * length(weights), replace = TRUE), nsim)
    }
    replicates[area, ] <- drawn %*% weights
    if (random_ties) stats::runif(nsim + 1) # the draws that break this area's ties
  }
  replicates
}

# Replicate by replicate, every area draws distinct neighbours from the other areas.
paired_joincount_replicates <- function(sought, listw, nsim, tested) {
  lag <- function(area) sum(listw$weights[[area]] * sample(sought[-area], length(listw$weights[[area]])))
  replicates <- replicate(nsim, vapply(seq_along(sought), lag, 0))
  replicates[!tested, ] <- NA
  replicates
}

# Where every replicate ties with the observed value, the folded p-value is 1.
replicate_summary <- function(observed, replicates) {
  nsim <- ncol(replicates)
  expectation <- rowMeans(replicates)
  variance <- rowSums((replicates - expectation)^2) / (nsim - 1)
  below <- rowSums(replicates < observed)
  list(
    expectation = expectation, variance = variance, z = ifelse(variance > 0, (observed - expectation) / sqrt(variance), NA),
    pvalue_folded = ifelse(rowSums(replicates == observed) == nsim, 1, (pmin(below, nsim - below) + 1) / (nsim + 1))
  )
}
