"""One scheme's members and rules, as inputs for the cohort calculator."""

from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from stochpension.account.calculator.benefits import OLD_BASIC_SHARE, basic_pension, transitional_pension
from stochpension.account.calculator.terms import Payout
from stochpension.china import history, law
from stochpension.economy.past import Past, past_before
from stochpension.economy.paths import step_path
from stochpension.numerics.arrays import Floats
from stochpension.numerics.months import month_of
from stochpension.pool.calculator import cohorts as kernel
from stochpension.pool.calculator.cohorts import Cohorts, Paths, Rules, project_cohorts
from stochpension.pool.calendar import ENTRY_AGE, FIRST_YEAR, YEARS_TO_QUALIFY, Calendar
from stochpension.pool.settings import PoolSettings
from stochpension.population.model import OLDEST


@dataclass(frozen=True)
class Factors:
    """What calibration sets."""

    coverage: float = 1.0
    retiree_coverage: float = 1.0
    wage_factor: float = 1.0
    pension_factor: float = 1.0


@dataclass(frozen=True)
class Scheme:
    settings: PoolSettings
    calendar: Calendar
    factors: Factors = field(default_factory=Factors)
    region_share: Floats | float = 1.0  # of each cohort's urban people
    region_wage: float = 1.0  # against the nation's

    @property
    def past(self) -> Past:
        return past_before(self.settings.years[0])

    @property
    def pay(self) -> float:
        """A contributor's base over the nation's average base."""
        return self.factors.wage_factor * self.region_wage

    @property
    def category_share(self) -> Floats:
        """Each cohort's share of the members of its sex and age."""
        at_55 = self.settings.women_retiring_at_55
        return np.array([1.0, at_55, 1 - at_55])[self.calendar.category]

    @cached_property
    def catchment(self) -> Floats:
        """Each cohort's share of the nation's urban labour of its sex and age."""
        return self.category_share * (1 - self.settings.unemployment) * self.region_share

    def cohorts(self, years: range) -> Cohorts:
        calendar, settings, factors = self.calendar, self.settings, self.factors
        ages, (ever_worked, still_working) = calendar.ages(years), calendar.attachment(years)
        can_join = (ages >= ENTRY_AGE) & (ages <= (calendar.old_age - YEARS_TO_QUALIFY)[:, None])
        coverage = factors.coverage * step_path({0: 1.0, **settings.coverage_change}, years)
        old_formula = calendar.member_class < 2
        award_factor = self._award_factor(reformed=years[0] >= settings.years[0])
        return Cohorts(
            calendar.sex,
            ages[:, 0].copy(),
            calendar.member_class,
            award_factor * OLD_BASIC_SHARE * old_formula,
            award_factor * basic_pension(1.0, self._index, years=1.0) * ~old_formula,
            can_join * self.catchment[:, None] * ever_worked * coverage,
            still_working * settings.compliance,
            *calendar.retiring(years),
        )

    def rules(self, reformed: bool) -> Rules:
        """The study's account rules, or the law's for the past."""
        account = self.settings.account
        payout = account.payout if reformed else Payout()
        share = transitional_pension(1.0, self._index, 1.0, account.benefits.transitional_rate)
        closing = {None: kernel.NEVER_STOPS, "booked": kernel.RETIRED_BOOKED, "funded": kernel.RETIRED_FUNDED}
        inherited = (payout.inherited_before_retirement, payout.inherited_after_retirement)
        return Rules(self._award_factor(reformed) * share, *inherited, closing[payout.stops_when_empty])

    def past_paths(self, years: range, staying: Floats, urban: Floats) -> Paths:
        def series(name: str) -> Floats:
            return self.past.over(name, years)[:, None]

        return Paths(
            12 * self.pay * series("contribution_base") * yearly_rate("account_rate", years),
            12 * self.region_wage * series("benefit_base"),
            series("booking"),
            series("return"),
            series("pension_increase"),
            series("pension_increase") * self.settings.account.world.unreformed.account.bears_increases,
            self.calendar.divisor[:, None].copy(),
            staying,
            urban,
        )

    def opening(self, base_year: int, urban: Floats) -> Floats:
        """The state on 1 January of the base year, from the urban people by (sex, age).

        No age profile of members is published. Coverage is taken to fall in a line from that of the young, at the
        last age of joining, to that of the retired, at the old retirement age.
        """
        calendar, year = self.calendar, range(base_year, base_year + 1)
        ages = calendar.ages(year)[:, 0]
        youth = np.clip((calendar.old_age - ages) / YEARS_TO_QUALIFY, 0, 1)
        coverage = youth * self.factors.coverage + (1 - youth) * self.factors.retiree_coverage
        people = urban[calendar.sex, np.clip(ages, 0, OLDEST)] * calendar.attachment(year)[0][:, 0]
        state: Floats = self.rights(base_year) * (people * self.catchment * coverage)[:, None]
        state[:, [kernel.BASIC, kernel.TRANSITIONAL]] *= self.factors.pension_factor
        return state

    def rights(self, year: int) -> Floats:
        """One surviving member's state in each cohort on 1 January: their career replayed from the first accounts."""
        calendar, years = self.calendar, range(FIRST_YEAR, year)
        cohorts = self.cohorts(years)
        cohorts = cohorts._replace(joining=(calendar.ages(years) == ENTRY_AGE).astype(np.float64))
        state: Floats = np.zeros((len(calendar.born), kernel.STATE))
        state[:, kernel.ACTIVE] = (calendar.deemed_years > 0) & (calendar.member_class > 0)
        state[:, kernel.DEEMED_YEARS] = state[:, kernel.ACTIVE] * calendar.deemed_years * self.settings.compliance
        immortal = np.ones((2, len(years), OLDEST + 2, 1))
        state = project_cohorts(cohorts, self.past_paths(years, immortal, immortal), self.rules(reformed=False), state)[
            1
        ]
        for category in np.unique(calendar.category):
            # The rules before accounts are not at hand, so those who retired then draw what the next cohort does.
            own = calendar.category == category
            first_with_account = np.flatnonzero(own & (calendar.member_class > 0))[0]
            old = own & (calendar.member_class == 0)
            state[old, kernel.RETIRED] = 1.0
            state[old, kernel.BASIC] = state[first_with_account, kernel.BASIC : kernel.ACCOUNT_PENSION + 1].sum()
        return state

    def _award_factor(self, reformed: bool) -> float:
        return self.settings.award_factor if reformed else 1.0

    @property
    def _index(self) -> float:
        return self.factors.wage_factor / history.official_wage_ratio()


@cache
def yearly_rate(name: str, years: range) -> Floats:
    """A statutory rate's mean over each year's months, (years, 1)."""
    rate = law.parameter(name)
    return np.array([[sum(rate.at(month_of(year, month)) for month in range(1, 13)) / 12] for year in years])
