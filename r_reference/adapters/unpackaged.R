# Base R's random numbers, and the plain versions of the methods that spdep and smerc lack.

plain_call <- function(name, args) {
  single <- vapply(args, function(value) is.atomic(value) && length(value) == 1, NA)
  shown <- args
  shown[!single] <- lapply(names(args)[!single], as.symbol)
  run_call(as.call(c(as.symbol(name), shown)), args[!single])
}

adapter(c("runif", "rnorm"), "base", function(args, name) list(value = plain_call(name, args)))
adapter(c("sample", "rbinom", "rpois", "rmultinom"), "base", function(args, name) list(draws = plain_call(name, args)))

adapter(c("zones_test", "zip_scan_test", "censored_scan_test", "flow_scan_test"), "base", function(args, name) {
  spatial_scan_fields(plain_call(paste0("plain_", name), args), args)
})

# What a scan in time prints of its periods and its windows.
time_fields <- function(time) {
  apart <- which(time$stops[-time$count] < time$starts[-1])
  plural <- if (time$length > 1) "s" else ""
  span <- paste(day_text(time, c(time$starts[1], time$stops[time$count] - 1)), collapse = " to ")
  list(
    missing_periods = c(rbind(day_text(time, time$stops[apart]), day_text(time, time$starts[apart + 1] - 1))),
    periods = if (time$dated) sprintf("%d of %d %s%s, %s", time$count, time$length, time$unit, plural, span),
    duration = if (time$dated) sprintf("%d to %d %ss", min(time$windows$duration), max(time$windows$duration), time$unit)
  )
}

adapter(paste0(c("spacetime", "temporal", "normal", "exponential", "ordinal", "multinomial"), "_scan_test"), "base", function(args, name) {
  scan <- plain_call(paste0("plain_", name), args)
  joined <- function(names, otherwise = NULL) {
    unlist(lapply(scan$clusters, function(cluster) lapply(names, function(name) cluster[[name]] %or% otherwise)))
  }
  c(
    cluster_fields(scan, c(CLUSTER_FIELDS, "recurrence_interval", "recurrence_interval_gumbel", "high")),
    sapply(c("start", "end", "categories"), joined, simplify = FALSE),
    list(inside_outside = joined(c("inside", "outside"), NA), series = joined(c("series_observed", "series_expected"))),
    list(series_period = rep(day_text(scan$time, scan$time$starts), length(scan$clusters)), total_expected = NA),
    time_fields(scan$time), scan[c("read", "strata")]
  )
})

adapter("link_islands", "spdep", function(args, name) nb_fields(plain_call("plain_link_islands", args)))
adapter(c("kernel_weights", "border_weights"), "spdep", function(args, name) {
  listw_fields(plain_call(paste0("plain_", name), r_style(with_ids(args))))
})

adapter(c("gravity_flow", "relative_risk_for_power", "expected_counts"), "base", function(args, name) {
  list(value = plain_call(paste0("plain_", name), args))
})

adapter(c("logit_flow", "power_study", "scale_effect"), "base", function(args, name) plain_call(paste0("plain_", name), args))

# Hands its argument back, to show that values cross unchanged.
adapter("echo", "base", function(args, name) c(args, list(ids = CURRENT$ids, missing_integer = NA_integer_)))
