# spatialreg: fitting a model, and flattening the fit.

FITTERS <- c(
  lm = "lm", lm_slx = "lmSLX", lagsarlm = "lagsarlm", errorsarlm = "errorsarlm", sacsarlm = "sacsarlm", spautolm = "spautolm",
  gm_errorsar = "GMerrorsar", stsls = "stsls"
)
EXACT_METHODS <- c("eigen", "Matrix", "Matrix_J", "LU", "LU_prepermutate", "spam", "spam_update")

is_from_a_script <- function() !is.null(CURRENT$answered)

lacks <- function(...) CURRENT$lacking <- c(CURRENT$lacking, ...)

has_general_weights <- function(listw) identical(attr(listw$weights, "mode"), "general")

# General weights arrive already scaled, so R cannot know if they were symmetric before that.
without_symmetry <- function(listw) {
  if (has_general_weights(listw)) attributes(listw$weights)[c("glistsym", "comp")] <- list(FALSE, list())
  listw
}

# The arguments as R's function takes them. Its search is told to go as far as it can.
fitting_arguments <- function(model) {
  args <- model[names(model) != "fitter"]
  args$formula <- str2lang(args$formula)
  for (name in intersect(names(args), c("listw", "listw2"))) args[[name]] <- without_symmetry(args[[name]])
  if (has_general_weights(args[["listw"]]) && !is_from_a_script()) {
    if (anyNA(args$data) || anyNA(args[["weights"]])) not_comparable("spdep cannot leave areas out of general weights")
    args$method <- NULL
  }
  if (is.character(args[["durbin"]])) {
    if (model$fitter %in% c("lagsarlm", "sacsarlm") && args$listw$style != "W") {
      not_comparable("under this style of weights spatialreg lags every regressor, whichever are named")
    }
    if (args$listw$style != "W") since("1.4", "the lags of named terms under this style", "spatialreg")
    args$durbin <- str2lang(args$durbin)
  }
  if (!is.null(args[["na_action"]])) args$na_action <- as.symbol(paste0("na.", sub("^na[.]", "", args$na_action)))
  if (!is.null(args[["weights"]])) { # R looks for them among the columns first
    CURRENT$data$.case_weights <- args$weights
    args$weights <- quote(.case_weights)
  }
  if (model$fitter == "gm_errorsar") {
    args <- c(args[names(args) != "method"], list(return_hcov = TRUE, pw_order = 5000, control = list(rel.tol = 1e-14)))
  } else if (!(args[["method"]] %or% "eigen") %in% EXACT_METHODS || !identical(args$listw$style, "W")) {
    args$method <- NULL # R's others are approximate, or search an interval that suits only style W
  }
  if (model$fitter == "sacsarlm") args$control <- list(opt_control = list(rel.tol = 1e-14))
  args
}

fit_in_r <- function(model, ...) {
  package <- if (model$fitter == "lm") "stats" else "spatialreg"
  call_r(package, FITTERS[[model$fitter]], c(fitting_arguments(model), list(...)))
}

# Note whatever makes a script's own fit unlike the exact one.
note_approximations <- function(fit, model) {
  method <- fit[["method"]] %or% "eigen"
  if (!method %in% EXACT_METHODS) not_comparable("R's method ", method, " only approximates the determinant")
  if (method != "eigen" && !identical(model$listw$style, "W") && is.null(model[["interval"]])) {
    not_comparable("R's method ", method, " searches an interval that these weights do not allow")
  }
}

# The weights among the areas that have data.
weights_of_fit <- function(fit, model) {
  kept <- !seq_along(model$listw$neighbours) %in% fit[["na.action"]]
  if (all(kept)) model$listw else spdep::subset.listw(model$listw, kept, zero.policy = TRUE)
}

spatial_parameters <- function(fit) {
  unname(if (inherits(fit, "Stsls")) fit$coefficients[1] else c(numeric(), fit[["rho"]], fit[["lambda"]]))
}

chi_square_fields <- function(statistic, df, estimates = NULL, prefix = "") {
  fields <- list(chisq = statistic, chisq_df = df, chisq_pvalue = stats::pchisq(abs(statistic), df, lower.tail = FALSE))
  fields$chisq_estimates <- estimates
  stats::setNames(fields, paste0(prefix, names(fields)))
}

