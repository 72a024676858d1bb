"""The R functions that a port can say in Python. To add one, add its row here and its test.

A `Form` gives plain numpy, pandas or geopandas. A `Helper` calls the function of `like_r` that
behaves as R does where those would not.
"""

from __future__ import annotations

from dataclasses import replace

import arealstats as ar
from arealstats.migrate import like_r as r
from arealstats.migrate.translation.rules.fields import attribute, is_lm
from arealstats.migrate.translation.rules.kinds import (
    DOTS,
    TABLES,
    Form,
    Helper,
    Rule,
    arguments_of,
    data,
    first_of,
    matched,
    numbers,
    plain_table,
    same_rows,
    series,
    spelt_out,
)
from arealstats.migrate.translation.rules.operators import logical
from arealstats.migrate.translation.scopes import (
    Expression,
    Scope,
    Shape,
    Traits,
    UntranslatableError,
    dict_of,
    keywords,
    literal,
)
from arealstats.migrate.translation.syntax import Call

_VECTORS: tuple[Shape, ...] = ("scalar", "vector")
_GRIDS: tuple[Shape, ...] = ("table", "map", "matrix")
_SHAPES: tuple[Shape, ...] = ("map", "shapes")


def _other_rows(traits: Traits) -> Traits:
    return traits.with_other_rows()


def _renumbered(traits: Traits) -> Traits:
    return replace(traits, rows=object(), first_row_name=None if traits.is_sp else 1)


def _same(call: Call, scope: Scope) -> Expression:
    return scope.translate(call.operands[0])


def _c(call: Call, scope: Scope) -> Expression:
    parts = [data(node, scope) for node in call.operands]
    names = [name for name, _ in call.arguments]
    if any(part.shape not in ("null", "scalar", "vector", "matrix") for part in parts):
        if parts[0].shape == "list" and all(isinstance(part.value, list) for part in parts):
            return scope.code(" + ".join(part.atom for part in parts))
        raise UntranslatableError("no rule for c of lists")
    if not parts:
        return scope.constant(None)
    is_literal, traits = all(part.is_literal for part in parts), Traits(rows=object())
    if len(parts) == 1 and not names[0] and parts[0].shape == "scalar":
        return parts[0]
    are_single = all(part.shape == "scalar" for part in parts) and len({p.kind for p in parts}) == 1
    if are_single and is_literal and not any(names):
        bare = f"[{', '.join(part.text for part in parts)}]"
        return Expression(f"pd.Series({bare})", scope, traits, True, bare, items=tuple(parts))
    words = [part.argument for part in parts]
    if all(names):
        words = keywords(dict(zip(names, words, strict=True)))
    return Expression(f"r.c({', '.join(words)})", scope, traits, is_literal)


def _list(call: Call, scope: Scope) -> Expression:
    names, items = (
        [name for name, _ in call.arguments],
        [scope.translate(n).text for n in call.operands],
    )
    if not any(names):
        return scope.code(f"[{', '.join(items)}]")
    if not all(names):
        raise UntranslatableError("no rule for a list that names only some of its members")
    return scope.code(dict_of(dict(zip(names, items, strict=True))))


def _summary(method: str) -> Rule:
    """Make the rule of a function such as ``sum``, which takes any number of vectors."""

    def rule(call: Call, scope: Scope) -> Expression:
        nodes, parts = matched(call, [DOTS, "na.rm"])
        given = data(parts[0][1] if len(parts) == 1 else Call("c", tuple(parts)), scope)
        skips = data(nodes["na.rm"], scope).text if "na.rm" in nodes else "False"
        if method in ("any", "all"):
            flags = series(logical(series(given))).atom
            return scope.code(f'{flags}.astype("boolean").{method}(skipna={skips})')
        values = numbers(series(given))
        is_as_read = values.text.endswith("]") or values.text.isidentifier()
        if is_as_read and method in ("max", "min"):
            # pandas would take the greatest of a column that has become text.
            values = values.then("pd.to_numeric({})")
        return scope.code(f"{values.atom}.{method}(skipna={skips})")

    return rule


def _is_null(call: Call, scope: Scope) -> Expression:
    given = scope.translate(arguments_of(call, "x")["x"])
    given.require_computed()
    return scope.code(f"{given.atom} is None")


