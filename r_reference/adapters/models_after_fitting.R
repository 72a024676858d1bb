# spatialreg: the tests, impacts and predictions that follow a fit; and the powers of the weights.

# `run` is given the fits and the call's other arguments. A script's own fits are not made again.
after_fitting <- function(name, run) {
  adapter(name, "spatialreg", function(args, name) {
    fits <- if (is_from_a_script()) CURRENT$answered$fits else lapply(args$models, fit_in_r)
    Map(note_approximations, fits, args$models)
    fields <- run(fits, args[names(args) != "models"], args$models[[1]])
    c(list(spatial_parameters = unlist(lapply(fits, spatial_parameters))), fields)
  })
}

htest_fields <- function(test) {
  if (is.null(test)) not_comparable("R has no statistic for this fit", excuse = FALSE)
  chi_square_fields(c(test$statistic), test$parameter, test[["estimate"]])
}

require_class <- function(fit, classes, what) {
  if (!inherits(fit, classes)) halt("not_comparable", "spatialreg has no ", what, " for a fit of class ", class(fit)[1])
}

after_fitting("lr_sarlm", function(fits, args, model) {
  htest_fields(call_r("spatialreg", "LR.Sarlm", list(x = fits[[1]], y = fits[[2]])))
})

after_fitting("lr1_sarlm", function(fits, args, model) {
  name <- if (inherits(fits[[1]], "Spautolm")) "LR1.Spautolm" else "LR1.Sarlm"
  htest_fields(call_r("spatialreg", name, list(object = fits[[1]])))
})

after_fitting("wald1_sarlm", function(fits, args, model) {
  require_class(fits[[1]], "Sarlm", "Wald test")
  if (!isTRUE(fits[[1]]$ase)) not_comparable("R's standard errors are from a numerical Hessian")
  htest_fields(call_r("spatialreg", "Wald1.Sarlm", list(object = fits[[1]])))
})

after_fitting("hausman_test", function(fits, args, model) {
  require_class(fits[[1]], c("Sarlm", "Gmsar"), "Hausman test")
  if (length(unique(fits[[1]][["weights"]])) > 1) not_comparable("spatialreg's Hausman test does not hold with case weights")
  htest_fields(call_r("spatialreg", "Hausman.test", list(object = fits[[1]])))
})

after_fitting("bptest_sarlm", function(fits, args, model) {
  if (!is.null(args[["varformula"]])) args$varformula <- str2lang(args$varformula)
  htest_fields(call_r("spatialreg", "bptest.Sarlm", c(list(object = fits[[1]]), args)))
})

# R's table needs a spatial model first, and takes only some classes, but its arithmetic is the same.
after_fitting("anova", function(fits, args, model) {
  if (is_from_a_script()) {
    table <- given_answer(list())
  } else {
    require_class(fits[[1]], "Sarlm", "table that begins")
    names(fits) <- paste0("model", seq_along(fits))
    for (fit in fits) if (inherits(fit, "SlX") || !inherits(fit, "lm")) require_class(fit, "Sarlm", "table")
    table <- run_call(as.call(c(quote(anova), lapply(names(fits), as.symbol))), fits)
  }
  none <- rep(NA, nrow(table))
  list(
    df = table$df, model_aic = table$AIC, loglik = c(table[["logLik"]] %or% table$Log.likelihood),
    chisq = table[["L.Ratio"]] %or% none, chisq_pvalue = table[["p-value"]] %or% none
  )
})

KINDS_OF_IMPACT <- c("direct", "indirect", "total")

by_kind <- function(ending, measure) stats::setNames(lapply(KINDS_OF_IMPACT, measure), paste0(KINDS_OF_IMPACT, ending))

# R has NA for the indirect impact of a regressor without a lag, which is 0.
local_impact_fields <- function(found) {
  table <- summary(found)
  column <- function(values, kind) replace(values, is.na(values), 0)[, match(kind, KINDS_OF_IMPACT)]
  limit <- function(share) function(kind) column(table$mat, kind) + stats::qnorm(share) * column(table$semat, kind)
  c(
    by_kind("", function(kind) column(table$mat, kind)), by_kind("_se", function(kind) column(table$semat, kind)),
    by_kind("_pvalue", function(kind) table$pzmat[, match(kind, KINDS_OF_IMPACT)]), by_kind("_low", limit(0.025)), by_kind("_high", limit(0.975))
  )
}

