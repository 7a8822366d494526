"""The employees' pensions from the pooled fund (国发〔2005〕38号)."""

from typing import TypeVar

from stochpension.numerics.arrays import Floats

Amount = TypeVar("Amount", float, Floats)
ACCRUAL_RATE = 0.01
OLD_BASIC_SHARE = 0.2  # of the average wage, for those who retired before 2006 (国发〔1997〕26号)


def basic_pension(benefit_base: float, index: float, years: Amount) -> Amount:
    """In the unit of the benefit base. `index` is the career's mean base over the average wage."""
    return benefit_base * ((1 + index) / 2 * years * ACCRUAL_RATE)


def transitional_pension(benefit_base: float, index: float, deemed_years: Amount, rate: float) -> Amount:
    """For the years worked before accounts began, in the unit of the benefit base."""
    return benefit_base * (index * deemed_years * rate)