def _which(call: Call, scope: Scope) -> Expression:
    test = data(arguments_of(call, "x")["x"], scope)
    return scope.code(f"r.which({test.test or test.text})", Traits(rows=object()))


def _row_names(call: Call, scope: Scope) -> Expression:
    table = data(arguments_of(call, "x")["x"], scope)
    first = table.traits.first_row_name
    if table.shape not in TABLES or (first is None and table.value.index.inferred_type != "string"):
        raise UntranslatableError("no rule for the names of rows that were chosen or sorted")
    return table.then("r.row_names({}, first=0)" if first == 0 else "r.row_names({})").having(
        Traits(rows=object())
    )


def _merge(call: Call, scope: Scope) -> Expression:
    is_sp = data(dict(call.arguments).get("x") or call.operands[0], scope).traits.is_sp
    helper = (
        Helper(r.merge_sp, _renumbered, "sort duplicateGeoms")
        if is_sp
        else Helper(r.merge, _renumbered)
    )
    return helper(call, scope)


def _as(call: Call, scope: Scope) -> Expression:
    given = data(call.operands[0], scope)
    kind = spelt_out(call.operands[1], scope) if call.function == "as" else "Spatial"
    if given.shape == "listw" and kind in ("CsparseMatrix", "RsparseMatrix", "dgCMatrix"):
        return given  # the functions that R hands such a matrix take the weights here
    if kind == "data.frame" and given.traits.is_sp:
        return _as_table(call, scope)
    if given.shape not in _SHAPES or kind not in ("Spatial", "sf"):
        raise UntranslatableError(f"no rule for turning this into {kind}")
    given = given if given.shape == "map" else given.then("r.st_as_sf({})")
    if kind == "Spatial" and list(r.as_spatial(given.value)) != list(given.value):
        given = given.then("r.as_spatial({})")
    return given.having(replace(given.traits, is_sp=kind == "Spatial", is_tibble=False))


def _as_table(call: Call, scope: Scope) -> Expression:
    given = data(call.operands[0], scope)
    traits = replace(plain_table(given.traits), is_tibble=call.function == "as_tibble")
    if given.shape == "map":
        return given.then(
            "r.st_drop_geometry({})" if given.traits.is_sp else "pd.DataFrame({})"
        ).having(traits)
    if given.shape == "matrix":
        return scope.code(f'pd.DataFrame({given.text}).rename(columns=lambda k: f"V{{k + 1}}")')
    if given.shape == "table":
        return given.having(traits)
    return scope.translate(Call("data.frame", call.arguments[:1]))


def _on_plane_or_sphere(helper: Helper) -> Rule:
    """Make the rule of a function that must know whether the script has turned s2 off."""

    def rule(call: Call, scope: Scope) -> Expression:
        fixed = {} if scope.attempt.statement.uses_s2 else {"use_s2": False}
        return replace(helper, fixed=fixed)(call, scope)

    return rule


def _centroid(call: Call, scope: Scope) -> Expression:
    if (given := data(call.operands[0], scope)).shape == "shape":
        return given.then("{}.centroid")  # one shape has no CRS, so R takes it as planar
    return _on_plane_or_sphere(Helper(r.st_centroid, same_rows))(call, scope)


def _length(call: Call, scope: Scope) -> Expression:
    given = data(arguments_of(call, "x")["x"], scope)
    if given.shape in ("vector", "shapes", "list", "nb") or given.traits.is_sp:
        return scope.code(f"len({given.argument})")
    forms = {"table": "{}.shape[1]", "map": "{}.shape[1]", "matrix": "{}.size"}
    if given.shape not in (*forms, "scalar", "null"):
        raise UntranslatableError("no rule for the length of this object")
    return scope.code(given.then(forms.get(given.shape, "len(r.vector({}))")).text)


def _empty_vector(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, "", "mode length")
    mode = spelt_out(nodes["mode"], scope) if "mode" in nodes else "logical"
    size = data(nodes["length"], scope).text if "length" in nodes else "0"
    fillers = {
        "logical": "False",
        "numeric": "0.0",
        "double": "0.0",
        "integer": "0",
        "character": '""',
    }
    if mode == "list":
        return scope.code(f"[None] * int({size})")
    if mode not in fillers:
        raise UntranslatableError(f"no rule for a vector of {mode}")
    return scope.code(f"r.rep({fillers[str(mode)]}, {size})", Traits(rows=object()))


