"""What a statement is for, as far as the names of its functions tell."""

from __future__ import annotations

import re

from arealstats.migrate.translation.syntax import (
    EMPTY,
    Call,
    Constant,
    Name,
    Node,
    functions_in,
    is_call,
    walk,
    words_in,
)

_FALSE = (Constant(False), Name("F"))
PRINTING = ("print", "cat", "message")
# These change nothing that a port computes, or the watcher has noted their effect with each call.
_IDLE = {
    "library", "require", "requireNamespace", "p_load", "install.packages", "setwd", "options",
    "rm", "gc", "View", "detach", "Sys.sleep", "flush.console", "warning", "sf_use_s2",
    "set.ZeroPolicyOption", "set.VerboseOption", "set.coresOption", "set.mcOption",
    "set.SubgraphOption", "suppressPackageStartupMessages", "setTxtProgressBar",
    # Devices and their settings
    "par", "layout", "png", "pdf", "jpeg", "tiff", "svg", "x11", "X11", "windows", "quartz",
    "dev.new", "dev.off", "graphics.off", "tmap_mode", "tmap_options", "theme_set",
}  # fmt: skip
# These start a figure, and the rest of `_DRAWING` add to one.
_FIGURES = {
    "plot", "hist", "boxplot", "barplot", "image", "pairs", "qqnorm", "curve", "spplot", "ggplot",
    "qplot", "tm_shape", "qtm", "leaflet", "mapview", "levelplot", "xyplot", "choroLayer", "mf_map",
    "moran.plot", "plot.nb", "plot.listw", "matplot", "corrplot", "choropleth", "plot_ly",
}  # fmt: skip
_DRAWING = _FIGURES | {
    "lines", "points", "abline", "text", "title", "legend", "axis", "mtext", "box", "polygon",
    "segments", "arrows", "qqline", "rug", "ggsave", "tmap_save", "tmap_arrange", "grid.arrange",
    "plot_grid", "ggarrange",
}  # fmt: skip
_OF_LINES = {"nb2lines", "listw2lines"}
_WRITING = re.compile(r"(write|save|export|fwrite|st_write|sink)", re.IGNORECASE)
# Functions with such names may bring in what is outside the script.
_READING = re.compile(
    r"read|^load|import|source|knit|^scan$|^file$|^url$|^open|download|^list\.files$|^dir$|glob"
    r"|^dir_ls$|^unzip$|^raster$|^rast$|^vect$|^stack$|^brick$|^shapefile$|^vroom$|^fromJSON$|^db"
    r"|^get_|^Sys\.(Date|time|getenv)$|^(today|now|date)$|^system2?$|^file\.(exists|info|choose)$",
    re.IGNORECASE,
)
# With these, a statement may use any variable without naming it.
_ONLY_READING = {"get", "get0", "mget", "exists", "glue", "str_glue"}
_INDIRECT = _ONLY_READING | {"eval", "source", "knit_child", "sys.source"}
_IN_PLACE = {
    ":=", "set", "setorder", "setorderv", "setkey", "setkeyv", "setnames", "setnafill", "setattr",
    "setcolorder", "assign", "list2env",
}  # fmt: skip
_JUMPS = {"return", "next", "break", "stop", "stopifnot", "quit", "q"}
_BEYOND_ITS_TARGET = {"<<-", "load", "data", "attach", "set.seed", "setwd"}
_RANDOM = re.compile(
    r"(st_|slice_|sp)?sample(\.int|_n|_frac)?|(st_)?jitter|boot|kmeans|simulate"
    r"|r(norm|unif|pois|binom|multinom|nbinom|gamma|beta|exp|lnorm|chisq|t)"
)
# With these, a column that the script never names can still change a result.
_WHOLE_TABLES = {
    "na.omit", "complete.cases", "drop_na", "distinct", "unique", "duplicated", "ncol", "dim",
    "names", "colnames", "rowSums", "rowMeans", "as.matrix", "apply", "starts_with", "ends_with",
    "contains", "everything", "matches", "where", "all_of", "any_of", "across", "pivot_longer",
    "pivot_wider", "st_join", "get", "sym", "as.name", "pull", "merge", "sapply", "lapply", "for",
    "paste", "paste0",
}  # fmt: skip


