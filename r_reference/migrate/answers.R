# Flatten the results that a script got, by running the usual adapters with those results in place
# of R's function.

given_answer <- function(args) {
  answered <- CURRENT$answered
  CURRENT$answered$names <- NULL # a later call in the same adapter is the adapter's own
  if (!is.null(answered$written) && !is.null(args[["file"]])) writeBin(answered$written, CURRENT$data$path)
  result <- answered$result
  if (inherits(result, "boot") && !"moran_bv" %in% answered$names) { # from return_boot=TRUE
    CURRENT$lacking <- c("pvalue", "rank")
    result <- list(statistic = result$t0, res = c(result$t, NA))
  }
  result
}

# `names` are those of R's function, and `file` holds the answer that the script got from it. The
# reply has the adapter's `reasons` why R may not be comparable here, and no `answer` if one stopped it.
flatten_answer <- function(name, inputs, names, file) {
  on.exit(CURRENT$answered <- NULL)
  CURRENT$answered <- c(readRDS(file), list(names = names))
  reply <- tryCatch(list(answer = run_adapter(name, inputs)), error = function(e) {
    if (length(CURRENT$answered$reasons)) list() else stop(e)
  })
  if (length(reply) && !is.null(CURRENT$answered[["names"]])) stop("the adapter did not take the script's own answer")
  c(reply, list(reasons = as.character(CURRENT$answered$reasons)))
}
