# Keep what each top-level statement of the script changed and printed, so that its translation can be
# held to R's values.

KEPT <- new.env()
MOST_PRINTED <- 500 # values for one statement
LARGEST_VALUE <- 2e8 # bytes

before_script <- function() {
  KEPT$variables <- KEPT$printed <- KEPT$shapes <- list()
  KEPT$borrowed <- character()
  KEPT$process <- Sys.getpid()
  KEPT$directory <- getwd()
  is_seeded <- exists(".Random.seed", globalenv(), inherits = FALSE)
  if (!is_seeded) set.seed(NULL) # as the first draw would
  quietly({
    script_tokens()
    start <- list(
      random_seed = get(".Random.seed", globalenv()), is_seeded = is_seeded, arguments = commandArgs(TRUE),
      sorts_by_code = sort(c("a", "B"))[1] == "B"
    )
    write_value(c(script_tree(WATCH$parsed), start), "syntax.rds")
  })
  amend("base", "print", keeping_printed(quote(list(x))))
  for (name in c("cat", "message")) amend("base", name, keeping_printed(quote(list(...))))
  KEPT$masks <- "package:base"
  watch_masks_of_print()
}

# A statement that keeps the `values` of a function that prints, if the script itself called it.
keeping_printed <- function(values) {
  keep <- function(values, caller) {
    if (WATCH$busy || length(KEPT$printed) >= MOST_PRINTED || !identical(topenv(caller), globalenv())) return()
    force(values) # which may print too
    KEPT$printed <- c(KEPT$printed, list(values))
  }
  bquote(.(keep)(.(values), parent.frame()))
}

# Matrix, raster and others mask print with a generic that does not go through R's own.
watch_masks_of_print <- function() {
  for (entry in setdiff(grep("^package:", search(), value = TRUE), KEPT$masks)) {
    KEPT$masks <- c(KEPT$masks, entry)
    generic <- get0("print", as.environment(entry), inherits = FALSE)
    if (!isS4(generic)) next
    amended <- generic@.Data
    body(amended) <- call("{", keeping_printed(quote(list(x))), body(amended))
    generic@.Data <- amended
    replace_binding("print", generic, as.environment(entry))
  }
}

after_statement <- function(number, failed, shown = NULL) {
  printed <- c(KEPT$printed, if (!is.null(shown)) list(shown))
  KEPT$printed <- list()
  calls <- file.path(WATCH$folder, "calls")
  quietly({
    watch_masks_of_print()
    changed <- changed_variables()
    record <- list(
      failed = failed, is_shown = !is.null(shown), directory = KEPT$directory,
      calls = if (file.exists(calls)) length(readLines(calls)) else 0L,
      changed = lapply(changed, kept_file), borrowed = lapply(borrowed_by(WATCH$parsed[[number]]), kept_file),
      printed = if (length(printed)) kept_file(printed),
      random_seed = get0(".Random.seed", globalenv(), inherits = FALSE),
      s2 = !isNamespaceLoaded("sf") || sf::sf_use_s2(),
      plyr = identical(utils::find("mutate")[1], "package:plyr")
    )
    KEPT$directory <- getwd()
    write_value(record, sprintf("statement-%d.rds", as.integer(number)))
  })
}

# The parameters of the functions whose calls were compared, by which Python matches their arguments.
after_script <- function() {
  if (!identical(Sys.getpid(), KEPT$process)) return()
  quietly({
    homes <- lapply(Filter(isNamespaceLoaded, names(WATCH$functions)), asNamespace)
    parameters <- sapply(as.character(names(WATCH$orders)), simplify = FALSE, function(name) {
      home <- Find(function(home) exists(name, home, inherits = FALSE), homes)
      as.character(if (!is.null(home)) names(formals(home[[name]])))
    })
    write_value(parameters, "parameters.rds")
  })
}

# An active binding is left alone, since looking at it runs code.
changed_variables <- function() {
  names <- setdiff(ls(globalenv(), all.names = TRUE), ".Random.seed")
  now <- mget(Filter(function(name) !bindingIsActive(name, globalenv()), names), globalenv())
  is_same <- function(name) name %in% names(KEPT$variables) && identical(now[[name]], KEPT$variables[[name]])
  changed <- now[!vapply(names(now), is_same, NA)]
  KEPT$variables <- now
  changed
}

# The data that a statement takes from an attached package, as it may take spData's columbus.
borrowed_by <- function(code) {
  packages <- lapply(setdiff(grep("^package:", search(), value = TRUE), "package:base"), as.environment)
  found <- list()
  for (name in setdiff(all.vars(code), c(names(KEPT$variables), KEPT$borrowed))) {
    home <- Find(function(home) exists(name, home, inherits = FALSE), packages)
    if (!is.null(home) && !is.function(home[[name]])) found[[name]] <- home[[name]]
  }
  KEPT$borrowed <- c(KEPT$borrowed, names(found))
  found
}

kept_file <- function(value) {
  name <- next_name("value")
  write_value(tryCatch(kept_form(value), error = function(e) opaque(value)), name)
  name
}

opaque <- function(value) structure(list(classes = class(value)), class = "opaque")

PLAIN_LISTS <- c("list", "data.frame", "nb", "listw", "knn", "nbdist")

kept_form <- function(value) {
  if (is.function(value)) return(kept_function(value))
  if (inherits(value, "formula")) return(formula_text(value))
  if (inherits(value, "sfc")) return(kept_shapes(value))
  if (inherits(value, "Spatial")) return(structure(kept_form(sf::st_as_sf(value)), sp = TRUE))
  if (inherits(value, "lm") && !inherits(value, "mlm")) {
    return(structure(list(coefficients = stats::coef(value), residuals = unname(value$residuals)), class = "kept_fit"))
  }
  if (is.null(value)) return(NULL)
  is_plain <- is.atomic(value) || (is.list(value) && (!is.object(value) || inherits(value, PLAIN_LISTS)))
  if (!is_plain || (is.atomic(value) && utils::object.size(value) > LARGEST_VALUE)) return(opaque(value))
  if (is.atomic(value) || inherits(value, c("nb", "knn"))) return(portable(value))
  kept <- attributes(value)
  if (inherits(value, "grouped_df")) kept$groups <- setdiff(names(kept$groups), ".rows")
  if (is.data.frame(value)) kept$row.names <- .row_names_info(value, 0L)
  value <- lapply(unclass(value), kept_form)
  attributes(value) <- Filter(is.atomic, kept)
  value
}

# A function from a file that the script sourced is translated as the script's own are.
kept_function <- function(f) {
  if (is.primitive(f) || !identical(environment(f), globalenv())) return(opaque(f))
  structure(function_tree(formals(f), body(f)), class = "kept_function")
}

# A map's shapes are written once, however many statements change its table.
kept_shapes <- function(shapes) {
  known <- Find(function(known) identical(known$shapes, shapes), KEPT$shapes, right = TRUE)
  if (is.null(known)) {
    known <- list(shapes = shapes, file = next_name("shapes"))
    write_value(shapes, known$file)
    KEPT$shapes <- c(utils::tail(KEPT$shapes, 20), list(known))
  }
  structure(list(file = known$file), class = "kept_shapes")
}
