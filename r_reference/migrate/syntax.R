# The script's syntax tree, as R's own parser gives it, in lists that Python can read.

# Calls that only find something in an installed package. Their values are kept in the tree.
is_package_file <- function(code) {
  head <- deparse(code[[1]])[1]
  head %in% c("system.file", "base::system.file") && all(vapply(as.list(code)[-1], is.atomic, NA))
}

tree_of <- function(code) {
  if (is.symbol(code)) return(list(kind = "name", name = as.character(code)))
  if (!is.call(code)) return(list(kind = "constant", value = if (is.atomic(code)) code))
  if (identical(code[[1]], quote(`function`))) return(function_tree(code[[2]], code[[3]]))
  parts <- as.list(code)
  node <- list(kind = "call", parts = trees_of(parts), names = names(parts) %or% character(length(parts)))
  if (identical(code[[1]], quote(`{`))) node$lines <- spans_of(attr(code, "srcref")[-1])
  if (identical(code[[1]], quote(`~`))) node$text <- formula_text(code)
  if (is_package_file(code)) node$text <- tryCatch(eval(code, baseenv())[1], error = function(e) NULL)
  node
}

# An empty argument, as in x[, 1], is a name with no letters. It cannot be held in a variable.
trees_of <- function(parts) {
  lapply(seq_along(parts), function(k) if (identical(parts[[k]], quote(expr = ))) list(kind = "name", name = "") else tree_of(parts[[k]]))
}

function_tree <- function(parameters, body) {
  list(kind = "function", names = as.character(names(parameters)), parts = c(trees_of(as.list(parameters)), list(tree_of(body))))
}

formula_text <- function(formula) paste(trimws(deparse(formula, 500)), collapse = " ")

spans_of <- function(references) as.integer(unlist(lapply(references, function(at) at[c(1, 3)])))

script_tree <- function(code) {
  comments <- script_tokens()[script_tokens()$token == "COMMENT", ]
  list(
    statements = trees_of(as.list(code)), lines = spans_of(attr(code, "srcref")),
    comment_lines = comments$line1, comments = comments$text
  )
}
