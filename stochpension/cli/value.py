"""The command on liabilities and fiscal burdens."""

from typing import Annotated

import typer

from stochpension.cli.language import voice
from stochpension.cli.output import Json, progress_bar, show
from stochpension.cli.studies import Jobs, Reforms, Scenarios, Seed, StudyFile, listed


def value(
    study: StudyFile = None,
    discount_rate: Annotated[
        str | None, typer.Option(help="In place of each scenario's return.", metavar="RATE")
    ] = None,
    reforms: Reforms = None,
    scenarios: Scenarios = None,
    seed: Seed = None,
    jobs: Jobs = -1,
    as_json: Json = False,
) -> None:
    """Value the schemes' accrued liabilities and fiscal burdens.

    Example: stochpension value --discount-rate 4% --scenarios 1000
    """
    from stochpension.api.opening import open_study
    from stochpension.engine.blocks import Runner
    from stochpension.report.sections.valuation import tables
    from stochpension.runs.running import run_valuations

    opened = open_study(study, scenarios, seed).with_options(
        "valuation", discount_rate=discount_rate, scenarios=scenarios
    )
    if reforms:
        opened = opened.with_options("compare", reforms=listed(reforms), stresses=[], valued=True)
    with progress_bar() as progress:
        summary = run_valuations(opened, Runner(jobs, progress))
    say = voice()
    show(
        as_json,
        summary.document,
        *(
            table(summary, say)
            for table in (tables.first_year_table, tables.elasticity_table, tables.values_table, tables.measures_table)
        ),
        *([changes] if (changes := tables.valued_reforms_table(summary, say)).rows else []),
    )
