# Neighbours and weights that spdep lacks, from their definitions.

# The angles between rows of degrees. s2's own lose their ninth digit for points a few metres apart.
haversine_arcs <- function(a, b) {
  half_chords <- sinpi((a - b) / 360)^2
  haversine <- half_chords[, 2] + cospi(a[, 2] / 180) * cospi(b[, 2] / 180) * half_chords[, 1]
  2 * asin(sqrt(pmin(haversine, 1)))
}

# The distances from the points `from` to the points `to`. Degrees give kilometres: on the sphere if
# the points have a CRS and s2 is used, and otherwise on the ellipsoid.
point_distances <- function(points, from, to, longlat = FALSE, use_s2 = TRUE) {
  has_crs <- inherits(points, "sfc")
  xy <- if (has_crs) sf::st_coordinates(points) else points
  a <- unname(xy[rep_len(from, length(to)), , drop = FALSE])
  b <- unname(xy[to, , drop = FALSE])
  if (has_crs && use_s2) return(s2::s2_earth_radius_meters() / 1000 * haversine_arcs(a, b))
  if (has_crs || longlat) return(sp::spDists(a, b, longlat = TRUE, diagonal = TRUE))
  sqrt(rowSums((a - b)^2))
}

as_nb <- function(rows, ids) {
  structure(lapply(rows, function(row) if (length(row)) as.integer(row) else 0L), class = "nb", region.id = ids)
}

# spdep's style "B" leaves general weights as they are.
styled_weights <- function(nb, weights, style) {
  listw <- spdep::nb2listw(nb, weights, if (style == "raw") "B" else style, zero.policy = TRUE)
  listw$style <- style
  listw
}

plain_link_islands <- function(nb, coords, k = 1, ...) {
  rows <- lapply(nb, setdiff, 0)
  for (island in which(lengths(rows) == 0)) {
    nearest <- setdiff(order(point_distances(coords, island, seq_along(rows), ...)), island)[seq_len(k)]
    rows[[island]] <- union(rows[[island]], nearest)
    rows[nearest] <- lapply(rows[nearest], union, island)
  }
  as_nb(lapply(rows, sort), attr(nb, "region.id"))
}

kernel_value <- function(kernel, z) {
  switch(kernel,
    uniform = rep(1 / 2, length(z)), triangular = 1 - z, epanechnikov = , quadratic = 3 / 4 * (1 - z^2),
    quartic = 15 / 16 * (1 - z^2)^2, gaussian = stats::dnorm(z)
  )
}

plain_kernel_weights <- function(coords, row_names, kernel = "triangular", bandwidth = NULL, k = 2, fixed = TRUE,
                                 include_self = TRUE, diagonal = FALSE, style = "B", zero_policy = FALSE, longlat = FALSE) {
  areas <- seq_along(row_names)
  from <- function(area) point_distances(coords, area, areas, longlat)
  if (is.null(bandwidth)) {
    bandwidth <- 1.0000001 * vapply(areas, function(area) sort(from(area)[-area])[k], 0) # just past the k-th
    if (fixed) bandwidth <- max(bandwidth)
  }
  bandwidth <- rep_len(bandwidth, length(areas))
  rows <- lapply(areas, function(area) {
    z <- from(area) / bandwidth[area]
    near <- which(z <= 1 & (include_self | areas != area))
    list(near = near, weights = replace(kernel_value(kernel, z[near]), diagonal & near == area, 1))
  })
  styled_weights(as_nb(lapply(rows, `[[`, "near"), row_names), lapply(rows, `[[`, "weights"), style)
}

plain_border_weights <- function(pl, row_names, neighbours = NULL, style = "raw", zero_policy = FALSE) {
  shapes <- sf::st_set_crs(pl, NA) # lengths are in the map's own units
  borders <- sf::st_boundary(shapes)
  # Rook neighbours share a stretch of border, or overlap.
  rooks <- function(pattern) sf::st_relate(shapes, shapes, pattern = pattern)
  if (is.null(neighbours)) {
    rows <- Map(function(a, b, area) sort(setdiff(c(a, b), area)), rooks("****1****"), rooks("2********"), seq_along(shapes))
    neighbours <- as_nb(rows, row_names)
  }
  shared <- function(other, area) sum(sf::st_length(sf::st_intersection(borders[area], borders[other])))
  shares <- lapply(seq_along(shapes), function(area) {
    vapply(setdiff(neighbours[[area]], 0), shared, 0, area) / sf::st_length(borders[area])
  })
  styled_weights(neighbours, shares, style)
}