simulated_fields <- function(found, fit) {
  since("1.4", "the draws of impacts", "spatialreg")
  table <- summary(found, zstats = TRUE)
  limit <- function(share) function(kind) apply(as.matrix(found$sres[[kind]]), 2, stats::quantile, share)
  fields <- c(
    by_kind("_se", function(kind) table$semat[, match(kind, KINDS_OF_IMPACT)]),
    by_kind("_pvalue", function(kind) table$pzmat[, match(kind, KINDS_OF_IMPACT)]), by_kind("_low", limit(0.025)), by_kind("_high", limit(0.975)),
    list(drawn_impacts = unlist(lapply(found$sres[KINDS_OF_IMPACT], function(draws) t(as.matrix(draws)))))
  )
  if (isTRUE(attr(found, "useHESS"))) lacks(names(fields)) # they were drawn from a numerical Hessian
  fields
}

after_fitting("impacts", function(fits, args, model) {
  fit <- fits[[1]]
  listw <- weights_of_fit(fit, model)
  is_local <- inherits(fit, "SlX") || identical(fit[["type"]], "error")
  if (any(abs(vapply(listw$weights, sum, 0) - 1) > 1e-9)) {
    since("1.4", "the impacts of weights whose rows do not sum to 1", "spatialreg")
    if (listw$style != "W" && (is_local || !is.null(args[["tr"]]))) not_comparable("spatialreg has these impacts only for style W")
  }
  if (!is.null(args[["q"]]) && is.null(args[["tr"]])) not_comparable("spatialreg splits impacts by order only if it is given tr")
  options <- if (!is_local) c(args, if (is.null(args[["tr"]])) list(listw = listw))
  found <- call_r("spatialreg", "impacts", c(list(obj = fit), options), formals_of = paste0("impacts.", class(fit)[1]))
  terms <- list(terms = sub(" (dy/dx|[(]F[)])$", "", as_written(attr(found, "bnames"))))
  if (is_local) return(c(terms, local_impact_fields(found)))
  estimates <- found[["res"]] %or% found
  orders <- if (!is.null(args[["q"]])) list(impacts_by_order = unlist(attr(estimates, "Qres")[KINDS_OF_IMPACT]))
  c(terms, by_kind("", function(kind) estimates[[kind]]), orders, if (!is.null(found[["sres"]])) simulated_fields(found, fit))
})

predict_in_r <- function(args) call_r("spatialreg", "predict", args, paste0("predict.", class(args$object)[1]))

after_fitting("predict", function(fits, args, model) {
  fit <- fits[[1]]
  if (!is.null(model[["listw"]])) args$listw <- args[["listw"]] %or% weights_of_fit(fit, model)
  if (inherits(fit, "lm")) {
    given <- c(list(object = fit), args[intersect(names(args), c("newdata", if (inherits(fit, "SlX")) c("listw", "zero_policy")))])
    predicted <- stats::na.omit(c(if (inherits(fit, "SlX")) predict_in_r(given) else do.call(stats::predict, given)))
    return(list(predicted = predicted, trend = predicted, signal = 0 * predicted))
  }
  if (inherits(fit, "Sarlm") && fit$type %in% c("sac", "sacmixed") && (args[["pred_type"]] %or% "TS") == "TS") {
    not_comparable("spatialreg has no predictor TS for this model")
  }
  if (any(grepl("^(poly|scale|cut)[(]|(mean|median|sum|min|max|sd|var)[(]", colnames(fit$X))) && !is.null(args[["newdata"]])) {
    not_comparable("spatialreg works out a term such as scale(x) afresh from the new data")
  }
  found <- predict_in_r(c(list(object = fit), args))
  predicted <- stats::na.omit(c(unclass(found)))
  trend <- if (identical(args[["pred_type"]], "trend")) predicted else c(attr(found, "trend"))
  if (!(args[["pred_type"]] %or% "TS") %in% c("TS", "trend") && any(!row.names(args[["newdata"]]) %in% names(fit$y))) {
    # With these predictors R does not keep the trend of the new areas.
    again <- c(list(object = fit, pred_type = "trend"), args[!names(args) %in% c("pred_type", "all_data")])
    trend <- c(if (isTRUE(args[["all_data"]])) fit$X %*% fit$coefficients, unclass(predict_in_r(again)))
  }
  list(predicted = predicted, trend = trend, signal = predicted - trend)
})

adapter("trw", "spatialreg", function(args, name) {
  options <- args[names(args) != "listw"]
  if (identical(options[["type"]], "moments")) options$type <- "mult" # which needs no symmetry
  list(traces = call_r("spatialreg", "trW", c(list(w = methods::as(args$listw, "CsparseMatrix")), options)))
})

adapter("eigenw", "spatialreg", function(args, name) {
  values <- call_r("spatialreg", "eigenw", args)
  if (max(abs(Im(values))) < 1e-9) return(list(eigenvalues = sort(Re(values), TRUE)))
  list(complex_eigenvalues = c(sort(Re(values)), sort(Im(values))))
})
