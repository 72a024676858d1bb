# The zero-inflated Poisson scan (Cancado, da Silva and da Silva 2014), with a literal EM loop.

em_delta <- function(zone, cases, pop, tol) {
  inside <- seq_along(cases) %in% zone
  delta <- ifelse(cases == 0, 0.5, 0)
  repeat {
    rate <- function(part) if (sum(cases[part]) == 0) 0 else sum(cases[part]) / sum(pop[part] * (1 - delta[part]))
    theta <- ifelse(inside, rate(inside), rate(!inside))
    p <- mean(delta)
    updated <- ifelse(cases == 0, p / (p + (1 - p) * exp(-pop * theta)), 0)
    moved <- max(abs(updated - delta))
    delta <- updated
    if (moved < tol) return(delta)
  }
}

plain_zip_scan_test <- function(coords, cases, pop, structural = NULL, tol = 0.01, nsim = 499, alpha = 0.1,
                                ubpop = 0.5, longlat = FALSE, min_cases = 2, zones = NULL) {
  if (all(cases > 0)) structural <- 0 * cases # with no zeros to explain, the model is Poisson
  d <- plain_distances(coords, longlat)
  zones <- all_zones(zones, d, pop, ubpop)
  delta_of <- function(zone, counts) structural %or% em_delta(zone, counts, pop, tol)
  score <- function(zone, counts) {
    kulldorff_score(pop * (1 - delta_of(zone, counts)), "poisson", min_cases, "high")(zone, counts)
  }
  delta <- delta_of(zones[[best_zone(zones, penalised_scores(zones, score, cases))]], cases)
  draw <- function() {
    repeat {
      zero <- structural %or% stats::rbinom(length(pop), 1, mean(delta))
      if (any(pop[zero == 0] > 0)) return(c(stats::rmultinom(1, sum(cases), pop * (1 - zero))))
    }
  }
  describe <- function(zone) {
    at_risk <- pop * (1 - delta_of(zone, cases))
    fields <- describe_zone(zone, cases, at_risk, sum(cases) / sum(at_risk) * at_risk, d)
    utils::modifyList(fields, list(population = sum(pop[zone])))
  }
  c(plain_scan(zones, score, draw, describe, cases, pop, nsim, alpha), list(p = mean(delta), delta = delta))
}
