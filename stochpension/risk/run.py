"""The main job: a study in, results out."""

import hashlib
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from stochpension.engine.accounts import account_block
from stochpension.engine.blocks import Draws, Runner
from stochpension.engine.model import Model, prepare
from stochpension.risk.divisors import Variants, divisor_analysis
from stochpension.risk.fans import fan_groups
from stochpension.risk.intervals import describe_interval
from stochpension.risk.members import summarise_members
from stochpension.risk.results import RESULTS_FORMAT, Results
from stochpension.study import Study
from stochpension.textfile import read_bytes
from stochpension.version import __version__

MOST_CURVE_SCENARIOS = 20_000  # in a report; the divisor command uses them all


def run_study(study: Study, runner: Runner) -> Results:
    model = prepare(study)
    variants, simulation = Variants.of(model), model.study.simulation
    draws = runner.collect("Accounts", partial(account_block, model), simulation)
    curve_sample = simulation.but(scenarios=min(simulation.scenarios, MOST_CURVE_SCENARIOS))
    summary = header(model) | divisor_analysis(
        model, variants, summarise_members(model, draws), draws, curve_sample, runner
    )
    summary["assumptions"] = [row.as_json() for row in model.assumptions]
    return Results(model.study, summary, {"posterior": _posterior(model, draws), **fan_groups(model, runner)})


def run_divisors(study: Study, runner: Runner) -> dict[str, Any]:
    model = prepare(study)
    variants, simulation = Variants.of(model), model.study.simulation
    draws = runner.collect("Accounts", partial(account_block, model), simulation)
    return header(model) | divisor_analysis(model, variants, summarise_members(model, draws), draws, simulation, runner)


def header(model: Model) -> dict[str, Any]:
    """What every JSON result starts with: enough to read it and to repeat it."""
    simulation = model.study.simulation
    return {
        "format": RESULTS_FORMAT,
        "version": __version__,
        "scenarios": simulation.scenarios,
        "seed": simulation.seed,
        "start_year": simulation.start_year,
        "interval": describe_interval(simulation.interval),
        "inputs": {key: hashlib.sha256(read_bytes(path)).hexdigest() for key, path in model.study.files().items()},
    }


def _posterior(model: Model, draws: Draws) -> xr.Dataset:
    """Laid out as arviz expects: independent scenarios are the draws of one chain."""
    return xr.Dataset(
        {name.replace(".", "_"): (("chain", "draw", "member"), rows.T[None]) for name, rows in draws.items()},
        {
            "chain": [0],
            "draw": np.arange(model.study.simulation.scenarios),
            "member": [plan.name for plan in model.plans],
        },
    )
