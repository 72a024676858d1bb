# spdep: local indicators for categorical data.

spdep_adapters(
  "licd_multi",
  function(r) {
    if (!is.null(r$local_uni_sim)) r$local_uni_sim <- stats::setNames(r$local_uni_sim[1:4], c("ID", "obs", "rank", "pvalue"))
    suffixed <- function(table, suffix) if (!is.null(table)) stats::setNames(as.list(table[-1]), paste0(names(table)[-1], suffix))
    c(do.call(c, unname(Map(suffixed, unclass(r), c("", "", "_sim", "_sim", "_uni")))), list(nsim = attr(r, "nsim")))
  },
  function(args) {
    since("1.4", "licd_multi")
    if (attr(args$listw$weights, "mode") != "binary") not_comparable("spdep cannot subset general weights")
    if (length(args[["control"]])) names(args$control) <- sub("^(rank_ties|na)_", "\\1.", names(args$control))
    args
  }
)

categorical_labels <- function(args) {
  since("1.4", "hotspot for licd_multi")
  tables <- lapply(args$tables, function(table) data.frame(ID = seq_along(table[[1]]), table))
  args$type <- args[["type"]] %or% setdiff(args[["prname"]], "pvalue")
  options <- Filter(length, args[intersect(names(args), c("type", "cutoff", "p_adjust", "control"))])
  obj <- structure(tables, class = "licd", nsim = args$nsim)
  Filter(length, spdep_call("hotspot", c(list(obj = obj), options), "hotspot.licd")[-1])
}
