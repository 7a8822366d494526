"""Commands on mortality data."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stochpension.api.arguments import MODELS
from stochpension.api.result import printed
from stochpension.cli.files import ReadingOptions, reads_files
from stochpension.cli.language import voice
from stochpension.cli.output import Json, creating, show
from stochpension.errors import InputError
from stochpension.report.commands.fits import fits_table
from stochpension.text.parsing import plain

if TYPE_CHECKING:
    from stochpension.api.fitting import FittedMortality

Files = Annotated[
    list[Path] | None,
    typer.Argument(help="Deaths and exposures, mx or qx, by age. The default is the UN's rates for China."),
]
Sex = Annotated[str | None, typer.Option(help="male, female or both.")]
Area = Annotated[str | None, typer.Option(help="A value of the area column; urban adds city and town.")]
Ages = Annotated[str | None, typer.Option(help="Such as 55-89.", metavar="RANGE")]
Years = Annotated[str | None, typer.Option(help="Such as 1961-2011.", metavar="RANGE")]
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
    from stochpension.api.life_tables import life_table

    data = reading.sources(files) or None
    result = life_table(data, sex=sex, year=year, cohort=cohort, ages=ages, area=area, close=close)
    show(as_json, result.summary, *printed(result, voice()))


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
    from stochpension.api.fitting import fit_models

    every = plain(model).lower() == "all"
    if plots and every:
        raise InputError("--plots shows one model. Choose it with --model.")
    models = [each for each in MODELS if each != "lc-svd"] if every else [model]
    fits = fit_models(reading.sources(files) or None, models, sex=sex, ages=ages, years=years, area=area, clip=clip)
    if plots:
        _write_plots(plots, fits[0])
    summaries = [each.summary for each in fits]
    show(as_json, {"fits": summaries} if every else summaries[0], fits_table(summaries, voice()))


@reads_files
def backtest(
    reading: ReadingOptions,
    files: Files = None,
    model: Annotated[
        str | None, typer.Option(help="As a study's mortality.model, but not static. The default is a run's.")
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
    from stochpension.api.backtesting import backtest_mortality

    result = backtest_mortality(
        reading.sources(files) or None,
        model,
        sex=sex,
        ages=ages,
        years=years,
        area=area,
        clip=clip,
        min_years=min_years,
        scenarios=scenarios,
        seed=seed,
    )
    show(as_json, result.summary, *printed(result, voice()))


def _write_plots(path: Path, fitted: "FittedMortality") -> None:
    from stochpension.api.fitting import diagnostic_charts, source_of
    from stochpension.report.document import Section
    from stochpension.report.page import render_page

    say = voice()
    section = Section("fit", fitted.model, diagnostic_charts(fitted, say))
    with creating(path) as file:
        file.write(render_page([section], say, say("Mortality fit"), source_of(fitted)))
