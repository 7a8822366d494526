"""One scheme's members and rules, as inputs for the cohort calculator."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from stochpension.account.calculator.benefits import (
    OLD_BASIC_SHARE,
    basic_pension,
    death_benefit_months,
    transitional_pension,
)
from stochpension.account.calculator.terms import Payout
from stochpension.account.credits import FIRST_ACCOUNT_MONTH
from stochpension.china import history, law
from stochpension.economy.past import Past, past_before
from stochpension.economy.years import in_years, step_path
from stochpension.numerics.arrays import Floats
from stochpension.numerics.caching import cached_property
from stochpension.numerics.months import month_of
from stochpension.pool.calculator import cohorts as kernel
from stochpension.pool.calculator.cohorts import Cohorts
from stochpension.pool.calendar import ENTRY_AGE, FIRST_YEAR, YEARS_TO_QUALIFY, Calendar
from stochpension.pool.pricing import share_in_force
from stochpension.pool.settings import PoolSettings

_CLOSING = {None: kernel.NEVER_STOPS, "booked": kernel.RETIRED_BOOKED, "funded": kernel.RETIRED_FUNDED}
FADING_YEARS = 2  # the scale of the logistic curve on which trends fade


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
    own_profile: Floats | None = None  # (young or retired, cohorts): the weights of the two coverages
    deemed_density: float = 1.0  # the part of the years before accounts that count

    @property
    def past(self) -> Past:
        return past_before(self.settings.years[0])

    @property
    def category_share(self) -> Floats:
        """Each cohort's share of the members of its sex and age."""
        at_55 = self.settings.women_retiring_at_55
        return np.array([1.0, at_55, 1 - at_55])[self.calendar.category]

    @cached_property
    def catchment(self) -> Floats:
        """Each cohort's share of the nation's urban labour of its sex and age."""
        return self.category_share * (1 - self.settings.unemployment) * self.region_share

    @property
    def coverage(self) -> Floats:
        """Each cohort's in the base year.

        No age profile of members is published. Coverage is taken to fall in a line from that of the young to that of
        the retired, which it reaches at the old retirement age.
        """
        calendar, settings = self.calendar, self.settings
        youth = np.clip((calendar.old_age + calendar.born + 1 - settings.base.year) / settings.profile_years, 0, 1)
        young, retired = (youth, 1 - youth) if self.own_profile is None else self.own_profile
        coverage: Floats = young * self.factors.coverage + retired * self.factors.retiree_coverage
        return coverage

    def coverage_level(self, years: range) -> Floats:
        """Against the base year's, (years, 1)."""
        if self.settings.coverage_change:
            return step_path({0: 1.0, **self.settings.coverage_change}, years)[:, None]
        return self._trend(self.settings.coverage_growth, years)

    def drift(self, years: range) -> Floats:
        """Contributors' base against wages, and against the base year's, (years, 1)."""
        return self._trend(self.settings.base_drift, years)

    def official_wage(self, years: range) -> Floats:
        """Over the average contribution base, (years, 1). It was the benefit base until private firms were counted."""
        ratios = [
            self.past.at("benefit_base", year) / self.past.at("contribution_base", year)
            if year < min(history.ALL_SECTOR_WAGE_YEAR, self.settings.years[0])
            else history.official_wage_ratio()
            for year in years
        ]
        return np.array(ratios)[:, None]

    @property
    def full_rate_share(self) -> float:
        """Contributions, over what they would be if flexible workers paid the full rate."""
        employer, employee, flexible = (
            law.parameter(name).values[-1] for name in ("employer_rate", "employee_rate", "flexible_pooled_rate")
        )
        return float(1 - self.settings.flexible_workers * (employer - flexible) / (employer + employee))

    def rate(self, name: str, years: range) -> Floats:
        """The study's contribution rate, or else the law's, (years, 1)."""
        return in_years(self.settings.given_rates.get(name), yearly_rate(name, years), years)

    def cohorts(self, years: range) -> Cohorts:
        calendar, settings = self.calendar, self.settings
        ages, (ever_worked, still_working) = calendar.ages(years), calendar.attachment(years)
        can_join = (ages >= ENTRY_AGE) & (ages <= (calendar.old_age - YEARS_TO_QUALIFY)[:, None])
        old_formula, account, rule = calendar.member_class < 2, settings.account, settings.account.divisor
        is_past, months = years[0] < settings.years[0], calendar.retirement[:, 6].tolist()
        payouts = [Payout()] * len(months) if is_past else list(map(account.payout, months))
        is_protected = rule.protect_balances and not is_past
        return Cohorts(
            sex=calendar.sex,
            age=ages[:, 0].copy(),
            member_class=calendar.member_class,
            flat_share=OLD_BASIC_SHARE * old_formula,
            yearly_share=basic_pension(1.0, index=1.0, years=1.0) * ~old_formula,
            transitional_share=transitional_pension(1.0, 1.0, np.ones(len(months)), account.benefits.transitional_rate),
            inherited_before_retirement=np.array([each.inherited_before_retirement for each in payouts]),
            inherited_after_retirement=np.array([each.inherited_after_retirement for each in payouts]),
            gains_share=np.array([0.0 if is_past else account.gains_share(month) for month in months]),
            closing_ledger=np.array([_CLOSING[each.stops_when_empty] for each in payouts]),
            protected_until=max((rule.first_year or 0) - years[0], 0) if is_protected else kernel.NOT_PROTECTED,
            bought_years=self._bought_years,
            retirement=calendar.months(years[0]),
            new_divisor_share=share_in_force(calendar, rule),
            joining=can_join * self.catchment[:, None] * ever_worked,
            density=still_working * settings.compliance,
            grant_months=self._grant_months(years) * settings.death_benefits,
        )

    def _trend(self, rate: float, years: range) -> Floats:
        """What a fading yearly rate adds up to since the base year, (years, 1)."""
        to_fading = (self.settings.trends_fade - np.array([self.settings.base.year, *years]) - 0.5) / FADING_YEARS
        years_left = FADING_YEARS * np.logaddexp(0, to_fading)  # of the trend at full strength
        level: Floats = (1 + rate) ** (years_left[0] - years_left[1:, None])
        return level

    @cached_property
    def _paid_years(self) -> Floats:
        """By each 1 January from the first accounts, for a member who joins young, (cohorts, years)."""
        calendar, years = self.calendar, self.calendar.years
        paying = calendar.attachment(years)[1] * calendar.at_work(years) * (calendar.ages(years) >= ENTRY_AGE)
        paid: Floats = self.settings.compliance * (np.cumsum(paying, axis=1) - paying)
        return paid

    @cached_property
    def _bought_years(self) -> Floats:
        calendar, kinds = self.calendar, self.settings.careers
        shares, densities = np.array([(kind.share, kind.density) for kind in kinds]).T
        service = calendar.deemed_years[:, None] + np.outer(self._paid_years[:, -1], densities / (shares @ densities))
        minimum = [law.minimum_years(max(month, FIRST_ACCOUNT_MONTH)) for month in calendar.retirement[:, 6].tolist()]
        bought: Floats = np.maximum(np.array(minimum)[:, None] - service, 0) @ shares
        return bought

    def _grant_months(self, years: range) -> Floats:
        calendar = self.calendar
        paid = self._paid_years[:, np.minimum(np.array(years), calendar.years[-1]) - FIRST_YEAR]
        drawn = np.array(years) + 0.5 - calendar.retirement[:, 6:7] / 12
        return death_benefit_months(paid + calendar.deemed_years[:, None], drawn)


@cache
def yearly_rate(name: str, years: range) -> Floats:
    """A statutory rate's mean over each year's months, (years, 1)."""
    rate = law.parameter(name)
    return np.array([[sum(rate.at(month_of(year, month)) for month in range(1, 13)) / 12] for year in years])
