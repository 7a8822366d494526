"""Year-on-year recursions. Compiled, because a Python loop over years holds up the other threads."""

import numpy as np

from stochpension.numerics.arrays import Floats
from stochpension.numerics.compiling import compiled


def autoregress(ar: Floats, recent: Floats, innovations: Floats) -> Floats:
    """`ar` is (lags, scenarios or 1). `recent` holds the departures before the first year, the latest first."""
    across = np.zeros(innovations.shape[1])
    path = np.concatenate([recent[::-1] + across, innovations])
    _carry_forward(ar + across, path)
    return path[len(ar) :]


@compiled
def _carry_forward(ar: Floats, path: Floats) -> None:
    for year in range(len(ar), len(path)):
        for lag in range(len(ar)):
            for s in range(path.shape[1]):
                path[year, s] += ar[lag, s] * path[year - lag - 1, s]


@compiled
def level(growth: Floats) -> Floats:
    """An index (years, scenarios) that is 1 in the first year and grows at each later year's rate."""
    index = np.ones_like(growth)
    for year in range(1, len(index)):
        for s in range(index.shape[1]):
            index[year, s] = index[year - 1, s] * (1 + growth[year, s])
    return index
