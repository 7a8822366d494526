"""The command on the economic model."""

from pathlib import Path
from typing import Annotated

import typer

from stochpension.cli.language import voice
from stochpension.cli.output import Json, creating, show
from stochpension.cli.studies import Scenarios, Seed, StudyFile


def economy(
    study: StudyFile = None,
    export: Annotated[Path | None, typer.Option(help="A new CSV file for the scenarios' rates.")] = None,
    scenarios: Scenarios = None,
    seed: Seed = None,
    as_json: Json = False,
) -> None:
    """Fit and check the economic model, and export its scenarios.

    Example: stochpension economy --export scenarios.csv --scenarios 1000
    """
    from stochpension.api.opening import open_study
    from stochpension.checks.section import economy_backtests, economy_fits
    from stochpension.economy.backtest import backtest_wages
    from stochpension.report.sections.checks.tables import (
        economy_backtest_table,
        economy_fit_table,
        wage_backtest_table,
    )
    from stochpension.scenarios.export import write_scenarios
    from stochpension.scenarios.world import World
    from stochpension.study.economy import Process

    world = World.of(open_study(study, scenarios, seed))
    fitted, simulation, say = world.economy, world.study.simulation, voice()
    fits, backtests = economy_fits(fitted), economy_backtests(fitted, world.study.checks.scenarios, simulation.seed)
    models = {"moving_mean": Process(), "one_mean": Process(order=1)}
    wages = {name: backtest_wages(each, world.study.checks.scenarios, simulation.seed) for name, each in models.items()}
    if export:
        with creating(export) as file:
            write_scenarios(file, world.generator, simulation)
    tables = (economy_fit_table(fits, say), economy_backtest_table(backtests, say), wage_backtest_table(wages, say))
    show(
        as_json,
        {"fits": fits, "backtests": backtests, "wage_backtests": wages},
        *tables,
        *([say("Wrote {file}.", file=export)] if export else []),
    )
