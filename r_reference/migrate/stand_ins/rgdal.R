# Stand-ins for the common functions of rgdal, written from its help pages. An argument that would change
# the result and is not followed is left out, so that a call with it stops.

# rgdal let through text that was not in the encoding that the script named. sf marks such text as UTF-8,
# and R then fails, or even crashes, when it draws it.
as_valid_text <- function(text, file) {
  is_invalid <- !validUTF8(text)
  if (any(is_invalid)) accommodate("read as", file, "Some of its text is not UTF-8, and was read as Latin-1.")
  replace(text, is_invalid, iconv(text[is_invalid], "latin1", "UTF-8"))
}

RGDAL <- list(
  readOGR = function(dsn, layer, verbose = TRUE, p4s = NULL, stringsAsFactors = FALSE, drop_unsupported_fields = FALSE,
                     pointDropZ = FALSE, dropNULLGeometries = TRUE, useC = TRUE, disambiguateFIDs = FALSE,
                     addCommentsToPolygons = TRUE, encoding = NULL, use_iconv = FALSE, integer64 = "no.loss",
                     GDAL1_integer64_policy = FALSE) {
    if (!dropNULLGeometries) stop("the stand-in for readOGR needs dropNULLGeometries = TRUE", call. = FALSE)
    if (missing(layer)) layer <- sf::st_layers(dsn)$name[1]
    read <- sf::st_read(
      dsn, layer, quiet = TRUE, stringsAsFactors = FALSE, fid_column_name = "feature_id_",
      int64_as_string = integer64 == "no.loss" && !GDAL1_integer64_policy,
      options = if (is.null(encoding)) character() else paste0("ENCODING=", encoding)
    )
    read <- read[!sf::st_is_empty(read), ]
    # Points are numbered from 1, and other features as their file numbers them.
    ids <- if (inherits(sf::st_geometry(read), "sfc_POINT")) seq_len(nrow(read)) else as.integer(read$feature_id_)
    read$feature_id_ <- NULL
    for (name in names(read)) {
      if (is.character(read[[name]])) read[[name]] <- as_valid_text(read[[name]], dsn)
      if (inherits(read[[name]], "Date")) read[[name]] <- format(read[[name]], "%Y/%m/%d")
      if (is.logical(read[[name]])) read[[name]] <- as.integer(read[[name]])
      if (is.character(read[[name]]) && isTRUE(stringsAsFactors)) read[[name]] <- factor(read[[name]])
    }
    sp_layer(read, ids, if (is.null(p4s)) methods::as(sf::st_crs(read), "CRS") else sp::CRS(p4s))
  },
  writeOGR = function(obj, dsn, layer, driver, dataset_options = NULL, layer_options = NULL, verbose = FALSE,
                      check_exists = NULL, overwrite_layer = FALSE, delete_dsn = FALSE, morphToESRI = NULL, encoding = NULL) {
    sf::st_write(
      sf::st_as_sf(obj), dsn, layer, driver = driver, quiet = TRUE, dataset_options = as.character(dataset_options),
      layer_options = as.character(layer_options), delete_layer = overwrite_layer, delete_dsn = delete_dsn
    )
    invisible()
  },
  ogrListLayers = function(dsn) sf::st_layers(dsn)$name,
  ogrInfo = function(dsn, layer, ...) {
    read <- if (missing(layer)) sf::st_read(dsn, quiet = TRUE) else sf::st_read(dsn, layer, quiet = TRUE)
    cat(nrow(read), "features, with the fields", names(sf::st_drop_geometry(read)), "\n")
    register_passed_over()
    invisible(passed_over("ogrInfo"))
  },
  spTransform = function(x, CRSobj, ...) sp::spTransform(x, CRSobj, ...)
)