def _distance_matrix(call: Call, scope: Scope) -> Expression:
    inner = call.operands[0]
    if not isinstance(inner, Call) or inner.function != "dist":
        raise UntranslatableError("no rule for as.matrix of this")
    return Helper(r.distance_matrix)(inner, scope)


def _summary_of_model(call: Call, scope: Scope) -> Expression:
    """A fit has a summary of its own, and our table of impacts has what R's summary adds."""
    given = scope.translate(arguments_of(call, "object", "zstats short Nagelkerke")["object"])
    if isinstance(given.value, ar.SpatialModel):
        return given.then("r.LmSummary({})" if is_lm(given.value) else "{}.summary()")
    if given.shape != "table" or not {"direct", "indirect", "total"} <= set(given.value):
        raise UntranslatableError("no rule for the summary of this")
    return given


def _recode(call: Call, scope: Scope) -> Expression:
    (_, node), *changes = call.arguments
    given = data(node, scope)
    new = {name: spelt_out(value, scope) for name, value in changes}
    is_plain = all(name and name[0] != "." and isinstance(text, str) for name, text in new.items())
    if given.kind != "character" or not is_plain:
        raise UntranslatableError("no rule for recode but from text to text")
    return given.then(f"r.as_character({{}}).replace({literal(new)})")


def _between(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, "x left right")
    above, below = (
        Call.of(">=", nodes["x"], nodes["left"]),
        Call.of("<=", nodes["x"], nodes["right"]),
    )
    return scope.translate(Call.of("&", above, below))


def _elementwise(function: str) -> Rule:
    return Form("x", f"{function}({{x:numbers}})", carry=same_rows)


def _statistic(method: str) -> Rule:
    return Form("x na.rm=False", f"{{x:numeric_series}}.{method}(skipna={{na_rm}})", of=_VECTORS)


def _margin(method: str, axis: int) -> Rule:
    text = f"pd.DataFrame({{x}}).astype(float).{method}(axis={axis}, skipna={{na_rm}})"
    return Form("x na.rm=False", text, of=("table", "matrix"))


_NUMPY = {
    "sqrt": "sqrt", "exp": "exp", "abs": "abs", "floor": "floor", "ceiling": "ceil",
    "trunc": "trunc", "log10": "log10", "log2": "log2", "log1p": "log1p", "sign": "sign",
    "sin": "sin", "cos": "cos", "tan": "tan", "asin": "arcsin", "acos": "arccos", "atan": "arctan",
    "expm1": "expm1",
    "is.finite": "isfinite", "is.infinite": "isinf",
}  # fmt: skip

_NUMBERS: dict[str, Rule] = {
    **{name: _elementwise(f"np.{function}") for name, function in _NUMPY.items()},
    "log": first_of(
        _elementwise("np.log"),
        Form("x base", "(np.log({x:numbers}) / np.log({base}))", carry=same_rows),
    ),
    "round": Helper(r.round_to, same_rows),
    "signif": Helper(r.signif, same_rows),
    **{name: _summary(name) for name in ("sum", "max", "min", "prod", "any", "all")},
    "mean": first_of(_statistic("mean"), Form("x", "np.mean({x})", of=("matrix",))),
    "median": _statistic("median"),
    "var": _statistic("var"),
    "sd": _statistic("std"),
    "cumsum": Form("x", "{x:numeric_series}.cumsum(skipna=False)", carry=same_rows),
    "cor": Form("x y", "np.corrcoef({x:numbers}, {y:numbers})[0, 1]", of=_VECTORS),
    "pmax": Form("x y", "np.maximum({x:numbers}, np.asarray({y:numbers}))", carry=same_rows),
    "pmin": Form("x y", "np.minimum({x:numbers}, np.asarray({y:numbers}))", carry=same_rows),
    "rowSums": _margin("sum", 1),
    "rowMeans": _margin("mean", 1),
    "colSums": _margin("sum", 0),
    "colMeans": _margin("mean", 0),
    "range": Helper(r.value_range),
    "weighted.mean": Helper(r.weighted_mean),
    "quantile": Helper(r.quantile),
    "scale": Helper(r.scale, same_rows),
    "p.adjust": Helper(r.p_adjust, same_rows),
    "pnorm": Helper(r.pnorm, same_rows),
    "qnorm": Helper(r.qnorm, same_rows),
    "pchisq": Helper(r.pchisq, same_rows),
    "ppois": Helper(r.ppois, same_rows),
    "ntile": Helper(r.ntile, same_rows),
    "between": _between,
    "punif": Form(
        "q min=0 max=1",
        "np.clip(({q:atom} - {min:atom}) / ({max:atom} - {min:atom}), 0, 1)",
        carry=same_rows,
    ),
    "runif": Form("n min=0 max=1", "stream.runif({n:count}, min={min}, max={max})"),
    "rnorm": first_of(
        Form("n", "stream.rnorm({n:count})"),
        Form("n mean=0 sd=1", "({mean:atom} + {sd:atom} * stream.rnorm({n:count}))"),
    ),
    "rpois": Form("n lambda", "stream.rpois({n:count}, {lambda})"),
    "rbinom": Form("n size prob", "stream.rbinom({n:count}, {size}, {prob})"),
    "rmultinom": Form("n size prob", "stream.rmultinom({n:int}, {size:int}, {prob})"),
    "sample": first_of(
        Form("x", "stream.sample({x})", of=("vector",)),
        Form(
            "x size replace=False",
            "stream.sample({x}, {size:int}, replace={replace})",
            of=("vector",),
        ),
        Form(
            "x size=None replace=False",
            "(stream.sample({x:int}, {size}, replace={replace}) + 1)",
            of=("scalar",),
        ),
    ),
}

