"""The command for regression."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.groups import with_groups
from arealstats.cli.outputs import Sink, plain_fields
from arealstats.cli.source import Linking, Source, Weighting
from arealstats.core.errors import InputError
from arealstats.io.analyses.calls import with_options_it_takes

if TYPE_CHECKING:
    import pandas as pd

    from arealstats import SpatialModel, Study, StudyRegression

_PICTURE_ENDINGS = (".png", ".pdf", ".svg")
_MODEL_FIELDS = (
    "method", "type", "nobs", "rho", "rho_se", "lambda_", "lambda_se", "sigma2", "loglik", "aic",
    "approximation", "aliased", "omitted", "cautions",
)  # fmt: skip
_MODEL_TESTS = ("lr_test", "wald_test", "residual_test")


@dataclass(frozen=True)
class RegressionSink(Sink):
    """Where a regression's results go, which may include a picture."""

    output: Annotated[
        Path | None,
        o.option(
            "Write each area's fitted value and residual to a .csv, .gpkg or .geojson file.",
            "--output",
            "-o",
        ),
    ] = None
    plot: Annotated[
        Path | None, o.option("Draw the residuals, and any impacts, in a .png, .pdf or .svg file.")
    ] = None

    def check(self, inputs: Iterable[Path], *other_endings: str) -> None:
        """Refuse a bad destination before the work starts."""
        from arealstats.core.files import check_output

        inputs = list(inputs)
        super().check(inputs, *other_endings)
        if self.plot is not None and (
            check_output(self.plot, inputs).suffix.lower() not in _PICTURE_ENDINGS
        ):
            raise InputError(f"cannot write {self.plot}: the name must end in .png, .pdf or .svg")

    def draw(self, found: "StudyRegression", study: "Study") -> None:
        """Draw the last model's residuals above its impacts, if a picture was asked for."""
        if self.plot is None:
            return
        from matplotlib.figure import Figure

        from arealstats.core.files import replacing
        from arealstats.plot.canvas import map_size
        from arealstats.plot.models import impacts_height

        fit, shapes = found.model or found.least_squares, study.geometry
        heights = [4.2 if shapes is None else map_size(shapes)[1] + 0.4]
        if found.impacts is not None:
            heights.append(impacts_height(len(found.impacts)))
        figure = Figure((7, sum(heights)), layout="constrained")
        panels = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
        residuals = ar.plot_residuals(fit, shapes, ax=panels[0].subplots())
        residuals.set_title(f"Residuals of {fit.method}")
        if found.impacts is not None:
            ar.plot_impacts(found.impacts, ax=panels[1].subplots())
        with replacing(self.plot) as draft:
            figure.savefig(draft, format=self.plot.suffix[1:].lower(), dpi=150, bbox_inches="tight")


def _rows(table: "pd.DataFrame | None") -> "pd.DataFrame | None":
    return None if table is None else table.reset_index()


def _model_record(model: "SpatialModel | None") -> dict[str, object] | None:
    """Return a fit as the JSON has it."""
    if model is None:
        return None
    record = {name.removesuffix("_"): getattr(model, name) for name in _MODEL_FIELDS}
    for name in _MODEL_TESTS:
        test = getattr(model, name)
        record[name] = None if test is None else plain_fields(test)
    return record | {"terms": _rows(model.to_frame())}


@with_groups
def regress(
    source: Source,
    formula: Annotated[
        str, typer.Argument(help='R\'s formula, in quotes: "y ~ a + log(b)".', show_default=False)
    ],
    linking: Linking,
    weighting: Weighting,
    sink: RegressionSink,
    model: Annotated[
        str | None,
        o.option(
            "Also fit lag, error, sac, slx or car (with --style B); or stsls or gm, the lag and "
            "error models by instruments and by moments."
        ),
    ] = None,
    durbin: Annotated[
        str | None,
        o.option('Add the spatial lags of all the regressors, or of "a + b".', metavar="all|TERMS"),
    ] = None,
    case_weights: Annotated[
        str | None, o.option("A column in inverse proportion to each area's variance.")
    ] = None,
    nsim: Annotated[int, o.option("The draws for the limits of the impacts; 0 for none.")] = 999,
    na_action: Annotated[
        str | None,
        o.option("fail, or omit. By default areas with missing values are omitted with a warning."),
    ] = None,
    seed: o.Seed = None,
) -> None:
    """Fit least squares, test its residuals, and fit the spatial --model that you name."""
    from arealstats.io.analyses.model_columns import variables_of

    sink.check(source.files + linking.files)
    study = source.read(variables=variables_of(formula, case_weights))
    sink.check(study.files)
    found = with_options_it_takes(
        ar.regress_study,
        study,
        formula,
        model=model,
        durbin=True if durbin == "all" else durbin,
        case_weights=case_weights,
        neighbours=linking.as_rule(),
        weights=weighting.as_rule(),
        nsim=nsim,
        na_action=na_action,
        seed=seed,
    )
    if sink.output is not None:
        sink.write(found.table, study.geometry)
    sink.draw(found, study)
    sink.show(
        study.read,
        found,
        formula=found.least_squares.formula,
        least_squares=_model_record(found.least_squares),
        moran=plain_fields(found.moran),
        score_tests=None if found.score_tests is None else _rows(found.score_tests.to_frame()),
        suggestion=found.suggestion,
        model=_model_record(found.model),
        impacts=_rows(found.impacts),
        areas=_rows(found.table.rename_axis("id")),
    )
