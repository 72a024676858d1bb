# A plain, slow scan, written from the definitions: list every zone, score each, and simulate.

x_log <- function(x, y) ifelse(x > 0, x * log(y), 0)

poisson_llr <- function(y, total, share) {
  x_log(y, y / (total * share)) + x_log(total - y, (total - y) / (total * (1 - share)))
}

binomial_llr <- function(y, total, n, all) {
  term <- function(count, size) if (count > 0) count * (log(count) - log(size)) else 0
  term(y, n) + term(n - y, n) + term(total - y, all - n) + term(all - n - (total - y), all - n) -
    term(total, 1) - term(all - total, 1) + term(all, 1)
}

kulldorff_score <- function(base, type, min_cases, rates) {
  function(zone, cases) {
    y <- sum(cases[zone])
    total <- sum(cases)
    share <- sum(base[zone]) / sum(base)
    if (share <= 0 || share >= 1) return(0)
    if (type == "binomial") y <- min(y, sum(base[zone]))
    high <- y > total * share && y >= min_cases && rates != "low"
    low <- y < total * share && rates != "high"
    if (!high && !low) return(0)
    if (type == "binomial") binomial_llr(y, total, sum(base[zone]), sum(base)) else poisson_llr(y, total, share)
  }
}

null_draw <- function(simdist, cases, pop, ex) {
  n <- length(pop)
  switch(simdist,
    multinomial = function() c(stats::rmultinom(1, sum(cases), ex)),
    poisson = function() stats::rpois(n, ex),
    binomial = function() stats::rbinom(n, pop, ex / pop),
    hypergeometric = function() tabulate(rep(1:n, pop)[sample.int(sum(pop), sum(cases))], n)
  )
}

# The best zone; among equal scores the smallest, then the first.
best_zone <- function(zones, scores) {
  tied <- which(scores >= max(scores) * (1 - 1e-9))
  tied[which.min(lengths(zones[tied]))]
}

describe_zone <- function(zone, cases, pop, ex, d) {
  y <- sum(cases[zone])
  n <- sum(pop[zone])
  c(zone_shape(zone, d), list(
    cases = y, population = n, expected = sum(ex[zone]), smr = y / sum(ex[zone]),
    rr = (y / n) / ((sum(cases) - y) / (sum(pop) - n))
  ))
}

# The tail of a Gumbel law fitted to the replicates by their moments.
gumbel_pvalue <- function(score, simulations) {
  scale <- stats::sd(simulations) * sqrt(6) / pi
  if (!isTRUE(scale > 0)) return(NA_real_)
  -expm1(-exp(-(score - (mean(simulations) + digamma(1) * scale)) / scale))
}

penalised_scores <- function(zones, score, counts) vapply(zones, function(zone) score(zone, counts) * penalty_of(zone), 0)

plain_scan <- function(zones, score, draw, describe, cases, pop, nsim, alpha) {
  score_all <- function(counts) penalised_scores(zones, score, counts)
  scores <- score_all(cases)
  simulations <- vapply(seq_len(nsim), function(i) max(score_all(draw())), 0)
  clusters <- list()
  while (length(zones)) {
    best <- best_zone(zones, scores)
    llr <- scores[best]
    pvalue <- (1 + sum(simulations >= llr * (1 - 1e-9))) / (nsim + 1)
    if (length(clusters) && pvalue > alpha) break
    found <- list(loglikrat = llr / penalty_of(zones[[best]]), test_statistic = llr, pvalue = pvalue, pvalue_gumbel = gumbel_pvalue(llr, simulations))
    clusters <- c(clusters, list(c(describe(zones[[best]]), found)))
    if (llr == 0) break
    apart <- !vapply(zones, function(zone) any(zone %in% zones[[best]]), NA)
    zones <- zones[apart]
    scores <- scores[apart]
  }
  list(clusters = clusters, simulations = simulations, total_cases = sum(cases), total_population = sum(pop))
}

kulldorff_scan <- function(zones, d, cases, pop, ex = sum(cases) / sum(pop) * pop, nsim = 499, alpha = 0.1,
                           type = "poisson", min_cases = 2, simdist = "multinomial", rates = "high") {
  if (type == "poisson" && simdist == "binomial" && rates == "high") {
    not_comparable("this pairing follows smerc's unscaled replicates, which the plain scan does not")
  }
  score <- kulldorff_score(if (type == "binomial") pop else ex, type, min_cases, rates)
  describe <- function(zone) describe_zone(zone, cases, pop, ex, d)
  plain_scan(zones, score, null_draw(simdist, cases, pop, ex), describe, cases, pop, nsim, alpha)
}

plain_scan_test <- function(coords, cases, pop, ..., ubpop = 0.5, longlat = FALSE, max_radius = Inf) {
  d <- plain_distances(coords, longlat)
  kulldorff_scan(all_zones(NULL, d, pop, ubpop, max_radius), d, cases, pop, ...)
}

plain_zones_test <- function(coords, cases, pop, zones, ..., longlat = FALSE) {
  d <- plain_distances(coords, longlat)
  kulldorff_scan(all_zones(zones, d, pop, 1), d, cases, pop, ...)
}

plain_expected_counts <- function(cases, pop, area = c(row(cases)), strata = list(c(col(cases)))) {
  stratum <- interaction(strata, drop = TRUE)
  rate <- tapply(c(cases), stratum, sum) / tapply(c(pop), stratum, sum)
  c(tapply(c(pop) * c(rate[stratum]), factor(area, unique(area)), sum))
}
