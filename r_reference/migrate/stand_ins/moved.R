# Functions and arguments that spdep and smerc once had, and that older scripts use.

# These were spdep's until its version 1.1, and are spatialreg's. The names are the old ones.
MOVED_TO_SPATIALREG <- c(
  stats::setNames(nm = c(
    "lagsarlm", "errorsarlm", "sacsarlm", "lmSLX", "spautolm", "stsls", "gstsls", "GMerrorsar", "lagmess", "impacts",
    "Hausman.test", "SpatialFiltering", "ME", "trW", "eigenw", "invIrM", "invIrW", "create_WX", "similar.listw",
    "can.be.simmed", "as_dgRMatrix_listw", "powerWeights", "aple", "aple.mc", "localAple", "MCMCsamp"
  )),
  bptest.sarlm = "bptest.Sarlm", LR.sarlm = "LR.Sarlm", LR1.sarlm = "LR1.Sarlm", Wald1.sarlm = "Wald1.Sarlm"
)
# spdep once attached these packages. A script relies on that if it calls one of the `signs`, and names
# neither the package nor one of the `providers`, which attach it too.
FORMERLY_ATTACHED <- list(
  sp = list(
    signs = c("coordinates", "proj4string", "CRS", "spplot", "spTransform", "bbox", "SpatialPoints", "SpatialPointsDataFrame", "SpatialPolygonsDataFrame"),
    providers = c("rgdal", "maptools", "rgeos", "raster")
  ),
  Matrix = list(signs = c("as_dgRMatrix_listw", "sparseMatrix"), providers = "spatialreg")
)
# Arguments that a package no longer has. A function that has the argument `beside` is given the former one.
# That was either renamed to `beside`, or dropped; a dropped one with a `harmless` value may have only that.
FORMER_ARGUMENTS <- list(
  smerc = list(lonlat = list(beside = "longlat", is_renamed = TRUE), nreport = list(beside = "nsim"), parallel = list(beside = "nsim")),
  spdep = list(p.adjust.method = list(beside = "mlvar", harmless = "none", advice = "adjust the p-values afterwards with p.adjustSP"))
)

follow_moved_functions <- function() {
  when_loaded("spdep", function() {
    for (name in setdiff(names(MOVED_TO_SPATIALREG), getNamespaceExports("spdep"))) {
      offer_moved_function(name, .AutoloadEnv)
      # spdep::name also looks among the package's data sets, which are not locked.
      if (is_written_with_package("spdep", name)) offer_moved_function(name, getNamespaceInfo("spdep", "lazydata"))
    }
  })
  setHook(packageEvent("spdep", "attach"), function(...) for (package in names(FORMERLY_ATTACHED)) attach_if_needed(package))
}

attach_if_needed <- function(package) {
  tokens <- script_tokens()
  rule <- FORMERLY_ATTACHED[[package]]
  is_needed <- any(tokens$name[tokens$token == "SYMBOL_FUNCTION_CALL"] %in% rule$signs)
  is_provided <- paste0("package:", package) %in% search() || any(c(package, rule$providers) %in% gsub("[\"']", "", tokens$name))
  if (is_needed && !is_provided && is_really_installed(package)) {
    accommodate("stood in", sprintf("library(%s)", package), "Earlier versions of spdep attached it, and the script relies on that.")
    library(package, pos = match("package:spdep", search()) + 1, character.only = TRUE)
  }
}

is_written_with_package <- function(package, name) {
  tokens <- script_tokens()
  qualified <- tokens$parent[tokens$token == "SYMBOL_PACKAGE" & tokens$name == package]
  name %in% tokens$name[tokens$parent %in% qualified]
}

offer_moved_function <- function(name, home) {
  present <- MOVED_TO_SPATIALREG[[name]]
  delayedAssign(name, assign.env = home, {
    if (!is_really_installed("spatialreg")) stop(name, " has moved from spdep to spatialreg, which is not installed", call. = FALSE)
    accommodate("stood in", paste0("spdep::", name), sprintf("It has moved, so spatialreg::%s was called.", present))
    getExportedValue("spatialreg", present)
  })
}

# Let a function take those of its former arguments that the script names. They come last, so that no
# other argument changes its place.
with_former_arguments <- function(f, package) {
  rules <- FORMER_ARGUMENTS[[package]]
  if (is.null(rules)) return(f)
  tokens <- script_tokens()
  named <- intersect(names(rules), tokens$name[tokens$token == "SYMBOL_SUB"])
  for (name in setdiff(named, names(formals(f)))) {
    if (!rules[[name]]$beside %in% names(formals(f))) next
    formals(f) <- c(formals(f), stats::setNames(list(NULL), name))
    body(f) <- call("{", bquote(if (!missing(.(as.symbol(name)))) .(take_former_argument)(.(package), .(name), environment())), body(f))
  }
  f
}

take_former_argument <- function(package, name, frame) {
  rule <- FORMER_ARGUMENTS[[package]][[name]]
  subject <- paste0(name, "=")
  if (isTRUE(rule$is_renamed)) {
    if (!eval(call("missing", as.symbol(rule$beside)), frame)) stop("give ", rule$beside, " or ", name, ", but not both", call. = FALSE)
    accommodate("stood in", subject, sprintf("%s has renamed this argument, so it was passed as %s.", package, rule$beside))
    assign(rule$beside, frame[[name]], frame)
  } else if (is.null(rule$harmless) || identical(frame[[name]], rule$harmless)) {
    accommodate("passed over", subject, sprintf("%s has dropped this argument, which changed no result here.", package))
  } else {
    stop(package, " has dropped the argument ", name, "; ", rule$advice, call. = FALSE)
  }
}
