# The scan for censored counts (after Kaqui 2016): every part of every zone is fitted by optimize.

count_law <- function(type) {
  if (type == "binomial") {
    list(mass = stats::dbinom, tail = stats::pbinom, top = 1, flux = function(k, n, rate) n * stats::dbinom(k, n - 1, rate))
  } else {
    list(
      mass = function(k, n, rate, ...) stats::dpois(k, n * rate, ...),
      tail = function(k, n, rate, ...) stats::ppois(k, n * rate, ...),
      top = 1e6, flux = function(k, n, rate) n * stats::dpois(k, n * rate)
    )
  }
}

# log P(lower <= X <= upper), from whichever tail keeps its digits.
log_between <- function(law, lower, upper, n, rate) {
  difference <- function(a, b) ifelse(b == -Inf, a, a + log1p(-exp(b - a)))
  from_below <- difference(law$tail(upper, n, rate, log.p = TRUE), law$tail(lower - 1, n, rate, log.p = TRUE))
  from_above <- difference(
    law$tail(lower - 1, n, rate, lower.tail = FALSE, log.p = TRUE), law$tail(upper, n, rate, lower.tail = FALSE, log.p = TRUE)
  )
  ifelse(n * rate > upper, from_below, from_above)
}

plain_censored_scan_test <- function(coords, cases, pop, censored, lower = cases, upper = rep(Inf, length(cases)),
                                     type = "binomial", nsim = 499, alpha = 0.1, ubpop = 0.5, longlat = FALSE, min_cases = 2,
                                     zones = NULL) {
  law <- count_law(type)
  censored <- censored == 1
  everywhere <- rep(TRUE, length(pop))

  fit <- function(part, counts) {
    exact <- part & !censored
    bounded <- part & censored
    loglik <- function(rate) {
      sum(law$mass(counts[exact], pop[exact], rate, log = TRUE)) +
        sum(log_between(law, lower[bounded], upper[bounded], pop[bounded], rate))
    }
    finite <- function(eta) max(loglik(exp(eta)), -1e300, na.rm = TRUE)
    inner <- stats::optimize(finite, c(-30, log(law$top)), maximum = TRUE, tol = 1e-12)
    rates <- c(0, law$top, exp(inner$maximum))
    values <- c(loglik(0), loglik(law$top), inner$objective)
    list(rate = rates[which.max(values)], value = max(values, na.rm = TRUE))
  }

  # optimize finds a rate to about eight digits; a reported rate is the root of the derivative.
  rate_of <- function(part) {
    rough <- fit(part, cases)$rate
    if (rough == 0 || rough == law$top) return(if (type == "poisson" && rough > 0) Inf else rough)
    exact <- part & !censored
    b <- part & censored
    slope <- function(rate) {
      plain <- (sum(cases[exact]) - rate * sum(pop[exact])) / (rate * if (type == "binomial") 1 - rate else 1)
      flux <- law$flux(lower[b] - 1, pop[b], rate) - law$flux(pmin(upper[b], 1e15), pop[b], rate)
      plain + sum(flux / exp(log_between(law, lower[b], upper[b], pop[b], rate)))
    }
    stats::uniroot(slope, rough * c(0.999, 1.001), tol = 1e-16 * rough)$root
  }

  null <- NULL
  score <- function(zone, counts) {
    if (!identical(null$counts, counts)) null <<- c(fit(everywhere, counts), list(counts = counts))
    inside <- seq_along(pop) %in% zone
    if (all(inside) || sum(counts[zone]) < min_cases) return(0)
    a <- fit(inside, counts)
    b <- fit(!inside, counts)
    llr <- a$value + b$value - null$value
    if (a$rate > b$rate && llr > 1e-9) llr else 0
  }

  draw <- function() c(stats::rmultinom(1, sum(cases[!censored]), pop * !censored)) + cases * censored
  d <- plain_distances(coords, longlat)
  describe <- function(zone) {
    inside <- seq_along(pop) %in% zone
    rates <- c(rate_of(inside), rate_of(!inside), rate_of(everywhere))
    fitted <- list(estimated = rates[1] * sum(pop[zone]), smr = rates[1] / rates[3], rr = rates[1] / rates[2])
    utils::modifyList(describe_zone(zone, cases, pop, rates[3] * pop, d), fitted)
  }
  plain_scan(all_zones(zones, d, pop, ubpop), score, draw, describe, cases, pop, nsim, alpha)
}
