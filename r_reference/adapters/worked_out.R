# The numbers that arealstats gives and R's function does not return. Each is worked out here, in R,
# from R's own answer and the arguments. This file loads after the adapters that it extends.

# `more(fields, args)` returns further fields. It starts from the random state that the call started
# from, and is left out of the call and the time that are reported.
extend <- function(names, more) {
  lapply(names, function(name) {
    entry <- ADAPTERS[[name]]
    adapter(name, entry$package, function(args, name) {
      state <- get0(".Random.seed", globalenv(), inherits = FALSE)
      fields <- entry$run(args, name)
      reported <- mget(c("calls", "seconds"), CURRENT, ifnotfound = list(NULL))
      on.exit(list2env(reported, CURRENT))
      if (!is.null(state)) assign(".Random.seed", state, globalenv())
      c(fields, more(fields, args))
    })
  })
}

unknown <- function(names, count) sapply(names, function(name) rep(NA_real_, count), simplify = FALSE)

# The variable and the weights of the areas that a test uses, and how to fill its table's rows.
tested_areas <- function(args) {
  action <- as.character(args[["na_action"]] %or% "na.fail")
  kept <- if (action %in% c("na.omit", "na.exclude")) !is.na(args$x) else TRUE
  if (all(kept)) return(list(x = args[["x"]], listw = args$listw, omitted = character(), ids = CURRENT$ids, fill = identity))
  rows <- if (action == "na.omit") which(kept) else seq_along(kept)
  list(
    x = args$x[kept], listw = spdep::subset.listw(args$listw, kept, zero.policy = TRUE), omitted = CURRENT$ids[!kept],
    ids = CURRENT$ids[rows], fill = function(values) values[match(rows, which(kept))]
  )
}

# ---- Neighbours and weights

extend(
  c(
    "nb2listw", "listw2u", "listw2star", "mat2listw", "sn2listw", "nb2listwdist", "subset_listw", "read_dat2listw",
    "read_swmdbf2listw", "read_swm_dbf", "kernel_weights", "border_weights"
  ),
  function(fields, args) {
    rows <- strsplit(fields$neighbours, " ")
    from <- rep(seq_along(rows), lengths(rows))
    to <- as.numeric(unlist(rows))
    w <- as.numeric(fields$weights)
    back <- w[match(to * length(rows) + from, as.numeric(from) * length(rows) + to)]
    n <- as.numeric(sum(lengths(rows) > 0))
    list(n = n, nn = n^2, S0 = sum(w), S1 = sum(w^2) + sum(w * back, na.rm = TRUE), S2 = sum(rowsum(c(w, w), c(from, to))^2))
  }
)

# The distances are given by neighbour and by rank, which checks the order without minding ties.
extend("knearneigh", function(fields, args) {
  rows <- lapply(strsplit(fields$nn, " "), as.integer)
  from <- rep(seq_along(rows), lengths(rows))
  apart <- point_distances(args$x, from, unlist(rows), isTRUE(args[["longlat"]]), !isFALSE(args[["use_s2"]]))
  list(distances = apart, ranked_distances = apart[order(from, apart)], np = length(rows), k = length(rows[[1]]))
})

extend("nblag", function(fields, args) list(later_ids = rep(fields$ids, args$maxlag - 1)))

extend(c("gabrielneigh", "relativeneigh", "soi_graph"), function(fields, args) {
  list(np = length(CURRENT$ids), nedges = length(fields$from))
})

# The weights are (1 + c B) f, where B holds the scalar products of the steps between the areas.
extend("graph_distance_weights", function(fields, args) {
  f <- fields$regional_weights
  steps <- igraph::distances(igraph::graph_from_adjacency_matrix((args$adjacency_matrix > 0) + 0, mode = "undirected"))
  first_product <- sum(f * steps[1, ]) - sum(outer(f, f) * steps) / 2
  list(c = (fields$matrix[1] / f[1] - 1) / first_product)
})

# ---- Global tests

