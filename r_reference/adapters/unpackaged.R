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
  spatial_scan_fields(plain_call(paste0("plain_", name), args), args, name)
})

adapter(paste0(c("spatial", "spacetime", "temporal", "normal", "exponential", "ordinal", "multinomial"), "_scan_test"), "base", function(args, name) {
  scan <- plain_call(paste0("plain_", name), args)
  c(scan_fields(scan), further_scan_fields(scan))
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
