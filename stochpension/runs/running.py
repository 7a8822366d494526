"""The main job: a study in, results out."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial, wraps
from typing import Any, TypeVar

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from stochpension.account.fans import member_fans
from stochpension.account.model import Accounts
from stochpension.account.precision import DETAIL_SCENARIOS, beside_draws, value_members
from stochpension.account.variants import Variants
from stochpension.checks.drivers import driver_groups
from stochpension.checks.section import model_checks
from stochpension.divisors.section import divisor_analysis
from stochpension.engine.blocks import LONG, Draws, Runner
from stochpension.errors import InputError, warn, warnings_held
from stochpension.membership.rows import Entry, plan_membership
from stochpension.membership.section import membership_summary
from stochpension.pool.fund import Fund
from stochpension.pool.section import pool_summary
from stochpension.pool.settings import default_base, pool_assumptions
from stochpension.results.summary import RESULTS_FORMAT, Results
from stochpension.risk.intervals import describe_interval
from stochpension.runs.preparing import prepare, prepare_variants
from stochpension.scenarios.generator import Generator
from stochpension.scenarios.seeds import BLOCK_SIZE
from stochpension.scenarios.world import World
from stochpension.study import Study
from stochpension.study.schema import Simulation
from stochpension.text.files import read_bytes
from stochpension.valuation.section import parallelogram, valuation_summary
from stochpension.valuation.settings import valuation_assumptions
from stochpension.valuation.valuer import Valuer
from stochpension.version import __version__

T = TypeVar("T")
Membership = tuple[list[Entry], Generator]
_SCHEME_FILES = {"population.file", "valuation.enterprise_file", "valuation.public_file", "valuation.residents_file"}


def one_blas_thread(job: Callable[[Study, Runner], T]) -> Callable[[Study, Runner], T]:
    """The matrices are small, and BLAS's own threads would only fight the workers."""

    @wraps(job)
    def limited(study: Study, runner: Runner) -> T:
        with threadpool_limits(1):
            return job(study, runner)

    return limited


@dataclass
class _Part:
    """What one section adds to the results."""

    summary: dict[str, Any]
    groups: dict[str, xr.Dataset] = field(default_factory=dict)


def prepare_sections(study: Study) -> tuple[Accounts, Membership | None, Variants, Fund | None, Valuer | None]:
    """Reads every file and finds every mistake, before anything is simulated."""
    model = prepare(study)
    return (
        model,
        plan_membership(model) if study.membership.file else None,
        prepare_variants(model),
        _if_it_fits(model, Fund.of, "the pooled fund") if study.pool.enabled else None,
        _if_it_fits(model, Valuer.of, "the valuations") if study.valuation.enabled else None,
    )


@one_blas_thread
def run_study(study: Study, runner: Runner) -> Results:
    model, membership, variants, fund, valuer = prepare_sections(study)
    model, draws, members = value_members(model, runner)
    simulation = model.study.simulation
    if simulation != study.simulation:  # a precision added scenarios, and the saved study must repeat every section
        with warnings_held():
            _, membership, variants, fund, valuer = prepare_sections(model.study)
    sample = simulation.at_most(simulation.section_scenarios)
    # Long stages run alone, since they have the checkpoints and the cluster.
    parts = [_membership(model, *membership, runner)] if membership else []
    local = replace(beside_draws(runner, simulation), checkpoints=None, cluster=None)
    sections: list[Callable[[], _Part]] = [
        *([partial(_pool, fund, variants, sample, local)] if fund and sample.scenarios < LONG * BLOCK_SIZE else []),
        lambda: _Part(divisor_analysis(model, variants, members, draws, sample, local)),
        *([partial(_valuations, valuer, local)] if valuer else []),
        *([lambda: _Part({"checks": model_checks(model, fund, local)})] if study.checks.enabled else []),
        lambda: _Part({}, member_fans(model, local) | driver_groups(model.generator, simulation, local)),
    ]
    if fund and sample.scenarios >= LONG * BLOCK_SIZE:
        parts.append(_pool(fund, variants, sample, runner))
    summary = header(model) | dict.fromkeys(("members", "membership", "pool", "valuations", "checks"))
    summary["detail_scenarios"] = min(simulation.scenarios, DETAIL_SCENARIOS)
    groups = _member_groups(model, draws)
    # Beside the draws of a large run, memory matters more than the seconds that sections gain side by side.
    for part in parts + (runner if simulation.scenarios <= DETAIL_SCENARIOS else Runner(1)).side_by_side(sections):
        summary |= part.summary
        groups |= part.groups
    assumptions = (
        [*model.world.assumptions, *model.assumptions]
        + (pool_assumptions(model.study) if fund or valuer else [])
        + (valuation_assumptions(model.study) if valuer else [])
    )
    return Results(model.study, summary | {"assumptions": [row.as_json() for row in assumptions]}, groups)


def _member_groups(model: Accounts, draws: Draws) -> dict[str, xr.Dataset]:
    groups: dict[str, Draws] = {}
    for name, rows in draws.items():
        is_whole = rows.shape[-1] == model.study.simulation.scenarios
        groups.setdefault("posterior" if is_whole else "details", {})[name] = rows
    return {name: _dataset(group, member=[plan.name for plan in model.plans]) for name, group in groups.items()}


def _membership(model: Accounts, entries: list[Entry], generator: Generator, runner: Runner) -> _Part:
    summary, totals, rows = membership_summary(model, entries, generator, runner)
    return _Part({"membership": summary}, {"membership": _dataset(totals), "membership_rows": rows})


def _pool(fund: Fund, variants: Variants, sample: Simulation, runner: Runner) -> _Part:
    summary, draws = pool_summary(fund, vars(variants), sample, runner)
    return _Part({"pool": summary}, {"pool": _dataset(draws)})


def _valuations(valuer: Valuer, runner: Runner) -> _Part:
    summary, draws = valuation_summary(valuer, runner)
    return _Part(summary, {"valuations": _dataset(draws), "parallelogram": parallelogram(valuer)})


@one_blas_thread
def run_divisors(study: Study, runner: Runner) -> dict[str, Any]:
    model = prepare(study)
    variants = prepare_variants(model)
    model, draws, members = value_members(model, runner)
    return header(model) | divisor_analysis(model, variants, members, draws, model.study.simulation, runner)


@one_blas_thread
def run_pool(study: Study, runner: Runner) -> dict[str, Any]:
    model = prepare(study)
    summary = pool_summary(Fund.of(model.world), vars(prepare_variants(model)), model.study.simulation, runner)[0]
    return header(model) | summary | {"assumptions": [row.as_json() for row in pool_assumptions(model.study)]}


@one_blas_thread
def run_valuations(study: Study, runner: Runner) -> dict[str, Any]:
    model = prepare(study)
    assumptions = [row.as_json() for row in valuation_assumptions(model.study)]
    return header(model) | valuation_summary(Valuer.of(model.world), runner)[0] | {"assumptions": assumptions}


def _if_it_fits(model: Accounts, build: Callable[[World], T], name: str) -> T | None:
    """A study about its members alone may have a start year or a life table that cannot carry a whole scheme."""
    try:
        return build(model.world)
    except InputError as error:
        if model.study.pool.base != default_base() or set(model.study.files()) & _SCHEME_FILES:
            raise
        warn(f"the report leaves out {name}: {error}")
        return None


def header(model: Accounts) -> dict[str, Any]:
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
