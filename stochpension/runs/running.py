"""The main job: a study in, results out. And each subject alone, for its own command."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial, wraps
from pathlib import Path
from typing import TypeVar

from threadpoolctl import threadpool_limits

from stochpension.account.job import Groups, Job, Part
from stochpension.account.precision import DETAIL_SCENARIOS, Valued, beside_draws, value_members
from stochpension.divisors.section import divisor_summary
from stochpension.divisors.table import table_year
from stochpension.engine.blocks import Runner
from stochpension.engine.helper import Progress
from stochpension.errors import warnings_held
from stochpension.pool.fund import Fund
from stochpension.pool.section import pool_summary
from stochpension.pool.settings import pool_assumptions
from stochpension.pool.steering import steered
from stochpension.results.summary import NULL_IF_LEFT_OUT, RESULTS_FORMAT, Header, Summary
from stochpension.risk.intervals import describe_interval
from stochpension.runs.preparing import complete, prepare, prepare_jobs, prepare_variants
from stochpension.runs.sections import SECTIONS, RunSection
from stochpension.scenarios.world import World
from stochpension.study import Study
from stochpension.text.files import Snapshot, holding, read_once, snapshot
from stochpension.valuation.reforms import reformed_valuers
from stochpension.valuation.schemes import national_valuer, schemes_summary
from stochpension.valuation.section import valuation_summary
from stochpension.valuation.settings import valuation_assumptions
from stochpension.valuation.valuer import Valuer
from stochpension.version import __version__

T = TypeVar("T")


def as_a_job(job: Callable[[Study, Runner], T]) -> Callable[[Study, Runner], T]:
    """With each file read once, and one BLAS thread: the matrices are small, and more would only fight the workers."""

    @wraps(job)
    def limited(study: Study, runner: Runner) -> T:
        with read_once(study.files().values()), threadpool_limits(1):
            return job(study, runner)

    return limited


@as_a_job
def run_study(study: Study, runner: Runner) -> tuple[Study, Summary, Groups]:
    """Also gives the study with every default filled in."""
    aside = None
    if runner.helper:
        inputs, workers = {path: snapshot(path) for path in study.files().values()}, runner.workers // 2
        aside = runner.helper.submit(partial(_parts_aside, study, inputs, workers), runner.progress)
        runner = runner.at_most(runner.workers - workers)
    accounts = prepare(study)
    jobs = prepare_jobs(accounts)
    valued = value_members(accounts, runner)
    study = valued.accounts.study
    if study != accounts.study:  # a precision added scenarios, and the saved study must repeat every section
        with warnings_held():
            jobs = prepare_jobs(valued.accounts)
    found = _parts(
        {section: job for section, job in jobs.items() if not (aside and section.goes_aside)}, valued, runner
    )
    found |= aside.result() if aside else {}
    parts, assumptions = [found[place] for place in sorted(found)], list(accounts.world.assumptions)
    for job in jobs.values():
        assumptions += [row for row in job.assumptions if row not in assumptions]
    summary = Summary.of(header(study), [part.summary for part in parts if part.summary], assumptions)
    summary.document |= {key: summary.document.get(key) for key in NULL_IF_LEFT_OUT}
    return study, summary, {name: group for part in parts for name, group in part.groups.items()}


def _parts(jobs: Mapping[RunSection, Job], valued: Valued, runner: Runner) -> dict[int, Part]:
    """By their sections' places."""
    simulation, placed = valued.accounts.study.simulation, {SECTIONS.index(each): job for each, job in jobs.items()}
    parts = {place: job.simulate(valued, runner) for place, job in placed.items() if job.is_long}
    local = replace(beside_draws(runner, simulation), checkpoints=None, cluster=None).shared()
    short = {place: partial(job.simulate, valued, local) for place, job in placed.items() if not job.is_long}
    # Beside the draws of a large run, memory matters more than the seconds that sections gain side by side.
    together = runner if simulation.scenarios <= DETAIL_SCENARIOS else Runner(1)
    return parts | dict(zip(short, together.side_by_side(list(short.values())), strict=True))


def _parts_aside(study: Study, inputs: Mapping[Path, Snapshot], workers: int, progress: Progress) -> dict[int, Part]:
    with holding(inputs), threadpool_limits(1):
        with warnings_held():  # the first process gives them
            accounts = prepare(study)
            jobs = prepare_jobs(accounts, [section for section in SECTIONS if section.goes_aside])
        return _parts(jobs, Valued(accounts, {}, {}), Runner(workers, progress))


@as_a_job
def run_divisors(study: Study, runner: Runner) -> Summary:
    accounts = prepare(study)
    variants = prepare_variants(accounts)
    table_year(accounts)
    valued = value_members(accounts, runner)
    study = valued.accounts.study
    return Summary.of(header(study), [divisor_summary(valued, variants, study.simulation, runner)])


@as_a_job
def run_pool(study: Study, runner: Runner) -> Summary:
    accounts = prepare(study)
    pool, _ = pool_summary(Fund.of(accounts.world), prepare_variants(accounts), study.simulation, runner)
    valuer = national_valuer(accounts.world)
    schemes = [schemes_summary(accounts.world, valuer, runner)] if valuer else []
    return Summary.of(header(study), [pool, *schemes], pool_assumptions(study))


@as_a_job
def run_valuations(study: Study, runner: Runner) -> Summary:
    valuer = Valuer.of(steered(World.of(complete(study))))
    reformed = reformed_valuers(valuer, prepare_variants(prepare(study))) if study.compare.valued else {}
    valuations, _ = valuation_summary(valuer, runner, reformed)
    return Summary.of(header(study), [valuations], valuation_assumptions(study))


def header(study: Study) -> Header:
    simulation = study.simulation
    return Header(
        format=RESULTS_FORMAT,
        version=__version__,
        scenarios=simulation.scenarios,
        seed=simulation.seed,
        antithetic=simulation.antithetic,
        start_year=simulation.start_year,
        interval=describe_interval(simulation.interval),
        inputs={key: snapshot(path).checksum for key, path in study.files().items()},
    )
