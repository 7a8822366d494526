"""The employees' pensions from the pooled fund (国发〔2005〕38号), and their increases."""

from typing import TypeVar

import numpy as np

from stochpension.arrays import Floats
from stochpension.rates import Rates, level

Amount = TypeVar("Amount", float, Floats)
ACCRUAL_RATE = 0.01


def basic_share(index: float, years: Amount) -> Amount:
    """The basic pension over the benefit base. `index` is the career's mean base over the average wage."""
    return (1 + index) / 2 * years * ACCRUAL_RATE


def transitional_share(index: float, deemed_years: Amount, rate: float) -> Amount:
    """The transitional pension over the benefit base."""
    return index * deemed_years * rate


def pension_level(rates: Rates, fixed: float, prices: float, wages: float) -> Floats:
    """Pensions against the first year's, (years, scenarios), raised each January on last year's rates and never cut."""
    increase = np.maximum(fixed + prices * rates.inflation + wages * rates.wage_growth, 0.0)
    return level(np.roll(increase, 1, axis=0))
