# The R side of the cross-check: rebuild the arguments, call the R function, and flatten its result.
# An adapter takes the list of arguments and returns a named list of plain vectors.

ADAPTERS <- list()
CURRENT <- new.env() # what the running adapter has asked of R

adapter <- function(names, package, run) {
  for (name in names) ADAPTERS[[name]] <<- list(package = package, run = run)
}

`%or%` <- function(value, otherwise) if (is.null(value)) otherwise else value

halt <- function(kind, ...) {
  stop(structure(list(message = paste0(...), call = NULL), class = c(kind, "error", "condition")))
}

one_line <- function(error) gsub("\\s+", " ", conditionMessage(error))

is_installed <- function(package) nzchar(system.file(package = package))

# Why a package cannot be used, or NULL if it loads.
obstacle_to <- function(package) {
  if (isNamespaceLoaded(package)) return(NULL)
  if (!is_installed(package)) return(paste("the R package", package, "is not installed"))
  loaded <- tryCatch(suppressMessages(loadNamespace(package)), error = identity)
  if (!inherits(loaded, "error")) return(NULL)
  CURRENT$failure_to_load <- paste("the R package", package, "is installed, but will not load:", one_line(loaded))
}

has_package <- function(package) is.null(obstacle_to(package))

need <- function(package) {
  obstacle <- obstacle_to(package)
  if (!is.null(obstacle)) halt("unavailable", obstacle)
}

version_of <- function(package) utils::packageDescription(package)$Version

r_version <- function() as.character(getRversion())

package_state <- function(package) {
  state <- list()
  if (is_installed(package)) state$version <- version_of(package)
  state$obstacle <- obstacle_to(package)
  state
}

versions <- function(packages = c("spdep", "smerc", "sf", "dbscan")) {
  found <- Filter(has_package, packages)
  c(list(R = r_version()), sapply(found, version_of, simplify = FALSE))
}

older_than <- function(version, package = "spdep") utils::packageVersion(package) < version

# A script's own answer is compared all the same, and the reason is kept in case it differs.
not_comparable <- function(..., excuse = TRUE) {
  if (is.null(CURRENT$answered)) halt("not_comparable", ...)
  if (excuse) CURRENT$answered$reasons <- c(CURRENT$answered$reasons, paste0(...))
}

since <- function(version, what, package = "spdep") {
  if (older_than(version, package)) {
    not_comparable(package, " ", version_of(package), " differs from ", version, " in ", what)
  }
}

# Evaluate a call whose data are named in `data`, and remember it for the report.
run_call <- function(call, data) {
  CURRENT$calls <- c(CURRENT$calls, paste(trimws(deparse(call, width.cutoff = 500)), collapse = " "))
  list2env(data, CURRENT$data)
  started <- Sys.time()
  on.exit(CURRENT$seconds <- as.numeric(Sys.time() - started, units = "secs"))
  eval(call, CURRENT$data)
}

# Call package::name. Arguments are matched by their letters, so zero_policy finds zero.policy.
call_r <- function(package, name, args, formals_of = name) {
  if (any(c(name, formals_of) %in% CURRENT$answered$names)) return(given_answer(args))
  exported <- name %in% getNamespaceExports(package)
  if (!exists(formals_of, asNamespace(package), inherits = FALSE)) {
    not_comparable(package, " ", version_of(package), " has no ", name)
  }
  formal <- names(formals(get(formals_of, asNamespace(package))))
  letters_of <- function(names) tolower(gsub("[._]", "", names))
  found <- formal[match(letters_of(names(args)), letters_of(formal))]
  if (anyNA(found)) {
    not_comparable(package, " ", version_of(package), " has no ", toString(names(args)[is.na(found)]), " in ", name)
  }
  names(args) <- found
  weights <- Find(function(value) inherits(value, "listw"), args)
  if ("zero.policy" %in% setdiff(formal, found) && isTRUE(attr(weights, "zero.policy"))) {
    args$zero.policy <- TRUE # older versions do not read the policy from the weights
  }
  written <- vapply(args, function(v) is.null(v) || is.language(v) || (is.atomic(v) && !is.object(v) && length(v) == 1), NA)
  shown <- args
  shown[!written] <- lapply(names(args)[!written], as.symbol)
  head <- if (exported) call("::", as.symbol(package), as.symbol(name)) else as.symbol(name)
  run_call(as.call(c(head, shown)), args[!written])
}

# Without PROJ's database, sf drops a CRS with only a warning, and then gives other answers.
require_known_crs <- function(inputs) {
  if (!any(vapply(inputs, function(input) is.list(input) && !is.null(input[["crs"]]), NA))) return()
  if (tryCatch(is.na(sf::st_crs(4326)), error = function(e) TRUE)) {
    CURRENT$failure_to_load <- "sf cannot read PROJ's database; set PROJ_DATA to the folder that holds its proj.db"
    halt("unavailable", CURRENT$failure_to_load)
  }
}

run_adapter <- function(name, inputs) {
  entry <- ADAPTERS[[name]]
  package <- entry$package
  need(package)
  CURRENT$calls <- CURRENT$lacking <- character()
  CURRENT$data <- new.env(parent = environment(run_adapter))
  CURRENT$ids <- inputs[["area_ids"]]

  if (!package %in% c("spdep", "sf", "spatialreg")) require_same_multinomial(name, inputs)
  fields <- isolated(package, {
    require_known_crs(inputs)
    args <- lapply(inputs[setdiff(names(inputs), c("seed", "random_seed", "area_ids"))], decode)
    if (!is.null(args[["na_action"]])) args$na_action <- as.symbol(paste0("na.", args$na_action))
    pin_generator()
    if (!is.null(inputs[["seed"]])) {
      run_call(call("set.seed", inputs[["seed"]]), list())
    } else if (!is.null(inputs[["random_seed"]])) {
      assign(".Random.seed", as.integer(inputs[["random_seed"]]), globalenv())
    }
    entry$run(args, name)
  })
  flat <- lapply(fields, function(v) if (is.factor(v)) as.character(v) else unname(c(unclass(v))) %or% numeric())
  list(
    fields = flat, call = paste(CURRENT$calls, collapse = "; "), lacking = CURRENT$lacking,
    versions = versions(setdiff(package, "base"))
  )
}

# How long the last call took, without rebuilding its arguments or flattening its result.
last_seconds <- function() CURRENT$seconds

# For a person at the R prompt: leave the data in the workspace, and show the call and its answer.
replay <- function(name, inputs) {
  answer <- run_adapter(name, inputs)
  list2env(as.list(CURRENT$data), globalenv())
  cat(answer$call, "\n")
  utils::str(answer$fields, digits.d = 12)
}

# Each set of positions as sorted numbers; spdep marks an empty set with 0.
sets <- function(rows) {
  vapply(unclass(rows), function(row) paste(as.integer(sort(row[row > 0])), collapse = " "), "")
}

# The arguments of each function that a package exports, and of each method that it registers.
exported_arguments <- function(package) {
  need(package)
  home <- asNamespace(package)
  names <- union(getNamespaceExports(package), getNamespaceInfo(package, "S3methods")[, 3])
  functions <- Filter(is.function, mget(names, home, inherits = TRUE))
  lapply(functions, function(f) as.character(names(formals(f))))
}