_VECTOR_FUNCTIONS: dict[str, Rule] = {
    **dict.fromkeys(("I", "as.formula", "formula"), _same),
    "c": _c,
    "list": _list,
    "vector": _empty_vector,
    **dict.fromkeys(("numeric", "double"), Form("length=0", "r.rep(0.0, {length})")),
    "integer": Form("length=0", "r.rep(0, {length})"),
    "logical": Form("length=0", "r.rep(False, {length})"),
    "character": Form("length=0", 'r.rep("", {length})'),
    "seq": Helper(r.seq),
    "seq_len": Helper(r.seq_len),
    "seq_along": lambda call, scope: scope.translate(
        Call.of("seq_len", Call.of("length", *call.operands))
    ),
    "rep": Helper(r.rep),
    "length": _length,
    "lengths": Helper(r.lengths, of=("list", "nb")),
    "unlist": Helper(r.unlist),
    "which": _which,
    "which.max": Helper(r.which_max),
    "which.min": Helper(r.which_min),
    "match": Helper(r.match),
    "%in%": Helper(r.is_in, same_rows),
    "is.na": Form("x", "pd.isna({x:as_is})", carry=same_rows),
    "is.null": _is_null,
    "%||%": Helper(r.if_null),
    "isTRUE": Helper(r.is_just_true, of=_VECTORS),
    **{
        f"is.{kind}": Form("x", f'(r.kind_of({{x}}) == "{kind}")', (*_VECTORS, "shapes"))
        for kind in ("numeric", "character", "factor")
    },
    "anyNA": Form("x", "np.any(pd.isna({x:as_is}))"),
    "ifelse": Helper(r.ifelse, same_rows),
    "if_else": Form(
        "condition true false", "r.if_else({condition:as_is}, {true}, {false})", carry=same_rows
    ),
    **dict.fromkeys(("coalesce", "replace_na"), Helper(r.coalesce, same_rows, of=_VECTORS)),
    "replace": Form("x list values", "r.replace({x}, {list}, {values})"),
    **dict.fromkeys(
        ("as.numeric", "as.double"), Helper(r.as_numeric, same_rows, of=(*_VECTORS, "matrix"))
    ),
    "as.integer": Helper(r.as_integer, same_rows),
    "as.character": Helper(r.as_character, same_rows),
    "as.logical": Helper(r.as_logical, same_rows),
    "as.factor": Helper(r.as_factor, same_rows),
    "as.ordered": Form("x", "r.as_factor({x}).cat.as_ordered()", carry=same_rows),
    "as.vector": Helper(r.as_vector),
    "unname": Form("x", "r.as_vector({x})", of=_VECTORS),
    "factor": Helper(r.factor, same_rows),
    "droplevels": Helper(r.factor, same_rows, of=_VECTORS),
    "levels": Helper(r.levels),
    "nlevels": Form("x", "len({x:series}.cat.categories)"),
    "relevel": Helper(r.relevel, same_rows),
    "cut": Helper(r.cut, same_rows),
    "findInterval": Helper(r.find_interval, same_rows),
    "table": Helper(r.table, of=_VECTORS),
    **dict.fromkeys(("prop.table", "proportions"), Helper(r.proportions, of=("vector",))),
    "order": Helper(r.order),
    "sort": Helper(r.sort),
    "rank": Helper(r.rank, same_rows),
    "rev": Helper(r.rev, of=_VECTORS),
    "unique": Helper(r.unique, _other_rows, of=(*_VECTORS, "table")),
    "duplicated": Form("x", "{x:series}.duplicated()", of=_VECTORS, carry=same_rows),
    "n_distinct": Form("x", "{x:series}.nunique(dropna=False)", of=_VECTORS),
    "last": Form("x", "{x:series}.iloc[-1]", of=_VECTORS),
    "tail": Form("x n=6", "{x:series}.tail({n:int}).reset_index(drop=True)", of=_VECTORS),
    "diff": Form("x", "pd.Series(np.diff({x:numbers}))", of=_VECTORS),
    "append": Form("x values", "r.c({x}, {values})", of=("null", *_VECTORS)),
    "recode": _recode,
    "lag": Form("x n=1", "r.shifted({x}, {n})", ("vector",), same_rows),
    "lead": Form("x n=1", "r.shifted({x}, -{n:atom})", ("vector",), same_rows),
    "split": Helper(r.split, of=(*TABLES, "vector")),
    "first": Form("x", "{x:series}.iloc[0]", of=_VECTORS),
    "setdiff": Helper(r.setdiff, of=_VECTORS),
    "intersect": Helper(r.intersect, of=_VECTORS),
    "union": Helper(r.union, of=_VECTORS),
    "attr": attribute,
}

