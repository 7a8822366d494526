"""Measure the product's speed as ratios, side by side.

    pip install pystmomo
    python -m experiments.benchmark ew_male.csv [ROW...]

The file is England and Wales's deaths and exposures (year, age, deaths, exposure). With no ROW, it measures all.
"""

import subprocess
import sys
import time
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from stochpension.account.calculator.ledgers import calculate
from stochpension.account.calculator.terms import Survival
from stochpension.account.draws import Account
from stochpension.account.precision import value_members
from stochpension.divisors.curves import curves
from stochpension.divisors.summary import CurvePoint
from stochpension.economy.rates import Rates
from stochpension.engine.blocks import Runner
from stochpension.mortality.bootstrap import refits
from stochpension.mortality.fitting import fit_model
from stochpension.mortality.sexes import Fits
from stochpension.pool.demography import survival_factors
from stochpension.pool.draws import fund_block
from stochpension.pool.fund import Fund
from stochpension.readers.mortality import read_mortality
from stochpension.runs.preparing import prepare
from stochpension.scenarios.seeds import SLICE, Block, blocks
from stochpension.study import Study
from tests.account.reference import reference_account

THREE_MEMBERS = {"members": [{"category": category} for category in ("male", "female_55", "female_50")]}
# Each is timed, and its memory measured, in a process of its own.
OUR_PATHS = """
from stochpension.mortality.resolve import resolve_mortality
from stochpension.study.mortality import Mortality
settings = Mortality(file=sys.argv[1], ages="0-100", jump_off="fitted", wander_sd=0, drift_uncertainty=False)
projection = resolve_mortality(settings)[0].projection
def work():
    paths = projection.sample(2061, 10_000, np.random.default_rng(0))
    return paths.force("both", np.arange(101), np.arange(2012, 2062)[:, None])
"""
THEIR_PATHS = """
import pandas, pystmomo
table = pandas.read_csv(sys.argv[1]).pivot(index="age", columns="year")
ages, years = table.index.values, table.deaths.columns.values
fit = pystmomo.lc().fit(table.deaths.values, table.exposure.values, ages=ages, years=years)
def work():
    return pystmomo.simulate(fit, nsim=10_000, h=50, seed=0)
"""
MEASURE = """
import resource, timeit
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(min(timeit.repeat(work, number=1, repeat=5)), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
"""


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best(*works, repeats=5):
    """Each one's least time, taken in turns so that a busy machine slows all alike."""
    return np.min([[seconds(work) for work in works] for _ in range(repeats + 1)], axis=0)


def faster(work, ours, theirs):
    print(f"{work}: {ours:.4g} s against {theirs:.4g} s, {theirs / ours:.2f} times as fast", flush=True)


def costs(work, ours, floor):
    print(f"{work}: {ours:.4g} s against {floor:.4g} s, {ours / floor:.2f} times the cost", flush=True)


def fitting(file):
    import pystmomo

    data = read_mortality([file]).population()

    def theirs():
        return pystmomo.lc().fit(data.deaths, data.exposure, ages=data.ages, years=data.years)

    faster("Poisson Lee-Carter", *best(lambda: fit_model(data, "lc"), theirs, repeats=20))
    fit, their_fit = fit_model(data, "lc"), theirs()
    their_estimates = replace(fit.estimates, ax=their_fit.ax, bx=their_fit.bx, kt=their_fit.kt)
    likelihoods = [each.statistics()["log_likelihood"] for each in (fit, replace(fit, estimates=their_estimates))]
    print("  log-likelihood: {:.3f} against {:.3f}".format(*likelihoods))
    times = best(
        lambda: list(refits(Fits({"both": fit}), "semiparametric", 50, np.random.default_rng(0))),
        lambda: pystmomo.semiparametric_bootstrap(their_fit, nboot=50, seed=0),
        repeats=2,
    )
    faster("Bootstrap, each refit", *times / 50)


def paths(file):
    ours, theirs = (
        np.array(
            subprocess.check_output([sys.executable, "-c", f"import sys, numpy as np\n{code}{MEASURE}", file]).split(),
            float,
        )
        for code in (OUR_PATHS, THEIR_PATHS)
    )
    faster("10,000 paths", ours[0], theirs[0])
    print(f"  memory added: {ours[1] / 1e6:.2f} GB against {theirs[1] / 1e6:.2f} GB, {ours[1] / theirs[1]:.2f} of it")


def account(_):
    """A new entrant over 10,000 scenarios. Each side takes them as suits it best, and makes its own monthly factors."""
    model = prepare(Study())
    plan = model.plans[0]
    parts = [Account(model.settings, plan, model.generator.draw(block)) for block in blocks(model.study.simulation)]
    rates = Rates(
        parts[0].rates.first_year,
        *(np.hstack([getattr(part.rates, each.name) for part in parts]) for each in fields(Rates)[1:]),
    )
    survival, divisor = (
        Survival(parts[0].survival.months, np.hstack([part.survival.staying for part in parts])),
        plan.career.divisor,
    )
    times = best(
        lambda: [calculate(plan.terms, replace(part.rates), part.survival, np.array([[divisor]])) for part in parts],
        lambda: reference_account(plan.terms, rates, survival, divisor),
    )
    faster("Account calculator", *times)

    def curve(divisors):
        return lambda: curves(model, {0: divisors}, model.study.simulation, Runner(1), "", CurvePoint)

    costs(
        "200 divisors, with their summaries",
        *best(curve(np.linspace(80, 300, 200).tolist()), curve([139.0]), repeats=3),
    )


def million(_):
    def model(scenarios):
        return prepare(Study.from_dict(THREE_MEMBERS | {"simulation": {"scenarios": scenarios}}))

    requests = []

    class Counting(Block):
        def normals(self, stream, shape, apart=False):
            requests.append((stream, shape))
            return super().normals(stream, shape, apart)

    model(1000).generator.draw(Counting(1, 0, 1000))
    value_members(model(1000), Runner(1))
    every_block = blocks(model(10**6).study.simulation)

    def draw_normals():
        return [block.normals(*request).size for block in every_block for request in requests]

    runs = [
        lambda size=size, jobs=jobs: value_members(model(size), Runner(jobs))
        for size, jobs in ((10**5, 1), (10**6, 1), (10**6, 2))
    ]
    normals, tenth, one, two = best(draw_normals, *runs, repeats=2)
    costs("A million scenarios of three members", one, normals)
    costs("Ten times the scenarios", one, tenth)
    faster("Two workers", two, one)


def pool(_):
    fund, block = Fund.of(prepare(Study()).world), Block(1, 0, 1000)
    scenarios = fund.generator.draw(block)

    def survival():
        for first in range(0, block.size, SLICE):
            survival_factors(scenarios.part(slice(first, first + SLICE)), fund.years)

    costs("Pool, 75 years", *best(lambda: fund_block(fund, block.size, block), survival))


def startup(_):
    commands = (
        ("-m", "stochpension", "--help"),
        ("-m", "stochpension", "retire", "--born", "1975-01", "--category", "male"),
    )
    *ours, numpy = best(
        *(
            lambda line=line: subprocess.run([sys.executable, *line], capture_output=True, check=True)
            for line in (*commands, ("-c", "import numpy"))
        ),
        repeats=10,
    )
    for name, taken in zip(("--help", "retire"), ours, strict=True):
        costs(name, taken, numpy)


if __name__ == "__main__":
    with threadpool_limits(1):
        for row in (fitting, paths, account, million, pool, startup):
            if row.__name__ in sys.argv[2:] or len(sys.argv) == 2:
                row(Path(sys.argv[1]))
