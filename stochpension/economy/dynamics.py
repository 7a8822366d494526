"""Departures from a long-run centre, and the innovations that drive them. The scenario axis is last."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.special import ndtr, stdtrit

from stochpension.numerics.arrays import Floats

MOST_PERSISTENT = 0.98  # a drawn VAR is shrunk until it is no more persistent than this
_NORMALS = np.linspace(-6, 6, 2401)


def vector_autoregress(transition: Floats, recent: Floats, innovations: Floats) -> Floats:
    """`transition` is (variables, variables, scenarios or 1), and `innovations` is (variables, years, scenarios)."""
    path = innovations.copy()
    for year in range(path.shape[1]):
        path[:, year] += (transition * (path[:, year - 1] if year else recent)).sum(axis=1)
    return path


def drawn_ar(ar: Sequence[float], normals: Floats, observations: int) -> Floats:
    """Coefficients with their sampling error, drawn through the partial autocorrelations so that all stay
    stationary."""
    from statsmodels.tsa.arima_process import arma_pacf

    partial = arma_pacf([1, *(-np.array(ar))], [1], len(ar) + 1)[1:, None]
    partial = np.tanh(np.arctanh(partial) + normals[: len(ar)] / np.sqrt(observations * (1 - partial**2)))
    coefficients = partial[:1]
    for newest in partial[1:]:  # Levinson's recursion
        coefficients = np.concatenate([coefficients - newest * coefficients[::-1], newest[None]])
    return coefficients


def drawn_transition(transition: Floats, errors: Floats, normals: Floats) -> Floats:
    drawn = transition[:, :, None] + errors[:, :, None] * normals
    persistence = np.abs(np.linalg.eigvals(drawn.transpose(2, 0, 1))).max(axis=1)
    return drawn * np.minimum(MOST_PERSISTENT / persistence, 1)


def heavy_tailed(normals: Floats, degrees_of_freedom: float) -> Floats:
    """Student's t with unit variance, at the same quantiles."""
    return np.interp(normals, _NORMALS, _t_table(degrees_of_freedom))


def resampled(normals: Floats, residuals: Floats) -> Floats:
    """The standardised residual at the same quantile, so that the variables stay correlated."""
    ordered = np.sort((residuals - residuals.mean()) / residuals.std())
    return ordered[np.minimum((ndtr(normals) * len(ordered)).astype(np.int64), len(ordered) - 1)]


@cache
def _t_table(degrees_of_freedom: float) -> Floats:
    return stdtrit(degrees_of_freedom, ndtr(_NORMALS)) * np.sqrt(1 - 2 / degrees_of_freedom)
