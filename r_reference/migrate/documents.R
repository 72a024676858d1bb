# Run the code of an R Markdown or Quarto document as knitr would, without knitr. Python has split
# each of WATCH$documents into pieces; the first is the user's, and the others are its children.

DOCUMENT <- new.env()
ENGINES_OF_TEXT <- c("asis", "block", "block2", "comment", "css", "dot", "embed", "js", "mermaid", "ojs", "tikz", "verbatim")

# Write the document's code as a script with the same line numbers, and number its statements.
prepare_document <- function() {
  document <- WATCH$documents[[1]]
  DOCUMENT$defaults <- utils::modifyList(list(eval = TRUE, error = FALSE, include = TRUE), lapply(as_arguments(document$defaults), eval, globalenv()))
  pieces <- parsed_pieces(document)
  lines <- character(document$size)
  count <- 0
  for (k in seq_along(pieces)) {
    if (length(pieces[[k]]$statements)) lines[pieces[[k]]$first + seq_along(pieces[[k]]$code) - 1] <- pieces[[k]]$code
    pieces[[k]]$numbers <- count + seq_along(pieces[[k]]$statements)
    count <- count + length(pieces[[k]]$statements)
  }
  writeLines(lines, WATCH$script, useBytes = TRUE)
  DOCUMENT$pieces <- pieces
  when_loaded("knitr", function() {
    do.call(knitr::opts_chunk$set, DOCUMENT$defaults)
    replace_function("knitr", "knit_child", function(input, ...) run_children(input))
    replace_function("knitr", "knit_exit", function(...) invisible(DOCUMENT$has_ended <- TRUE))
    replace_function("knitr", "current_input", function(dir = FALSE) if (dir) document$path else basename(document$path))
  })
}

# Of two arguments with one name, the later is kept.
as_arguments <- function(text) {
  given <- as.list(str2lang(paste0("list(", text, "\n)")))[-1]
  given[nzchar(names(given) %or% "") & !duplicated(names(given), fromLast = TRUE)]
}

parsed_pieces <- function(document) {
  pieces <- unname(document$pieces)
  if (nzchar(document$params) && identical(document, WATCH$documents[[1]])) {
    code <- paste0("params <- list(", document$params, ")")
    pieces <- c(list(list(kind = "params", line = 1, code = code, engine = "r", options = "")), pieces)
  }
  pieces <- lapply(pieces, with_options)
  labels <- unlist(lapply(pieces, function(piece) Filter(is.character, piece$options["label"])))
  references <- unlist(lapply(pieces, function(piece) if (!is_switched_off(piece)) all_strings(piece$options[["ref.label"]])))
  reused <- c(labels[duplicated(labels)], references)
  lapply(pieces, function(piece) {
    is_needed <- !is_switched_off(piece) || any(all_strings(piece$options[["label"]]) %in% reused)
    if (is_needed && is_in_r(piece)) with_statements(piece) else piece
  })
}

all_strings <- function(code) if (is.call(code)) unlist(lapply(as.list(code), all_strings)) else if (is.character(code)) code

is_switched_off <- function(piece) identical(piece$options[["eval"]], FALSE) || identical(piece$options[["eval"]], quote(F))

is_in_r <- function(piece) tolower(piece$engine) == "r"

# A chunk that takes its code from other files becomes one statement on the line of its header.
with_options <- function(piece) {
  options <- tryCatch(as_arguments(piece$options), error = identity)
  if (inherits(options, "error")) {
    piece$unreadable_options <- piece$options
    options <- list()
  }
  piece$options <- options
  piece$first <- piece$line + (piece$kind == "chunk")
  if (is.character(options[["engine"]])) piece$engine <- options[["engine"]]
  forms <- c(child = "knitr::knit_child(%s)", file = "invisible(lapply(%s, source))", code = "eval(parse(text = %s))")
  for (name in intersect(names(forms), names(Filter(Negate(is.null), options)))) {
    piece$code <- sprintf(forms[[name]], deparse1(options[[name]]))
    piece$first <- piece$line
  }
  piece
}

with_statements <- function(piece) {
  code <- as.character(piece$code)
  Encoding(code) <- "unknown" # as Rscript reads a script
  parsed <- tryCatch(parse(text = code, keep.source = FALSE), error = identity)
  if (inherits(parsed, "error")) {
    piece$problem <- paste("the code cannot be read:", conditionMessage(parsed))
  } else {
    piece$statements <- parsed
    piece$units <- units_of(code)
  }
  piece
}

# knitr counts and runs code in units: a line, or the lines over which a statement goes on. A comment or a
# blank line is a unit too. Return the positions of the statements in each.
units_of <- function(code) {
  spans <- lapply(attr(parse(text = code, keep.source = TRUE), "srcref"), function(at) at[7]:at[8])
  unit_of_line <- cumsum(!seq_along(code) %in% unlist(lapply(spans, `[`, -1)))
  split(seq_along(spans), factor(unit_of_line[vapply(spans, min, 0)], unique(unit_of_line)))
}

run_document <- function() {
  # knitr leaves no Rplots.pdf either. The calls that led to an error would be this file's.
  options(device = function(...) grDevices::pdf(NULL), showErrorCalls = FALSE)
  DOCUMENT$running <- WATCH$documents[[1]]$path
  withCallingHandlers(run_pieces(DOCUMENT$pieces, WATCH$documents[[1]]$folder), error = stop_with_line)
}

stop_with_line <- function(error) {
  call <- conditionCall(error)
  culprit <- if (is.call(call) && !identical(call[[1]], quote(eval))) paste0(", in ", deparse(call[[1]])[1], "()")
  stop("line ", DOCUMENT$line, culprit, ": ", conditionMessage(error), call. = FALSE)
}

