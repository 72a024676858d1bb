# Stand-ins for the common functions of maptools, written from its help pages.

# maptools ignored the .prj file, made factors of text, and sorted the shapes by `IDvar`.
read_shapefile <- function(fn, IDvar = NULL, proj4string = sp::CRS(), delete_null_obj = FALSE) {
  path <- if (grepl("[.]shp$", fn, ignore.case = TRUE)) fn else paste0(sub("[.](dbf|shx)$", "", fn), ".shp")
  read <- sf::st_read(path, quiet = TRUE, stringsAsFactors = TRUE)
  ids <- seq_len(nrow(read)) - 1L
  if (!is.null(IDvar)) {
    ids <- read[[IDvar]] %or% stop("the shapefile has no column ", IDvar, call. = FALSE)
    if (anyDuplicated(ids) || anyNA(ids)) stop("the values of ", IDvar, " do not tell the shapes apart", call. = FALSE)
  }
  is_empty <- sf::st_is_empty(read)
  if (any(is_empty) && !delete_null_obj) stop("NULL geometry found; consider using delete_null_obj=TRUE", call. = FALSE)
  rows <- setdiff(order(ids), which(is_empty))
  sp_layer(read[rows, ], as.character(ids[rows]), proj4string)
}

write_shapefile <- function(x, fn, factor2char = TRUE, max_nchar = 254) {
  layer <- sf::st_set_crs(sf::st_as_sf(x), NA)
  if (!inherits(x, "SpatialPoints")) layer <- cbind(SP_ID = ids_of(x), layer)
  sf::st_write(layer, paste0(sub("[.]shp$", "", fn), ".shp"), quiet = TRUE, append = FALSE)
  invisible()
}

MAPTOOLS <- list(
  readShapePoly = function(fn, IDvar = NULL, proj4string = sp::CRS(), verbose = FALSE, repair = FALSE, force_ring = FALSE,
                           delete_null_obj = FALSE) {
    read_shapefile(fn, IDvar, proj4string, delete_null_obj)
  },
  readShapeSpatial = function(fn, proj4string = sp::CRS(), verbose = FALSE, repair = FALSE, IDvar = NULL, force_ring = FALSE,
                              delete_null_obj = FALSE) {
    read_shapefile(fn, IDvar, proj4string, delete_null_obj)
  },
  readShapeLines = function(fn, proj4string = sp::CRS(), verbose = FALSE, repair = FALSE, delete_null_obj = FALSE) {
    read_shapefile(fn, NULL, proj4string, delete_null_obj)
  },
  readShapePoints = function(fn, proj4string = sp::CRS(), verbose = FALSE, repair = FALSE) read_shapefile(fn, NULL, proj4string),
  writePolyShape = write_shapefile,
  writePointsShape = write_shapefile,
  writeLinesShape = write_shapefile,
  writeSpatialShape = write_shapefile,
  spCbind = function(obj, x) {
    if (NROW(x) != length(obj)) stop("different numbers of rows", call. = FALSE)
    if (!is.data.frame(x)) {
      x <- stats::setNames(data.frame(unname(x)), deparse1(substitute(x)))
    } else if (!inherits(obj, "SpatialPoints") && !identical(row.names(x), ids_of(obj))) {
      stop("row names not identical", call. = FALSE)
    }
    obj@data <- data.frame(obj@data, x, row.names = row.names(obj@data))
    obj
  },
  spRbind = function(obj, x) {
    if (!inherits(obj, "SpatialPoints") && any(ids_of(x) %in% ids_of(obj))) stop("non-unique IDs", call. = FALSE)
    rbind(obj, x)
  },
  # The ids are sorted as text, so "10" comes before "2".
  unionSpatialPolygons = function(SpP, IDs, avoidGEOS = FALSE, avoidUnaryUnion = FALSE) dissolved(SpP, as.character(IDs)),
  leglabs = function(vec, under = "under", over = "over", between = "-") {
    inner <- vec[-c(1, length(vec))]
    c(paste(under, inner[1]), if (length(inner) > 1) paste(inner[-length(inner)], between, inner[-1]), paste(over, inner[length(inner)]))
  },
  pointLabel = function(...) graphics::text(...),
  gpclibPermit = function() FALSE,
  gpclibPermitStatus = function() FALSE
)
