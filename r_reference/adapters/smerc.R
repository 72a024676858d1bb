# smerc: scan tests and their zones.

smerc_call <- function(name, args) call_r("smerc", name, args)

# smerc's scans do not return their simulations, so those are read from the function as it ends.
# A script's own answer was made without that, and lacks them.
smerc_scan <- function(r_name, args) {
  if (!is.null(CURRENT$answered)) {
    CURRENT$lacking <- c("simulations", "pvalue_gumbel")
    return(smerc_call(r_name, args))
  }
  simulations <- NULL
  variable <- if (r_name == "cepp.test") "csim" else "tsim"
  keep <- function(frame) simulations <<- as.numeric(get0(variable, frame, inherits = FALSE))
  trace(r_name, exit = bquote(.(keep)(environment())), print = FALSE, where = asNamespace("smerc"))
  on.exit(untrace(r_name, where = asNamespace("smerc")))
  scan <- smerc_call(r_name, args)
  scan$simulations <- simulations
  scan$clusters <- lapply(scan$clusters, function(cluster) {
    c(cluster, list(pvalue_gumbel = gumbel_pvalue(cluster$test_statistic, simulations)))
  })
  scan
}

# Options that smerc lacks may be given only at the values that mean smerc's behaviour.
smerc_options <- function(args) {
  same <- list(rates = "high", planar_ubd = FALSE, regrow = FALSE)
  for (name in intersect(names(args), names(same))) if (identical(args[[name]], same[[name]])) args[[name]] <- NULL
  args
}

smerc_adapters <- function(r_names, fields, prepare = smerc_options) {
  names(r_names) <- gsub(".", "_", r_names, fixed = TRUE)
  adapter(names(r_names), "smerc", function(args, name) fields(smerc_call(r_names[[name]], prepare(args))))
}

adapter(
  paste0(c("scan", "elliptic", "flex", "rflex", "uls", "fast", "dmst", "edmst", "dc", "mlink", "mlf", "cepp", "bn", "precog"), "_test"),
  "smerc",
  function(args, name) spatial_scan_fields(smerc_scan(sub("_", ".", name), smerc_options(args)), args, name)
)

# Python asks for this in place of scan_test where a call has options that smerc lacks.
adapter("plain_scan_test", "base", function(args, name) {
  args <- smerc_options(args)
  spatial_scan_fields(plain_call(name, args), args, "scan_test")
})

smerc_adapters("tango.weights", value_field)
smerc_adapters("scan.stat", value_field)
smerc_adapters("morancr.test", function(r) r[c("test_statistic", "pvalue", "tsim", "alternative")])

smerc_adapters("tango.test", function(r) {
  names <- c("tstat", "gof", "sa", "tstat.chisq", "dfc", "pvalue.chisq", "tstat.sim", "gof.sim", "sa.sim")
  fields <- stats::setNames(lapply(names, function(name) r[[name]] %or% numeric()), gsub(".", "_", names, fixed = TRUE))
  c(fields, pvalue_sim = r[["pvalue.sim"]] %or% NA)
})

smerc_adapters("optimal_ubpop", function(r) {
  c(r[c("elbow_ubpop", "gini_ubpop", "ubpop_seq")], list(elbow_stats = r$elbow_method$stats, gini_stats = r$gini_method$stats))
})

zone_fields <- function(zones) list(zones = sets(zones))
zone_set <- function(zones) list(zones = sort(setdiff(sets(zones), ""), method = "radix"))
scored_zones <- function(r) c(zone_fields(r[["zones"]] %or% list(r$locids)), r[c("loglikrat", "cases", "expected", "population")])

smerc_adapters(c("scan.zones", "uls.zones"), zone_fields)
smerc_adapters("flex.zones", zone_set)
smerc_adapters("fast.zones", function(r) if (is.list(r)) zone_fields(r) else list(value = r))
smerc_adapters("elliptic.zones", function(r) c(zone_fields(r$zones), r[c("shape", "angle")]))
smerc_adapters(paste0(c("dmst", "edmst", "dc", "mlink", "mlf"), ".zones"), scored_zones)

smerc_adapters("rflex.zones", zone_set, function(args) {
  near <- c("coords", "k", "longlat")
  args$k <- args[["k"]] %or% 50
  c(list(nn = smerc_call("knn", args[intersect(names(args), near)])), args[setdiff(names(args), near)])
})

smerc_adapters("bn.zones", zone_fields, function(args) {
  d <- smerc_call("gedist", list(x = args$coords, longlat = isTRUE(args[["longlat"]])))
  c(list(d = d), args[c("cases", "cstar")])
})

smerc_adapters(c("gedist", "morancr.stat", "mc.pvalue"), value_field)
smerc_adapters("tango.stat", identity)

ordered_lists <- function(lists) list(order = vapply(lapply(lists, as.integer), paste, "", collapse = " "))
smerc_adapters("knn", ordered_lists)

adapter(c("clusters", "color_clusters"), "smerc", function(args, name) {
  scan <- list(clusters = lapply(args$members, function(ids) list(locids = ids)), coords = matrix(0, args$n, 2))
  args <- c(list(x = structure(scan, class = "smerc_cluster")), args[intersect(names(args), c("idx", "col"))])
  if (name == "clusters") ordered_lists(smerc_call("clusters", args)) else list(value = smerc_call("color.clusters", args))
})
