"""Refits on resampled deaths, for the uncertainty of a model's own parameters."""

from collections.abc import Iterator

import numpy as np

from stochpension.errors import InputError
from stochpension.mortality.fitting import MortalityFit
from stochpension.mortality.sexes import Fits
from stochpension.numerics.arrays import Floats


def refits(fits: Fits, method: str, count: int, generator: np.random.Generator) -> Iterator[Fits | None]:
    """`count` refits, with None for each that fails."""
    if method == "semiparametric" and any(fit.data.deaths is None for fit in fits.by_sex.values()):
        raise InputError(
            'the semiparametric bootstrap needs deaths and exposures. For rates, set bootstrap = "residual".'
        )
    for _ in range(count):
        deaths = {sex: resampled(fit, method, generator) for sex, fit in fits.by_sex.items()}
        try:
            refit = fits.refitted(deaths)
        except InputError:  # such as an age whose few deaths were all resampled away
            yield None
        else:
            yield refit if refit.converged else None


def resampled(fit: MortalityFit, method: str, generator: np.random.Generator) -> Floats:
    """Poisson around the deaths observed, or the fitted deaths with deviance residuals drawn from all cells."""
    deaths, used = fit.cells.deaths.copy(), fit.cells.weight > 0
    if method == "semiparametric":
        return generator.poisson(deaths).astype(np.float64)
    residuals = generator.choice(fit.residuals()[used], used.sum()) / np.sqrt(fit.cells.weight[used])
    deaths[used] = deaths_with_residual(residuals, fit.expected[used])
    return deaths


def deaths_with_residual(residuals: Floats, expected: Floats) -> Floats:
    """Invert the deviance residual by Newton's method. One that no count can give means no deaths."""
    target = residuals**2 / (2 * expected)  # r log r - r + 1, for r the deaths over the expected
    possible = (residuals > 0) | (target < 1)
    ratio = np.where(residuals > 0, 1 + np.sqrt(2 * target) + target, np.maximum(1 - np.sqrt(2 * target), 1e-12))
    for _ in range(12):
        slope = np.log(ratio)
        moving = possible & (np.abs(slope) > 1e-6)
        ratio = ratio - np.divide(ratio * slope - ratio + 1 - target, slope, out=np.zeros_like(ratio), where=moving)
    return np.where(possible, ratio, 0.0) * expected
