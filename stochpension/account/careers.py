"""A member's dates, contributions and rights in the pooled fund, under the law."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from stochpension.account.credits import credit_rates, statutory_rates
from stochpension.account.record import WorkRecord
from stochpension.china import law
from stochpension.economy.years import in_years
from stochpension.numerics.arrays import Floats
from stochpension.scenarios.world import World


@dataclass(frozen=True)
class Career:
    """Months are integers, as in `numerics.months`. Amounts are yuan a month, at the start year's wages."""

    world: World
    record: WorkRecord
    retirement: int
    divisor: float  # the statutory one, or the member's own
    wage: float  # for a resident, the employees' average base, as a yardstick
    minimum_years: float
    if_short: str | None  # what a member who is short of them does
    basic_pension: float
    transitional_pension: float = 0.0
    contribution_rate: float | None = None
    is_flexible: bool = False
    resident_credit: float | None = None  # the tier and its subsidy, which do not move with wages
    resident_tier: float = 0.0
    resident_basic_today: float = 0.0

    @property
    def born(self) -> int:
        return self.record.born

    @property
    def is_resident(self) -> bool:
        return self.resident_credit is not None

    @property
    def first_credit(self) -> int:
        """The law's rates begin after some provinces' accounts did."""
        return max(self.record.first, law.parameter("account_rate").months[0])

    @property
    def years(self) -> float:
        """Contribution years, deemed years included."""
        return self.record.years(self.retirement)

    @property
    def last_wage(self) -> float:
        return self.wage * self.record.levels(self.retirement, self.retirement).item()

    def credits(self, first: int) -> Floats:
        """What is credited in each month from `first` to retirement, at the wages of that month's year."""
        if self.resident_credit is not None:
            return self.record.paying(first, self.retirement) * self.resident_credit
        return self._bases(first) * self._rates(first, self._account_rates)

    def contributions(self, first: int) -> Floats:
        """The same for all that is paid, by the member and any employer."""
        if self.is_resident:
            return self.record.paying(first, self.retirement) * self.resident_tier
        return self._bases(first) * self._rates(first, self._total_rates)

    def _bases(self, first: int) -> Floats:
        shares = self.record.paying(first, self.retirement) * self.record.levels(first, self.retirement)
        return shares * self.wage * self.world.wage_level(first // 12)

    def _rates(self, first: int, rates_from: Callable[[int], Floats]) -> Floats:
        rates = np.zeros(max(self.retirement + 1 - first, 0))
        rates[max(self.first_credit - first, 0) :] = rates_from(max(first, self.first_credit))
        return rates

    def _account_rates(self, first: int) -> Floats:
        rates = credit_rates(first, self.retirement, self.contribution_rate)
        return self._reformed(rates, first, self.world.study.account.contribution_rate)

    def _reformed(self, rates: Floats, first: int, own: float | Mapping[int, float] | None) -> Floats:
        """Monthly `rates` from the month `first`, with the study's own in their place from the start."""
        if own is None or not len(rates):
            return rates
        months = np.arange(first, first + len(rates))
        by_month = in_years(own, np.nan, range(first // 12, months[-1] // 12 + 1))[months // 12 - first // 12, 0]
        return np.where((months < self.world.start) | np.isnan(by_month), rates, by_month)

    def _total_rates(self, first: int) -> Floats:
        pooled = statutory_rates(
            "flexible_pooled_rate" if self.is_flexible else "employer_rate", first, self.retirement
        )
        if not self.is_flexible:
            pooled = self._reformed(pooled, first, self.world.study.pool.employer_rate)
        own = self._account_rates(first)
        # Until 2006 part of the employer's share went to the account, and members paid at most today's rate.
        member_rate = law.parameter("employee_rate")
        own[: max(member_rate.months[0] - first, 0)] = member_rate.values[0]
        return pooled + own
