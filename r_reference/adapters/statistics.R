# spdep: global and local tests, rates and zoning.

# Geary's test words its alternative as "Expectation greater than statistic".
alternative_of <- function(test) sub("^Expectation (.*) than statistic$", "\\1", test$alternative)

analytic_fields <- function(test) {
  moments <- unname(test$estimate)
  list(
    statistic = test$statistic, pvalue = test$p.value, estimate = moments[1], expectation = moments[2], variance = moments[3],
    alternative = alternative_of(test)
  )
}

monte_carlo_fields <- function(test) {
  if (is.null(test[["alternative"]])) CURRENT$lacking <- c(CURRENT$lacking, "alternative") # after return_boot=TRUE
  list(
    statistic = test$statistic, pvalue = test$p.value, rank = test$parameter, simulations = utils::head(test$res, -1),
    alternative = alternative_of(test)
  )
}

by_level <- function(fields) function(tests) do.call(Map, c(c, lapply(tests, fields)))

# Before 1.3-4 Geary's C had no scale argument, which changes only the rounding.
without_scale <- function(args) if (older_than("1.3.4")) args[setdiff(names(args), "scale")] else args

spdep_adapters(c(moran_test = "moran.test", global_g_test = "globalG.test", lee_test = "lee.test"), analytic_fields)
spdep_adapters("geary.test", analytic_fields, without_scale)
spdep_adapters("geary.mc", monte_carlo_fields, without_scale)
spdep_adapters(
  c(moran_mc = "moran.mc", lee_mc = "lee.mc", sp_mantel_mc = "sp.mantel.mc", ebi_moran_mc = "EBImoran.mc"),
  monte_carlo_fields
)
# R has no defaults for the constants, so they are taken as its tests take them.
with_constants <- function(names) function(args) {
  args$n <- args[["n"]] %or% sum(spdep::card(args$listw$neighbours) > 0)
  defaults <- list(n1 = args$n - 1, s0 = spdep::Szero(args$listw))
  without_scale(c(args, defaults[setdiff(names, names(args))]))
}
spdep_adapters("moran", identity, with_constants("s0"))
spdep_adapters("geary", identity, with_constants(c("n1", "s0")))
spdep_adapters("lee", identity, function(args) utils::modifyList(list(n = length(args$x)), args))
spdep_adapters(c(szero = "Szero"), value_field)
spdep_adapters("moran.plot", function(r) stats::setNames(as.list(r), gsub(".", "_", names(r), fixed = TRUE)))

spdep_adapters("joincount.test", by_level(analytic_fields))
spdep_adapters("joincount.mc", by_level(monte_carlo_fields))

columns <- function(table, names) stats::setNames(lapply(seq_along(names), function(k) table[, k]), names)

spdep_adapters("joincount.multi", function(r) {
  c(columns(r, c("joincount", "expected", "variance", "z_value")), list(joins = rownames(r)))
})

spdep_adapters("moran_bv", function(r) list(statistic = r$t0, simulations = r$t), function(args) {
  if (any(spdep::card(args$listw$neighbours) == 0)) not_comparable("spdep's moran_bv takes no islands")
  args$nsim <- args[["nsim"]] %or% 499
  args[setdiff(names(args), c("alternative", "zero_policy"))]
})

spdep_adapters("sp.correlogram", function(r) {
  table <- if (r$method == "corr") cbind(r$res, NA, NA) else r$res
  counts <- vapply(r$cardnos, function(tally) sum(tally[names(tally) != "0"]), 0)
  c(columns(table, c("estimate", "expectation", "variance")), list(n = counts, method = r$method))
})

ANALYTIC <- c("statistic", "expectation", "variance", "z", "pvalue")
SIMULATED <- c(ANALYTIC, "pvalue_sim", "pvalue_folded")
SHAPE <- c("skewness", "kurtosis")

# For a script that did not ask R for the rest.
only <- function(fields, all) {
  CURRENT$lacking <- setdiff(all, names(fields))
  fields
}

quadrant_fields <- function(r) {
  names <- c("quadrant", "quadrant_median", "quadrant_pysal")
  quadrants <- attr(r, "quadr")
  if (is.null(quadrants)) {
    CURRENT$lacking <- names
    return(list())
  }
  stats::setNames(lapply(quadrants, function(q) stats::naresid(attr(r, "na.action"), as.character(q))), names)
}

