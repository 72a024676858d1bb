# Write the examples, vignettes and tests of the installed spdep, smerc and spatialreg as scripts, into a folder.

folder <- commandArgs(TRUE)[1]

# Each statement is tried on its own, so that one that needs an absent package does not end the rest.
save_script <- function(package, kind, name, code, opening = character()) {
  statements <- tryCatch(parse(text = code, keep.source = TRUE), error = function(e) expression())
  texts <- vapply(attr(statements, "srcref"), function(at) paste(as.character(at), collapse = "\n"), "")
  if (!length(texts)) return()
  tried <- paste0("tryCatch({\n", texts, "\n}, error = function(e) message('A statement failed: ', conditionMessage(e)))")
  file <- paste0(paste(package, packageDescription(package)$Version, kind, name, sep = "_"), ".R")
  writeLines(c(sprintf("library(%s)", package), "set.seed(1)", opening, tried), file.path(folder, file))
}

# The packages' own expectations are not the point here, only the calls inside them.
EXPECTATIONS <- c(
  "test_that <- function(name, code) eval(substitute(code), new.env(parent = parent.frame()))",
  "context <- exit_file <- skip_on_cran <- function(...) NULL",
  "for (name in c('equal', 'equivalent', 'identical', 'true', 'false', 'silent', 'warning', 'error', 'message'))",
  "  assign(paste0('expect_', name), function(...) invisible(try(list(...), silent = TRUE)))"
)

for (package in Filter(function(name) nzchar(system.file(package = name)), c("spdep", "smerc", "spatialreg"))) {
  pages <- tools::Rd_db(package)
  for (name in names(pages)) {
    file <- tempfile()
    tools::Rd2ex(pages[[name]], file, commentDontrun = TRUE, commentDonttest = FALSE)
    if (file.exists(file)) save_script(package, "examples", sub("[.]Rd$", "", name), readLines(file))
  }
  for (file in list.files(system.file("doc", package = package), "[.]R$", full.names = TRUE)) {
    save_script(package, "vignettes", sub("[.]R$", "", basename(file)), readLines(file))
  }
  for (file in list.files(system.file(c("tinytest", "tests"), package = package), "^test.*[.]R$", full.names = TRUE, recursive = TRUE)) {
    save_script(package, "tests", sub("[.]R$", "", basename(file)), readLines(file), EXPECTATIONS)
  }
}
