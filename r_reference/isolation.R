# Keep the user's R session and the adapters from touching each other. A notebook may share both.

# Each sets something as in a fresh session, and returns a function that puts it back.
PINS <- list(
  options = function(package) {
    before <- options(digits = 7, OutDec = ".", scipen = 0, warn = 0, na.action = "na.omit", contrasts = c("contr.treatment", "contr.poly"))
    function() options(before)
  },
  random = function(package) {
    seed <- get0(".Random.seed", globalenv(), inherits = FALSE)
    kinds <- RNGkind()
    function() {
      suppressWarnings(do.call(RNGkind, as.list(kinds)))
      if (is.null(seed)) rm(".Random.seed", envir = globalenv()) else assign(".Random.seed", seed, globalenv())
    }
  },
  s2 = function(package) {
    if (!package %in% c("spdep", "sf")) return(NULL)
    before <- sf::sf_use_s2()
    sf::sf_use_s2(TRUE)
    function() sf::sf_use_s2(before)
  },
  spdep = function(package) {
    if (!package %in% c("spdep", "spatialreg")) return(NULL)
    fresh <- list(coresOption = NULL, ZeroPolicyOption = FALSE, VerboseOption = FALSE)
    if (package == "spdep") fresh$spChkOption <- FALSE
    set <- function(values) for (name in names(values)) getExportedValue(package, paste0("set.", name))(values[[name]])
    before <- sapply(names(fresh), function(name) getExportedValue(package, paste0("get.", name))(), simplify = FALSE)
    set(fresh)
    function() set(before)
  },
  progress = function(package) {
    if (package != "smerc") return(NULL)
    need("pbapply")
    before <- getOption("pboptions")
    pbapply::pboptions(type = "none")
    function() options(pboptions = before)
  }
)

isolated <- function(package, work) {
  undo <- list()
  on.exit(for (step in undo) step())
  for (pin in PINS) undo <- c(pin(package), undo)
  work
}

# The generator whose draws arealstats gives. R 4.7 corrects rbinom, and keeps the old one as a kind.
pin_generator <- function() {
  kinds <- list(kind = "Mersenne-Twister", normal.kind = "Inversion", sample.kind = "Rejection", binom.kind = "Buggy BTPE")
  suppressWarnings(do.call(RNGkind, kinds[names(kinds) %in% names(formals(RNGkind))]))
}

r_platform <- function() list(version = getRversion(), bits = .Machine$longdouble.digits %or% 53)

WITHOUT_MULTINOMIAL <- c("bn_test", paste0(c("normal", "exponential", "ordinal", "multinomial"), "_scan_test"))

# How rmultinom adds up its probabilities changes draws, and no setting chooses that.
require_same_multinomial <- function(name, args) {
  simulates <- grepl("_test$|^optimal_ubpop$|^power_study$", name) && !name %in% WITHOUT_MULTINOMIAL
  if (name %in% c("spacetime_scan_test", "temporal_scan_test")) { # of which only the Poisson model does
    simulates <- is.null(args[["controls"]]) && (name == "temporal_scan_test" || !is.null(args[["pop"]]))
  }
  nsim <- args[["nsim"]] %or% (name != "tango_test")
  uses <- name == "rmultinom" || (simulates && nsim > 0 && (args[["simdist"]] %or% "multinomial") == "multinomial")
  here <- r_platform()
  if (uses && (here$version >= "4.7" || here$bits != 64)) {
    not_comparable(
      "multinomial draws are those of R 3.6 to 4.6 on x86-64; this is R ", as.character(here$version),
      " with ", here$bits, "-bit sums"
    )
  }
}
