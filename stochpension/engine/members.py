"""A study's members, under the law, as terms for the account calculator."""

from dataclasses import dataclass

import numpy as np

from stochpension.account.terms import Opening, Terms
from stochpension.arrays import Floats
from stochpension.china import history, law
from stochpension.economy.past import past_before
from stochpension.engine.careers import credit_rates
from stochpension.engine.opening import Replayed, implied_pension, replay, stated_opening
from stochpension.errors import InputError, warn
from stochpension.months import LIMIT_AGE, month_of, month_text, parse_age, parse_month
from stochpension.study.members import Member

# Provinces opened accounts between 1996 and 1998. Earlier work earns a transitional pension instead.
FIRST_ACCOUNT_MONTH = month_of(1998)
YEARS_FROM_RETIREMENT = 5  # of the default members who are near it


@dataclass(frozen=True)
class Plan:
    """One member, ready to value."""

    name: str
    category: str
    entry: int  # the month of reaching the entry age
    terms: Terms
    divisor: float
    wage: float  # monthly base in the start year, yuan
    final_wage: float | None  # the last monthly base, for a member who has already stopped work
    depleted_at: dict[str, float]

    @property
    def sex(self) -> str:
        return self.category.partition("_")[0]

    @property
    def area(self) -> str:
        return "urban"

    @property
    def is_retired(self) -> bool:
        return self.terms.opening.pension is not None


def default_members(start_year: int) -> tuple[Member, ...]:
    """In each category: a new entrant, and someone five years short of the age before the delay."""
    return tuple(
        Member(name=f"{category}_{stage}", category=category, born=f"{start_year - 1 - age}-12")
        for stage in ("entrant", "near_retirement")
        for category in law.EMPLOYEE_CATEGORIES
        for age in [22 if stage == "entrant" else law.age_before_delay(category) // 12 - YEARS_FROM_RETIREMENT]
    )


def plan_member(member: Member, start_year: int, average_base: float) -> Plan:
    """`average_base` is the mean monthly contribution base in the start year."""
    start = month_of(start_year)
    born = start - 1 - parse_age(member.entry_age) if member.born is None else parse_month(member.born)
    if not start - 12 * LIMIT_AGE <= born < start:
        raise InputError(f"born {month_text(born)}, so not alive on 1 January {start_year}. Check 'born'.")
    entry = born + parse_age(member.entry_age)
    age = law.retirement_age(member.category, born) if member.retire_age is None else parse_age(member.retire_age)
    retirement = born + age
    if retirement <= entry:
        raise InputError(f"entry_age {member.entry_age} is not below the statutory age. Give 'retire_age'.")
    divisor = member.divisor or law.divisor(age, retirement)
    wage = member.wage or (member.wage_index or 1.0) * average_base
    _check_base(member, wage, average_base, start)
    past = past_before(start_year)

    def base_in(year: int) -> float:
        growth_to_start = average_base / past.at("contribution_base", min(year, start_year - 1))
        return wage / growth_to_start if year < start_year else wage

    def credits_from(first: int) -> Floats:
        paying = max(first, entry + 1)
        rates = credit_rates(paying, retirement, member.contribution_rate)
        return np.concatenate([np.zeros(paying - first), rates]) * base_in(first // 12)

    retired = retirement + 1 < start
    if member.pension is not None and not retired:
        raise InputError(f"'pension' is for those already retired, but retirement is in {month_text(retirement)}.")
    first_credit = max(entry + 1, FIRST_ACCOUNT_MONTH)
    if member.balance is not None:
        pension = member.pension
        if retired and pension is None:
            pension = implied_pension(member.balance, retirement, born, divisor, start, past, "booking")
        if member.balance == 0 and retirement + 1 == start:
            raise InputError("a balance of 0 at retirement pays no pension. Give the balance.")
        state = Replayed(stated_opening(member, pension), {})
    elif first_credit > retirement:
        raise InputError(f"retired in {month_text(retirement)}, before accounts began in 1998. Give 'balance'.")
    elif first_credit < start:
        state = replay(
            Terms(first_credit, born, retirement, credits_from(first_credit)), divisor, start, past, "booking"
        )
    else:
        state = Replayed(Opening(), {})
    terms = Terms(start, born, retirement, credits_from(start), state.opening)
    final_wage = base_in(retirement // 12) if retirement < start else None
    return Plan(str(member.name), member.category, entry, terms, divisor, wage, final_wage, state.depleted_at)


def _check_base(member: Member, wage: float, average_base: float, start: int) -> None:
    """The limits are provincial, so a base beyond the national average's limits is flagged, not cut."""
    limits = law.parameter("base_limits")
    if start < limits.months[0]:
        return
    least, most = (multiple * average_base * history.official_wage_ratio() for multiple in limits.at(start))
    if not least <= wage <= most:
        warn(
            f"member '{member.name}': a monthly base of {wage:,.0f} yuan is outside the legal limits of an average "
            f"province ({least:,.0f} to {most:,.0f}). It is used as given."
        )
