# The zones of a plain scan, listed in full: circles, ellipses, connected sets, flows, or the user's own.
#
# A family is the list of zones that grow from one start, the smaller first. A zone is its areas. Its
# attribute "penalty" multiplies its score, and "outline" holds the fields in which it is unlike a circle.

plain_distances <- function(coords, longlat = FALSE) {
  if (longlat) need("sp")
  structure(if (longlat) sp::spDists(coords, longlat = TRUE) else unname(as.matrix(stats::dist(coords))), coords = coords)
}

# Every beginning of an ordering whose weights add up to at most the limit.
beginnings <- function(areas, weights, limit) lapply(which(cumsum(weights[areas]) <= limit), function(k) areas[1:k])

circle_families <- function(d, weights, limit, max_radius) {
  nearest <- function(i) Filter(function(j) d[i, j] <= max_radius, order(d[i, ]))
  lapply(seq_along(weights), function(i) beginnings(nearest(i), weights, limit))
}

flow_families <- function(flow, d, weights, limit) {
  lapply(seq_along(weights), function(i) {
    others <- if (is.null(d)) Filter(function(j) flow[i, j] > 0, order(-flow[i, ])) else order(-flow[i, ], d[i, ])
    beginnings(c(i, setdiff(others, i)), weights, limit)
  })
}

ellipse_families <- function(choice, coords, weights, limit) {
  family <- function(centre, shape, angle) {
    offsets <- sweep(coords, 2, coords[centre, ])
    along <- offsets %*% c(cospi(angle / 180), sinpi(angle / 180))
    across <- offsets %*% c(sinpi(angle / 180), -cospi(angle / 180))
    minor <- sqrt((along / shape)^2 + across^2)
    lapply(beginnings(order(minor), weights, limit), function(zone) {
      axes <- list(semiminor_axis = max(minor[zone]), semimajor_axis = shape * max(minor[zone]))
      structure(zone, penalty = (4 * shape / (shape + 1)^2)^choice$a, outline = c(list(r = NA, shape = shape, angle = angle), axes))
    })
  }
  shapes <- rep(choice$shape, choice$nangle)
  angles <- unlist(lapply(choice$nangle, function(count) 90 + 180 * (seq_len(count) - 1) / count))
  by_view <- Map(function(shape, angle) lapply(seq_along(weights), family, shape, angle), shapes, angles)
  unlist(by_view, recursive = FALSE)
}

# Each area's connected sets among its k nearest, grown one neighbour at a time.
flexible_families <- function(w, k, d) {
  lapply(seq_len(nrow(d)), function(centre) {
    nearest <- order(d[centre, ])[seq_len(k)]
    grown <- function(zone) {
      joined <- setdiff(intersect(which(colSums(w[zone, , drop = FALSE]) > 0), nearest), zone)
      lapply(joined, function(area) sort(c(zone, area)))
    }
    zones <- latest <- list(nearest[1]) # which is another area if an earlier one has the same point
    while (length(latest <- unique(unlist(lapply(latest, grown), recursive = FALSE)))) zones <- c(zones, latest)
    lapply(zones, function(zone) structure(zone, outline = list(r = NA, w = w[zone, zone, drop = FALSE])))
  })
}

# `choice` is NULL for circles, a list of zones, or a list with a `family` and that family's options.
zone_families <- function(choice, d, weights, limit, max_radius = Inf) {
  if (is.null(choice)) return(circle_families(d, weights, limit, max_radius))
  if (is.null(names(choice))) return(lapply(choice, function(zone) list(structure(zone, outline = list(r = NA)))))
  switch(choice$family,
    elliptic = ellipse_families(choice, attr(d, "coords"), weights, limit),
    flexible = flexible_families(choice$w, choice$k, d),
    flow = flow_families(choice$flow, d, weights, limit)
  )
}

all_zones <- function(choice, d, pop, ubpop, max_radius = Inf) {
  unlist(zone_families(choice, d, pop, sum(pop) * ubpop, max_radius), recursive = FALSE)
}

penalty_of <- function(zone) attr(zone, "penalty") %or% 1

# Where a zone lies; `d` is NULL if the areas have no coordinates.
zone_shape <- function(zone, d) {
  circle <- list(
    locids = c(zone), centroid = if (is.null(d)) c(NA, NA) else attr(d, "coords")[zone[1], ], w = t(seq_along(zone) > 1),
    r = if (!is.null(d)) d[zone[1], zone[length(zone)]], max_dist = if (!is.null(d)) max(d[zone, zone])
  )
  utils::modifyList(circle, attr(zone, "outline") %or% list())
}
