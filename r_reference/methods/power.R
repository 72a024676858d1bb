# Power studies of the circular scan (Kulldorff, Tango and Park 2003).

plain_relative_risk_for_power <- function(cluster_pop, total_pop, total_cases, power = 0.999, alpha = 0.05) {
  share <- cluster_pop / total_pop
  critical <- total_cases * share + stats::qnorm(1 - alpha) * sqrt(total_cases * share * (1 - share))
  shortfall <- function(r) {
    tau <- cluster_pop * r / (total_pop - cluster_pop + cluster_pop * r)
    (total_cases * tau - critical) / sqrt(total_cases * tau * (1 - tau)) - stats::qnorm(power)
  }
  stats::uniroot(shortfall, c(1e-6, 1e6), tol = 1e-14)$root
}

plain_power_study <- function(coords, pop, cluster, total_cases, relative_risk = NULL, ndata = 1000, nsim = 999,
                              alpha = 0.05, baseline = pop, ...) {
  relative_risk <- relative_risk %or% plain_relative_risk_for_power(sum(baseline[cluster]), sum(baseline), total_cases)
  one <- function(weights) {
    cases <- c(stats::rmultinom(1, total_cases, weights))
    best <- plain_scan_test(coords, cases, pop, nsim = 0, alpha = 0, ...)$clusters[[1]]
    shared <- sum(pop[intersect(best$locids, cluster)])
    c(best$test_statistic, shared / sum(pop[cluster]), shared / best$population)
  }
  planted_weights <- baseline * ifelse(seq_along(pop) %in% cluster, relative_risk, 1)
  null <- vapply(seq_len(nsim), function(i) one(baseline)[1], 0)
  planted <- vapply(seq_len(ndata), function(i) one(planted_weights), numeric(3))
  critical_at <- function(level) unname(stats::quantile(null, min(max(level, 0), 1)))
  significant <- function(level) planted[1, ] > critical_at(level) * (1 + 1e-9)
  found <- planted[, significant(1 - alpha), drop = FALSE]
  power <- ncol(found) / ndata
  # The critical value has an error too: its level is moved by one standard error each way.
  shift <- sqrt(alpha * (1 - alpha) / nsim)
  from_critical <- (mean(significant(1 - alpha - shift)) - mean(significant(1 - alpha + shift))) / 2
  error <- function(values) stats::sd(values) / sqrt(length(values))
  list(
    power = power, power_se = sqrt(power * (1 - power) / ndata + from_critical^2),
    sensitivity = mean(found[2, ]), ppv = mean(found[3, ]),
    sensitivity_se = error(found[2, ]), ppv_se = error(found[3, ]), critical_value = critical_at(1 - alpha),
    relative_risk = relative_risk, statistics = planted[1, ], simulations = null
  )
}
