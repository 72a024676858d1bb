# spdep: neighbours and weights.

spdep_call <- function(name, args, ...) call_r("spdep", name, with_s2(args), ...)

# In R the choice of the sphere is a global option, which `isolated` puts back.
with_s2 <- function(args) {
  if (isFALSE(args[["use_s2"]])) run_call(quote(sf::sf_use_s2(FALSE)), list())
  args[setdiff(names(args), "use_s2")]
}

nb_fields <- function(nb) list(ids = as.character(attr(nb, "region.id")), neighbours = sets(nb))

# The weights are compared in the order of the sorted neighbours, however R lists those.
listw_fields <- function(listw) {
  weights <- Map(function(row, values) if (length(row) > 1) values[order(row)] else values, listw$neighbours, listw$weights)
  c(nb_fields(listw$neighbours), list(style = if (isTRUE(nzchar(listw$style, TRUE))) listw$style else "M", weights = unlist(weights)))
}

value_field <- function(value) list(value = unlist(value))

with_ids <- function(args) {
  args$row_names <- args[["row_names"]] %or% CURRENT$ids
  args
}

# Most functions need only their result flattened, and perhaps their arguments touched.
spdep_adapters <- function(r_names, fields, prepare = identity) {
  if (is.null(names(r_names))) names(r_names) <- gsub(".", "_", r_names, fixed = TRUE)
  adapter(names(r_names), "spdep", function(args, name) fields(spdep_call(r_names[[name]], prepare(args))))
}

spdep_adapters(
  c("cell2nb", "include.self", "remove.self", "make.sym.nb", "nblag_cumul", "union.nb",
    "intersect.nb", "complement.nb", "addlinks1"),
  nb_fields,
  function(args) {
    if (identical(args[["type"]], "bishop")) not_comparable("spdep has no bishop grid")
    args
  }
)
adapter("droplinks", "spdep", function(args, name) {
  attr(args$nb, "sym") <- attr(args$nb, "sym") && !isFALSE(args[["sym"]]) # spdep trusts a stale flag
  nb_fields(spdep_call("droplinks", args))
})
spdep_adapters("setdiff.nb", nb_fields, function(args) {
  since("1.3.9", "setdiff.nb, which took the difference both ways")
  args
})
spdep_adapters("diffnb", nb_fields, function(args) {
  if (any(xor(spdep::card(args$x) == 0, spdep::card(args$y) == 0))) since("1.3.9", "islands in diffnb")
  args
})
spdep_adapters("tri2nb", nb_fields, with_ids)
spdep_adapters("nb2blocknb", nb_fields, with_ids)
spdep_adapters("card", value_field)
spdep_adapters("is.symmetric.nb", value_field, function(args) c(args, verbose = FALSE, force = TRUE))
spdep_adapters("n.comp.nb", function(r) list(nc = r$nc, comp_id = r$comp.id), function(args) list(nb.obj = args$nb))

adapter("subset_nb", "spdep", function(args, name) {
  args$subset <- args$subset == 1
  nb_fields(spdep_call("subset", args, "subset.nb"))
})

adapter("aggregate_nb", "spdep", function(args, name) {
  args$ids <- droplevels(args$ids)
  nb_fields(spdep_call("aggregate", args, "aggregate.nb"))
})

adapter("nblag", "spdep", function(args, name) {
  lags <- spdep_call("nblag", args)
  c(nb_fields(lags[[1]])["ids"], stats::setNames(lapply(lags, sets), paste0("neighbours_", seq_along(lags))))
})

ten_millimetres <- function(shapes) {
  crs <- sf::st_crs(shapes)
  if (is.na(crs)) return(sqrt(.Machine$double.eps))
  if (sf::st_is_longlat(crs)) return(9e-8)
  as.numeric(units::set_units(units::set_units(0.01, "m"), crs$ud_unit, mode = "standard"))
}

adapter("poly2nb", "spdep", function(args, name) {
  if (identical(args[["rule"]], "geometric")) not_comparable("spdep has no geometric rule")
  bishop <- isTRUE(args[["bishop"]])
  args <- with_ids(args[setdiff(names(args), c("rule", "bishop"))])
  if (older_than("1.3.6")) args$snap <- args[["snap"]] %or% ten_millimetres(args$pl)
  nb <- spdep_call("poly2nb", args)
  if (bishop) nb[] <- Map(setdiff, nb, spdep_call("poly2nb", utils::modifyList(args, list(queen = FALSE))))
  nb_fields(nb)
})

# Points with a CRS carry their own longlat. With dbscan installed, spdep ignores the bounds of a
# band and breaks ties by its tree, so the plain search is asked for.
measured <- function(args) {
  if (inherits(args[["x"]] %or% args[["coords"]], "sfc")) args$longlat <- NULL
  args
}
searched <- function(args) {
  in_space <- is.matrix(args$x) && ncol(args$x) > 2 # which only dbscan can search
  if (in_space) need("dbscan")
  c(measured(args), use_kd_tree = in_space)
}
spdep_adapters("dnearneigh", nb_fields, function(args) searched(with_ids(args)))
spdep_adapters("knearneigh", function(r) list(nn = sets(asplit(r$nn, 1))), searched)
adapter("centroids", "sf", function(args, name) {
  xy <- sf::st_coordinates(call_r("sf", "st_centroid", with_s2(args), "st_centroid.sfc"))
  list(point_x = xy[, 1], point_y = xy[, 2])
})
spdep_adapters("nbdists", value_field, function(args) {
  if (inherits(args$coords, "sfc") && !isFALSE(args[["use_s2"]])) since("1.2.8", "distances on the sphere")
  measured(args)
})

