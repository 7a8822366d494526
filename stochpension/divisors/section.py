"""The whole trade-off over divisors, reforms and stresses."""

from functools import partial
from typing import Any

import numpy as np

from stochpension.account.job import Job, Part
from stochpension.account.lifetime import discount_rate
from stochpension.account.model import Accounts
from stochpension.account.precision import Valued
from stochpension.account.variants import Variants, comparison_sample
from stochpension.divisors.break_even import break_even_returns
from stochpension.divisors.curves import curve_divisors, curves
from stochpension.divisors.fragility import fragility
from stochpension.divisors.solver import solve_divisors
from stochpension.divisors.summary import CurvePoint, DivisorSummary, MemberDivisors
from stochpension.divisors.table import replacement_table, table_year
from stochpension.divisors.variants import LIFETIME, compare_accounts, lifetime_block, stress_curves
from stochpension.engine.blocks import Draws, Runner, within
from stochpension.numerics.records import nested
from stochpension.risk.statistics import quantity_rows
from stochpension.study.schema import Simulation


def prepare_divisors(accounts: Accounts, variants: Variants) -> Job:
    table_year(accounts)
    sample = accounts.study.simulation.for_sections
    return Job(lambda valued, runner: Part(divisor_summary(valued, variants, sample, runner), {}))


def divisor_summary(valued: Valued, variants: Variants, simulation: Simulation, runner: Runner) -> DivisorSummary:
    """Curves and solutions use `simulation`."""
    accounts, sample = valued.accounts, comparison_sample(valued.accounts.study)
    own = [member.divisor for member in valued.members.values()]
    work = curve_divisors(accounts, own)
    points = curves(accounts, work, simulation, runner, "Divisors", CurvePoint)
    solved = solve_divisors(accounts, simulation, runner)
    break_even = break_even_returns(accounts, sample, own)
    unstressed = stress_curves(accounts, work if variants.stresses else {}, runner)
    charged, rate = accounts.bearing_increases(), discount_rate(accounts.world)
    solved_with_increases = solve_divisors(charged, sample, runner)
    base = runner.collect("Value for money", partial(lifetime_block, accounts, rate, True), sample)
    return DivisorSummary(
        members={
            name: MemberDivisors(
                **dict(member),
                curve=points[place],
                solved=solved[place],
                break_even_return=break_even[place],
                solved_with_increases=solved_with_increases[place],
                **_worth(base, place, sample),
                unstressed_curve=unstressed.get(place, []),
            )
            for place, (name, member) in enumerate(valued.members.items())
        },
        fragility=fragility(accounts, work[0], own[0], sample, runner),
        curve_scenarios=simulation.scenarios,
        comparison_scenarios=sample.scenarios,
        divisor_table=replacement_table(accounts, sample, runner),
        divisor_table_with_increases=replacement_table(charged, sample, runner),
        discount_rate=rate,
        **compare_accounts(accounts, base, variants, work, runner),
    )


def _worth(draws: Draws, place: int, sample: Simulation) -> dict[str, Any]:
    named = {name: draws[name][place] for name in LIFETIME}
    named |= {f"value_for_money.{name}": values for name, values in within(draws, place).items()}
    return nested(dict(zip(named, quantity_rows(np.array(list(named.values())), sample), strict=True)))
