# Stand-ins for packages that only draw figures or lay out tables. Each has just those of the package's
# functions that draw, so a script that calls another, such as ggplot2's cut_number, stops there.

# A pattern for the names of each package's drawing functions.
DRAWING_PACKAGES <- c(
  ggplot2 = "ggplot|qplot|ggsave|ggplotGrob|last_plot|aes(_.*)?|vars|labs|[xy]lab|ggtitle|[xy]?lims?|expand_limits|guides|annotate|margin|(geom|stat|scale|coord|facet|annotation|element|guide|position|theme)_.*|theme",
  ggspatial = "(annotation|north_arrow|layer|geom)_.*",
  ggthemes = "(theme|scale|geom)_.*",
  hrbrthemes = "(theme|scale)_.*",
  ggrepel = "geom_.*_repel",
  ggsn = "north|scalebar|blank",
  ggpubr = "ggarrange|annotate_figure|ggscatter|gghistogram|ggboxplot|ggdensity|ggqqplot|(stat|theme)_.*",
  ggExtra = "ggMarginal",
  GGally = "ggpairs|ggcorr",
  ggcorrplot = "ggcorrplot",
  cowplot = "plot_grid|ggdraw|save_plot|get_legend|(draw|theme)_.*",
  patchwork = "wrap_plots|inset_element|plot_(layout|annotation|spacer)",
  gridExtra = "grid[.]arrange|grid[.]table|arrangeGrob|tableGrob",
  tmap = "qtm|ttm|tm_.*|tmap_.*",
  tmaptools = "palette_explorer",
  GISTools = "choropleth|auto[.]shading|choro[.]legend|north[.]arrow|map[.]scale",
  mapview = "map[vV]iew|mapviewOptions|mapshot",
  leaflet = "leaflet|setView|fitBounds|hideGroup|add(Tiles|ProviderTiles|Polygons|Polylines|Circles|Markers|CircleMarkers|Legend|LayersControl|ScaleBar|MiniMap)|color(Numeric|Bin|Quantile|Factor)|(label|highlight|layersControl)Options",
  plotly = "plot_ly|ggplotly",
  mapsf = "mf_(map|init|theme|layout|title|credits|scale|arrow|label|legend|shadow|export)",
  cartography = "(choro|propSymbols|propSymbolsChoro|typo|label|layout)Layer|north|barscale",
  corrplot = "corrplot|corrplot[.]mixed",
  latticeExtra = "layer|layer_|as[.]layer",
  rasterVis = "levelplot|gplot",
  RColorBrewer = "display[.]brewer[.](all|pal)",
  colorRamps = "blue2red", scico = "scale_.*", rcartocolor = "scale_.*", ggsci = "scale_.*",
  viridis = "scale_.*",
  viridisLite = "scale_.*",
  knitr = "kable|include_graphics",
  kableExtra = "kbl|kable|kable_.*|(row|column)_spec|add_header_above|scroll_box|footnote|pack_rows",
  DT = "datatable|format(Round|Style|Percentage)",
  stargazer = "stargazer",
  pander = "pander|panderOptions"
)
# The functions that give a number of colours, which is their first argument.
VIRIDIS <- c("viridis", "magma", "inferno", "plasma", "cividis")
PALETTES <- list(
  viridis = VIRIDIS, viridisLite = VIRIDIS, scico = "scico", rcartocolor = "carto_pal",
  colorRamps = c("blue2red", "blue2green", "blue2yellow", "green2red", "matlab.like", "matlab.like2", "ygobb")
)
# These are added to a figure, which may be a real one, and adding NULL leaves it as it is.
PARTS_OF_FIGURES <- "^(geom|stat|scale|theme|annotation|layer)_|^plot_(layout|annotation)$|^(north|scalebar|blank)$"
# The arguments of these name columns, and are not worked out.
QUOTING_FUNCTIONS <- c("aes", "vars", "layer", "layer_")

drawing_functions <- function(package) {
  names <- grep(paste0("^(", DRAWING_PACKAGES[[package]], ")$"), words_of_script(), value = TRUE)
  # A pattern may also fit a function of a package that is attached, which must not be masked.
  names <- Filter(function(name) !exists(name, globalenv(), mode = "function") || is_written_with_package(package, name), names)
  functions <- sapply(names, undrawn, simplify = FALSE)
  if (package == "RColorBrewer") functions$brewer.pal <- function(n, name) grDevices::gray.colors(max(n, 3))
  functions[PALETTES[[package]]] <- list(function(n, ...) grDevices::gray.colors(n))
  if (package %in% c("leaflet", "plotly", "kableExtra", "DT", "ggpubr") && is_really_installed("magrittr")) {
    functions[["%>%"]] <- getExportedValue("magrittr", "%>%")
  }
  if (package == "patchwork") when_loaded("ggplot2", register_compositions)
  register_passed_over()
  functions
}

# patchwork lays out real figures with operators. The first figure stands for them all.
register_compositions <- function() {
  for (operator in c("|", "/", "&")) registerS3method(operator, "ggplot", function(e1, e2) e1, baseenv())
  registerS3method("ggplot_add", "ggplot", function(object, plot, ...) plot, asNamespace("ggplot2"))
}

# The words of the script, of its children, and of the R files that it names.
words_of_script <- function() {
  words_in <- function(lines) unique(unlist(strsplit(lines, "[^A-Za-z0-9._]+", useBytes = TRUE)))
  tokens <- script_tokens()
  strings <- gsub("^.|.$", "", tokens$text[tokens$token == "STR_CONST"])
  files <- Filter(function(path) utils::file_test("-f", path), grep("[.][Rr]$", strings, value = TRUE))
  children <- lapply(WATCH$documents[-1], function(document) lapply(document$pieces, `[[`, "code"))
  words_in(c(tokens$name, unlist(lapply(files, readLines, warn = FALSE)), unlist(children)))
}

# The arguments are still worked out where they can be, since they may hold a test or draw random numbers.
undrawn <- function(name) {
  force(name)
  function(...) {
    if (!name %in% QUOTING_FUNCTIONS) for (k in seq_len(...length())) tryCatch(...elt(k), error = function(e) NULL)
    if (grepl(PARTS_OF_FIGURES, name)) return(invisible())
    figure <- passed_over(name)
    # These give a function that turns values into colours.
    invisible(if (startsWith(name, "color")) function(...) figure else figure)
  }
}

# This takes the place of a figure. It can be added to and printed. Any attempt to take a value from it
# is an error, so it cannot reach a statistic.
passed_over <- function(name) structure(new.env(), class = "passed_over", made_by = name)

register_passed_over <- function() {
  refuse <- function(x, ...) {
    maker <- if (missing(x)) "a drawing function" else attr(x, "made_by")
    stop("the script uses a value from ", maker, ", whose package is not installed", call. = FALSE)
  }
  combine <- function(e1, e2) {
    sides <- if (missing(e2)) list(e1) else list(e1, e2)
    figure <- Find(function(side) inherits(side, "passed_over"), sides)
    if (any(vapply(sides, function(side) is.atomic(side) && !is.null(side), NA))) refuse(figure)
    invisible(figure)
  }
  register <- function(generics, method) for (generic in generics) registerS3method(generic, "passed_over", method, baseenv())
  register(c("$", "[[", "[", "length", "dim", "names", "is.na", "as.list", "as.character", "as.double", "as.data.frame", "mean", "Math", "Summary"), refuse)
  register("Ops", combine)
  register(c("print", "plot"), function(x, ...) invisible(x))
}