chi_square_names <- function(prefix) paste0(prefix, c("chisq", "chisq_df", "chisq_pvalue", "chisq_estimates"))

with_variance_first <- function(variance, covariance) rbind(c(variance, 0 * covariance[1, ]), cbind(0, covariance))

# R's own finite differences are too coarse, so the curvature is taken from its profile likelihood.
variance_from_profile <- function(fit, model) {
  edges <- 1 / range(Re(spatialreg::eigenw(weights_of_fit(fit, model))))
  step <- min(abs(fit$lambda - edges)) / 100
  heights <- fit_in_r(model, llprof = unname(fit$lambda + step * -2:2))$llprof$ll
  12 * step^2 / sum(c(1, -16, 30, -16, 1) * heights)
}

# spatialreg gives no standard error with Arnold and Wied's moments. This is the sandwich of least
# squares on the three moment conditions, in lambda and the variance together.
variance_from_moments <- function(fit, model) {
  w <- spdep::listw2mat(weights_of_fit(fit, model))
  errors <- if (fit$legacy) fit$residuals else c((diag(nrow(w)) - fit$lambda * w) %*% stats::residuals(fit$lm.model))
  forms <- list(diag(nrow(w)), crossprod(w), (w + t(w)) / 2)
  second <- mean(errors^2)
  between <- function(i, j) {
    2 * second^2 * sum(forms[[i]] * forms[[j]]) + (mean(errors^4) - 3 * second^2) * sum(diag(forms[[i]]) * diag(forms[[j]]))
  }
  slopes <- fit$vv$bigG %*% cbind(c(1, 2 * fit$lambda, 0), c(0, 0, 1))
  projection <- qr.solve(slopes, diag(3))
  (projection %*% outer(1:3, 1:3, Vectorize(between)) %*% t(projection))[1, 1] / nrow(w)^2
}

# Each kind of fit has its figures in other places. `covariance` is NULL if R only approximates it.
figures_of <- function(fit, model) {
  if (inherits(fit, "lm")) {
    kept <- !is.na(stats::coef(fit))
    return(list(
      coefficients = stats::coef(fit)[kept], covariance = stats::vcov(fit, complete = FALSE), sse = stats::deviance(fit),
      sigma2 = stats::sigma(fit)^2, parameters = fit$rank + 1, y = stats::model.response(fit$model)
    ))
  }
  if (inherits(fit, "Sarlm")) {
    covariance <- if (isTRUE(fit$ase)) as.matrix(fit$resvar)
    return(list(coefficients = fit$coefficients, covariance = covariance, sse = fit$SSE, sigma2 = fit$s2, parameters = fit$parameters, y = fit$y))
  }
  if (inherits(fit, "Spautolm")) {
    own <- fit$fit
    variance <- if (is_from_a_script()) NA else variance_from_profile(fit, model)
    covariance <- with_variance_first(variance, own$s2 * (own$imat + t(own$imat)) / 2)
    return(list(coefficients = own$coefficients, covariance = covariance, sse = own$SSE, sigma2 = own$s2, parameters = fit$parameters, y = fit$Y))
  }
  if (inherits(fit, "Gmsar")) {
    variance <- if (fit$arnoldWied) variance_from_moments(fit, model) else c(fit[["lambda.se"]] %or% NA)^2
    correlations <- stats::cov2cor(as.matrix(fit$vcov))
    covariance <- with_variance_first(variance, correlations * outer(fit$rest.se, fit$rest.se))
    return(list(coefficients = fit$coefficients, covariance = covariance, sse = fit$SSE, sigma2 = fit$s2, parameters = fit$parameters))
  }
  list(coefficients = fit$coefficients[-1], covariance = fit$var, sse = fit$sse, sigma2 = fit$sse / fit$df, parameters = length(fit$coefficients) + 1)
}

error_fields <- function(fit, figures) {
  spatial <- spatial_parameters(fit)
  all <- c("spatial_errors", "ratios", "term_pvalues", "variances", "correlations")
  if (is.null(figures$covariance)) {
    lacks(all, "std_errors")
    return(list())
  }
  estimates <- c(spatial, figures$coefficients)
  spread <- sqrt(diag(figures$covariance))
  errors <- utils::tail(spread, length(estimates))
  tails <- if (length(spatial)) stats::pnorm(-abs(estimates / errors)) else stats::pt(-abs(estimates / errors), fit$df.residual)
  if (anyNA(spread)) lacks(all)
  list(
    spatial_errors = errors[seq_along(spatial)], std_errors = utils::tail(errors, length(figures$coefficients)),
    ratios = estimates / errors, term_pvalues = 2 * tails, variances = spread^2, correlations = figures$covariance / outer(spread, spread)
  )
}

