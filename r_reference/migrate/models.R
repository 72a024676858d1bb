# The arguments of a call to spatialreg, in forms that Python can take. A formula becomes its text,
# and its variables are gathered into one frame, wherever the script keeps them.

SPATIAL_FITS <- c("Sarlm", "Spautolm", "Gmsar", "Stsls")
TUNING <- c("control", "evalues", "trs", "trs1", "trs2") # these can be large, and change no exact answer

# The names that a formula looks up. One such as nc$rate counts as a single name.
variables_in <- function(code) {
  if (is.symbol(code) || (is.call(code) && identical(code[[1]], quote(`$`)))) return(list(code))
  if (is.call(code)) unique(unlist(lapply(as.list(code)[-1], variables_in)))
}

one_line_of <- function(code) paste(trimws(deparse(code, 500)), collapse = " ")

# The script's frame, with a further column for each variable that a formula finds elsewhere.
with_variables <- function(data, formula, rows) {
  if (inherits(data, "Spatial")) data <- data@data
  if (!is.data.frame(data)) data <- as.data.frame(c(data)[lengths(data) == rows], optional = TRUE)
  if (!length(data)) data <- data.frame(row.names = seq_len(rows))
  for (variable in variables_in(formula)) {
    name <- if (is.symbol(variable)) as.character(variable) else one_line_of(variable)
    if (!name %in% c(names(data), ".", "pi", "T", "F")) {
      value <- eval(variable, data, environment(formula))
      if (NROW(value) != nrow(data) || NCOL(value) != 1) {
        return(unportable(paste("used with a formula in which", name, "is not one value for each area; compute that term as a column first")))
      }
      data[[name]] <- if (is.factor(value)) value else as.vector(value)
    }
    if (!is.null(attr(data[[name]], "contrasts"))) return(unportable(paste("a frame in which", name, "has contrasts of its own")))
    if (NCOL(data[[name]]) > 1) return(unportable(paste("a frame in which", name, "is a matrix")))
    if (is.matrix(data[[name]])) data[[name]] <- as.vector(data[[name]]) # as scale() leaves it
  }
  if (!identical(unname(getOption("contrasts")), c("contr.treatment", "contr.poly"))) return(unportable("coded by other contrasts than R's usual ones"))
  data
}

# R looks for case weights among the columns first.
case_weights <- function(code, data, formula) {
  if (is.symbol(code) && as.character(code) %in% names(data)) return(as.character(code))
  as.vector(eval(code, as.data.frame(data), environment(formula)))
}

# The call's arguments as `values` and as `texts`. Case weights must not be worked out as others are.
model_arguments <- function(what, frame) {
  given <- given_arguments(setdiff(names(formals(what$original)), c("...", TUNING)), frame, unseen = "weights")
  if (what$name == "anova.Sarlm") {
    further <- sprintf("..%d", seq_len(eval(quote(...length()), frame)))
    given$values[further] <- eval(quote(list(...)), frame)
    given$texts[further] <- as.list(eval(quote(substitute(list(...))), frame))[-1]
  }
  given
}

with_formulas_as_text <- function(values, texts) {
  fit <- values[["object"]]
  if (!is.null(values[["formula"]])) {
    formula <- stats::as.formula(values$formula, globalenv())
    if (!is.null(texts[["weights"]])) values$weights <- case_weights(texts$weights, values[["data"]] %or% list(), formula)
    values$data <- with_variables(values[["data"]] %or% list(), formula, length(values$listw$neighbours))
    values$formula <- formula
    if (identical(formula[[3]], 1)) values$Durbin <- NULL # R has nothing to lag, and goes on without
  } else if (!is.null(values[["varformula"]])) {
    values$data <- with_variables(values[["data"]] %or% list(), values$varformula, length(fit$residuals))
  }
  if (inherits(values[["newdata"]], "Spatial")) values$newdata <- values$newdata@data
  if (inherits(values[["W"]], "Matrix") && nrow(values$W) > 2000) { # which would not fit as a dense matrix
    values$W <- spdep::mat2listw(values$W, style = "M")
  }
  lapply(values, function(value) if (inherits(value, "formula")) one_line_of(value) else value)
}

# `new_areas` says that predict takes the rows of newdata for other areas than the fit's.
model_settings <- function(values) {
  is_new <- !is.null(values[["newdata"]]) && !identical(row.names(values$newdata), names(values$object$residuals))
  list(zero_policy = spatialreg::get.ZeroPolicyOption(), new_areas = is_new)
}

# Impacts and traces draw random numbers only if they are asked to.
may_draw <- function(what, values) what$package != "spatialreg" || !is.null(values[["R"]]) || identical(values[["type"]], "MC")

fits_among <- function(values) unname(Filter(function(value) inherits(value, c(SPATIAL_FITS, "lm")), values))
