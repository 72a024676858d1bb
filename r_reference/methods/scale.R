# The correlations of some variables across areas, and across zones of them (Openshaw 1984).

plain_scale_effect <- function(frame, columns, groups, weights = 1, aggfunc = "mean", breaks = seq(-5, 5) / 5) {
  groups <- droplevels(groups)
  weights <- rep_len(weights, nrow(frame))
  merged <- rowsum(weights * frame, groups)
  if (aggfunc == "mean") merged <- merged / c(rowsum(weights, groups))
  pairs <- t(utils::combn(ncol(frame), 2))
  fine <- stats::cor(frame)[pairs]
  coarse <- stats::cor(merged)[pairs]
  if (any(abs(outer(c(fine, coarse), c(0, breaks[abs(breaks) < 1]), "-")) < 1e-12)) {
    not_comparable("a correlation lies on a break or at 0, where rounding decides its class or its sign")
  }
  class_of <- function(r) factor(findInterval(r, breaks, rightmost.closed = TRUE), seq_along(breaks[-1]))
  correlations <- data.frame(first = columns[pairs[, 1]], second = columns[pairs[, 2]], fine, coarse, change = coarse - fine)
  changed <- correlations[fine * coarse < 0, ]
  c(
    correlations, stats::setNames(changed, paste0("changed_", names(changed))),
    list(crosstab = t(table(class_of(fine), class_of(coarse))), zones = levels(groups), aggregated = t(merged))
  )
}
