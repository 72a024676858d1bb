# Watch a script's calls to spdep, smerc, spatialreg and other spatial packages. This starts from R's profile, so
# that Rscript itself runs the script. Each function gains a first statement, and keeps its arguments
# and its own frame.

WATCH <- new.env()

# `plan` names the script, the folder to write to, the functions to compare and only to list, and the
# other packages, whose calls are not checked. Its file `all_kept` exists until a call is lost.
start_watching <- function(plan) {
  list2env(plan, WATCH)
  WATCH$count <- WATCH$finished <- 0
  WATCH$busy <- FALSE
  WATCH$objects <- WATCH$orders <- list()
  WATCH$noted <- character()
  options(arealstats.watcher = parent.env(environment())) # for a document and for the stand-ins
  if (length(WATCH$documents)) prepare_document()
  start_accommodating()
  WATCH$packages <- c(names(plan$functions), plan$whole_packages, names(plan$some_functions))
  for (package in WATCH$packages) local({
    name <- package
    start <- function() {
      level <- compiler::enableJIT(0)
      on.exit(compiler::enableJIT(level))
      or_lost(if (name %in% names(plan$functions)) watch_package(name) else watch_other_package(name))
    }
    when_loaded(name, start)
  })
  watch_ending()
  call_hook("before_script")
  after_task <- function(code, value, ok, visible) {
    statement_ended(failed = FALSE, if (visible) list(value))
    TRUE
  }
  if (!length(WATCH$documents)) addTaskCallback(after_task, name = "arealstats")
}

when_loaded <- function(package, action) {
  if (isNamespaceLoaded(package)) action() else setHook(packageEvent(package, "onLoad"), function(...) action())
}

# Other files take part in a run by defining before_script, after_statement and after_script.
call_hook <- function(name, ...) {
  hook <- get0(name, parent.env(environment()), mode = "function", inherits = FALSE)
  if (!is.null(hook)) hook(...)
}

# `shown` is a list of the statement's value if R printed that, and else NULL.
statement_ended <- function(failed, shown = NULL) {
  WATCH$finished <- WATCH$finished + 1
  call_hook("after_statement", WATCH$finished, failed, shown)
}

# As R ends, write the error that stopped the script, if one did. R remembers an error that was caught
# in the same way, so none is written for a script that quits of its own accord.
watch_ending <- function() {
  has_quit <- FALSE
  for (name in c("q", "quit")) {
    watched <- get(name, baseenv())
    # Its arguments come first, since an error in them is no quitting.
    body(watched) <- bquote({
      list(save, status, runLast)
      .(function() has_quit <<- TRUE)()
      .(body(watched))
    })
    replace_binding(name, watched, baseenv())
  }
  write_error <- function() writeLines(if (has_quit) "" else geterrmessage(), file.path(WATCH$folder, "error"), useBytes = TRUE)
  finish <- function(...) {
    write_error()
    call_hook("after_script")
  }
  reg.finalizer(WATCH, finish, onexit = TRUE)
}

watch_package <- function(package) {
  home <- asNamespace(package)
  methods <- getNamespaceInfo(package, "S3methods")
  for (name in intersect(union(getNamespaceExports(package), methods[, 3]), ls(home))) {
    original <- home[[name]]
    # A generic is seen through its method.
    if (!is.function(original) || isS4(original) || "UseMethod" %in% all.names(body(original))) next
    row <- match(name, methods[, 3])
    known <- WATCH$functions[[package]]
    listed <- if (name %in% names(known) || is.na(row) || !methods[row, 1] %in% names(known)) name else methods[row, 1]
    what <- list(package = package, name = name, listed = listed, generic = methods[row, 1], role = known[[listed]] %or% "listed")
    what$original <- original
    watch_function(what, announcer(what), adding_exits(body(original)))
    if (!is.na(row)) registerS3method(methods[row, 1], methods[row, 2], home[[name]], home)
  }
}

# Methods are left alone, since they work on what one of the package's functions has made.
watch_other_package <- function(package) {
  home <- asNamespace(package)
  exported <- WATCH$some_functions[[package]] %or% getNamespaceExports(package)
  for (name in setdiff(intersect(exported, ls(home)), getNamespaceInfo(package, "S3methods")[, 3])) {
    original <- home[[name]]
    if (typeof(original) != "closure" || isS4(original)) next
    what <- list(package = package, name = name, listed = name, role = "listed", original = original)
    watch_function(what, unchecked_announcer(what), body(original))
  }
}

watch_function <- function(what, announce, code) {
  watched <- what$original
  body(watched) <- call("{", as.call(list(announce)), code)
  watched <- with_former_arguments(watched, what$package)
  attributes(watched) <- attributes(what$original)
  replace_function(what$package, what$name, watched)
}

# Give a package's function one more statement, before its own.
amend <- function(package, name, first) {
  amended <- get(name, asNamespace(package))
  body(amended) <- call("{", first, body(amended))
  replace_function(package, name, amended)
}

# The user's profile may have attached the package already, which made a copy of each binding.
replace_function <- function(package, name, value) {
  attached <- intersect(paste0("package:", package), search())
  for (home in c(asNamespace(package), lapply(attached, as.environment))) {
    if (exists(name, home, inherits = FALSE)) replace_binding(name, value, home)
  }
}

replace_binding <- function(name, value, home) {
  unlockBinding(name, home)
  assign(name, value, home)
  lockBinding(name, home)
}

announcer <- function(what) {
  force(what)
  function() {
    depth <- sys.nframe() - 1
    frame <- parent.frame()
    if (WATCH$busy) return()
    wrappers <- wrapper_frames(depth)
    if (length(wrappers) || is_from_script(what, depth)) enter(what, frame, depth, wrappers)
  }
}

