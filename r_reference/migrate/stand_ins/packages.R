# Stand in for a package that is not installed. A stand-in is a real package in the scratch folder, made
# when the script first asks for it, so library, require and :: all work with it as usual.

STAND_INS <- new.env() # the folder of each that has been made
# Packages that load others for a script. No other package is shown a stand-in, since it would go on to
# call functions that the stand-in lacks.
PACKAGE_LOADERS <- c("pacman", "librarian", "easypackages", "xfun", "purrr")

offer_stand_ins <- function() {
  WATCH$find_package <- find.package
  amend("base", "find.package", bquote(if (!is.null(folder <- .(stand_in_folder)(package))) return(folder)))
  amend("base", "requireNamespace", bquote(if (.(is_hidden_stand_in)(package)) return(FALSE)))
}

is_really_installed <- function(package) length(WATCH$find_package(package, .libPaths(), quiet = TRUE)) > 0

# The functions of a stand-in, by name, or NULL if there is none for the package.
stand_in_functions <- function(package) {
  switch(package,
    rgdal = noting_use(package, RGDAL),
    maptools = noting_use(package, MAPTOOLS),
    rgeos = noting_use(package, RGEOS),
    knitr = c(knitr_functions(), drawing_functions(package)),
    pacman = list(p_load = load_packages),
    rstudioapi = sapply(EDITOR_CONTEXTS, function(name) editor_context),
    if (package %in% names(INSTALLERS)) sapply(INSTALLERS[[package]], function(name) identity) else drawing_functions(package)
  )
}

RETIRED_PACKAGES <- c("rgdal", "maptools", "rgeos")

has_stand_in <- function(package) {
  package %in% c(RETIRED_PACKAGES, "pacman", "rstudioapi", names(INSTALLERS), names(DRAWING_PACKAGES))
}

# Whether the nearest caller outside base R and the watcher is the script, or a package that loads for it.
is_asked_by_script <- function() {
  parents <- sys.parents()
  frame <- sys.nframe()
  repeat {
    if (parents[frame] == 0 || parents[frame] >= frame) return(TRUE)
    frame <- parents[frame]
    home <- topenv(sys.frame(frame))
    if (!isNamespace(home)) return(TRUE)
    name <- getNamespaceName(home)
    if (!name %in% c("base", "stats", "utils")) return(name %in% PACKAGE_LOADERS)
  }
}

is_hidden_stand_in <- function(package) !is.null(STAND_INS[[as.character(package)[1]]]) && !is_asked_by_script()

stand_in_folder <- function(package) {
  if (length(package) != 1 || !has_stand_in(package <- as.character(package))) return(NULL)
  if (!is.null(STAND_INS[[package]])) return(if (is_asked_by_script()) STAND_INS[[package]])
  if (isNamespaceLoaded(package) || is_really_installed(package) || !is_asked_by_script()) return(NULL)
  STAND_INS[[package]] <- write_stand_in(package)
}

# These are the files that R needs to take a folder for an installed package.
write_stand_in <- function(package) {
  folder <- file.path(WATCH$folder, paste0("library-", Sys.getpid()), package)
  for (part in c("Meta", "R")) dir.create(file.path(folder, part), recursive = TRUE)
  fields <- c(Package = package, Version = "0.0", Built = paste0("R ", getRversion(), "; ; ; ", .Platform$OS.type))
  depends <- if (package %in% RETIRED_PACKAGES) list(sp = list(name = "sp"))
  description <- list(DESCRIPTION = fields, Built = list(R = getRversion(), Platform = ""), Depends = depends)
  saveRDS(structure(description, class = "packageDescription2"), file.path(folder, "Meta", "package.rds"))
  write.dcf(t(fields), file.path(folder, "DESCRIPTION"))
  writeLines('exportPattern("^[^.]")', file.path(folder, "NAMESPACE"))
  writeLines(sprintf('getOption("arealstats.watcher")$fill_stand_in("%s", environment())', package), file.path(folder, "R", package))
  folder
}

fill_stand_in <- function(package, home) {
  list2env(stand_in_functions(package), home)
  if (package %in% RETIRED_PACKAGES) {
    accommodate("stood in", package, "It is not installed, so its common functions were taken from stand-ins on sf.")
    # Before version 2, sp calls rgdal for coordinate systems unless it is told to call sf.
    if (utils::packageVersion("sp") < "2.0" && !is_really_installed("rgdal")) sp::set_evolution_status(2L)
  } else if (package %in% setdiff(names(DRAWING_PACKAGES), "knitr")) {
    accommodate("passed over", package, "It is not installed, and only draws. Its figures and tables were not made.")
  }
}

noting_use <- function(package, functions) {
  Map(names(functions), functions, f = function(name, f) {
    note <- bquote(.(accommodate)("stood in", .(paste0(package, "::", name)), "A stand-in on sf and sp was called."))
    body(f) <- call("{", note, body(f))
    f
  })
}

# What documents use of knitr. The functions that run children are filled in by prepare_document.
knitr_functions <- function() {
  settings <- function() {
    values <- list()
    set <- function(...) {
      given <- list(...)
      if (is.null(names(given)) && length(given) == 1) given <- given[[1]]
      invisible(values[names(given)] <<- given)
    }
    list(set = set, get = function(name, ...) if (missing(name)) values else values[[name]])
  }
  outside_document <- function(...) stop("this needs knitr, which is not installed", call. = FALSE)
  c(
    sapply(c("opts_chunk", "opts_knit", "opts_current", "knit_hooks", "knit_code"), function(name) settings(), simplify = FALSE),
    list(knit_child = outside_document, knit_exit = outside_document, current_input = outside_document),
    list(is_html_output = function(...) FALSE, is_latex_output = function(...) FALSE)
  )
}
