# Rebuild R objects from the plain data that Python sends.

split_by_counts <- function(values, counts) {
  unname(split(values, factor(rep(seq_along(counts), counts), seq_along(counts))))
}

decode_nb <- function(x) {
  rows <- lapply(split_by_counts(as.integer(x$links), x$counts), function(row) if (length(row)) row else 0L)
  nb <- structure(rows, class = "nb", region.id = x$ids)
  if (x$self) attr(nb, "self.included") <- TRUE
  attr(nb, "sym") <- spdep::is.symmetric.nb(nb, verbose = FALSE, force = TRUE)
  nb
}

decode_listw <- function(x) {
  nb <- decode_nb(x$nb)
  if (is.null(x[["values"]])) {
    if (x$style == "S" && any(x$nb$counts == 0)) since("1.4", "style S with islands")
    listw <- spdep::nb2listw(nb, style = x$style, zero.policy = TRUE)
  } else {
    listw <- spdep::nb2listw(nb, split_by_counts(x$values, x$nb$counts), "B", zero.policy = TRUE)
    listw$style <- x$style
  }
  structure(listw, zero.policy = x$zero_policy)
}

decode_polygons <- function(x) {
  rings <- lapply(split(seq_along(x$x), x$ring), function(at) cbind(x$x[at], x$y[at]))
  shapes <- lapply(split(unname(split(unname(rings), x$part)), x$area), sf::st_multipolygon)
  sf::st_sfc(unname(shapes), crs = x[["crs"]] %or% sf::NA_crs_)
}

as_sfc <- function(xy, crs = sf::NA_crs_) sf::st_geometry(sf::st_as_sf(data.frame(xy), coords = 1:2, crs = crs))

decode_adjacency <- function(x) {
  w <- matrix(0, length(x$counts), length(x$counts))
  w[cbind(rep(seq_along(x$counts), x$counts), x$links)] <- 1
  w
}

decode <- function(x) {
  if (!is.list(x)) return(x)
  if (!is.character(x[["kind"]])) return(lapply(x, decode))
  switch(x$kind,
    matrix = matrix(x$values, x$rows),
    ragged = split_by_counts(x$values, x$counts),
    factor = factor(x$levels[x$codes], x$levels),
    ordered = ordered(x$levels[x$codes], x$levels),
    logical = as.logical(x$values),
    frame = structure(lapply(x$columns, decode), names = x$names, row.names = x$ids, class = "data.frame"),
    points = if (is.null(x[["crs"]])) cbind(x$x, x$y) else as_sfc(cbind(x$x, x$y), x$crs),
    polygons = decode_polygons(x),
    nb = decode_nb(x),
    adjacency = decode_adjacency(x),
    listw = decode_listw(x),
    sn = spdep::listw2sn(decode_listw(x))
  )
}
