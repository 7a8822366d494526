"""From accounts' draws to their summaries."""

from functools import partial
from itertools import product
from typing import Any

from stochpension.account.draws import central_gaps
from stochpension.account.model import Accounts
from stochpension.account.plans import Plan
from stochpension.account.summary import ByLedger, MemberSummary, Profile
from stochpension.engine.blocks import Draws, Runner
from stochpension.numerics.arrays import Flags, Floats
from stochpension.numerics.months import month_text
from stochpension.numerics.records import nested
from stochpension.risk.intervals import timing
from stochpension.risk.quantities import Quantity
from stochpension.risk.statistics import tail_risk, timing_rows
from stochpension.study.schema import Simulation


def summarise_members(accounts: Accounts, draws: Draws, runner: Runner) -> dict[str, MemberSummary]:
    """The headline figures, from arviz. A depletion age is over the scenarios that have one."""
    simulation = accounts.study.simulation

    def summarise(place: int, name: str) -> Quantity | None:
        own = {each: rows[place] for each, rows in draws.items()}
        return timing(own[name], simulation, undated(own, name))

    cells = list(product(range(len(accounts.plans)), draws))
    found = dict(zip(cells, runner.side_by_side([partial(summarise, *cell) for cell in cells]), strict=True))
    members, central = {}, central_gaps(accounts)
    for place, plan in enumerate(accounts.plans):
        figures = nested({name: found[place, name] for name in draws})
        (tail,) = tail_risk(draws["gap.total"][place][None], simulation)
        members[plan.name] = MemberSummary(
            **dict(profile(plan, draws["divisor_used"][place])), **figures, **dict(tail), central_gap=central[place]
        )
    return members


def summarise_rows(draws: Draws, simulation: Simulation) -> list[dict[str, Any]]:
    """The fields of `Figures` for each row of draws, be the rows members or divisors."""
    columns = {name: timing_rows(rows, simulation, undated(draws, name)) for name, rows in draws.items()}
    return [
        nested({name: column[min(row, len(column) - 1)] for name, column in columns.items()}) | dict(tail)
        for row, tail in enumerate(tail_risk(draws["gap.total"], simulation))
    ]


def undated(draws: Draws, name: str) -> Flags | None:
    """For an age or a year of some event, the scenarios in which it never comes."""
    if name.startswith("depletion_age"):
        return draws[name.replace("depletion_age", "never_depleted")]
    return draws[f"not_within_horizon.{name.removesuffix('_year')}"] if name.endswith("_year") else None


def profile(plan: Plan, divisors: Floats) -> Profile:
    terms, career = plan.terms, plan.career
    return Profile(
        category=plan.category,
        born=month_text(terms.born),
        retirement_age_months=terms.retirement - terms.born,
        retirement_month=month_text(terms.retirement),
        retired=plan.is_retired,
        divisor=round(float(divisors.mean()), 6),
        wage=None if career.is_resident else career.wage,
        opening_balance=ByLedger[float](booked=terms.opening.booked, funded=terms.opening.funded),
        contribution_years=career.years,
        minimum_years=career.minimum_years,
        meets_minimum_years=career.if_short is None,
        if_short=career.if_short,
    )
