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

# Each job has the adapter's name, its inputs, the names of R's function, and the file of its answer.
flatten_answers <- function(jobs) {
  lapply(jobs, function(job) {
    on.exit(CURRENT$answered <- NULL)
    CURRENT$answered <- c(readRDS(job$answer), list(names = job$names))
    reply <- guarded("run_adapter", list(job$name, job$inputs))
    unused <- !is.null(reply[["value"]]) && !is.null(CURRENT$answered[["names"]])
    if (unused) return(list(error = "the adapter did not take the script's own answer", reasons = character()))
    c(reply, list(reasons = as.character(CURRENT$answered$reasons)))
  })
}
