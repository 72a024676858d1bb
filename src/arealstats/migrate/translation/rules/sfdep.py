"""sfdep's functions, as the calls to spdep that they make."""

from __future__ import annotations

from arealstats.migrate.translation.rules.kinds import DOTS, Form, Rule, matched, table_of
from arealstats.migrate.translation.scopes import Expression, Scope, UntranslatableError, literal
from arealstats.migrate.translation.syntax import Call, word_of

_TWO_SIDED = 'alternative="two.sided"'
_DRAWS = "nsim={nsim}, alternative={alternative}, seed=stream"
_STAR = "ar.nb2listw(ar.include_self(r.as_nb({nb})), style={style}, zero_policy=True)"


def _style(call: Call, scope: Scope) -> str:
    """Return the style that R's weights had, which sfdep keeps in an attribute."""
    attempt = scope.attempt
    for step in attempt.statement.steps:
        if step.note.text("through") == f"sfdep::{call.function}" and step.trial is not None:
            listw = step.trial.arguments.get("listw", step.trial.arguments.get("x"))
            if (style := getattr(listw, "style", None)) is not None:
                return str(style)
    raise UntranslatableError(f"R's {call.function} made no call that is repeated")


def _test(parameters: str, text: str) -> Rule:
    """Make the rule of a function that starts with x, nb and wt, whose weights are ``{listw}``."""

    def rule(call: Call, scope: Scope) -> Expression:
        filled = text.replace("{listw}", "r.as_listw({nb}, {wt}, {style})")
        return Form(
            f"x nb wt {parameters}", filled.replace("{style}", literal(_style(call, scope)))
        )(call, scope)

    return rule


def _star_test(call: Call, scope: Scope) -> Expression:
    """Gi* adds each area to its own neighbours, unless the script has done that already."""
    nodes, _ = matched(call, ["x", "nb", DOTS])
    is_included = scope.code(f"r.as_nb({scope.translate(nodes['nb']).text})").value.self_included
    listw = "{listw}" if is_included else _STAR
    text = f"r.sfdep_table(ar.local_g_perm({{x}}, {listw}, {_DRAWS}))"
    return _test(f"nsim=499 {_TWO_SIDED}", text)(call, scope).then(
        '{}.rename(columns={"gi": "gi_star"})'
    )


def _local(function: str) -> str:
    return f"r.sfdep_table(ar.{function}({{x}}, {{listw}}, {_DRAWS}))"


def _local_c_test(call: Call, scope: Scope) -> Expression:
    """spdep simulates twice for a list of variables, and returns the second simulation."""
    nodes, _ = matched(call, ["x", DOTS])
    text = _local("local_c_perm")
    if isinstance(scope.translate(nodes["x"]).value, list):
        text = text.replace(
            "=stream", "=r.after_local_c_perm({x}, {listw}, nsim={nsim}, seed=stream)"
        )
    return _test(f"nsim=499 {_TWO_SIDED} scale=None", text)(call, scope)  # spdep ignores scale


def _unnest(call: Call, scope: Scope) -> Expression:
    table, node = table_of(call.operands[0], scope), call.operands[-1]
    name = word_of(node)
    if len(call.operands) != 2 or not table.value.columns.str.startswith(f"{name}.").any():
        raise UntranslatableError("no rule for unnest of a column that is not a table")
    return table.then(f"r.unnest({{}}, {literal(name)})")


SFDEP: dict[str, Rule] = {
    "st_contiguity": Form("geometry queen=True", "ar.poly2nb({geometry}, queen={queen})"),
    "st_knn": Form(
        "geometry k=1 symmetric=False",
        "ar.knn2nb(ar.knearneigh(r.st_point_on_surface({geometry}), k={k}), sym={symmetric})",
    ),
    "st_dist_band": Form(
        "geometry lower=0 upper",
        "ar.dnearneigh(r.st_point_on_surface({geometry}), {lower}, {upper})",
    ),
    "include_self": Form("nb", "ar.include_self(r.as_nb({nb}))"),
    "st_weights": Form(
        'nb style="W" allow_zero=None',
        "r.link_weights(ar.nb2listw(r.as_nb({nb}), style={style}, zero_policy={allow_zero}))",
    ),
    "st_lag": _test(
        "na_ok=False allow_zero=None",
        "ar.lag_listw({listw}, {x}, zero_policy={allow_zero}, naok={na_ok})",
    ),
    "global_moran": _test(
        "na_ok=False", "ar.moran({x}, {listw}, len({x}), ar.szero({listw}), naok={na_ok})"
    ),
    "global_moran_test": _test(
        'alternative="greater" randomization=True',
        "ar.moran_test({x}, {listw}, randomisation={randomization}, alternative={alternative})",
    ),
    "global_moran_perm": _test(
        f"{_TWO_SIDED} nsim=499", f"ar.moran_mc({{x}}, {{listw}}, {_DRAWS})"
    ),
    "global_c_test": _test(
        "randomization=True allow_zero=None",
        "ar.geary_test({x}, {listw}, randomisation={randomization}, zero_policy={allow_zero})",
    ),
    "global_c_perm": _test(
        'nsim=499 alternative="greater"', f"ar.geary_mc({{x}}, {{listw}}, {_DRAWS})"
    ),
    "global_g_test": _test(
        'alternative="greater" allow_zero=None',
        "ar.global_g_test({x}, {listw}, alternative={alternative}, zero_policy={allow_zero})",
    ),
    "local_moran": _test(f"{_TWO_SIDED} nsim=499 zero.policy=None", _local("localmoran_perm")),
    "local_g_perm": _test(f"nsim=499 {_TWO_SIDED}", _local("local_g_perm")),
    "local_c_perm": _local_c_test,
    "local_gstar_perm": _star_test,
    "unnest": _unnest,
}
