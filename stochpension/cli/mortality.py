"""Commands on mortality data."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stochpension.cli.output import Json, facts, option, show
from stochpension.errors import InputError, suggest, warn
from stochpension.months import parse_range
from stochpension.report.document import Table

if TYPE_CHECKING:
    from stochpension.readers.mortality import MortalityFile

Files = Annotated[
    list[Path] | None,
    typer.Argument(help="Deaths and exposures, mx or qx, by age. The default is the UN's rates for China."),
]
Sex = Annotated[str | None, typer.Option(help="male, female or both.")]
Area = Annotated[str | None, typer.Option(help="A value of the area column; urban adds city and town.")]
Ages = Annotated[str | None, typer.Option(help="Such as 55-89.", metavar="RANGE")]
Years = Annotated[str | None, typer.Option(help="Such as 1961-2011.", metavar="RANGE")]
MODELS = ("lc", "lc-svd")


def lifetable(
    files: Files = None,
    sex: Sex = None,
    year: Annotated[int | None, typer.Option(help="The year of a period table.")] = None,
    area: Area = None,
    ages: Ages = None,
    cohort: Annotated[int | None, typer.Option(help="A birth year, for its cohort table.")] = None,
    close: Annotated[
        bool, typer.Option("--close", help="Replace the open last age by a Kannisto curve to 110.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Make a period or cohort life table.

    Example: stochpension lifetable --sex male --year 2019
    """
    from stochpension.mortality.tables import cohort_table, period_table

    if cohort is not None and year is not None:
        raise InputError("give --year for a period table or --cohort for a cohort table, not both.")
    data = _read(files).population(sex, area, None if year is None else (year, year), _span("ages", ages))
    table, note = period_table(data, close) if cohort is None else cohort_table(data, cohort)
    rows = [[str(row.age), f"{row.qx:.6f}", f"{row.lx:,.0f}", f"{row.ex:.2f}"] for row in table.itertuples()]
    result = {"note": note, "rows": table.to_dict("records")}
    show(as_json, result, Table("Life table", ["age", "qx", "lx", "ex"], rows, note, 0))


def fit(
    files: Files = None,
    model: Annotated[
        str | None, typer.Option(help=f"{', '.join(MODELS)}. The default is lc, or lc-svd for rates.")
    ] = None,
    sex: Sex = None,
    area: Area = None,
    ages: Ages = None,
    years: Years = None,
    as_json: Json = False,
) -> None:
    """Fit a mortality model.

    Example: stochpension fit --sex male --model lc-svd --ages 0-99 --years 2000-2019
    """
    from stochpension.mortality.lee_carter import fit_lee_carter
    from stochpension.mortality.walk import RandomWalk

    if model is not None and model.lower() not in MODELS:
        raise InputError(f"--model: '{model}' is not a model. {suggest(model, MODELS)}")
    data = _read(files).population(sex, area, _span("years", years), _span("ages", ages))
    fitted = fit_lee_carter(data, (model or ("lc-svd" if data.deaths is None else "lc")).lower())
    if not fitted.converged:
        warn("the fit has not converged, so its figures cannot be trusted.")
    walk = RandomWalk.fit(fitted.kt[None])
    figures = {
        "log_likelihood": fitted.log_likelihood,
        "deviance": fitted.deviance,
        "parameters": fitted.parameters,
        "converged": fitted.converged,
        "drift": walk.drift.item(),
        "innovation_variance": walk.covariance.item(),
    }
    arrays = {"ages": data.ages, "years": data.years, "ax": fitted.ax, "bx": fitted.bx, "kt": fitted.kt}
    rows = {
        name.replace("_", " ").capitalize(): f"{value:,.4f}" if isinstance(value, float) else value
        for name, value in figures.items()
        if value is not None
    }
    title = f"{fitted.model}, ages {data.ages[0]}-{data.ages[-1]}, years {data.years[0]}-{data.years[-1]}"
    result = {"model": fitted.model} | figures | {name: values.tolist() for name, values in arrays.items()}
    show(as_json, result, facts(title, rows))


def _read(files: list[Path] | None) -> "MortalityFile":
    from stochpension.china.mortality import death_rates
    from stochpension.readers.mortality import read_mortality

    return read_mortality(files) if files else death_rates()


def _span(name: str, text: str | None) -> tuple[int, int] | None:
    return None if text is None else option(name, parse_range, text)