_TEXT: dict[str, Rule] = {
    **{f.__name__: Helper(f) for f in (r.paste, r.paste0, r.sprintf, r.str_c)},
    **{f.__name__: Helper(f) for f in (r.gsub, r.sub, r.grepl, r.grep)},
    **{f.__name__: Helper(f, same_rows) for f in (r.str_detect, r.str_sub, r.str_trim)},
    "startsWith": Helper(r.starts_with, same_rows),
    "endsWith": Helper(r.ends_with, same_rows),
    "formatC": Helper(r.format_c),
    "str_to_upper": Form("string", "r.as_character({string:series}).str.upper()", carry=same_rows),
    "str_to_lower": Helper(r.tolower, same_rows),
    **{
        name: Form(f"string pattern {new}", f"r.{function}({{pattern}}, {code}, {{string}})")
        for name, function, new, code in (
            ("str_replace", "sub", "replacement", "{replacement}"),
            ("str_replace_all", "gsub", "replacement", "{replacement}"),
            ("str_remove", "sub", "", '""'),
            ("str_remove_all", "gsub", "", '""'),
        )
    },
    **{
        f.__name__: Helper(f, same_rows)
        for f in (r.substr, r.nchar, r.toupper, r.tolower, r.trimws, r.str_pad)
    },
    "substring": Form(
        "text first last=1000000", "r.substr({text}, {first}, {last})", carry=same_rows
    ),
}

_DATES: dict[str, Rule] = {
    "as.Date": Helper(r.as_date, same_rows),
    "format": Form("x format", "r.format_date({x}, {format})", _VECTORS, same_rows),
    "year": Helper(r.year, same_rows),
    "month": Helper(r.month, same_rows),
}