def is_idle(node: Node) -> bool:
    """Tell whether a statement only sets R up."""
    return isinstance(node, Call) and node.function in _IDLE


def draws(node: Node) -> bool:
    """Tell whether a statement draws, or makes a figure to be drawn later."""
    if isinstance(node, Call) and node.function in ("for", "if", "{", "while", "sapply", "lapply"):
        return False
    return not (_DRAWING - {"moran.plot"}).isdisjoint(functions_in(node))


def only_draws(node: Node) -> bool:
    """Tell whether a statement is only there for a figure, though it may make spatial calls."""
    return (
        draws(node) or is_call(node, "moran.plot") or not _OF_LINES.isdisjoint(functions_in(node))
    )


def starts_figure(node: Node) -> bool:
    """Tell whether a statement starts a figure."""
    return not _FIGURES.isdisjoint(functions_in(node))


def writes(node: Node) -> bool:
    """Tell whether a statement may write a file of results."""
    return any(_WRITING.match(name) for name in functions_in(node))


def uses_row_names(node: Node) -> bool:
    """Tell whether a statement asks for the names of a table's rows, or writes them to a file."""
    calls = [part for part in walk(node) if isinstance(part, Call)]
    return any(
        call.function in ("row.names", "rownames", "rownames_to_column")
        or (call.function == "write.csv" and dict(call.arguments).get("row.names") not in _FALSE)
        for call in calls
    )


def checks_data(node: Node) -> bool:
    """Tell whether a statement may stop the script on some data."""
    return not {"stop", "stopifnot"}.isdisjoint(functions_in(node))


def may_read(function: str) -> bool:
    """Tell whether a function may read a file, the clock or the environment."""
    return bool(_READING.search(function)) and function != "spread"


def changes_in_place(words: set[str]) -> bool:
    """Tell whether code with these words may change a variable that it does not assign."""
    return not _IN_PLACE.isdisjoint(words)


def is_indirect(functions: set[str]) -> bool:
    """Tell whether some functions may use variables that the script does not name."""
    return not _INDIRECT.isdisjoint(functions)


def changes_course(node: Node) -> bool:
    """Tell whether a statement may end its turn of a loop, its function or the script."""
    return isinstance(node, Call) and (
        node.function in _JUMPS or any(map(changes_course, node.operands))
    )


def may_draw(functions: set[str]) -> bool:
    """Tell whether some functions may draw random numbers, if only on other data."""
    return any(map(_RANDOM.fullmatch, functions))


def has_hidden_effect(node: Node) -> bool:
    """Tell whether code may draw random numbers, or set a variable that it does not assign."""
    functions = functions_in(node)
    return (
        not _BEYOND_ITS_TARGET.isdisjoint(functions)
        or changes_in_place(functions)
        or is_indirect(functions - _ONLY_READING)
        or may_draw(functions)
    )


def _may_pick_any_column(node: Node) -> bool:
    """Tell whether an index is other than the names of columns, spelt out."""
    if not isinstance(node, Call) or node.function not in ("[", "[[") or len(node.operands) < 2:
        return False
    index = node.operands[1:3][-1]
    names = index.operands if isinstance(index, Call) and index.function == "c" else [index]
    are_spelt = all(isinstance(name, Constant) and isinstance(name.value, str) for name in names)
    return index != EMPTY and not are_spelt


def takes_whole_tables(node: Node) -> bool:
    """Tell whether a statement may use the columns of a table without naming them."""
    has_dot = any(
        isinstance(p, Call) and p.function == "~" and "." in words_in(p) for p in walk(node)
    )
    return (
        has_dot
        or any(map(_may_pick_any_column, walk(node)))
        or writes(node)
        or not _WHOLE_TABLES.isdisjoint(functions_in(node))
    )


def is_simple(node: Node) -> bool:
    """Tell whether a statement holds no other statements."""
    return {"{", "for", "if", "sapply", "lapply"}.isdisjoint(functions_in(node))
