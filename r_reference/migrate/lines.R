# Find the line of the script on which a call stands. Rscript keeps no source, so the script is parsed
# again here, and the running calls are sought in it.

# As much of the script as parses, since Rscript runs it up to a slip in its syntax.
script_tokens <- function() {
  if (!is.null(WATCH[["tokens"]])) return(WATCH$tokens)
  lines <- sub("^\xef\xbb\xbf", "", readLines(WATCH$script, warn = FALSE), useBytes = TRUE)
  lines <- ifelse(validUTF8(lines), lines, iconv(lines, "latin1", "UTF-8"))
  before <- options(keep.parse.data = TRUE)
  on.exit(options(before))
  while (is.null(code <- tryCatch(parse(text = c(lines, "NULL"), keep.source = TRUE), error = function(e) NULL))) {
    lines <- utils::head(lines, -1)
  }
  tokens <- utils::getParseData(code)
  tokens$name <- gsub("^`|`$", "", tokens$text)
  tokens$up <- match(tokens$parent, tokens$id)
  WATCH$statements <- t(vapply(attr(code, "srcref"), function(at) at[c(1, 3)], c(0L, 0L)))
  WATCH$parsed <- code
  WATCH$code <- new.env()
  WATCH$tokens <- tokens
}

is_mentioned <- function(what) any(c(what$name, what$generic) %in% script_tokens()$name)

code_at <- function(row) {
  key <- as.character(row)
  if (is.null(WATCH$code[[key]])) {
    text <- utils::getParseText(WATCH$tokens, WATCH$tokens$id[row])
    WATCH$code[[key]] <- tryCatch(parse(text = paste0("(", text, "\n)"), keep.source = FALSE)[[1]][[2]], error = function(e) NA)
  }
  WATCH$code[[key]]
}

children_of <- function(row) which(WATCH$tokens$up == row)

# The whole call that a function's name begins; after a pipe, that takes in what is piped.
call_row <- function(token) {
  tokens <- WATCH$tokens
  row <- tokens$up[tokens$up[token]]
  siblings <- children_of(tokens$up[row])
  piped <- any(tokens$token[siblings] == "PIPE" | tokens$text[siblings] == "%>%") && row == max(siblings)
  if (piped) tokens$up[row] else row
}

# The lines of the innermost of the script's functions that is running, or of its current statement.
scope_of <- function(functions) {
  tokens <- WATCH$tokens
  for (f in Filter(function(f) !isNamespace(topenv(environment(f) %or% baseenv())), functions)) {
    for (row in tokens$up[tokens$token %in% c("FUNCTION", "'\\\\'")]) {
      code <- code_at(row)
      if (is.call(code) && identical(code[[3]], body(f))) return(c(tokens$line1[row], tokens$line2[row]))
    }
  }
  current_statement()
}

current_statement <- function() {
  script_tokens()
  WATCH$statements[min(WATCH$finished + 1, nrow(WATCH$statements)), ]
}

locate <- function(what, calls, functions) {
  tokens <- script_tokens()
  within <- function(rows, span) rows[tokens$line1[rows] >= span[1] & tokens$line1[rows] <= span[2]]
  for (depth in seq_along(calls)) {
    running <- calls[[depth]]
    name <- if (is.function(running[[1]])) "" else utils::tail(as.character(running[[1]]), 1)
    named <- which(tokens$token == "SYMBOL_FUNCTION_CALL" & tokens$name == name)
    same <- Filter(function(token) identical(code_at(call_row(token)), running), named)
    spans <- list(scope_of(functions[-seq_len(depth)]), current_statement())
    found <- Find(length, c(lapply(spans, within, rows = same), list(same), if (depth == 1) lapply(spans, within, rows = named)))
    if (length(found)) {
      # The same text may stand twice, and then is taken to run in turn.
      key <- paste(c("turn", found), collapse = " ")
      turn <- WATCH$code[[key]] <- (WATCH$code[[key]] %or% 0) + 1
      token <- found[(turn - 1) %% length(found) + 1]
      own <- name %in% c(what$name, what$generic)
      return(list(line = tokens$line1[token], target = if (own) target_of(call_row(token))))
    }
  }
  list(line = current_statement()[1])
}

ARROWS <- c("LEFT_ASSIGN", "EQ_ASSIGN", "RIGHT_ASSIGN")

# The row of the name on the receiving side of an assignment, if it is a plain name.
receiver <- function(assignment) {
  parts <- children_of(assignment)
  parts <- parts[WATCH$tokens$token[parts] != "COMMENT"]
  if (length(parts) != 3 || !WATCH$tokens$token[parts[2]] %in% ARROWS) return(NULL)
  inside <- children_of(parts[if (WATCH$tokens$token[parts[2]] == "RIGHT_ASSIGN") 3 else 1])
  if (length(inside) == 1) inside
}

target_of <- function(row) {
  name <- receiver(WATCH$tokens$up[row])
  if (!is.null(name)) WATCH$tokens$name[name]
}

# The line that last gave a name its value up to `line`, if there is one.
assigned_at <- function(name, line) {
  tokens <- WATCH$tokens
  uses <- which(tokens$token == "SYMBOL" & tokens$name %in% name & tokens$line1 <= line)
  last <- Find(function(row) identical(receiver(tokens$up[tokens$up[row]]), row), uses, right = TRUE)
  if (!is.null(last)) tokens$line1[last]
}

# The lines after `first` and before `last` that assign to a part of a name, as nb[[1]] <- ... and
# attr(nb, "sym") <- ... do.
edited_at <- function(name, first, last) {
  tokens <- WATCH$tokens
  between <- tokens$line1 > first & tokens$line1 < last
  lines <- tokens$line1[between & tokens$token == "SYMBOL" & tokens$name %in% name]
  assignments <- tokens$up[tokens$token %in% ARROWS]
  near <- Filter(function(row) any(lines >= tokens$line1[row] & lines <= tokens$line2[row]), assignments[between[assignments]])
  unique(tokens$line1[Filter(function(row) edits_part_of(code_at(row), name), near)])
}

edits_part_of <- function(assignment, name) {
  if (!is.call(assignment) || !is.call(assignment[[2]])) return(FALSE)
  target <- assignment[[2]]
  while (is.call(target) && length(target) > 1) target <- target[[2]]
  identical(target, as.symbol(name))
}