_TABLE_FUNCTIONS: dict[str, Rule] = {
    "nrow": Form("x", "len({x})", of=_GRIDS),
    "NROW": Form("x", "len({x})", of=(*_GRIDS, "vector")),
    "ncol": Form("x", "{x:atom}.shape[1]", of=_GRIDS),
    "dim": Form("x", "pd.Series({x:atom}.shape)", of=_GRIDS),
    **dict.fromkeys(("names", "colnames"), Helper(r.names, of=(*TABLES, "vector", "list"))),
    "setNames": Form("object nm", "r.set_names({object}, {nm})"),
    **dict.fromkeys(("row.names", "rownames"), _row_names),
    "head": first_of(
        Form("x n=6", "{x:atom}.head({n:int})", TABLES, _other_rows),
        Form("x n=6", "{x:series}.head({n:int})", _VECTORS),
    ),
    "merge": _merge,
    "rbind": Helper(r.rbind, _other_rows),
    "bind_rows": first_of(
        Helper(r.bind_rows, _other_rows, of=TABLES),
        Form("x", "r.bind_rows(*r.members({x}))", ("list",), _other_rows),
    ),
    "na.omit": Helper(r.na_omit, _other_rows),
    "complete.cases": Helper(r.complete_cases),
    **dict.fromkeys(("as.data.frame", "as_tibble"), _as_table),
    "as.matrix": first_of(
        _distance_matrix,
        Form("x", "{x:atom}.astype(float)", ("table",), plain_table),
        Form("x", "{x:as_is}", ("matrix", "vector")),
    ),
    "matrix": Helper(r.matrix),
    "diag": first_of(
        Form("x", "np.eye({x:int})", ("scalar",)), Form("x", "np.diag({x})", ("matrix",))
    ),
    "t": first_of(
        Form("x", "{x:atom}.T", of=("matrix", "table")),
        Form("x", "np.asarray({x})[None, :]", of=("vector",)),
    ),
    "expand.grid": lambda call, scope: scope.code(f"r.expand_grid({_list(call, scope).text})"),
    "summary": first_of(
        _summary_of_model,
        Helper(r.summary, of=("vector",)),
        Form(
            "object Nagelkerke=False zstats=False short=False",
            "{object}",
            of=("nb", "listw", "fit", "other"),
        ),
    ),
}

_MAPS: dict[str, Rule] = {
    **dict.fromkeys(
        ("st_geometry", "geometry"), Form("obj", "{obj:atom}.geometry", _SHAPES, same_rows)
    ),
    "st_centroid": _centroid,
    "as_dgRMatrix_listw": Form("listw", "{listw}", of=("listw",)),
    **{
        f.__name__: Helper(f, same_rows, of=_SHAPES)
        for f in (r.st_make_valid, r.st_area, r.st_point_on_surface)
    },
    "st_intersects": _on_plane_or_sphere(Helper(r.st_intersects, of=_SHAPES)),
    "st_filter": _on_plane_or_sphere(Helper(r.st_filter, _other_rows, of=("map",))),
    "st_join": _on_plane_or_sphere(Helper(r.st_join, _other_rows, of=("map",))),
    "st_distance": Helper(r.st_distance, of=_SHAPES),
    "gCentroid": Form(
        "spgeom byid", "r.st_as_sf({spgeom:atom}.geometry.centroid)", _SHAPES, same_rows
    ),
    "st_coordinates": Helper(r.st_coordinates, of=_SHAPES),
    "coordinates": Helper(r.coordinates, of=_SHAPES),
    **dict.fromkeys(
        ("st_transform", "spTransform"),
        first_of(
            Form("x crs", "{x:atom}.to_crs({crs})", _SHAPES, same_rows),
            Form("x CRSobj", "{x:atom}.to_crs({CRSobj})", _SHAPES, same_rows),
        ),
    ),
    "st_set_crs": Form(
        "x value", "{x:atom}.set_crs({value}, allow_override=True)", _SHAPES, same_rows
    ),
    **dict.fromkeys(
        ("st_crs", "proj4string"),
        first_of(Form("x", "{x:atom}.crs", _SHAPES), Form("x", "{x}", ("scalar",))),
    ),
    "CRS": Form("projargs", "{projargs}"),
    **dict.fromkeys(
        ("st_as_sf", "st_sf"), Helper(r.st_as_sf, lambda traits: replace(traits, is_sp=False))
    ),
    "st_drop_geometry": Helper(r.st_drop_geometry, same_rows),
    "st_set_geometry": Form("x value", "r.st_set_geometry({x}, {value})", TABLES, same_rows),
    "st_is_empty": Form(
        "x", "({x:atom}.geometry.is_empty | {x:atom}.geometry.isna())", _SHAPES, same_rows
    ),
    **dict.fromkeys(("as", "as_Spatial"), _as),
}

VOCABULARY: dict[str, Rule] = (
    _NUMBERS | _VECTOR_FUNCTIONS | _TEXT | _DATES | _TABLE_FUNCTIONS | _MAPS
)
