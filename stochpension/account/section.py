"""The members' part of `summary.json`."""

from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import Any

from stochpension.account.model import Accounts
from stochpension.account.plans import Plan
from stochpension.engine.blocks import Draws, Runner
from stochpension.numerics.arrays import Flags, Floats
from stochpension.numerics.months import month_text
from stochpension.risk.intervals import Quantity, quantity
from stochpension.risk.statistics import quantity_rows, tail_risk
from stochpension.study.schema import Simulation


def summarise_members(accounts: Accounts, draws: Draws, runner: Runner) -> dict[str, Any]:
    """The headline figures, from arviz. A depletion age is over the scenarios that have one."""
    simulation = accounts.study.simulation

    def summarise(place: int, name: str) -> Quantity:
        own = {each: rows[place] for each, rows in draws.items()}
        return quantity(own[name], simulation, undated(own, name))

    cells = list(product(range(len(accounts.plans)), draws))
    found = dict(zip(cells, runner.side_by_side([partial(summarise, *cell) for cell in cells]), strict=True))
    return {
        plan.name: profile(plan, draws["divisor_used"][place])
        | nested({name: found[place, name] for name in draws})
        | tail_risk(draws["gap.total"][place][None], simulation)[0]
        for place, plan in enumerate(accounts.plans)
    }


def summarise_rows(draws: Draws, simulation: Simulation) -> list[dict[str, Any]]:
    """The same figures for each row of draws, be the rows members or divisors."""
    columns = {name: quantity_rows(rows, simulation, undated(draws, name)) for name, rows in draws.items()}
    return [
        nested({name: column[min(row, len(column) - 1)] for name, column in columns.items()}) | tail
        for row, tail in enumerate(tail_risk(draws["gap.total"], simulation))
    ]


def undated(draws: Draws, name: str) -> Flags | None:
    """For an age or a year of some event, the scenarios in which it never comes."""
    if name.startswith("depletion_age"):
        return draws[name.replace("depletion_age", "never_depleted")]
    return draws[f"not_within_horizon.{name.removesuffix('_year')}"] if name.endswith("_year") else None


def nested(flat: Mapping[str, Any]) -> dict[str, Any]:
    """`{"gap.total": x}` as `{"gap": {"total": x}}`."""
    tree: dict[str, Any] = {}
    for name, value in flat.items():
        group, _, key = name.rpartition(".")
        (tree.setdefault(group, {}) if group else tree)[key] = value
    return tree


def profile(plan: Plan, divisors: Floats) -> dict[str, Any]:
    """A member's plain facts. The divisor is the mean of the scenarios', where a rule makes them differ."""
    terms, career = plan.terms, plan.career
    return {
        "category": plan.category,
        "born": month_text(terms.born),
        "retirement_age_months": terms.retirement - terms.born,
        "retirement_month": month_text(terms.retirement),
        "retired": plan.is_retired,
        "divisor": round(float(divisors.mean()), 6),
        "wage": None if career.is_resident else career.wage,
        "opening_balance": {"booked": terms.opening.booked, "funded": terms.opening.funded},
        "contribution_years": career.years,
        "minimum_years": career.minimum_years,
        "meets_minimum_years": career.is_eligible,
    }
