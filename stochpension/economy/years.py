"""A study's values by year."""

from collections.abc import Mapping

import numpy as np

from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats


def in_years(value: float | Mapping[int, float] | None, before: Floats | float, years: range) -> Floats:
    """One value or values by year, as (years, 1). `before` holds without them, and until the first year listed."""
    listed = {} if value is None else value if isinstance(value, Mapping) else {0: value}
    path = step_path({0: np.nan, **listed}, years)[:, None]
    return np.where(np.isnan(path), before, path)


def step_path(values: Mapping[int, float], years: range) -> Floats:
    """Each value holds from its year until the next one listed."""
    listed = sorted(values)
    if listed[0] > years[0]:
        raise InputError(f"it starts in {listed[0]}, but {years[0]} is needed. Add a value for {years[0]}.")
    return np.array([values[year] for year in listed], dtype=np.float64)[
        np.searchsorted(listed, years, side="right") - 1
    ]