# spdep labels its rows as if none were omitted, so "omit" is run as "exclude" and then trimmed.
local_adapter <- function(name, r_name, fields, defaults = list()) {
  adapter(name, "spdep", function(args, name) {
    args <- c(args, defaults[setdiff(names(defaults), names(args))])
    omit <- identical(args[["na_action"]], quote(na.omit))
    if (omit) args$na_action <- quote(na.exclude)
    lapply(fields(spdep_call(r_name, args)), function(v) if (omit && length(v) == length(args$x)) v[!is.na(args$x)] else v)
  })
}
local_adapter("localmoran", "localmoran", function(r) c(columns(r, ANALYTIC), quadrant_fields(r)))
local_adapter("localmoran_perm", "localmoran_perm", function(r) c(columns(r, c(SIMULATED, SHAPE)), quadrant_fields(r)))
LOSH <- c("statistic", "expectation", "variance", "z", "x_bar_i", "ei")
local_adapter("losh_cs", "LOSH.cs", function(r) columns(r, c(LOSH, "pvalue")))

local_adapter("losh_mc", "LOSH.mc", function(r) columns(unclass(r), c("statistic", "x_bar_i", "ei", "pvalue")), list(nsim = 99))

spdep_adapters(
  c(losh = "LOSH"),
  function(r) columns(if (ncol(r) == 3) cbind(r[, 1], NA, NA, NA, r[, 2:3]) else r, LOSH),
  function(args) {
    if (anyNA(args$x)) not_comparable("spdep's LOSH does not leave missing values out")
    args
  }
)

spdep_adapters("localmoran_bv", function(r) c(columns(r, SIMULATED), quadrant_fields(r)), function(args) {
  if (any(spdep::card(args$listw$neighbours) == 0)) not_comparable("spdep's localmoran_bv takes no islands")
  args$nsim <- args[["nsim"]] %or% 199
  c(args[setdiff(names(args), "zero_policy")], list(iseed = NULL))
})

spdep_adapters(
  c(local_g = "localG"),
  function(r) {
    if (!is.null(attr(r, "internals"))) return(c(columns(attr(r, "internals"), ANALYTIC), list(quadrant = attr(r, "cluster"))))
    only(list(z = r), c(ANALYTIC, "quadrant"))
  },
  function(args) c(args, return_internals = TRUE)
)

adapter("local_g_perm", "spdep", function(args, name) {
  old <- older_than("1.2.8")
  if (sum(args$x) < 0) since("1.2.8", "the analytic deviate of localG_perm")
  if (old && isTRUE(attr(args$listw$neighbours, "self.included"))) {
    if (!isFALSE(args[["fix_i_in_gstar_permutations"]])) since("1.2.8", "the permutation of G*")
    args$fix_i_in_gstar_permutations <- NULL
  }
  r <- spdep_call("localG_perm", args)
  table <- attr(r, "internals")
  if (is.null(table)) return(only(list(z = r), c(SIMULATED, SHAPE, "quadrant", "z_analytic")))
  analytic <- if (old) spdep_call("localG", args[intersect(names(args), c("x", "listw", "zero_policy"))]) else r
  if (old) table <- cbind(table[, 1:3], c(r), table[, -(1:3)])
  c(columns(table, c(SIMULATED, SHAPE)), list(quadrant = attr(r, "cluster"), z_analytic = analytic))
})

adapter("local_c", "spdep", function(args, name) list(statistic = spdep_call("localC", args, "localC.default")))
adapter("local_c_perm", "spdep", function(args, name) {
  if (any(spdep::card(args$listw$neighbours) == 0)) since("1.4", "islands in localC_perm")
  r <- spdep_call("localC_perm", args, "localC_perm.default")
  c(columns(cbind(c(r), attr(r, "pseudo-p")), c(SIMULATED, SHAPE)), list(quadrant = attr(r, "cluster")))
})

spdep_adapters(
  "local_joincount_uni",
  function(r) {
    names <- c("statistic", "pvalue", "sim_rank", "p_sim_pysal_ge", "p_sim_pysal_gt", "largereq", "larger", "olargereq", "olarger")
    CURRENT$lacking <- names[-seq_along(r)]
    columns(as.data.frame(r), names[seq_along(r)])
  },
  function(args) {
    if (any(spdep::card(args$listw$neighbours) == 0)) not_comparable("spdep's local join count takes no islands")
    args[setdiff(names(args), "zero_policy")]
  }
)

