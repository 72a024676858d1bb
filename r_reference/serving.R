# Answering Python, whether R runs inside it or as its child.

# Run a function of the R side quietly, and return a failure as data. If a library failed to load
# meanwhile, the reply says so too, since it may load in a process of R's own.
guarded <- function(name, arguments) {
  failure <- function(kind) function(e) {
    if (identical(conditionCall(e)[[1]], quote(dyn.load))) CURRENT$failure_to_load <- one_line(e)
    stats::setNames(list(conditionMessage(e)), kind)
  }
  CURRENT$failure_to_load <- NULL
  sink(nullfile())
  on.exit(sink())
  reply <- tryCatch(
    list(value = suppressWarnings(suppressMessages(do.call(name, arguments)))),
    unavailable = failure("unavailable"), not_comparable = failure("not_comparable"),
    error = failure("error")
  )
  reply$failure_to_load <- CURRENT$failure_to_load
  reply
}

# Python sends a vector of text as its bytes in UTF-8, with a 0 after each string.
unpacked <- function(value) {
  if (is.list(value)) return(lapply(value, unpacked))
  missing <- attr(value, "missing_text")
  if (is.null(missing)) return(value)
  text <- readBin(as.raw(value), "character", length(missing))
  Encoding(text) <- "UTF-8"
  replace(text, missing, NA)
}

serve_once <- function(folder) {
  request <- readRDS(file.path(folder, "request.rds"))
  saveRDS(guarded(request$name, unpacked(request$arguments)), file.path(folder, "reply.rds"), compress = FALSE)
}

# Answer until Python says to quit, or is gone.
serve <- function(folder) {
  on.exit(unlink(folder, recursive = TRUE))
  orders <- file("stdin", "r")
  repeat {
    cat("\narealstats is ready\n", file = stderr()) # which, unlike the output, no profile diverts
    flush(stderr())
    if (!identical(readLines(orders, 1), "call")) break
    serve_once(folder)
  }
}
