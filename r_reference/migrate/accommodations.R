# Let a script run that was written for another machine, or for an earlier R. Each thing that is done
# differently from a plain run is noted for the report.

start_accommodating <- function() {
  WATCH$accommodated <- character()
  WATCH$start <- getwd()
  WATCH$visits <- list(list(theirs = "the folder in which it started", ours = ".", from = 0))
  offer_stand_ins()
  pass_over_commands()
  follow_moved_functions()
  amend("base", "setwd", bquote(if (!isNamespace(topenv(parent.frame()))) dir <- .(folder_on_this_machine)(dir)))
  if (nzchar(WATCH$code_page)) amend("utils", "read.table", bquote(
    if (!missing(file) && missing(fileEncoding) && missing(encoding)) fileEncoding <- .(code_page_of_table)(file)
  ))
  # R may be running a copy, and some scripts find their own folder from this.
  arguments <- sub("^--file=.*", "--file=", commandArgs())
  arguments[match("--file=", arguments)] <- paste0("--file=", WATCH$path)
  if (WATCH$is_copy) amend("base", "commandArgs", bquote(if (!trailingOnly) return(.(arguments))))
}

# Each is noted once, at the first line that needs it.
accommodate <- function(kind, subject, detail, line = current_statement()[1]) {
  key <- paste(subject, detail)
  if (key %in% WATCH$accommodated) return(invisible())
  WATCH$accommodated <- c(WATCH$accommodated, key)
  quietly(or_lost(write_value(list(kind = kind, line = line, subject = subject, detail = detail), next_name("accommodation"))))
  invisible()
}

# A table that was saved on the script's own machine is in the script's code page, unless it is UTF-8.
code_page_of_table <- function(file) {
  is_file <- is.character(file) && length(file) == 1 && utils::file_test("-f", file)
  if (!is_file || all(validUTF8(readLines(file, warn = FALSE)))) return("")
  # R would end the table at the first byte that it cannot convert, with only a warning.
  if (anyNA(iconv(readLines(file, warn = FALSE), WATCH$code_page, "UTF-8"))) return("")
  accommodate("read as", file, sprintf("It is not UTF-8, and was read as %s, like the script.", WATCH$code_page))
  WATCH$code_page
}

# setwd ----------------------------------------------------------------------------------------------

# For "C:/Users/ana/study/data", take study/data or data if the starting folder has one, and else that
# folder itself. A relative path that does not exist is a mistake, and is left to fail.
folder_on_this_machine <- function(folder, line = current_statement()[1]) {
  is_absolute <- is.character(folder) && length(folder) == 1 && grepl("^([A-Za-z]:|[/\\\\~])", folder)
  if (!is_absolute || dir.exists(folder)) return(folder)
  parts <- Filter(function(part) !part %in% c("", ".."), strsplit(folder, "[/\\\\]+")[[1]])
  tails <- vapply(seq_along(parts), function(k) paste(parts[k:length(parts)], collapse = "/"), "")
  tail <- Find(function(tail) dir.exists(file.path(WATCH$start, tail)), tails)
  visit <- list(theirs = paste(parts, collapse = "/"), ours = tail %or% ".", from = current_statement()[1])
  refuse_unsafe_folder(folder, visit)
  WATCH$visits <- unique(c(WATCH$visits, list(visit)))
  place <- if (is.null(tail)) "the folder in which it started" else tail
  accommodate("passed over", "setwd", sprintf("There is no folder %s here, so the script went on in %s.", folder, place), line)
  file.path(WATCH$start, visit$ours)
}

# The script must not delete files in a folder that it did not choose, nor read one file in place of two.
refuse_unsafe_folder <- function(folder, visit) {
  refuse <- function(why) stop("there is no folder ", folder, ", and no other can take its place, since ", why, call. = FALSE)
  tokens <- script_tokens()
  later <- tokens$line1 >= visit$from
  if (any(tokens$name[later] %in% c("unlink", "file.remove", "file_delete", "dir_delete"))) refuse("the script deletes files")
  files <- list.files(file.path(WATCH$start, visit$ours), recursive = TRUE)
  strings <- ifelse(tokens$token == "STR_CONST", sub("^[.]/", "", substring(tokens$text, 2, nchar(tokens$text) - 1)), NA)
  is_known <- any(vapply(WATCH$visits, function(earlier) earlier$theirs == visit$theirs, NA))
  for (earlier in if (!is_known) rev(WATCH$visits)) {
    if (earlier$ours != visit$ours) next
    if (earlier$from == visit$from) refuse(paste("the same statement also went to", earlier$theirs))
    before <- tokens$line1 < earlier$from # a variable or a function from there may serve in both folders
    named <- c(strings[before], intersect(strings[!before & !later], strings[later]))
    twice <- intersect(named, c(files, sub("[.]shp$", "", files)))
    if (length(twice)) refuse(sprintf("the script may use %s both there and in %s", twice[1], earlier$theirs))
    lists_files <- tokens$token == "SYMBOL_FUNCTION_CALL" & tokens$name %in% c("list.files", "dir", "Sys.glob")
    if (earlier$from > 0 && any(lists_files & (before | later))) refuse(paste("the script may list the files both there and in", earlier$theirs))
  }
}