extend(
  c(
    "moran_test", "geary_test", "global_g_test", "lee_test", "moran_mc", "geary_mc", "lee_mc", "sp_mantel_mc", "ebi_moran_mc",
    "moran_bv", "joincount_test", "joincount_mc", "spatialdelta", "cornish_fisher"
  ),
  function(fields, args) {
    leaves_out <- as.character(args[["na_action"]] %or% "") %in% c("na.omit", "na.exclude")
    variables <- data.frame(args[intersect(names(args), c("x", "y"))])
    list(omitted = if (leaves_out) CURRENT$ids[!stats::complete.cases(variables)] else character())
  }
)

# The response is missing in the areas that a fit left out.
extend(
  c("lm_morantest", "lm_morantest_sad", "lm_morantest_exact", "lm_rstests", "lm_lmtests", "sd_rstests"),
  function(fields, args) list(omitted = CURRENT$ids[is.na(args$y)])
)
extend(c("lm_morantest_sad", "lm_morantest_exact"), function(fields, args) list(alternative = args[["alternative"]] %or% "greater"))
extend("lm_morantest_exact", function(fields, args) unknown(c("omega", "sad_r", "sad_u"), 1))
extend(c("joincount_test", "joincount_mc"), function(fields, args) list(levels = levels(args$fx)))

# spdep returns only the simulations, so they are ranked by the rule of its moran.mc.
extend("moran_bv", function(fields, args) {
  alternative <- args[["alternative"]] %or% "greater"
  nsim <- length(fields$simulations)
  rank <- rank(c(fields$statistic, fields$simulations))[[1]]
  upper <- (max(nsim - rank, 0) + 1) / (nsim + 1)
  both <- stats::punif(abs(rank - (nsim + 1) / 2) / (nsim + 1), 0, 0.5, lower.tail = FALSE)
  list(rank = rank, pvalue = switch(alternative, greater = upper, less = 1 - upper, two.sided = both), alternative = alternative)
})

extend("sp_correlogram", function(fields, args) {
  if (fields$method == "corr") return(list())
  z <- ifelse(fields$variance > 0, (fields$estimate - fields$expectation) / sqrt(fields$variance), NA)
  list(z = z, pvalue = 2 * stats::pnorm(-abs(z)))
})

# ---- Local tests and rates

extend(
  c(
    "localmoran", "localmoran_perm", "localmoran_bv", "local_g", "local_g_perm", "local_c", "local_c_perm", "local_gs", "losh",
    "losh_cs", "losh_mc", "local_joincount_uni", "local_joincount_bv", "moran_plot", "eb_est", "eb_local", "probmap", "choynowski"
  ),
  function(fields, args) list(ids = args[["row_names"]] %or% tested_areas(args)$ids)
)

extend(c("eb_est", "probmap", "choynowski"), function(fields, args) list(population = args$x))
extend("eb_local", function(fields, args) list(population = args$ni))

extend(c("localmoran", "localmoran_perm", "localmoran_bv"), function(fields, args) {
  tested <- tested_areas(args)
  lag <- spdep::lag.listw(tested$listw, args[["y"]] %or% tested$x, zero.policy = TRUE, NAOK = TRUE)
  list(scatter_x = tested$fill(tested$x), scatter_lag = tested$fill(lag))
})

extend(c("localmoran_sad", "localmoran_exact"), function(fields, args) {
  fit <- with_residuals(args)
  residuals <- eval(fit[["resfun"]] %or% quote(weighted.residuals))(fit$model)
  links <- spdep::listw2U(spdep::nb2listw(args$nb, args[["glist"]], "B", zero.policy = TRUE))
  lag <- spdep::lag.listw(links, residuals, zero.policy = TRUE)
  lapply(list(ids = CURRENT$ids, scatter_x = residuals, scatter_lag = lag), `[`, args$select)
})

draws_of <- function(default) function(fields, args) list(nsim = args[["nsim"]] %or% default, max_nsim = args[["nsim"]] %or% default)
extend(c("localmoran_perm", "local_g_perm", "local_c_perm"), draws_of(499))
extend(c("localmoran_bv", "local_joincount_uni"), draws_of(199))

