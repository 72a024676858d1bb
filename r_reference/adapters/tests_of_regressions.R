# spdep: diagnostics of a linear regression. The response and the design arrive already weighted.

with_model <- function(args) {
  data <- args[intersect(names(args), c("y", "design", "scales"))]
  call <- quote(model <- lm(y ~ design - 1))
  if (!is.null(data$scales)) call <- quote(model <- lm(I(y / scales) ~ I(design / scales) - 1, weights = scales^2))
  args$model <- run_call(call, data)
  args[setdiff(names(args), names(data))]
}

spdep_adapters("lm.morantest", analytic_fields, function(args) {
  if (!is.null(args[["resfun"]])) args$resfun <- as.symbol(args$resfun)
  if (!is.null(args[["own"]])) args$resfun <- run_call(quote(resfun <- function(model) own), args["own"])
  with_model(args[setdiff(names(args), "own")])
})

FORMER_NAMES <- c(RSerr = "LMerr", RSlag = "LMlag", adjRSerr = "RLMerr", adjRSlag = "RLMlag")

renamed <- function(values, from, to) unname(ifelse(values %in% from, to[match(values, from)], values))

score_fields <- function(tests) {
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
