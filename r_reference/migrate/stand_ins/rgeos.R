# Stand-ins for the common functions of rgeos, written from its help pages. sf calls the same library, GEOS.

ids_by <- function(shapes, byid, id = NULL) id %or% if (byid) ids_of(shapes) else "1"

# A function that makes one shape of each shape, or of all together.
geos_shape <- function(name) {
  function(spgeom, byid = FALSE, id = NULL) {
    sp_shapes(getExportedValue("sf", name)(planar_shapes(spgeom, byid)), ids_by(spgeom, byid, id), spgeom@proj4string)
  }
}

geos_values <- function(values, spgeom, byid) if (byid) stats::setNames(values, ids_of(spgeom)) else values

joined_shapes <- function(shapes, byid) if (byid) planar_shapes(shapes) else sf::st_union(planar_shapes(shapes))

# A value for each pair of shapes. rgeos gave a column to each of the first and a row to each of the second.
geos_pairs <- function(measure, first, second, byid) {
  byid <- rep_len(byid, 2)
  second <- second %or% first
  values <- measure(joined_shapes(first, byid[1]), joined_shapes(second, byid[2]))
  if (!any(byid)) return(values[1, 1])
  matrix(t(values), ncol(values), dimnames = list(if (byid[2]) ids_of(second), if (byid[1]) ids_of(first)))
}

geos_predicate <- function(name) {
  function(spgeom1, spgeom2 = NULL, byid = FALSE, prepared = TRUE, returnDense = TRUE, checkValidity = FALSE) {
    holds <- geos_pairs(function(a, b) getExportedValue("sf", name)(a, b, sparse = FALSE), spgeom1, spgeom2, byid)
    if (returnDense || !is.matrix(holds)) return(holds)
    stats::setNames(lapply(seq_len(ncol(holds)), function(k) if (any(holds[, k])) unname(which(holds[, k]))), colnames(holds))
  }
}

# A function that makes a shape of each pair of shapes, or of the two wholes.
geos_overlay <- function(name) {
  function(spgeom1, spgeom2, byid = FALSE, id = NULL, drop_lower_td = FALSE, checkValidity = NULL) {
    byid <- rep_len(byid, 2)
    first <- joined_shapes(spgeom1, byid[1])
    second <- joined_shapes(spgeom2, byid[2])
    pairs <- expand.grid(second = seq_along(second), first = seq_along(first))
    shapes <- sf::st_sfc(Map(getExportedValue("sf", name), first[pairs$first], second[pairs$second]))
    names <- list(ids_of(spgeom1)[pairs$first], ids_of(spgeom2)[pairs$second])[byid]
    ids <- id %or% if (any(byid)) do.call(paste, names) else "1"
    if (length(ids) != length(shapes)) stop("there must be one id for each pair of shapes", call. = FALSE)
    if (drop_lower_td) shapes <- without_lower_dimensions(shapes, min(sf::st_dimension(c(first, second))))
    sp_shapes(shapes, ids, spgeom1@proj4string)
  }
}

without_lower_dimensions <- function(shapes, dimension) {
  sf::st_sfc(lapply(shapes, function(shape) {
    parts <- sf::st_sfc(if (inherits(shape, "GEOMETRYCOLLECTION")) unclass(shape) else list(shape))
    parts <- parts[sf::st_dimension(parts) %in% dimension]
    if (length(parts)) sf::st_union(parts)[[1]] else sf::st_geometrycollection()
  }))
}

geos_dissolve <- function(spgeom, id = NULL, checkValidity = NULL) dissolved(spgeom, id %or% rep("1", length(spgeom)))

RGEOS <- list(
  gCentroid = geos_shape("st_centroid"),
  gPointOnSurface = geos_shape("st_point_on_surface"),
  gConvexHull = geos_shape("st_convex_hull"),
  gUnaryUnion = geos_dissolve,
  gUnionCascaded = geos_dissolve,
  gBuffer = function(spgeom, byid = FALSE, id = NULL, width = 1, quadsegs = 5) {
    buffered <- sf::st_buffer(planar_shapes(spgeom, byid), width, nQuadSegs = quadsegs)
    shapes <- sp_shapes(buffered, id %or% if (byid) ids_of(spgeom) else "buffer", spgeom@proj4string)
    if (!byid || is.null(shapes) || !methods::.hasSlot(spgeom, "data")) return(shapes)
    table <- spgeom@data[!sf::st_is_empty(buffered), , drop = FALSE]
    sp::SpatialPolygonsDataFrame(shapes, `row.names<-`(table, ids_of(shapes)))
  },
  gSimplify = function(spgeom, tol, topologyPreserve = FALSE) {
    sp_shapes(sf::st_simplify(planar_shapes(spgeom), topologyPreserve, tol), ids_of(spgeom), spgeom@proj4string)
  },
  gArea = function(spgeom, byid = FALSE) geos_values(sf::st_area(planar_shapes(spgeom, byid)), spgeom, byid),
  gLength = function(spgeom, byid = FALSE) {
    shapes <- planar_shapes(spgeom, byid)
    geos_values(sf::st_length(if (inherits(spgeom, "SpatialPolygons")) sf::st_boundary(shapes) else shapes), spgeom, byid)
  },
  gIsValid = function(spgeom, byid = FALSE, reason = FALSE) {
    valid <- sf::st_is_valid(planar_shapes(spgeom), reason = reason)
    if (byid) return(geos_values(valid, spgeom, byid))
    if (reason) c(setdiff(valid, "Valid Geometry"), "Valid Geometry")[1] else all(valid)
  },
  gDistance = function(spgeom1, spgeom2 = NULL, byid = FALSE) geos_pairs(sf::st_distance, spgeom1, spgeom2, byid),
  gWithinDistance = function(spgeom1, spgeom2 = NULL, dist, byid = FALSE) geos_pairs(sf::st_distance, spgeom1, spgeom2, byid) <= dist,
  gTouches = geos_predicate("st_touches"),
  gIntersects = geos_predicate("st_intersects"),
  gContains = geos_predicate("st_contains"),
  gWithin = geos_predicate("st_within"),
  gCovers = geos_predicate("st_covers"),
  gOverlaps = geos_predicate("st_overlaps"),
  gIntersection = geos_overlay("st_intersection"),
  gDifference = geos_overlay("st_difference"),
  gUnion = geos_overlay("st_union")
)