# A deviate that is 0 but for rounding has no sign to compare.
by_sign <- function(z, positive, negative) as.character(ifelse(abs(z) < 1e-9, NA, ifelse(z > 0, positive, negative)))

extend(c("local_g", "local_g_perm"), function(fields, args) {
  list(quadrant_z = by_sign(fields$z, "High", "Low"), gstari = isTRUE(attr(args$listw$neighbours, "self.included")))
})

extend("local_c_perm", function(fields, args) {
  list(quadrant_z = by_sign(fields$z, "Negative", sub("Negative", "Other Positive", fields$quadrant)))
})

extend("local_c", function(fields, args) unknown(c("expectation", "variance", "z", "pvalue"), length(fields$statistic)))
extend("losh", function(fields, args) unknown("pvalue", length(fields$statistic)))

# An area's sum is over the pairs of its neighbours that lie within the band from it and from each other.
extend("local_gs", function(fields, args) {
  band <- lapply(spdep::dnearneigh(args$x, args$dmin, args$dmax, use_kd_tree = NCOL(args$x) > 2), setdiff, 0)
  x <- args$attr
  sums <- x[rep(seq_along(band), lengths(band))] + x[unlist(band)]
  pairs <- length(sums) / 2
  own <- vapply(seq_along(band), function(area) {
    near <- args$listw$neighbours[[area]]
    w <- as.numeric(args$listw$weights[[area]])[near %in% band[[area]]]
    near <- near[near %in% band[[area]]]
    partners <- vapply(near, function(one) sum(w[near %in% band[[one]]]), 0)
    c(size = sum(w * partners) / 2, statistic = sum(w * partners * x[near]))
  }, c(size = 0, statistic = 0))
  size <- own["size", ]
  statistic <- own["statistic", ]
  expectation <- size * mean(sums)
  variance <- mean((sums - mean(sums))^2) * size * (pairs - size) / (pairs - 1)
  # spdep's own z has about eleven digits, which are too few for a p-value far out in the tail.
  z <- ifelse(is.finite(fields$z), (statistic - expectation) / sqrt(variance), fields$z)
  list(
    statistic = statistic, expectation = expectation, variance = variance,
    pvalue = 2 * stats::pnorm(-abs(z)), quadrant = by_sign(fields$z, "High", "Low")
  )
})

extend("losh_mc", function(fields, args) {
  tested <- tested_areas(args)
  replicates <- losh_replicates(tested$x, tested$listw, args[["a"]] %or% 2, args[["nsim"]] %or% 99)
  summary <- lapply(replicate_summary(fields$statistic[!is.na(fields$statistic)], replicates), tested$fill)
  adjusted <- (args[["p_adjust_method"]] %or% "none") != "none"
  summary[[if (adjusted) "pvalue_sim_adjusted" else "pvalue_sim"]] <- fields$pvalue
  summary
})

extend("local_joincount_uni", function(fields, args) {
  replicates <- joincount_replicates(
    as.numeric(args$fx == args$chosen), args$listw, args[["nsim"]] %or% 199,
    distinct = isTRUE(args[["no_repeat_in_row"]]), random_ties = identical(args[["ties_method"]], "random")
  )
  c(replicate_summary(fields$statistic, replicates), list(pvalue_sim = fields$pvalue, chosen = args$chosen))
})

extend("local_joincount_bv", function(fields, args) {
  together <- any(args$x & args$z)
  sought <- if (together) args$x * args$z else args$z
  replicates <- paired_joincount_replicates(sought, args$listw, args[["nsim"]] %or% 199, fields$statistic != 0)
  c(replicate_summary(fields$statistic, replicates), list(pvalue_sim = fields$pvalue, case = if (together) "CLC" else "BJC"))
})

extend("licd_multi", function(fields, args) if (!is.null(fields[["obs_uni"]])) list(fx_uni = as.character(args$fx)))