spdep_adapters("knn2nb", nb_fields, function(args) {
  k <- ncol(args$knn) - 2
  nn <- matrix(as.integer(args$knn[, seq_len(k)]), ncol = k)
  args$knn <- structure(list(nn = nn, np = nrow(nn), k = k, dimension = 2, x = args$knn[, k + 1:2]), class = "knn")
  with_ids(args)
})

edge_fields <- function(graph) list(from = graph$from, to = graph$to)
spdep_adapters(c("gabrielneigh", "relativeneigh"), edge_fields, function(args) c(args, nnmult = 12))
spdep_adapters("soi.graph", edge_fields, function(args) {
  need("dbscan")
  args
})
spdep_adapters("graph2nb", nb_fields, function(args) {
  ends <- lapply(args$gob, as.integer)
  args$gob <- structure(list(np = length(CURRENT$ids), from = ends[[1]], to = ends[[2]]), class = "Graph")
  with_ids(args)
})

spdep_adapters(c(nb2wb = "nb2WB", listw2wb = "listw2WB"), identity)
spdep_adapters(c(rotation = "Rotation"), value_field)
spdep_adapters("is.symmetric.glist", value_field)
spdep_adapters("df2sn", as.list, function(args) list(df = data.frame(args$df)))

adapter("tolerance_nb", "spdep", function(args, name) list(ids = CURRENT$ids, neighbours = sets(spdep_call("tolerance.nb", args))))

spdep_adapters("grid2nb", function(nb) list(ids = as.character(seq_along(nb) - 1L), neighbours = sets(nb)), function(args) {
  if (length(unique(utils::head(args$d, -1))) > 1) not_comparable("spdep links the wrong cells unless all sides but the last are equal")
  if (length(args$d) == 1 && isTRUE(args[["self"]])) not_comparable("spdep ignores self in one dimension")
  args
})

spdep_adapters(
  c("nb2lines", "listw2lines"),
  function(r) {
    r <- sf::st_set_crs(sf::st_as_sf(r), NA) # a script may have had sp's lines, and in degrees
    c(sf::st_drop_geometry(r), list(geometry = sf::st_length(sf::st_geometry(r))))
  },
  function(args) {
    args$coords <- as_sfc(args$coords)
    args[setdiff(names(args), "crs")]
  }
)

r_style <- function(args) {
  if (isTRUE(args[["style"]] %in% c("column", "eigen"))) not_comparable("spdep has no style ", args$style)
  if (identical(args[["style"]], "S") && isTRUE(args[["zero_policy"]]) && is.null(args[["x"]])) since("1.4", "style S with islands")
  args
}
spdep_adapters("nb2listw", listw_fields, r_style)
spdep_adapters(c("nb2mat", "listw2mat"), value_field, r_style)
spdep_adapters(c(listw2u = "listw2U"), listw_fields)
spdep_adapters(c("lag.listw"), value_field)
spdep_adapters("spweights.constants", identity)
spdep_adapters("listw2sn", as.list)

# R's star has no ids of its own, and takes the constants of its style from the caller.
spdep_adapters("listw2star", function(r) listw_fields(within(unclass(r), attr(neighbours, "region.id") <- CURRENT$ids)), function(args) {
  args$style <- args[["style"]] %or% "W"
  sizes <- vapply(args$listw$weights, if (args$style == "S") function(w) sqrt(sum(w^2)) else sum, 0)
  c(args, list(n = length(sizes), D = 1 / sizes, a = sum(sizes)))
})

spdep_adapters("mat2listw", listw_fields, function(args) {
  if (older_than("1.3.1")) args$zero_policy <- NULL # islands were always allowed
  r_style(args)
})
spdep_adapters("sn2listw", listw_fields, function(args) {
  if (older_than("1.3.1")) args$zero_policy <- NULL
  r_style(args)
})

spdep_adapters("nb2listwdist", listw_fields, function(args) {
  if (isFALSE(args[["use_s2"]]) && !has_package("lwgeom")) not_comparable("without s2, sf needs lwgeom for distances")
  args <- measured(r_style(args))
  if (inherits(args$x, "sfc")) since("1.4", "distances on the sphere")
  if (isTRUE(args[["longlat"]])) {
    args$x <- sp::SpatialPoints(args$x, sp::CRS("+proj=longlat +datum=WGS84"))
    args$longlat <- NULL
  } else if (is.matrix(args$x)) {
    args$x <- as_sfc(args$x)
  }
  args
})

adapter("subset_listw", "spdep", function(args, name) {
  if (attr(args$x$weights, "mode") != "binary") not_comparable("spdep cannot subset general weights")
  args$subset <- args$subset == 1
  if (older_than("1.3.1")) args$zero_policy <- TRUE # later versions switch it on by themselves
  listw_fields(spdep_call("subset", args, "subset.listw"))
})
