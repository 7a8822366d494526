"""The main job: a study in, results out."""

import hashlib
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from stochpension.engine.accounts import account_block
from stochpension.engine.blocks import Draws, Runner
from stochpension.engine.model import Model, prepare
from stochpension.risk.fans import fan_groups
from stochpension.risk.intervals import describe_interval, quantity
from stochpension.risk.members import profile, summarise_member
from stochpension.risk.results import RESULTS_FORMAT, Results
from stochpension.study import Study
from stochpension.textfile import read_bytes
from stochpension.version import __version__


def run_study(study: Study, runner: Runner) -> Results:
    model = prepare(study)
    simulation = model.study.simulation
    draws = runner.collect("Accounts", partial(account_block, model), simulation)
    summarise = partial(quantity, level=simulation.interval)
    members = {
        plan.name: profile(plan) | summarise_member({name: rows[place] for name, rows in draws.items()}, summarise)
        for place, plan in enumerate(model.plans)
    }
    summary = header(model) | {"members": members, "assumptions": [row.as_json() for row in model.assumptions]}
    return Results(model.study, summary, {"posterior": _posterior(model, draws), **fan_groups(model, runner)})


def header(model: Model) -> dict[str, Any]:
    """What every JSON result starts with: enough to read it and to repeat it."""
    simulation, file = model.study.simulation, model.study.mortality.file
    return {
        "format": RESULTS_FORMAT,
        "version": __version__,
        "scenarios": simulation.scenarios,
        "seed": simulation.seed,
        "start_year": simulation.start_year,
        "interval": describe_interval(simulation.interval),
        "inputs": {"mortality.file": hashlib.sha256(read_bytes(file)).hexdigest()} if file else {},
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
