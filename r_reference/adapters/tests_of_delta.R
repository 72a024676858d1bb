# spdep: Bavaud's delta and its weights.

# Without the package that it needs, spdep returns other weights with only a warning.
adjusted_adapter <- function(name, package = NULL) {
  fields <- function(r) c(list(matrix = t(unclass(r))), attributes(r)[intersect(c("regional_weights", "t"), names(attributes(r)))])
  spdep_adapters(name, fields, function(args) {
    since("1.4", name)
    lapply(package, need)
    if (!is.null(package) && package == "igraph") args$adjacency_matrix <- (args$adjacency_matrix > 0) + 0
    args
  })
}
adjusted_adapter("linearised_diffusive_weights")
adjusted_adapter("metropolis_hastings_weights")
adjusted_adapter("iterative_proportional_fitting_weights", "mipfp")
adjusted_adapter("graph_distance_weights", "igraph")

adapter(c("spatialdelta", "cornish_fisher", "localdelta", "factorial_coordinates"), "spdep", function(args, name) {
  rownames(args$adjusted_spatial_weights) <- seq_along(args$regional_weights)
  r <- spdep_call("spatialdelta", args)
  if (name != "spatialdelta") r <- spdep_call(name, list(x = r))
  if (name == "localdelta") return(list(value = Re(r)))
  if (name == "factorial_coordinates") return(list(value = Re(r %*% Conj(t(r))), lengths = colSums(Mod(r)^2)))
  c(analytic_fields(r), list(skewness = r$estimate[4], kurtosis = r$estimate[5]), unclass(summary(r))[-1])
})
