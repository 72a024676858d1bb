# spdep: diagnostics of a linear regression. The response and the design arrive already weighted.
# Of a generalised linear model, `y` holds the residuals, and `working` the working weights.

with_model <- function(args) {
  data <- args[intersect(names(args), c("y", "design", "scales", "working"))]
  call <- quote(model <- lm(y ~ design - 1))
  if (!is.null(data$scales)) call <- quote(model <- lm(I(y / scales) ~ I(design / scales) - 1, weights = scales^2))
  if (!is.null(data$working)) {
    call <- quote(model <- replace(lm(y ~ design - 1), c("residuals", "qr"), list(y, qr(sqrt(working) * design))))
  }
  args$model <- run_call(call, data)
  args[setdiff(names(args), names(data))]
}

with_residuals <- function(args) {
  if (!is.null(args[["resfun"]])) args$resfun <- as.symbol(args$resfun)
  if (!is.null(args[["own"]])) args$resfun <- run_call(quote(resfun <- function(model) own), args["own"])
  with_model(args[setdiff(names(args), "own")])
}
spdep_adapters("lm.morantest", analytic_fields, with_residuals)

MOMENTS <- c("expectation", "variance", "skewness", "kurtosis", "minimum", "maximum")
FULL_PRECISION <- list(tol = 1e-300) # or R's root finder stops at 1e-8

# R integrates the exact tails to about 1e-4, and has no option for more. So its own routine is run
# again on each test's eigenvalues, with an integrator that is told to go further.
tail_fields <- function(tests, indices, type, args) {
  integrate <- function(...) {
    area <- stats::integrate(..., rel.tol = 1e-11, subdivisions = 5000L, stop.on.error = FALSE)$value
    list(value = max(min(area, pi / 2), -pi / 2))
  }
  exact <- get("exactMoran", asNamespace("spdep"))
  environment(exact) <- list2env(list(integrate = integrate), parent = asNamespace("spdep"))
  given <- list(useTP = args[["use_tp"]], truncErr = args[["trunc_err"]], zeroTreat = args[["zero_treat"]])
  again <- Map(function(test, index) {
    do.call(exact, c(list(index, Re(test$gamma), test$alternative, type, test[["df"]] - 2), Filter(length, given)))
  }, tests, indices)
  list(lower_tail = stats::pnorm(vapply(again, `[[`, 0, "statistic")), pvalue_exact = vapply(again, `[[`, 0, "p.value"))
}

unscaled_index <- function(test, listw) unname(test$estimate) * spdep::Szero(listw) / sum(spdep::card(listw$neighbours) > 0)

saddle_fields <- function(z, p, omega, r, u) {
  weight <- pmin(1, abs(r)^3)
  list(z_weighted = weight * z, pvalue_weighted = weight * p, omega = omega, sad_r_squared = r * abs(r), sad_u = u)
}

# R gives the moments of I without its factor n/S0, and only for the saddlepoint form.
global_moments <- function(test, tau, listw) {
  values <- spdep::summary.moransad(list(tau = tau, df = test$df, estimate = 0))$xtra[-3]
  factor <- sum(spdep::card(listw$neighbours) > 0) / spdep::Szero(listw)
  stats::setNames(as.list(values * factor^c(1, 2, 0, 0, 1, 1)), MOMENTS)
}

# Given Omega, spdep's global tests stop at a slip in passing I on, so it is passed on here.
against_omega <- function(test, args, worker) {
  options <- args[intersect(names(args), c("alternative", "tol", "use_tp", "trunc_err", "zero_treat"))]
  CURRENT$data[[worker]] <- get(worker, asNamespace("spdep"))
  call_r("spdep", worker, c(list(I = unscaled_index(test, args$listw), M = test$M, U = test$U, Omega = args$omega, n = nrow(test$M)), options))
}

adapter(c("lm_morantest_sad", "lm_morantest_exact"), "spdep", function(args, name) {
  exact <- name == "lm_morantest_exact"
  args <- c(with_residuals(args), if (!exact) FULL_PRECISION)
  correlated <- !is.null(args[["omega"]])
  saved <- if (correlated) list(save_m = TRUE, save_u = TRUE)
  test <- spdep_call(gsub("_", ".", name), c(args[setdiff(names(args), "omega")], saved))
  tau <- test[[if (exact) "gamma" else "tau"]]
  fields <- c(test[c("estimate", "df")], list(eigenvalues = tau), global_moments(test, tau, args$listw))
  if (correlated) {
    other <- against_omega(test, args[names(args) != "tol"], "exactMoranAlt")
    fields[MOMENTS] <- NA
    fields$eigenvalues <- sort(Re(other$gamma), TRUE)
    if (!exact) other <- against_omega(test, args, "moranSadAlt")
    test <- if (exact) other else list(statistic = other$sad.p, p.value = other$p.sad, internal1 = other[c("omega", "sad.r", "sad.u")])
  }
  if (exact) return(c(fields, tail_fields(list(test), unscaled_index(test, args$listw), if (correlated) "Alternative" else "Global", args)))
  c(fields, do.call(saddle_fields, unname(c(test[c("statistic", "p.value")], as.list(test$internal1)))))
})

