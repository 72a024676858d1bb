# R reads this as its profile. It leaves no name behind.
invisible(local({
  plan <- readRDS(Sys.getenv("AREALSTATS_PLAN"))
  Sys.unsetenv("AREALSTATS_PLAN")
  home <- new.env(parent = asNamespace("stats"))
  for (path in plan$sources) sys.source(path, home, keep.source = FALSE)
  if (nzchar(plan$profile)) Sys.setenv(R_PROFILE_USER = plan$profile) else Sys.unsetenv("R_PROFILE_USER")
  own <- Find(file.exists, if (nzchar(plan$profile)) plan$profile else c(".Rprofile", "~/.Rprofile"))
  if (!is.null(own)) sys.source(own, globalenv(), keep.source = FALSE)
  home$start_watching(plan)
}))
