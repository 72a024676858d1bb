# spdep: files of neighbours and weights.

from_lines <- function(args) {
  CURRENT$data$path <- tempfile()
  writeLines(args$lines, CURRENT$data$path, useBytes = TRUE)
  args$file <- quote(path)
  args[setdiff(names(args), "lines")]
}
spdep_adapters("read.gal", nb_fields, from_lines)
spdep_adapters("read.gwt2nb", function(nb) c(nb_fields(nb), list(distances = unlist(attr(nb, "GeoDa")$dist))), from_lines)

adapter("read_dat2listw", "spdep", function(args, name) {
  listw <- spdep_call("read.dat2listw", from_lines(args["lines"]))
  if (!is.null(args[["style"]]) && args$style != "M") listw <- spdep::nb2listw(listw$neighbours, listw$weights, args$style)
  if (!is.null(args[["region_id"]])) attr(listw$neighbours, "region.id") <- args$region_id
  listw_fields(listw)
})

spdep_adapters(c("read.swmdbf2listw", "read_swm_dbf"), listw_fields, function(args) {
  since("1.4", "ArcGIS tables")
  need("foreign")
  CURRENT$data$path <- tempfile(fileext = ".dbf")
  writeBin(as.raw(args$bytes), CURRENT$data$path)
  c(list(fn = quote(path)), args[setdiff(names(args), "bytes")])
})

writer <- function(name, r_name, fields, ending = "") {
  adapter(name, "spdep", function(args, name) {
    if (ending == ".dbf") {
      since("1.4", "ArcGIS tables")
      need("foreign")
    }
    file <- tempfile(fileext = ending)
    on.exit(unlink(file))
    CURRENT$data$path <- file
    spdep_call(r_name, c(args, file = quote(path)))
    fields(file)
  })
}

text_fields <- function(file) list(lines = readLines(file, encoding = "UTF-8"))

link_fields <- function(headers) function(file) {
  lines <- readLines(file, encoding = "UTF-8")
  links <- seq_along(lines) > headers
  list(weights = as.numeric(sub(".* ", "", lines[links])), lines = ifelse(links, sub(" [^ ]*$", "", lines), lines))
}

table_fields <- function(file) {
  table <- foreign::read.dbf(file)
  c(list(columns = names(table)), stats::setNames(as.list(table[ncol(table) - 2:0]), c("from", "to", "weights")))
}

writer("write_nb_gal", "write.nb.gal", text_fields)
writer("nb2inla", "nb2INLA", text_fields)
writer("write_sn2gwt", "write.sn2gwt", link_fields(1))
writer("write_sn2dat", "write.sn2dat", link_fields(0))
writer("write_swmdbf", "write.swmdbf", table_fields, ".dbf")
writer("write_sn2dbf", "write.sn2DBF", table_fields, ".dbf")
