"""As many scenarios as a target for the Monte Carlo error needs."""

import math
from functools import partial
from typing import NamedTuple

from stochpension.account.draws import account_block
from stochpension.account.model import Accounts
from stochpension.account.summarising import summarise_members, summarise_rows
from stochpension.account.summary import MemberSummary, WithIncreases
from stochpension.engine.blocks import Draws, Runner
from stochpension.errors import warn
from stochpension.scenarios.seeds import BLOCK_SIZE
from stochpension.study.schema import MOST_DRAWS, Simulation

MOST_SCENARIOS = 2_000_000
# Only the headline draws grow with the run. These are kept, and summarised, for its first scenarios.
DETAIL_SCENARIOS = 100_000
DETAILS = ("whole_pension.", "paid_", "balance.", "divisor_used")  # how their names begin
MARGIN = 1.15  # so that one more pass is usually enough


class Valued(NamedTuple):
    accounts: Accounts  # with the number of scenarios that a precision came to
    draws: Draws
    members: dict[str, MemberSummary]


def value_members(accounts: Accounts, runner: Runner) -> Valued:
    most = min(MOST_SCENARIOS, MOST_DRAWS // len(accounts.plans))
    while True:
        simulation = accounts.study.simulation
        draws = runner.collect(
            "Accounts", partial(account_block, accounts), simulation, (DETAILS, DETAIL_SCENARIOS), stage="accounts"
        )
        members = summarise_members(accounts, draws, beside_draws(runner, simulation))
        excess = _largest_error_over_target(members, simulation)
        if excess <= 1:
            break
        if simulation.scenarios >= most:
            warn(f"the Monte Carlo error is still {excess:.1f} times the target at {simulation.scenarios:,} scenarios.")
            break
        needed = min(math.ceil(simulation.scenarios * excess**2 * MARGIN / BLOCK_SIZE) * BLOCK_SIZE, most)
        accounts = accounts.varied(accounts.study.but(simulation=simulation.but(scenarios=needed)))
        del draws
    return Valued(accounts, draws, _with_increases(accounts, members, runner))


def _with_increases(accounts: Accounts, members: dict[str, MemberSummary], runner: Runner) -> dict[str, MemberSummary]:
    charged, sample = accounts.bearing_increases(), accounts.study.simulation.for_sections
    draws = runner.collect("With increases", partial(account_block, charged), sample, (DETAILS, 0))
    figures = summarise_rows({name: rows for name, rows in draws.items() if not name.startswith(DETAILS)}, sample)
    return {
        name: member.model_copy(update={"with_increases": WithIncreases.model_validate(own)})
        for (name, member), own in zip(members.items(), figures, strict=True)
    }


def beside_draws(runner: Runner, simulation: Simulation) -> Runner:
    """For work done while a large run's draws are held: each worker adds about 0.1 GB, for a few seconds' gain."""
    return runner if simulation.scenarios <= DETAIL_SCENARIOS else runner.at_most(2)


def _largest_error_over_target(members: dict[str, MemberSummary], simulation: Simulation) -> float:
    pairs = []
    for member in members.values():
        if simulation.precision:
            chances = (member.depletion_probability.booked, member.depletion_probability.funded)
            pairs += [(chance.mcse, simulation.precision) for chance in chances]
        if simulation.gap_precision:
            paid_out = member.paid_out.pensions.mean + member.paid_out.bequests.mean
            pairs.append((member.gap.total.mcse, simulation.gap_precision * max(paid_out, 1e-9)))
    return max((2.0 if error is None else error / target for error, target in pairs), default=0.0)