# The residuals and fitted values, which only some kinds of fit pad for na.exclude.
area_fields <- function(fit, model) {
  frame <- stats::model.frame(stats::as.formula(model$formula, CURRENT$data), model$data, na.action = stats::na.pass)
  residuals <- c(if (inherits(fit, "Spautolm")) as.vector(fit$fit$residuals) else fit$residuals)
  kept <- stats::complete.cases(frame) & !is.na(model[["weights"]] %or% 1)
  fitted <- if (inherits(fit, "Spautolm")) as.vector(fit$fit$fitted.values) else fit[["fitted.values"]]
  fitted <- fitted %or% (c(stats::model.response(frame, "numeric"))[kept] - residuals)
  rows <- if (grepl("exclude", model[["na_action"]] %or% "")) seq_along(kept) else which(kept)
  places <- match(rows, which(kept))
  list(ids = row.names(model$data)[rows], model_residuals = residuals[places], model_fitted = c(fitted)[places])
}

likelihood_fields <- function(fit, figures, model) {
  if (inherits(fit, c("Gmsar", "Stsls"))) return(list())
  loglik <- c(stats::logLik(fit))
  n <- length(figures$y)
  null <- c(stats::logLik(stats::lm(as.numeric(figures$y) ~ 1, weights = fit[["weights"]])))
  list(
    loglik = loglik, model_aic = stats::AIC(fit), bic = -2 * loglik + log(n) * figures$parameters,
    nagelkerke = 1 - exp(-2 / n * (loglik - null))
  )
}

ratio_fields <- function(fit, prefix) {
  test <- if (inherits(fit, "Spautolm")) spatialreg::LR1.Spautolm(fit) else spatialreg::LR1.Sarlm(fit)
  chi_square_fields(test$statistic, test$parameter, test$estimate, prefix)
}

test_fields <- function(fit, errors) {
  fields <- if (inherits(fit, c("Sarlm", "Spautolm"))) ratio_fields(fit, "lr_") else list()
  if (length(fields) && length(spatial_parameters(fit)) == 1) {
    if ("ratios" %in% CURRENT$lacking) lacks(chi_square_names("wald_"))
    fields <- c(fields, chi_square_fields((errors[["ratios"]] %or% NA)[1]^2, 1, spatial_parameters(fit), "wald_"))
  }
  if (inherits(fit, "Stsls") || isTRUE(fit[["type"]] %in% c("lag", "mixed"))) {
    statistic <- fit[["AK"]] %or% fit[["LMtest"]]
    if (is.null(statistic)) lacks(chi_square_names("residual_")[1:3])
    fields <- c(fields, chi_square_fields(c(statistic %or% NA), 1, prefix = "residual_"))
  }
  fields
}

# A name such as nc$rate reaches R as a column's, in backticks.
as_written <- function(terms) gsub("`([[:alnum:]._]+[$][[:alnum:]._$]+)`", "\\1", terms)

fit_fields <- function(args, name) {
  model <- args$models[[1]]
  fit <- fit_in_r(model)
  note_approximations(fit, model)
  figures <- figures_of(fit, model)
  terms <- as_written(names(figures$coefficients))
  if (name == "lm_slx") terms <- gsub("[^[:alnum:]_]", "", sub("^X[.]", "", terms))
  errors <- error_fields(fit, figures)
  c(
    list(spatial_parameters = spatial_parameters(fit), terms = terms, model_coefficients = figures$coefficients),
    figures[c("sigma2", "sse", "parameters")], errors, area_fields(fit, model), likelihood_fields(fit, figures, model),
    test_fields(fit, errors), if (inherits(fit, "Gmsar")) list(gm_sigma2 = fit$GMs2)
  )
}

adapter("lm", "stats", fit_fields)
adapter(setdiff(names(FITTERS), "lm"), "spatialreg", fit_fields)
