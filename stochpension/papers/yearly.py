"""The yearly annuity that the statute and two of the papers price their divisors on."""

from stochpension.account.calculator.annuities import annuity_certain


def yearly_divisor(years: float, rate: float) -> float:
    """The divisor that lasts so many years, when each year's pension is drawn whole at its start."""
    return float(annuity_certain(12 * years, rate, payments_a_year=1))