run_children <- function(files, folder = NULL) {
  before <- list(running = DOCUMENT$running, folder = getwd())
  on.exit({
    DOCUMENT$running <- before$running
    setwd(before$folder)
  })
  for (file in files) {
    paths <- normalizePath(c(file.path(c(dirname(before$running[1]), before$folder), file), file), mustWork = FALSE)
    path <- Find(file.exists, paths) %or% stop("there is no child document ", file, call. = FALSE)
    child <- Find(function(document) normalizePath(document$path) == path, WATCH$documents)
    if (is.null(child)) stop("the name of the child document ", file, " must be written out in full where it is used", call. = FALSE)
    if (child$path %in% before$running) stop("the document ", file, " includes itself", call. = FALSE)
    DOCUMENT$running <- c(child$path, before$running)
    run_pieces(parsed_pieces(child), folder %or% dirname(path))
  }
  invisible("")
}

# knitr returns to the document's folder, or to its option root.dir, for each chunk.
run_pieces <- function(pieces, folder) {
  for (piece in pieces) {
    if (isTRUE(DOCUMENT$has_ended)) break
    if (length(DOCUMENT$running) == 1) DOCUMENT$line <- piece$line
    setwd(folder)
    root <- if (isNamespaceLoaded("knitr")) knitr::opts_knit$get("root.dir")
    if (!is.null(root)) setwd(folder_on_this_machine(root, DOCUMENT$line))
    run_piece(piece, pieces)
  }
}

piece_option <- function(piece, name) {
  if (name %in% names(piece$options)) return(eval(piece$options[[name]], globalenv()))
  if (isNamespaceLoaded("knitr")) eval(knitr::opts_chunk$get(name), globalenv()) else DOCUMENT$defaults[[name]]
}

run_piece <- function(piece, pieces) {
  if (!is.null(piece$unreadable_options)) stop("the options of the chunk cannot be read: ", piece$unreadable_options, call. = FALSE)
  chosen <- if (piece$kind == "chunk") piece_option(piece, "eval") else TRUE
  if (isFALSE(chosen)) return()
  if (!isTRUE(chosen) && !is.numeric(chosen)) stop("the option eval must be TRUE, FALSE or numbers", call. = FALSE)
  if (!is_in_r(piece)) {
    detail <- sprintf("The chunk on line %d is not R, and was not run.", as.integer(piece$line))
    if (!piece$engine %in% ENGINES_OF_TEXT) accommodate("passed over", paste(piece$engine, "chunk"), detail, DOCUMENT$line)
    return()
  }
  goes_on <- goes_on_after_errors(piece)
  for (part in parts_to_run(piece, pieces)) {
    if (!is.null(part$problem)) {
      if (goes_on) note_failure(piece, part$problem) else stop(part$problem, call. = FALSE)
    }
    numbers <- seq_along(part$units)
    for (unit in part$units[numbers %in% numbers[chosen]]) {
      for (position in unit) if (!run_statement(part, position, goes_on)) break
    }
  }
}

# knitr stops in a chunk that is not included, since the error would be hidden. Inline code that assigns
# nothing only writes prose.
goes_on_after_errors <- function(piece) {
  if (piece$kind == "inline") return(!any(c("<-", "<<-", "=", "assign", "knit_child") %in% all.names(piece$statements)))
  if (piece$kind != "chunk") return(FALSE)
  error <- piece_option(piece, "error")
  if (is.numeric(error)) error == 0 else isTRUE(error) && !isFALSE(piece_option(piece, "include"))
}

# A chunk without code runs that of the chunks that it refers to, or that have its label.
parts_to_run <- function(piece, pieces) {
  if (length(piece$statements) || !is.null(piece$problem)) return(list(piece))
  labels <- eval(piece$options[["ref.label"]] %or% piece$options[["label"]], globalenv())
  lapply(labels, function(label) {
    has_code <- function(other) length(other$statements) || !is.null(other$problem)
    found <- Find(function(other) identical(other$options[["label"]], label) && has_code(other), pieces)
    piece$code <- if (isNamespaceLoaded("knitr")) knitr::knit_code$get(label) # from knitr::read_chunk
    piece$numbers <- NULL
    found %or% with_statements(piece)
  })
}

# The statements of a child have no numbers, since they all belong to one statement of its parent.
# Returns whether the statement ran without an error.
run_statement <- function(piece, position, goes_on) {
  number <- if (length(DOCUMENT$running) == 1) piece$numbers[position]
  if (length(number)) {
    WATCH$finished <- number - 1
    DOCUMENT$line <- current_statement()[1]
  }
  run <- function() {
    if (is.null(piece$options[["child"]])) {
      result <- withVisible(eval(piece$statements[[position]], globalenv()))
    } else {
      files <- eval(piece$options[["child"]], globalenv())
      result <- withVisible(run_children(files, if (piece$kind == "include") getwd()))
    }
    if (result$visible) eval(quote(base::print(x)), list(x = result$value), globalenv())
    result
  }
  result <- if (goes_on) tryCatch(run(), error = function(e) note_failure(piece, conditionMessage(e))) else run()
  if (length(number)) statement_ended(failed = is.null(result), if (isTRUE(result$visible)) list(result$value))
  !is.null(result)
}

note_failure <- function(piece, problem) {
  line <- DOCUMENT$line
  reason <- if (piece$kind == "inline") "It is inline code, which only writes prose" else "Its chunk has error=TRUE"
  problem <- strsplit(paste0(problem, "\n"), "\n")[[1]][1]
  accommodate("passed over", "an error", sprintf("Line %d failed: %s. %s, so the document went on.", as.integer(line), problem, reason), line)
  NULL
}
