# What is kept of each watched call: its arguments and result, in forms that Python can read.

next_name <- function(kind) {
  WATCH$count <- WATCH$count + 1
  sprintf("%s-%d-%d.rds", kind, Sys.getpid(), as.integer(WATCH$count)) # a fork has its own numbers
}

# On a full disk R may only warn, or say nothing, so each file is measured once it is written.
write_file <- function(bytes, name) {
  force(bytes) # a value that cannot be converted fails only its own call
  path <- file.path(WATCH$folder, name)
  or_lost({
    writeBin(bytes, path)
    if (!isTRUE(file.size(path) == length(bytes))) stop("a file was cut short")
  })
}

write_value <- function(value, name) write_file(serialize(value, NULL), name)

# Tell Python if `work` fails. That is done by removing a file, which is possible on a full disk.
or_lost <- function(work) {
  tryCatch(work, error = function(e) {
    unlink(WATCH$all_kept)
    cat("arealstats could not keep a call: ", conditionMessage(e), "\n", sep = "", file = stderr())
  })
}

# The name of the file that holds a value. A value that was met before keeps its name, which is how
# one call's result is known to be the next one's argument.
object_name <- function(value, write = TRUE) {
  value <- as_spdep_made_it(value)
  at <- Position(function(known) identical(known$value, value), WATCH$objects, right = TRUE)
  if (is.na(at)) WATCH$objects[[at <- length(WATCH$objects) + 1]] <- list(value = value, name = next_name("object"))
  name <- WATCH$objects[[at]]$name
  if (write && !file.exists(file.path(WATCH$folder, name))) write_value(portable(value), name)
  name
}

unportable <- function(why) structure(list(why = why), class = "unportable")

RESIDUALS <- c("weighted.residuals", "residuals", "rstandard", "rstudent")
FUNCTIONS <- c("na.fail", "na.omit", "na.exclude", "na.pass", RESIDUALS)

portable <- function(value) {
  if (is.function(value)) {
    return(Find(function(name) identical(value, getExportedValue("stats", name)), FUNCTIONS) %or% unportable("an R function"))
  }
  if (inherits(value, SPATIAL_FITS)) return(unportable("a spatial model"))
  if (inherits(value, "SpatialGrid")) value <- value@grid
  if (inherits(value, "GridTopology")) return(value@cells.dim)
  if (inherits(value, "Spatial")) return(portable(sf::st_as_sf(value)))
  if (inherits(value, "Matrix")) return(as.matrix(value))
  if (inherits(value, "glm") && !is_least_squares(value)) return(generalised_fit(value))
  if (inherits(value, "mlm")) return(unportable(paste("a fit of class", class(value)[1])))
  if (inherits(value, "lm")) return(regression(value))
  if (isS4(value) || is.language(value) || is.environment(value)) return(unportable(paste("an object of class", class(value)[1])))
  if (is.list(value)) {
    kept <- attributes(value)
    value <- lapply(unclass(value), function(item) if (is.atomic(item) && is.null(attr(item, "call"))) item else portable(item))
    attributes(value) <- kept
  }
  if (!is.null(value)) attributes(value) <- Filter(function(a) is.atomic(a) || (is.list(a) && !inherits(a, "lm")), attributes(value))
  value
}

regression <- function(model) {
  frame <- stats::model.frame(model)
  scales <- sqrt(stats::model.weights(frame) %or% 1)
  y <- stats::model.response(frame, "numeric") - (stats::model.offset(frame) %or% 0)
  design <- data.frame(scales * stats::model.matrix(model), row.names = NULL, check.names = FALSE)
  dropped <- as.integer(model$na.action)
  structure(list(y = unname(scales * y), design = design, dropped = dropped, weighted = any(scales != 1)), class = "regression")
}

is_least_squares <- function(model) {
  model$family$family == "gaussian" && model$family$link == "identity" && all(model$prior.weights == 1)
}

