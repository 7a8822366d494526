"""A study's members, under the law and the study's rules, as terms for the account calculator."""

from dataclasses import dataclass, replace

import numpy as np

from stochpension.account.calculator.terms import Opening, Terms
from stochpension.account.careers import Career, career_of
from stochpension.account.divisor_rules import Retiree
from stochpension.account.opening import Replayed, implied_pension, replay, stated_opening
from stochpension.account.settings import AccountSettings
from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats
from stochpension.numerics.months import month_text
from stochpension.scenarios.world import World
from stochpension.study.members import Member


@dataclass(frozen=True)
class Plan:
    """One member, ready to value."""

    name: str
    category: str
    career: Career
    terms: Terms
    depleted_at: dict[str, float]

    @property
    def retiree(self) -> Retiree:
        sex = "female" if "female" in self.category else "male"
        return Retiree(sex, "rural" if self.career.is_resident else "urban", self.terms.born, self.terms.retirement)

    @property
    def is_retired(self) -> bool:
        return self.terms.opening.pension is not None


def plan_member(member: Member, settings: AccountSettings) -> Plan:
    career = career_of(member, settings)
    state = _state(member, career, settings.world)
    start = settings.world.start
    credits = _credits(career, start)
    terms = Terms(
        start, career.born, career.retirement, credits, state.opening, settings.payout, not career.is_resident
    )
    return Plan(str(member.name), member.category, career, terms, state.depleted_at)


def with_credits(plan: Plan) -> Plan:
    return replace(plan, terms=replace(plan.terms, credits=_credits(plan.career, plan.terms.start)))


def _credits(career: Career, first: int) -> Floats:
    """From the month `first` to retirement, at the wages of that month's year."""
    paying = max(first, career.entry + 1)
    return np.concatenate([np.zeros(paying - first), career.credits(paying, first // 12)])


def _state(member: Member, career: Career, world: World) -> Replayed:
    start, past, born, retirement = world.start, world.past, career.born, career.retirement
    retired = retirement + (member.pension is None) < start
    booking = "deposit" if career.is_resident else "booking"
    if member.pension is not None and not retired:
        raise InputError(f"'pension' is for those already retired, but retirement is in {month_text(retirement)}.")
    if member.balance is not None:
        pension = member.pension
        if retired and pension is None:
            pension = implied_pension(member.balance, retirement, born, career.divisor, start, past, booking)
        if member.balance == 0 and retirement + 1 == start and pension is None:
            raise InputError("a balance of 0 at retirement pays no pension. Give the balance.")
        return Replayed(stated_opening(member, pension, retirement, career.divisor, start, past), {})
    first = max(career.entry + 1, career.first_account_month)
    if first > retirement:
        raise InputError(
            f"retired in {month_text(retirement)}, before accounts began in {first // 12}. Give 'balance'."
        )
    if first >= start:
        return Replayed(Opening(), {})
    history = Terms(first, born, retirement, _credits(career, first), wage_linked=not career.is_resident)
    return replay(history, career.divisor, start, past, booking)
