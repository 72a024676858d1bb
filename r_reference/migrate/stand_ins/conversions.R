# Between sp's objects, which rgdal, maptools and rgeos took and gave, and sf's, which do the work.

ids_of <- function(shapes) as.character(row.names(shapes) %or% seq_along(shapes))

# rgeos took all coordinates as planar, even degrees, and sf does so when they have no coordinate system.
planar_shapes <- function(shapes, byid = TRUE) {
  if (!inherits(shapes, "Spatial")) stop("an sp object is needed, not one of class ", class(shapes)[1], call. = FALSE)
  shapes <- sp::geometry(shapes)
  shapes@proj4string <- sp::CRS()
  planar <- sf::st_as_sfc(shapes)
  if (byid) planar else sf::st_combine(planar)
}

# Empty shapes are left out, as sp cannot hold them.
sp_shapes <- function(shapes, ids, crs) {
  kept <- !sf::st_is_empty(shapes)
  if (!any(kept)) return(NULL)
  shapes <- sf::st_cast(sf::st_set_crs(shapes[kept], NA))
  ids <- as.character(ids)[kept]
  if (inherits(shapes, "sfc_POINT")) {
    coordinates <- sf::st_coordinates(shapes)[, 1:2, drop = FALSE]
    dimnames(coordinates) <- list(ids, c("x", "y"))
    return(sp::SpatialPoints(coordinates, crs))
  }
  result <- sf::as_Spatial(sf::st_zm(shapes), IDs = ids)
  result@proj4string <- crs
  result
}

# A layer that sf has read, with a row name for each feature.
sp_layer <- function(layer, ids, crs) {
  shapes <- sp_shapes(sf::st_geometry(layer), ids, crs) %or% stop("no features found", call. = FALSE)
  table <- as.data.frame(sf::st_drop_geometry(layer))
  attributes(table) <- list(names = make.names(names(table), unique = TRUE), class = "data.frame", row.names = ids)
  if (inherits(shapes, "SpatialPoints")) {
    colnames(shapes@coords) <- rownames(shapes@bbox) <- c("coords.x1", "coords.x2")
  }
  sp::addAttrToGeom(shapes, table, match.ID = FALSE)
}

# Join the shapes of each group, in the order of the groups. A shape whose group is NA is left out.
dissolved <- function(shapes, groups) {
  if (length(groups) != length(shapes)) stop("there must be one id for each shape", call. = FALSE)
  planar <- planar_shapes(shapes)
  members <- split(seq_along(planar), groups, drop = TRUE)
  unions <- lapply(members, function(rows) sf::st_union(planar[rows])[[1]])
  sp_shapes(sf::st_sfc(unname(unions)), names(members), shapes@proj4string)
}
