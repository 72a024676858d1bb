# The flow scan and the two models of flows (Oliveira Junior 2012).

plain_flow_scan_test <- function(flow, cases, pop, ..., coords = NULL, ubpop = 0.5, longlat = FALSE) {
  d <- if (!is.null(coords)) plain_distances(coords, longlat)
  kulldorff_scan(all_zones(list(family = "flow", flow = flow), d, pop, ubpop), d, cases, pop, ...)
}

rescaled <- function(flow, total) {
  diag(flow) <- 0
  if (is.null(total)) flow else flow * total / sum(flow)
}

plain_gravity_flow <- function(coords, mass, beta = 2, decay = "power", total = NULL, longlat = FALSE) {
  d <- plain_distances(coords, longlat)
  rescaled(outer(mass, mass) * if (decay == "power") 1 / d^beta else exp(-beta * d), total)
}

plain_logit_flow <- function(coords, observed, covariates = list(), log = character(), total = NULL, longlat = FALSE) {
  d <- plain_distances(coords, longlat)
  pairs <- upper.tri(d)
  table <- data.frame(trips = (observed + t(observed))[pairs] > 0, distance = base::log(d[pairs]))
  for (k in seq_along(covariates)) {
    mean <- outer(covariates[[k]], covariates[[k]], "+")[pairs] / 2
    table[[paste0("x", k)]] <- if (names(covariates)[k] %in% log) base::log(mean) else mean
  }
  # glm takes its standard errors from the step before the last, so it is restarted at its answer.
  fit <- stats::glm(trips ~ ., stats::binomial, table, epsilon = 1e-14, maxit = 100)
  fit <- stats::glm(trips ~ ., stats::binomial, table, start = stats::coef(fit))
  flow <- 0 * d
  flow[pairs] <- stats::fitted(fit)
  list(
    coefficients = stats::coef(fit), standard_errors = sqrt(diag(stats::vcov(fit))), deviance = fit$deviance,
    z = stats::coef(summary(fit))[, "z value"], pvalue = stats::coef(summary(fit))[, "Pr(>|z|)"],
    flow = rescaled(flow + t(flow), total)
  )
}
