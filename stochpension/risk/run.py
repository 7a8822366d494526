"""The main job: a study in, results out."""

import hashlib
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from stochpension.engine.blocks import Draws, Runner
from stochpension.engine.membership import plan_membership
from stochpension.engine.model import Model, prepare
from stochpension.engine.pool.model import Fund
from stochpension.engine.pool.settings import default_base
from stochpension.engine.valuation.model import Valuer
from stochpension.errors import InputError, warn
from stochpension.risk.checks import fit_dataset, model_checks
from stochpension.risk.divisors import Variants, divisor_analysis
from stochpension.risk.fans import fan_groups
from stochpension.risk.intervals import describe_interval
from stochpension.risk.membership import membership_summary
from stochpension.risk.pool import pool_summary
from stochpension.risk.precision import value_members
from stochpension.risk.results import RESULTS_FORMAT, Results
from stochpension.risk.valuations import parallelogram, valuation_summary
from stochpension.study import Study
from stochpension.textfile import read_bytes
from stochpension.version import __version__

T = TypeVar("T")
_SCHEME_FILES = {"population.file", "valuation.enterprise_file", "valuation.public_file", "valuation.residents_file"}


def run_study(study: Study, runner: Runner) -> Results:
    model = prepare(study)
    membership = plan_membership(model) if study.membership.file else None
    variants = Variants.of(model)
    fund = _if_it_fits(model, Fund.of, "the pooled fund") if study.pool.enabled else None
    valuer = _if_it_fits(model, Valuer.of, "the valuations") if study.valuation.enabled else None
    model, draws, members = value_members(model, runner)
    simulation = model.study.simulation
    sample = simulation.but(scenarios=min(simulation.scenarios, simulation.section_scenarios))
    summary = header(model) | divisor_analysis(model, variants, members, draws, sample, runner)
    groups = {"posterior": _dataset(draws, member=[plan.name for plan in model.plans]), **fan_groups(model, runner)}
    summary["membership"] = None
    if membership:
        summary["membership"], totals, groups["membership_rows"] = membership_summary(model, *membership, runner)
        groups["membership"] = _dataset(totals)
    assumptions, summary["pool"] = model.assumptions, None
    if fund:
        summary["pool"], pool_draws = pool_summary(fund, vars(variants), sample, runner)
        groups["pool"] = _dataset(pool_draws)
    if fund or valuer:
        assumptions += model.pool_assumptions
    summary["valuations"] = None
    if valuer:
        valuations, present_values = valuation_summary(valuer, runner)
        summary |= valuations
        groups |= {"valuations": _dataset(present_values), "parallelogram": parallelogram(valuer)}
        assumptions += model.valuation_assumptions
    summary["checks"] = model_checks(model, fund, runner) if study.checks.enabled else None
    for fits in list(model.generator.mortality.built.fits.values())[:1]:
        groups |= {f"fit_{sex}": fit_dataset(fit, fits.common) for sex, fit in fits.by_sex.items()}
    summary["assumptions"] = [row.as_json() for row in assumptions]
    return Results(model.study, summary, groups)


def run_divisors(study: Study, runner: Runner) -> dict[str, Any]:
    model = prepare(study)
    variants = Variants.of(model)
    model, draws, members = value_members(model, runner)
    return header(model) | divisor_analysis(model, variants, members, draws, model.study.simulation, runner)


def run_pool(study: Study, runner: Runner) -> dict[str, Any]:
    model = prepare(study)
    summary = pool_summary(Fund.of(model), vars(Variants.of(model)), model.study.simulation, runner)[0]
    return header(model) | summary | {"assumptions": [row.as_json() for row in model.pool_assumptions]}


def run_valuations(study: Study, runner: Runner) -> dict[str, Any]:
    model = prepare(study)
    assumptions = [row.as_json() for row in model.valuation_assumptions]
    return header(model) | valuation_summary(Valuer.of(model), runner)[0] | {"assumptions": assumptions}


def _if_it_fits(model: Model, build: Callable[[Model], T], name: str) -> T | None:
    """A study about its members alone may have a start year or a life table that cannot carry a whole scheme."""
    try:
        return build(model)
    except InputError as error:
        if model.study.pool.base != default_base() or set(model.study.files()) & _SCHEME_FILES:
            raise
        warn(f"the report leaves out {name}: {error}")
        return None


def header(model: Model) -> dict[str, Any]:
    """What every JSON result starts with: enough to read it and to repeat it."""
    simulation = model.study.simulation
    return {
        "format": RESULTS_FORMAT,
        "version": __version__,
        "scenarios": simulation.scenarios,
        "seed": simulation.seed,
        "antithetic": simulation.antithetic,
        "start_year": simulation.start_year,
        "interval": describe_interval(simulation.interval),
        "inputs": {key: hashlib.sha256(read_bytes(path)).hexdigest() for key, path in model.study.files().items()},
    }


def _dataset(draws: Draws, **labels: list[str]) -> xr.Dataset:
    """Laid out as arviz expects: independent scenarios are the draws of one chain."""
    count = next(iter(draws.values())).shape[-1]
    return xr.Dataset(
        {name.replace(".", "_"): (("chain", "draw", *labels), rows.T[None]) for name, rows in draws.items()},
        {"chain": [0], "draw": np.arange(count), **labels},
    )
