"""The fund's cohorts under the law and the study's rules."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from stochpension.account.award import NEW_FORMULA_MONTH
from stochpension.account.careers import FIRST_ACCOUNT_MONTH
from stochpension.account.retirement import retirement_age
from stochpension.china import law
from stochpension.numerics.arrays import Floats, Ints
from stochpension.numerics.months import month_of
from stochpension.population.model import OLDEST
from stochpension.population.resolve import participation_rates
from stochpension.study.rules import Retirement

ENTRY_AGE = 22  # as in Deng and Yang (2018)
YEARS_TO_QUALIFY = 15  # nobody joins with fewer years than this left before the old retirement age
JOINING_AGES = 46  # ages below this can join in some category
FIRST_YEAR = FIRST_ACCOUNT_MONTH // 12


@dataclass(frozen=True)
class Calendar:
    """Each category's birth years, youngest last. Arrays are (cohorts,), or (cohorts, 12) by birth month."""

    category: Ints  # a place in `law.EMPLOYEE_CATEGORIES`
    born: Ints  # the year
    retirement: Ints  # the month of the last contribution
    divisor: Floats  # the statutory one; the mean pension is the mean balance over this

    @property
    def sex(self) -> Ints:
        return np.minimum(self.category, 1)

    @property
    def old_age(self) -> Ints:
        """The retirement age before the delay, in years."""
        return np.array([law.age_before_delay(name) // 12 for name in law.EMPLOYEE_CATEGORIES])[self.category]

    @property
    def member_class(self) -> Ints:
        """As a place in `CLASSES`, by the cohort's middle member."""
        retirement, deemed = self.retirement[:, 6], self.deemed_years > 0
        return np.select([retirement < FIRST_ACCOUNT_MONTH, retirement < NEW_FORMULA_MONTH, deemed], [0, 1, 2], 3)

    @property
    def deemed_years(self) -> Floats:
        return np.maximum(FIRST_YEAR - (self.born + 1 + ENTRY_AGE), 0).astype(np.float64)

    def ages(self, years: range) -> Ints:
        """On each 1 January, (cohorts, years)."""
        return np.array(years) - self.born[:, None] - 1

    def retiring(self, years: range) -> tuple[Floats, Floats]:
        """The share of those at work who retire in each year, and the part of it for which they draw a pension."""
        year_of, starts = (self.retirement // 12)[:, :, None], np.array(years)
        leaving = year_of == starts
        count = leaving.sum(axis=1)
        months_drawn = ((11 - self.retirement % 12)[:, :, None] * leaving).sum(axis=1)
        return count / np.maximum((year_of >= starts).sum(axis=1), 1), months_drawn / np.maximum(count, 1) / 12

    def attachment(self, years: range) -> tuple[Floats, Floats]:
        """The share who have worked by each age, and the share of those who still do."""
        working = participation_rates()
        ever = np.maximum.accumulate(working, axis=1)
        cells = (self.sex[:, None], np.clip(self.ages(years), 0, OLDEST))
        return ever[cells], (working / ever)[cells]


@lru_cache(maxsize=16)
def calendar_of(rules_json: str, base_year: int, start_year: int, last_year: int) -> Calendar:
    """Everyone who is a member between the base year and the last.

    The rules come as JSON, so that they can be a key.
    """
    rules, start = Retirement.model_validate_json(rules_json), month_of(start_year)
    years = np.arange(base_year - 1 - OLDEST, last_year - ENTRY_AGE)
    retirement, divisor = [], []
    for category in law.EMPLOYEE_CATEGORIES:
        for born in range(month_of(years[0]), month_of(years[-1] + 1)):
            age = retirement_age(rules, category, born, born + 12 * ENTRY_AGE, start)
            retirement.append(born + age)
            divisor.append(law.divisor(age, max(born + age, FIRST_ACCOUNT_MONTH)))  # no account before, so no matter
    return Calendar(
        np.repeat(np.arange(len(law.EMPLOYEE_CATEGORIES)), len(years)),
        np.tile(years, len(law.EMPLOYEE_CATEGORIES)),
        np.reshape(retirement, (-1, 12)),
        1 / (1 / np.reshape(divisor, (-1, 12))).mean(axis=1),
    )
