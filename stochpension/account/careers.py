"""A member's dates, contributions and rights in the pooled fund, under the law."""

from dataclasses import dataclass

import numpy as np

from stochpension.account.calculator.benefits import OLD_BASIC_SHARE, basic_pension, transitional_pension
from stochpension.account.calculator.terms import Terms
from stochpension.account.retirement import retirement_age
from stochpension.account.settings import AccountSettings
from stochpension.china import history, law
from stochpension.errors import InputError, warn
from stochpension.numerics.arrays import Floats
from stochpension.numerics.months import LIMIT_AGE, month_of, month_text
from stochpension.scenarios.world import World
from stochpension.study.members import Member
from stochpension.text.parsing import parse_age, parse_month

# Provinces opened accounts between 1996 and 1998. Earlier work earns a transitional pension instead.
FIRST_ACCOUNT_MONTH = month_of(1998)
# The residents' pilots began in 2009, and had reached the whole country by 2012.
FIRST_RESIDENT_MONTH = month_of(2012)
NEW_FORMULA_MONTH = month_of(2006)
DEFAULT_TIER = 1000.0  # the tier nearest to 2025's contributions for each participant under 60


@dataclass(frozen=True)
class Career:
    """Months are integers, as in `numerics.months`. Amounts are yuan a month, at the start year's wages."""

    world: World
    born: int
    entry: int  # the month of reaching the entry age
    retirement: int
    divisor: float  # the statutory one, or the member's own
    wage: float  # for a resident, the employees' average base, as a yardstick
    minimum_years: float
    basic_pension: float
    transitional_pension: float = 0.0
    contribution_rate: float | None = None
    resident_credit: float | None = None  # the tier and its subsidy, which do not move with wages

    @property
    def is_resident(self) -> bool:
        return self.resident_credit is not None

    @property
    def first_account_month(self) -> int:
        return FIRST_RESIDENT_MONTH if self.is_resident else FIRST_ACCOUNT_MONTH

    @property
    def years(self) -> float:
        """Contribution years, deemed years included."""
        return (self.retirement - self.entry) / 12

    @property
    def is_eligible(self) -> bool:
        return self.years >= self.minimum_years

    def credits(self, first: int, at_wages_of: int) -> Floats:
        """What is credited in each month from `first` to retirement."""
        if self.resident_credit is not None:
            return np.full(max(self.retirement + 1 - first, 0), self.resident_credit)
        rates = credit_rates(first, self.retirement, self.contribution_rate)
        if reformed := self.world.study.account.contribution_rate:
            rates[max(self.world.start - first, 0) :] = reformed
        return rates * self.wage * self.world.wage_level(at_wages_of)


def credit_rates(first: int, last: int, own_rate: float | None = None) -> Floats:
    """The share of the base credited in each month from `first` to `last`."""
    months, statutory = np.arange(first, last + 1), law.parameter("account_rate")
    if own_rate or not len(months):
        return np.full(len(months), own_rate, dtype=np.float64)
    statutory.at(first)  # refuses a month before the law's first
    return np.array(statutory.values)[np.searchsorted(statutory.months, months, side="right") - 1]


def unbroken_career(born: int, entry_age: int, retire_age: int, wage: float, own_rate: float | None = None) -> Terms:
    """Terms valued at entry. Ages are in months, and `wage` is the first year's monthly base."""
    first, last = born + entry_age + 1, born + retire_age
    return Terms(first, born, last, wage * credit_rates(first, last, own_rate))


def career_of(member: Member, settings: AccountSettings) -> Career:
    world, start = settings.world, settings.world.start
    born = start - 1 - parse_age(member.entry_age) if member.born is None else parse_month(member.born)
    if not start - 12 * LIMIT_AGE <= born < start:
        raise InputError(f"born {month_text(born)}, so not alive on 1 January {start // 12}. Check 'born'.")
    entry = born + parse_age(member.entry_age)
    own_age = None if member.retire_age is None else parse_age(member.retire_age)
    if member.is_resident:
        age = own_age or 12 * law.parameter("resident_age").at(start)
    else:
        age = retirement_age(world.study.retirement, member.category, born, entry, start, own_age)
    if born + age <= entry:
        raise InputError(f"entry_age {member.entry_age} is not below the statutory age. Give 'retire_age'.")
    if member.is_resident:
        return _resident(member, world, born, entry, born + age)
    return _employee(member, settings, born, entry, born + age)


def _employee(member: Member, settings: AccountSettings, born: int, entry: int, retirement: int) -> Career:
    world = settings.world
    wage = member.wage or (member.wage_index or 1.0) * world.average_base
    index = wage / (world.average_base * history.official_wage_ratio())
    _check_base(member, wage, index, world.start)
    benefit_base, transitional_rate = settings.benefit_rules(retirement)
    deemed_years = max(min(FIRST_ACCOUNT_MONTH - 1, retirement) - entry, 0) / 12
    # Someone who works on is held to the minimum of the year in which they could have retired.
    could_retire = min(retirement, born + law.retirement_age(member.category, born))
    minimum_years = law.minimum_years(max(could_retire, FIRST_ACCOUNT_MONTH))
    if retirement < NEW_FORMULA_MONTH:
        basic = benefit_base * OLD_BASIC_SHARE
    else:
        basic = basic_pension(benefit_base, index, (retirement - entry) / 12)
    return Career(
        world=world,
        born=born,
        entry=entry,
        retirement=retirement,
        divisor=member.divisor or law.divisor(retirement - born, max(retirement, FIRST_ACCOUNT_MONTH)),
        wage=wage,
        minimum_years=minimum_years,
        basic_pension=basic,
        transitional_pension=transitional_pension(benefit_base, index, deemed_years, transitional_rate),
        contribution_rate=member.contribution_rate,
    )


def _resident(member: Member, world: World, born: int, entry: int, retirement: int) -> Career:
    tier = member.tier or DEFAULT_TIER
    subsidy = law.resident_subsidy(tier, world.start) if member.subsidy is None else member.subsidy
    basic = member.basic_pension
    if basic is None:
        # A minimum set in a past year is carried to the start year's wages, as `Career` wants.
        minimum, award = law.parameter("resident_basic_pension"), min(retirement + 1, world.start)
        basic = minimum.at(award) / world.wage_level(min(retirement, award, minimum.months[-1]) // 12)
    # Those over 45 when the scheme began need only have paid every year since.
    minimum_years = min(
        law.parameter("resident_minimum_years").at(world.start), (retirement + 1 - FIRST_RESIDENT_MONTH) / 12
    )
    return Career(
        world=world,
        born=born,
        entry=entry,
        retirement=retirement,
        divisor=member.divisor or law.parameter("resident_divisor").at(world.start),
        wage=world.average_base,
        minimum_years=minimum_years,
        basic_pension=basic,
        resident_credit=(tier + subsidy) / 12,
    )


def _check_base(member: Member, wage: float, index: float, start: int) -> None:
    """The limits are provincial, so a base beyond the national average's limits is flagged, not cut."""
    limits = law.parameter("base_limits")
    if start < limits.months[0]:
        return
    least, most = limits.at(start)
    if not least <= index <= most:
        warn(
            f"member '{member.name}': a monthly base of {wage:,.0f} yuan is outside the legal limits of an average "
            f"province ({least:.0%} to {most:.0%} of its average wage). It is used as given."
        )
