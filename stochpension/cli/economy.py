"""The command on the economic model."""

from pathlib import Path
from typing import Annotated

import typer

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
    from stochpension.api import open_study
    from stochpension.checks.section import economy_backtests, economy_fits
    from stochpension.report.check_tables import economy_backtest_table, economy_fit_table
    from stochpension.report.voice import Voice
    from stochpension.runs.preparing import prepare
    from stochpension.scenarios.export import write_scenarios

    model = prepare(open_study(study, scenarios, seed))
    fitted, simulation, say = model.generator.economy, model.study.simulation, Voice()
    result = {
        "fits": economy_fits(fitted),
        "backtests": economy_backtests(fitted, model.study.checks.scenarios, simulation.seed),
    }
    if export:
        with creating(export) as file:
            write_scenarios(file, model.generator, simulation)
    tables = (economy_fit_table(result["fits"], say), economy_backtest_table(result["backtests"], say))
    show(as_json, result, *tables, *([f"Wrote {export}."] if export else []))
