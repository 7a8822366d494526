"""Commands on mortality data."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stochpension.cli.files import ReadingOptions, reads_files
from stochpension.cli.output import Json, creating, option, show
from stochpension.errors import InputError, suggest, warn
from stochpension.report.document import Table
from stochpension.text.parsing import parse_range, plain

if TYPE_CHECKING:
    from stochpension.mortality.fitting import MortalityFit
    from stochpension.readers.mortality import MortalityFile
    from stochpension.study.fields import Source

Files = Annotated[
    list[Path] | None,
    typer.Argument(help="Deaths and exposures, mx or qx, by age. The default is the UN's rates for China."),
]
Sex = Annotated[str | None, typer.Option(help="male, female or both.")]
Area = Annotated[str | None, typer.Option(help="A value of the area column; urban adds city and town.")]
Ages = Annotated[str | None, typer.Option(help="Such as 55-89.", metavar="RANGE")]
Years = Annotated[str | None, typer.Option(help="Such as 1961-2011.", metavar="RANGE")]
MODELS = ("lc", "lc-svd", "cbd", "apc", "rh", "rh-detrended", "m7", "plat", "plat-reduced")
Clip = Annotated[
    int, typer.Option(help="Give no weight to this many of the oldest and youngest cohorts.", min=0, max=20)
]


@reads_files
def lifetable(
    reading: ReadingOptions,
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
    if cohort is not None and close:
        raise InputError("a cohort table is always closed to 110. Leave out --close.")
    file = _read(reading.sources(files))
    years, shown = None if year is None else (year, year), _span("ages", ages)
    data = file.population(sex, area, years, shown)
    if shown and cohort is None and not close:  # older ages still count towards life expectancy
        table, note = period_table(file.population(sex, area, years).from_age(shown[0]))
        table = table[table.age <= shown[1]]
    else:
        table, note = period_table(data, close) if cohort is None else cohort_table(data, cohort)
    rows = [[str(row.age), f"{row.qx:.6f}", f"{row.lx:,.0f}", f"{row.ex:.2f}"] for row in table.itertuples()]
    result = {"note": note, "rows": table.to_dict("records")}
    show(as_json, result, Table("Life table", ["age", "qx", "lx", "ex"], rows, note, 0))


@reads_files
def fit(
    reading: ReadingOptions,
    files: Files = None,
    model: Annotated[str, typer.Option(help=f"{', '.join(MODELS)}; or all, to compare them.")] = "lc",
    sex: Sex = None,
    area: Area = None,
    ages: Ages = None,
    years: Years = None,
    clip: Clip = 0,
    plots: Annotated[Path | None, typer.Option(help="A new HTML file for the residuals and parameters.")] = None,
    as_json: Json = False,
) -> None:
    """Fit a mortality model.

    Example: stochpension fit --sex male --model plat --ages 55-89 --years 2000-2019
    """
    from stochpension.mortality.fitting import fit_model

    if (model := plain(model).lower()) not in (*MODELS, "all"):
        raise InputError(f"--model: '{model}' is not a model. {suggest(model, MODELS)}")
    if plots and model == "all":
        raise InputError("--plots shows one model. Choose it with --model.")
    file = _read(reading.sources(files))
    data = file.population(sex, area, _span("years", years), _span("ages", ages))
    if data.deaths is None and model != "lc-svd":
        warn(
            f"{data.source}: without exposures, cells are weighted as in a stationary population, and there is no "
            "likelihood."
        )
    fits = [
        fit_model(data, name, clip)
        for name in ([each for each in MODELS if each != "lc-svd"] if model == "all" else [model])
    ]
    results = [_described(each) for each in fits]
    for result in results:
        if not result["converged"]:
            warn(f"the {result['model']} fit has not converged, so its figures cannot be trusted.")
    if plots:
        _write_plots(plots, fits[0], sex or "both")
    keys = ("log_likelihood", "deviance", "aic", "bic")
    rows = [
        [
            each["model"],
            *("–" if each[key] is None else f"{each[key]:,.2f}" for key in keys),
            str(each["parameters"]),
            "yes" if each["converged"] else "no",
        ]
        for each in results
    ]
    title = f"Ages {data.ages[0]}-{data.ages[-1]}, years {data.years[0]}-{data.years[-1]}"
    table = Table(title, ["Model", "Log-likelihood", "Deviance", "AIC", "BIC", "Parameters", "Converged"], rows)
    show(as_json, {"fits": results} if model == "all" else results[0], table)


@reads_files
def backtest(
    reading: ReadingOptions,
    files: Files = None,
    model: Annotated[
        str | None, typer.Option(help="As for fit, or lc-filtered or li-lee. The default is a run's.")
    ] = None,
    sex: Sex = None,
    area: Area = None,
    ages: Ages = None,
    years: Years = None,
    clip: Clip = 0,
    min_years: Annotated[int | None, typer.Option(help="Fitted years before the first forecast.", min=3)] = None,
    scenarios: Annotated[int, typer.Option(help="For each forecast.", min=20, max=20_000)] = 1000,
    seed: Annotated[int, typer.Option(help="The random seed.", min=0)] = 1,
    as_json: Json = False,
) -> None:
    """Forecast from each past year, and score the bands against what followed.

    Example: stochpension backtest --min-years 14
    """
    from stochpension.checks.section import compared_backtest, economy_backtests
    from stochpension.economy.resolve import resolve_economy
    from stochpension.mortality.backtest import MEASURES
    from stochpension.mortality.resolve import completed
    from stochpension.report.sections.checks.tables import backtest_table, economy_backtest_table
    from stochpension.report.voice import Voice
    from stochpension.study import Study

    data = _read(reading.sources(files))
    study, say = Study(), Voice()
    if data.years is None:
        raise InputError(f"{data.source}: one table is too few years for a backtest. Give a file with a 'year' column.")
    chosen = study.with_options(
        "mortality", model=model, area=area, ages=ages, years=years or data.years, clip=clip or None
    ).mortality
    if chosen.model == "static":
        raise InputError("--model: a static table forecasts nothing. Choose another.")
    settings, _, populations = completed(chosen, data, sex)
    result = compared_backtest(settings, populations, scenarios, seed, min_years)
    if result.failed_origins:
        warn(
            f"the model could not be fitted up to {', '.join(map(str, result.failed_origins))}; these origins are "
            "left out."
        )
    if result.fallback_origins:
        warn(f"up to {', '.join(map(str, result.fallback_origins))} the model was fitted by a simpler route.")
    economy = economy_backtests(resolve_economy(study.economy, study.simulation.start_year)[0], scenarios, seed)
    tables = [replace(backtest_table({result.model: result}, say, each), note="") for each in MEASURES]
    show(as_json, result.as_json() | {"economy": economy}, *tables, economy_backtest_table(economy, say))


def _described(fitted: "MortalityFit") -> dict[str, Any]:
    from stochpension.mortality.indices import random_walk

    estimates, data = fitted.estimates, fitted.data
    walk = random_walk(estimates.kt[0], fitted.cells.years)
    arrays = {
        "ages": data.ages,
        "years": data.years,
        "ax": estimates.ax,
        "bx": estimates.bx.T.squeeze(),
        "kt": estimates.kt.squeeze(),
        "gc": estimates.gc,
    }
    return {
        "model": fitted.model,
        **fitted.statistics(),
        "parameters": fitted.parameters,
        "observations": int((fitted.cells.weight > 0).sum()),
        "converged": fitted.converged,
        "drift": walk.central.item(0),
        "innovation_variance": walk.sd**2,
        **{name: values.tolist() for name, values in arrays.items() if values is not None},
    }


def _write_plots(path: Path, fitted: "MortalityFit", sex: str) -> None:
    from stochpension.checks.drivers import fit_dataset
    from stochpension.report.document import Section
    from stochpension.report.page import render_page
    from stochpension.report.sections.checks.fits import fit_charts
    from stochpension.report.voice import Voice

    section = Section("fit", fitted.model, fit_charts({sex: fit_dataset(fitted)}, Voice()))
    with creating(path) as file:
        file.write(render_page([section], Voice(), "Mortality fit", fitted.data.source))


def _read(files: list["Source"]) -> "MortalityFile":
    from stochpension.china.mortality import death_rates
    from stochpension.readers.mortality import read_mortality

    return read_mortality(files) if files else death_rates()


def _span(name: str, text: str | None) -> tuple[int, int] | None:
    return None if text is None else option(name, parse_range, text)