# spdep looks each selected area up twice, which is right only for 1:k, so that is what it is asked.
adapter(c("localmoran_sad", "localmoran_exact"), "spdep", function(args, name) {
  exact <- name == "localmoran_exact"
  correlated <- !is.null(args[["omega"]])
  chosen <- args$select
  args$select <- if (!(exact && correlated)) seq_len(max(chosen))
  r_name <- paste0(gsub("_", ".", name), if (exact && correlated) ".alt")
  if (exact && any(spdep::card(args$nb)[seq_len(max(chosen))] == 0)) not_comparable("spdep's exact test stops at an island")
  r <- spdep_call(r_name, c(with_residuals(args), if (!exact) FULL_PRECISION))
  table <- as.data.frame(r)
  alt <- exact && length(r[[1]]$gamma) > 2 # as a script's localmoran.exact.alt is, even without Omega
  if (exact) table[10:11] <- table[11:10] # R has the least and the greatest the wrong way round
  if (!exact && (args[["alternative"]] %or% "two.sided") == "two.sided") table[3] <- 2 * stats::pnorm(-abs(table[[2]]))
  fields <- columns(table, c("statistic", "z_normal", "pvalue_normal", "z", "pvalue", MOMENTS))
  if (correlated) fields[c("z_normal", "pvalue_normal", MOMENTS)] <- list(rep(NA, nrow(table)))
  if (alt && !correlated) CURRENT$lacking <- c("z_normal", "pvalue_normal", MOMENTS)
  restated <- if (exact) {
    tail_fields(unname(unclass(r)), fields$statistic, if (alt) "Alternative" else "Local", args)
  } else {
    do.call(saddle_fields, unname(as.list(table[c(4:5, 12:14)])))
  }
  if (alt) { # which has no quadrants of its own
    r <- spdep_call("localmoran.sad", with_residuals(args[intersect(names(args), c("y", "design", "scales", "resfun", "own", "nb", "glist", "zero_policy"))]))
  }
  lapply(c(fields[setdiff(names(fields), c("z", "pvalue"))], restated, quadrant_fields(r)), `[`, chosen)
})

FORMER_NAMES <- c(RSerr = "LMerr", RSlag = "LMlag", adjRSerr = "RLMerr", adjRSlag = "RLMlag")

renamed <- function(values, from, to) unname(ifelse(values %in% from, to[match(values, from)], values))

score_fields <- function(tests) {
  names(tests) <- sub("^GNM_", "", names(tests)) # as R names them after spatialreg's lmSLX
  each <- function(name) vapply(tests, function(test) as.numeric(test[[name]]), 0)
  list(
    name = renamed(names(tests), FORMER_NAMES, names(FORMER_NAMES)), df = each("parameter"),
    statistic = each("statistic"), pvalue_chisq = each("p.value")
  )
}

# Before 1.3-3 the function and its tests had only their former names.
adapter(c("lm_rstests", "lm_lmtests"), "spdep", function(args, name) {
  old <- older_than("1.3.3")
  if (!is.null(args[["test"]])) args$test <- renamed(args$test, FORMER_NAMES, names(FORMER_NAMES))
  former <- old || "SARMA" %in% args[["test"]] # beside SARMA, spdep knows only those
  if (!is.null(args[["test"]]) && former) args$test <- renamed(args$test, names(FORMER_NAMES), FORMER_NAMES)
  score_fields(spdep_call(if (old || name == "lm_lmtests") "lm.LMtests" else "lm.RStests", with_model(args)))
})

# R tells the intercept and the lagged regressors by their names in a formula.
spdep_adapters(c(sd_rstests = "SD.RStests"), score_fields, function(args) {
  since("1.4.1", "SD.RStests")
  data <- data.frame(y = args$y, unname(as.matrix(args$design)))
  regressors <- names(data)[-1]
  formula <- function(k, ...) stats::reformulate(c("1", regressors[k]), ..., intercept = length(args$intercept) > 0)
  whole <- formula(setdiff(seq_along(regressors), args$intercept), "y")
  args$model <- run_call(bquote(model <- lm(.(whole), data)), list(data = data))
  c(args[setdiff(names(args), c("y", "design", "lagged", "intercept"))], list(durbin = formula(args$lagged), data = data))
})