spdep_adapters("local_joincount_bv", function(r) list(statistic = r$join_count, pvalue = r$p_sim), function(args) {
  if (any(spdep::card(args$listw$neighbours) == 0)) not_comparable("spdep's local join count takes no islands")
  if (!any(args$x & args$z) && !all(args$x | args$z)) not_comparable("spdep takes no areas with neither event")
  args[setdiff(names(args), "zero_policy")]
})

# R takes the variable from an sf object, and needs longlat where that has no CRS.
spdep_adapters(c(local_gs = "localGS"), function(r) list(z = as.numeric(r)), function(args) {
  points <- if (is.matrix(args$x)) as_sfc(args$x) else args$x
  args$longlat <- args[["longlat"]] %or% isTRUE(sf::st_is_longlat(points))
  if (args$longlat) not_comparable("spdep's localGS measures degrees as if they were planar")
  args$x <- sf::st_sf(value = args$attr, points)
  args$attr <- "value"
  args
})
spdep_adapters("autocov_dist", value_field, function(args) {
  if (isTRUE(args[["zero_policy"]]) && !identical(args[["type"]], "one")) since("1.4", "islands in autocov_dist")
  args
})

adapter("hotspot", "spdep", function(args, name) {
  if (!is.null(args[["tables"]])) return(categorical_labels(args))
  options <- args[setdiff(names(args), c("pvalues", "quadrants", "chosen", "prname"))]
  prname <- args[["prname"]] %or% "pvalue"
  if (startsWith(prname, "Pr")) prname <- if (grepl("folded", prname)) "pvalue_folded" else if (endsWith(prname, "Sim")) "pvalue_sim" else "pvalue"
  if (!is.null(args[["chosen"]])) {
    since("1.4.2", "hotspot for join counts")
    obj <- structure(data.frame(BB = 0, p = args$pvalues[[prname]]), class = c("local_jc_uni", "data.frame"), chosen = args$chosen)
    return(list(value = spdep_call("hotspot", c(list(obj = obj), options), "hotspot.local_jc_uni")))
  }
  quadrants <- data.frame(lapply(args$quadrants, factor))
  names(quadrants) <- sub("quadrant_", "", sub("^quadrant$", "mean", names(quadrants)))
  obj <- structure(do.call(cbind, args$pvalues), class = c("localmoran", "matrix", "array"), quadr = quadrants)
  list(value = spdep_call("hotspot", c(list(obj = obj, Prname = prname), options), "hotspot.localmoran"))
})

spdep_adapters(c(p_adjust_sp = "p.adjustSP"), value_field)
spdep_adapters(c(eb_est = "EBest", eb_local = "EBlocal"), function(r) c(r, attr(r, "parameters")))
spdep_adapters(c("probmap", "choynowski"), as.list)

# A single variable arrives as a vector, and the functions of spanning trees take only a matrix.
with_data_matrix <- function(args) {
  args$data <- as.matrix(args$data)
  args
}
spdep_adapters(c("nbcosts", "ssw", "prunecost"), value_field, with_data_matrix)
spdep_adapters("mstree", function(r) columns(r, c("from", "to", "cost")))
spdep_adapters("skater", function(r) r[c("groups", "ssto", "ssw")], function(args) {
  if (!is.null(args[["groups"]])) not_comparable("an earlier zoning cannot be passed to R", excuse = FALSE)
  with_data_matrix(args)
})
spdep_adapters("prunemst", function(r) {
  parts <- lapply(r, function(part) if (is.list(part)) list(part$node, t(part$edge)) else list(part, numeric()))
  stats::setNames(c(parts[[1]], parts[[2]]), c("node1", "edge1", "node2", "edge2"))
})

# These always draw, so they are given a device that writes nothing.
adapter(c("moran_plot_drop", "moran_plot_seismogram"), "spdep", function(args, name) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  class(args$locmoran) <- c("localmoran", "matrix", "array")
  r <- spdep_call(gsub("_", ".", name), args[setdiff(names(args), "plot")])
  list(labels = r[[1]], x = r[[2]], wx = r[[3]], b = r[[4]], line_lengths = abs(r[[3]] - r[[4]]))
})
