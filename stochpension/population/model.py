"""The curves behind the population: births, urbanisation and work."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from stochpension.numerics.arrays import Floats

OLDEST = 110  # on 1 January; those this old die within the year


def birth_pattern(mean_age: float, sd: float) -> Floats:
    """The share of a woman's births at each age: a gamma curve from age 14, over the ages 15 to 49."""
    since = np.maximum(np.arange(OLDEST + 1) + 0.5 - 14, 1e-9)
    shape, scale = ((mean_age - 14) / sd) ** 2, sd**2 / (mean_age - 14)
    density: Floats = since ** (shape - 1) * np.exp(-since / scale)
    density[:15] = density[50:] = 0
    return density / float(density.sum())


def logistic_share(start: float, ceiling: float, speed: float, years: ArrayLike) -> Floats:
    """The urban share so many years after it was `start`."""
    share: Floats = ceiling / (1 + (ceiling / start - 1) * np.exp(-speed * np.asarray(years)))
    return share


def participation(
    age: Floats, peak: float, entry: float, entry_spread: float, leaving: float, leaving_spread: float
) -> Floats:
    """The share in the labour force: a rise at the end of schooling, times a fall with age."""
    share: Floats = peak * expit((age - entry) / entry_spread) * expit((leaving - age) / leaving_spread)
    return share


def fertility_paths(last: float, mean: float, ar: float, sd: float, normals: Floats) -> Floats:
    """The total fertility rate, (years, scenarios): an AR(1) in its logarithm."""
    logs = sd * normals
    logs[0] += ar * np.log(last / mean)
    for year in range(1, len(logs)):
        logs[year] += ar * logs[year - 1]
    rates: Floats = mean * np.exp(logs)
    return rates