# A call that is not checked is noted as it starts, so its arguments and its on.exit are left alone.
# Finding its line takes a millisecond or more, so it is noted only once for each statement of the
# script, however often a loop repeats it.
unchecked_announcer <- function(what) {
  home <- asNamespace(what$package)
  function() {
    if (WATCH$busy || identical(topenv(parent.frame(2)), home)) return()
    depth <- sys.nframe() - 1
    if (!is_from_script(what, depth)) return()
    if (what$name %in% WATCH$wrappers[[what$package]]) {
      running <- running_calls(depth)
      return(enter_wrapper(what, sys.frame(depth), quietly(locate(what, running$calls, running$functions))))
    }
    key <- paste(WATCH$finished, what$package, what$name, deparse(sys.call(depth), 500, nlines = 1))
    if (key %in% WATCH$noted) return()
    WATCH$noted <- c(WATCH$noted, key)
    running <- running_calls(depth)
    quietly(or_lost(save_note(locate(what, running$calls, running$functions), what)))
  }
}

# The function's own on.exit must not take the place of the watcher's.
adding_exits <- function(code) {
  if (!is.call(code) || !"on.exit" %in% all.names(code)) return(code)
  if (identical(code[[1]], quote(on.exit))) code$add <- TRUE
  for (k in seq_along(code)) if (is.call(code[[k]])) code[[k]] <- adding_exits(code[[k]])
  code
}

# R works out an argument when it is first used. They are needed before the function draws, so they
# are worked out on entry, in the order in which its text uses them, in case they draw too.
order_of_use <- function(f) {
  defaults <- formals(f)
  seen <- character()
  visit <- function(code) {
    if (is.symbol(code)) {
      name <- as.character(code)
      if (name %in% setdiff(names(defaults), c(seen, "..."))) {
        seen <<- c(seen, name)
        if (is.call(defaults[[name]])) visit(defaults[[name]])
      }
    } else if (is.call(code) && !deparse(code[[1]])[1] %in% c("substitute", "missing")) {
      parts <- as.list(code)
      if (identical(code[[1]], quote(`<-`))) parts <- parts[if (is.symbol(code[[2]])) 3 else 3:2]
      if (identical(code[[1]], quote(`$`))) parts <- parts[2]
      for (k in seq_along(parts)) if (!identical(parts[[k]], quote(expr = ))) visit(parts[[k]])
    }
  }
  visit(body(f))
  seen
}

# A package's call to a function by name is its own. One to a function that it was handed, as by
# lapply, belongs to whoever handed it over.
is_from_script <- function(what, frame_number) {
  head <- sys.call(frame_number)[[1]]
  by_name <- utils::tail(as.character(if (is.function(head)) "" else head), 1) %in% c(what$name, what$generic)
  parents <- sys.parents()
  repeat {
    parent <- parents[frame_number]
    if (parent == 0 || parent >= frame_number) return(TRUE)
    home <- topenv(sys.frame(parent))
    if (!isNamespace(home)) return(TRUE)
    if (by_name || getNamespaceName(home) %in% WATCH$packages || !is_mentioned(what)) return(FALSE)
    frame_number <- parent
  }
}

# The calls from frame `depth` outwards, and their functions.
running_calls <- function(depth) {
  list(calls = rev(utils::head(sys.calls(), depth)), functions = lapply(depth:1, sys.function))
}

# The `values` of those of some arguments that were given, and their `texts`. Those `unseen` have only texts.
given_arguments <- function(names, frame, unseen = NULL) {
  given <- Filter(function(name) !eval(call("missing", as.symbol(name)), frame), names)
  list(
    values = lapply(stats::setNames(nm = setdiff(given, unseen)), get, envir = frame),
    texts = lapply(stats::setNames(nm = given), function(name) eval(call("substitute", as.symbol(name)), frame))
  )
}

enter <- function(what, frame, depth, wrappers) {
  if (is.null(WATCH$orders[[what$name]]) && what$role != "listed") WATCH$orders[[what$name]] <- quietly(order_of_use(what$original))
  running <- running_calls(depth)
  is_model <- what$package == "spatialreg" && what$role != "listed"
  given <- if (is_model) model_arguments(what, frame) else given_arguments(as.character(WATCH$orders[[what$name]]), frame)
  values <- given$values
  texts <- given$texts
  if (length(wrappers)) texts <- quietly(Map(argument_in_script, texts, values, list(wrappers)))
  place <- if (length(wrappers)) place_of_wrapper(wrappers) else quietly(locate(what, running$calls, running$functions))
  note <- if (is.null(place[["problem"]])) quietly(entry_note(what, values, texts, place)) else place
  if (what$role == "random" && may_draw(what, values)) {
    if (!exists(".Random.seed", globalenv(), inherits = FALSE)) set.seed(NULL) # as the first draw would
    note$random_seed <- get(".Random.seed", globalenv())
  }
  leave <- function() {
    result <- returnValue(WATCH)
    if (!identical(result, WATCH)) quietly(or_lost(save_note(note, what, result, values)))
  }
  do.call(on.exit, list(as.call(list(leave)), add = TRUE), envir = frame)
}

# Do the watcher's own work without a trace: no message, no draw, and no error in the script.
quietly <- function(work) {
  seed <- get0(".Random.seed", globalenv(), inherits = FALSE)
  was_busy <- WATCH$busy
  WATCH$busy <- TRUE
  level <- compiler::enableJIT(0) # compiling this would take longer than running it
  on.exit({
    compiler::enableJIT(level)
    WATCH$busy <- was_busy
    if (!is.null(seed)) assign(".Random.seed", seed, globalenv())
  })
  tryCatch(suppressWarnings(suppressMessages(work)), error = function(e) list(problem = conditionMessage(e)))
}
