# Changes the tables and maps in a file of R's objects, as changing.py does for other formats.
# Usage: Rscript changing.R FILE ROW SEED SPREAD FEWEST_VALUES [COLUMN_TO_KEEP ...]
# ROW is that of the area to drop, from 1, or 0 to keep them all.
words <- commandArgs(TRUE)
file <- words[1]
row <- as.integer(words[2])
set.seed(as.integer(words[3]))
spread <- as.numeric(words[4])
fewest_values <- as.integer(words[5])
keep <- words[-(1:5)]

changed_column <- function(column) {
  if (!is.numeric(column) || length(unique(na.omit(column))) < fewest_values) {
    return(column)
  }
  values <- column * runif(length(column), 1 - spread, 1 + spread)
  if (is.integer(column)) as.integer(round(values)) else values
}

changed <- function(object) {
  if (inherits(object, "nb") && !inherits(object, "listw") && row > 0) {
    return(spdep::subset.nb(object, seq_along(object) != row))
  }
  if (isS4(object)) {
    loadNamespace("sp")
  } else if (inherits(object, "sf")) {
    loadNamespace("sf")
  } else if (!is.data.frame(object)) {
    return(object)
  }
  if (row > 0) object <- object[-row, , drop = FALSE]
  for (name in setdiff(names(object), keep)) {
    if (is.numeric(object[[name]])) object[[name]] <- changed_column(object[[name]])
  }
  object
}

if (grepl("[.]rds$", file, ignore.case = TRUE)) {
  saveRDS(changed(readRDS(file)), file)
} else {
  workspace <- new.env()
  object_names <- sort(load(file, workspace))
  for (name in object_names) workspace[[name]] <- changed(workspace[[name]])
  save(list = object_names, envir = workspace, file = file)
}
