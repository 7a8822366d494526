"""The members' part of `summary.json`."""

from collections.abc import Callable, Mapping
from typing import Any

from stochpension.account.calculator import LEDGERS
from stochpension.arrays import Floats
from stochpension.engine.members import Plan
from stochpension.months import month_text
from stochpension.risk.intervals import Quantity


def summarise_member(draws: Mapping[str, Floats], summarise: Callable[[Floats], Quantity]) -> dict[str, Any]:
    """One member's draws as nested quantities. A depletion age is over the scenarios that have one."""
    depleting = {f"depletion_age.{ledger}": ~draws[f"never_depleted.{ledger}"].astype(bool) for ledger in LEDGERS}
    return nested({name: summarise(values[depleting.get(name, ...)]) for name, values in draws.items()})


def nested(flat: Mapping[str, Any]) -> dict[str, Any]:
    """`{"gap.total": x}` as `{"gap": {"total": x}}`."""
    tree: dict[str, Any] = {}
    for name, value in flat.items():
        group, _, key = name.rpartition(".")
        (tree.setdefault(group, {}) if group else tree)[key] = value
    return tree


def profile(plan: Plan) -> dict[str, Any]:
    """What is known about a member before any scenario."""
    terms = plan.terms
    return {
        "category": plan.category,
        "born": month_text(terms.born),
        "retirement_age_months": terms.retirement - terms.born,
        "retirement_month": month_text(terms.retirement),
        "retired": plan.is_retired,
        "divisor": plan.divisor,
        "wage": plan.wage,
        "opening_balance": {"booked": terms.opening.booked, "funded": terms.opening.funded},
    }
