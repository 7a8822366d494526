"""Contribution records under the law."""

import numpy as np

from stochpension.account.terms import Terms
from stochpension.arrays import Floats
from stochpension.china import law


def credit_rates(first: int, last: int, own_rate: float | None = None) -> Floats:
    """The share of the base credited in each month from `first` to `last`."""
    statutory = law.parameter("account_rate")
    return np.array([own_rate or statutory.at(month) for month in range(first, last + 1)], dtype=np.float64)


def unbroken_career(born: int, entry_age: int, retire_age: int, wage: float, own_rate: float | None = None) -> Terms:
    """Terms valued at entry. Ages are in months, and `wage` is the first year's monthly base."""
    first, last = born + entry_age + 1, born + retire_age
    return Terms(first, born, last, wage * credit_rates(first, last, own_rate))
