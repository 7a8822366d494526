"""Life tables, with the force of mortality constant within each year of age."""

import numpy as np
import pandas as pd
from scipy.special import expit, exprel, logit

from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats, Ints

RADIX = 100_000
CLOSING_AGE = 110
KANNISTO_AGES = 20  # the slope is fitted on this many of the oldest ages


def life_expectancies(force: Floats) -> Floats:
    """Remaining years of life at each age. `force` is (ages, ...), a year; its last age is open."""
    # Where all die (qx = 1), they live half the year by convention.
    years_lived = np.where(np.isinf(force), 0.5, exprel(-force))
    survival = np.exp(-force)
    expectancy = np.empty_like(force)
    expectancy[-1] = np.where(np.isinf(force[-1]), 0.5, 1 / force[-1])
    for row in range(len(force) - 2, -1, -1):
        expectancy[row] = years_lived[row] + survival[row] * expectancy[row + 1]
    return expectancy


def life_table(ages: Ints, force: Floats) -> pd.DataFrame:
    """Age, qx, lx and ex, from the force at consecutive ages. The last age is open."""
    if force[-1] == 0:
        raise InputError(f"nobody dies at the last age, {ages[-1]}, so life would never end. Close the table earlier.")
    dying = -np.expm1(-force)
    dying[-1] = 1.0
    alive = RADIX * np.concatenate([[1.0], np.cumprod(1 - dying[:-1])])
    return pd.DataFrame({"age": ages, "qx": dying, "lx": alive, "ex": life_expectancies(force)})


def kannisto_closure(ages: Ints, force: Floats) -> tuple[Ints, Floats]:
    """Extend single ages to 110 along a line in logit(force), which passes through the oldest age given."""
    if ages[-1] >= CLOSING_AGE:
        return ages, force
    old_ages, old_force = ages[-KANNISTO_AGES:], force[-KANNISTO_AGES:]
    if ages[-1] < 75 or len(ages) < 5 or not ((old_force > 0) & (old_force < 1)).all():
        raise InputError(
            f"the table cannot be closed from age {ages[-1]}: it must reach 75, with rates between 0 and 1 at its "
            f"oldest {KANNISTO_AGES} ages. Choose other ages."
        )
    slope = np.polyfit(old_ages, logit(old_force), 1)[0]
    if slope <= 0:
        raise InputError(f"the table cannot be closed: rates do not rise with age before {ages[-1]}.")
    added = np.arange(ages[-1] + 1, CLOSING_AGE + 1)
    closure = expit(logit(force[-1]) + slope * (added - ages[-1]))
    return np.concatenate([ages, added]), np.concatenate([force, closure])
