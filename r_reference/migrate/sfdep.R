# Some functions of sfdep only call spdep and rename what it gives. Their calls to spdep are taken as the
# script's own. WATCH$wrappers names them.

# Mark the frame of a wrapper that the script has called. If it ends without a call to spdep, as it may
# in another version, it is listed as not checked.
enter_wrapper <- function(what, frame, place) {
  wrapper <- list2env(list(name = paste0(what$package, "::", what$name), line = place$line, has_called = FALSE))
  attr(frame, "wrapper") <- wrapper
  WATCH$has_met_wrapper <- TRUE
  leave <- function() {
    if (!wrapper$has_called && !identical(returnValue(WATCH), WATCH)) quietly(or_lost(save_note(place, what)))
  }
  do.call(on.exit, list(as.call(list(leave)), add = TRUE), envir = frame)
}

# The frames of sfdep that led to a call, up to that of a marked wrapper, or NULL if there is none.
wrapper_frames <- function(frame_number) {
  if (is.null(WATCH$has_met_wrapper)) return(NULL)
  parents <- sys.parents()
  frames <- list()
  while (parents[frame_number] > 0 && parents[frame_number] < frame_number) {
    frame_number <- parents[frame_number]
    frame <- sys.frame(frame_number)
    if (!environmentName(topenv(frame)) %in% names(WATCH$wrappers)) break
    frames <- c(frames, frame)
    if (!is.null(attr(frame, "wrapper"))) return(frames)
  }
  NULL
}

place_of_wrapper <- function(frames) {
  wrapper <- attr(frames[[length(frames)]], "wrapper")
  wrapper$has_called <- TRUE
  list(line = wrapper$line, through = wrapper$name)
}

# The code, in the script's own terms, for an argument that sfdep gave to spdep, or NULL. Where spdep needs
# points, sfdep takes a point on the surface of each polygon.
argument_in_script <- function(code, value, frames) {
  own <- code_in_script(code, frames)
  if (!is.null(own) || !inherits(value, "sfc_POINT")) return(own)
  wrapper <- frames[length(frames)]
  geometry <- code_in_script(quote(geometry), wrapper) %or% return(NULL)
  shapes <- wrapper[[1]]$geometry
  if (identical(value, shapes)) geometry else if (identical(value, sf::st_point_on_surface(shapes))) call("st_point_on_surface", geometry)
}

# The script's code for an argument that the wrappers handed on as it was, or NULL.
code_in_script <- function(code, frames) {
  for (frame in frames) {
    if (!is.symbol(code)) return(NULL)
    owner <- Position(function(running) identical(running, frame), sys.frames())
    is_given <- as.character(code) %in% names(formals(sys.function(owner))) && !eval(call("missing", code), frame)
    code <- if (is_given) eval(call("substitute", code), frame)
  }
  if (is.language(code)) code
}

# sfdep adds the class "list" to neighbours. It keeps only the numbers of weights, and builds a listw
# from them for each test. Return what spdep made, so that it is known as an earlier call's result.
as_spdep_made_it <- function(value) {
  if (!inherits(value, "nb") || !inherits(value, "list")) return(value)
  class(value) <- setdiff(class(value), "list")
  if (!inherits(value, "listw")) return(value)
  value$neighbours <- as_spdep_made_it(value$neighbours)
  if (!length(value$style)) value$style <- "B" # sfdep's own weights, by distance, are used as they are
  parts <- function(listw) list(listw$style, as_spdep_made_it(listw$neighbours), listw$weights)
  is_same <- function(known) inherits(known$value, "listw") && identical(parts(known$value), parts(value))
  Find(is_same, WATCH$objects, right = TRUE)$value %or% value
}
