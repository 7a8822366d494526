"""Equations 1.3-1.6 of Yang (2018): wages and pensions that change with age by a constant ratio."""

import numpy as np
from scipy.optimize import brentq

from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats, Ints

STEEPEST = 0.5


def gradient(years_since: Ints, counts: Floats, mean_over_first: float) -> float:
    """The yearly ratio less 1 at which the mean is that multiple of the amount at `years_since` 0 (1.3 and 1.5)."""

    def excess(rate: float) -> float:
        return float(np.average(profile(years_since, 1.0, rate), weights=counts)) - mean_over_first

    if not counts.sum() or not years_since[counts > 0].any():
        return 0.0
    # Ages on both sides of the first make the mean dip and rise again, so take the root nearest to no gradient.
    rates = np.linspace(-STEEPEST, STEEPEST, 101)
    crossings = np.flatnonzero(np.diff(np.sign([excess(rate) for rate in rates])))
    if not len(crossings):
        raise InputError(f"no gradient by age makes the mean {mean_over_first:.2f} times the first amount.")
    nearest = crossings[np.abs(rates[crossings]).argmin()]
    return float(brentq(excess, rates[nearest], rates[nearest + 1], xtol=1e-15))


def profile(years_since: Ints, first: float, rate: float) -> Floats:
    """The amount at each age (1.4 and 1.6)."""
    return first * (1 + rate) ** years_since.astype(np.float64)