# Commands for a person at the keyboard --------------------------------------------------------------

INSTALLERS <- list(
  utils = "update.packages",
  devtools = c("install_github", "install_version", "install_cran"),
  remotes = c("install_github", "install_version", "install_cran"),
  BiocManager = "install"
)

pass_over_commands <- function() {
  for (package in names(INSTALLERS)) local({
    name <- package
    when_loaded(name, function() {
      for (installer in INSTALLERS[[name]]) replace_function(name, installer, passing_over(installer, "Nothing was installed."))
    })
  })
  replace_function("utils", "install.packages", passing_over("install.packages", "Nothing was installed.", note_missing_packages))
  # What is viewed is still worked out, since it may hold a test or draw random numbers.
  replace_function("utils", "View", passing_over("View", "It only shows a table.", function(x, ...) force(x)))
  for (name in c("x11", "X11", "windows", "win.graph", "quartz")) {
    opener <- passing_over(name, "No window was opened.", function(...) grDevices::pdf(NULL))
    if (exists(name, asNamespace("grDevices"), inherits = FALSE)) replace_function("grDevices", name, opener) else assign(name, opener, .AutoloadEnv)
  }
  replace_function("utils", "browseURL", passing_over("browseURL", "No browser was opened."))
  replace_function("grDevices", "savePlot", passing_over("savePlot", "There is no window to save."))
  when_loaded("pacman", function() replace_function("pacman", "p_load", load_packages))
  when_loaded("rstudioapi", function() {
    for (name in EDITOR_CONTEXTS) replace_function("rstudioapi", name, editor_context)
  })
}

passing_over <- function(name, detail, instead = function(...) NULL) {
  force(name)
  function(...) {
    accommodate("passed over", name, detail)
    instead(...)
    invisible()
  }
}

EDITOR_CONTEXTS <- c("getActiveDocumentContext", "getSourceEditorContext")

editor_context <- function(...) {
  accommodate("stood in", "rstudioapi", "RStudio is not running, so the path of the script was given as that of its open file.")
  list(path = WATCH$full_path)
}

# pacman's p_load, without the installing. Like it, this goes on when a package cannot be loaded.
load_packages <- function(..., char, update = FALSE, install = TRUE, character.only = FALSE) {
  packages <- if (!missing(char)) char else if (character.only) c(...) else as.character(substitute(list(...))[-1])
  loaded <- vapply(packages, function(package) suppressWarnings(require(package, character.only = TRUE, quietly = TRUE)), NA)
  for (package in packages[!loaded]) note_missing_package(package)
  invisible(loaded)
}

# The functions of these packages that have the name of one of R's own, or of spdep's or dplyr's.
MASKING_FUNCTIONS <- list(
  dplyr = c("lag", "filter", "intersect", "setdiff", "union"),
  tidyverse = c("lag", "filter", "intersect", "setdiff", "union"),
  plyr = c("summarise", "summarize", "mutate", "arrange", "count", "rename"),
  rgeoda = "skater"
)

# A script can go on without a package that it would have installed. It then stops at the first of that
# package's functions, unless another function has the same name.
note_missing_package <- function(package) {
  tokens <- script_tokens()
  masked <- intersect(MASKING_FUNCTIONS[[package]], tokens$name[tokens$token == "SYMBOL_FUNCTION_CALL"])
  if (length(masked)) stop("install ", package, ", since without it ", masked[1], "() would be another function", call. = FALSE)
  accommodate("passed over", package, "It is missing, and was not installed. Check that the script needs none of its functions or methods.")
}

note_missing_packages <- function(pkgs = NULL, ...) {
  for (package in if (is.character(pkgs)) pkgs) if (!has_stand_in(package) && !is_really_installed(package)) note_missing_package(package)
}