# A kind of residuals that the fit's class lacks cannot be the one that the script asks for.
generalised_fit <- function(model) {
  residuals_by <- function(name) tryCatch(as.vector(getExportedValue("stats", name)(model)), error = function(e) NULL)
  parts <- list(
    design = data.frame(stats::model.matrix(model), row.names = NULL, check.names = FALSE),
    working_weights = as.vector(model$weights), prior_weights = as.vector(model$prior.weights),
    dropped = as.integer(model$na.action)
  )
  structure(c(parts, sapply(RESIDUALS, residuals_by, simplify = FALSE)), class = "generalised_fit")
}

# Formulas are worked out here, where their variables are.
without_formulas <- function(values) {
  if (!is.null(values[["formula"]])) {
    values$x <- stats::model.matrix(stats::update(values$formula, ~ . - 1), as.data.frame(values[["data"]] %or% environment(values$formula)))
    values$formula <- values$data <- NULL
  }
  if (inherits(values[["Durbin"]], "formula")) {
    values$Durbin <- setdiff(colnames(stats::model.matrix(values$Durbin, as.data.frame(values$data))), "(Intercept)")
  }
  values
}

file_bytes <- function(values) {
  path <- values[["file"]] %or% values[["fn"]]
  if (is.character(path) && file.exists(path)) readBin(path, "raw", file.size(path))
}

# `place` has the line of the call, and the name that its result is given.
entry_note <- function(what, values, texts, place) {
  note <- place
  if (what$role == "listed") return(note)
  if (startsWith(what$name, "read") && !is.null(bytes <- file_bytes(values))) {
    note$read <- next_name("file")
    write_file(bytes, note$read)
  }
  if (what$package == "spatialreg") note$settings <- model_settings(values)
  values <- if (what$package == "spatialreg") with_formulas_as_text(values, texts) else without_formulas(values)
  note$arguments <- lapply(stats::setNames(nm = as.character(names(values))), function(name) {
    code <- texts[[name]]
    symbol <- if (is.symbol(code)) as.character(code)
    text <- if (is.language(code) || length(code) == 1) deparse(code, 200, nlines = 1) else ""
    # In nb <- make.sym.nb(nb), the argument comes from an earlier line.
    origin <- assigned_at(symbol, if (identical(symbol, note$target)) note$line - 1 else note$line)
    list(
      object = object_name(values[[name]]), text = text, line = origin %or% note$line, is_name = !is.null(symbol),
      edits = edited_at(symbol, origin %or% 0, note$line)
    )
  })
  if (what$package == "spdep") {
    note$settings <- list(zero_policy = spdep::get.ZeroPolicyOption(), s2 = sf::sf_use_s2(), cores = !is.null(spdep::get.coresOption()))
    note$settings$sp <- any(vapply(values, inherits, NA, "Spatial"))
    note$settings$s2 <- note$settings$s2 && !note$settings$sp
    note$settings$snap_by_crs <- !note$settings$sp && !older_than("1.3.6")
  }
  note
}

# The parts of a result that scripts hand on.
parts_of <- function(result) {
  if (inherits(result, "listw")) return(list(neighbours = result$neighbours))
  if (inherits(result, "mst")) return(list(edges = result[, 1:2]))
  if (is.list(result) && length(result) && all(vapply(result, inherits, NA, "nb"))) stats::setNames(result, seq_along(result))
}

save_note <- function(note, what, result, values) {
  note <- c(note, what[c("package", "name", "listed")], list(version = version_of(what$package)))
  if (what$role != "listed" && is.null(note[["problem"]])) {
    note$result <- object_name(result, write = FALSE)
    note$parts <- lapply(parts_of(result), object_name, write = FALSE)
    note$ids <- attr(result, "region.id")
    note$answer <- next_name("answer")
    write_value(list(result = result, written = file_bytes(values), fits = if (what$package == "spatialreg") fits_among(values)), note$answer)
  }
  name <- next_name("call")
  write_value(note, name)
  cat(name, "\n", sep = "", file = file.path(WATCH$folder, "calls"), append = TRUE)
}
