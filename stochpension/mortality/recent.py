"""How fast death rates are falling now, filtered from the noise of single years."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from stochpension.mortality.fitting import Cells, cells_of
from stochpension.mortality.sexes import Fits
from stochpension.numerics.arrays import Floats
from stochpension.readers.mortality import MortalityData

NEIGHBOURS = 4.0  # years of age, as a standard deviation
_VAGUE = (10.0, 0.01)  # the variances of a level and of a drift before any data


@dataclass(frozen=True)
class Filtered:
    """Each series in its last year."""

    level: Floats
    change: Floats  # a year
    deviance: Floats  # -2 log-likelihood, less a constant


@dataclass(frozen=True)
class TrendFilter:
    """A log rate changes each year by a drift, an AR(1) wandering and lasting noise. It is seen with passing noise."""

    wander_ar: float
    wander_sd: float
    lasting_sd: float
    passing_sd: float

    def __call__(self, series: Floats, variances: Floats) -> Filtered:
        """Both are (series, years), and an infinite variance marks a missing year.

        A Kalman filter on all series at once, since a backtest runs thousands and statsmodels takes one at a time.
        """
        transition = np.array([[1.0, 1.0, self.wander_ar], [0.0, 1.0, 0.0], [0.0, 0.0, self.wander_ar]])
        shocks = self.wander_sd**2 * (1 - self.wander_ar**2) * np.outer([1, 0, 1], [1, 0, 1])
        shocks[0, 0] += self.lasting_sd**2
        state, deviance = np.zeros((len(series), 3)), np.zeros(len(series))  # level, drift, wandering
        covariance = np.tile(np.diag([*_VAGUE, self.wander_sd**2]), (len(series), 1, 1))
        for year, (seen, variance) in enumerate(zip(series.T, variances.T, strict=True)):
            if year:
                state, covariance = state @ transition.T, transition @ covariance @ transition.T + shocks
            spread, error = covariance[:, 0, 0] + variance + self.passing_sd**2, seen - state[:, 0]
            gain = covariance[:, 0] / spread[:, None]
            state, covariance = state + gain * error[:, None], covariance - gain[:, :, None] * covariance[:, None, 0]
            deviance += np.where(np.isfinite(spread), np.log(spread) + error**2 / spread, 0.0)
        return Filtered(state[:, 0], state[:, 1] + state[:, 2], deviance)

    @property
    def reversal(self) -> float:
        """The share of a year's noise that the next year takes back."""
        ratio = (self.lasting_sd / self.passing_sd) ** 2
        return float(2 + ratio - np.sqrt(ratio**2 + 4 * ratio)) / 2


@dataclass(frozen=True)
class Recent:
    """By age, in log rates."""

    change: Floats  # this year's
    noise: Floats  # what of the last year's level will pass


def recent_trends(
    fits: Fits, populations: Mapping[str, MortalityData], trend: TrendFilter, shared: float
) -> dict[str, Recent]:
    """Each sex is drawn halfway to the mean of both, and each age by `shared` to the mean of all ages."""
    unshifted = (cells_of(populations[sex]).exposure for sex in fits.by_sex)  # a fit's may carry the common trend
    own = np.array(
        [
            _filtered(replace(fit.cells, exposure=exposure), fit.data.deaths is not None, trend)
            for fit, exposure in zip(fits.by_sex.values(), unshifted, strict=True)
        ]
    )
    return {
        sex: Recent(change + shared * (change.mean() - change), noise)
        for sex, (change, noise) in zip(fits.by_sex, (own + own.mean(axis=0)) / 2, strict=True)
    }


def _filtered(cells: Cells, are_counts: bool, trend: TrendFilter) -> tuple[Floats, Floats]:
    exposure = cells.exposure * cells.weight
    mean_rates = (cells.deaths * cells.weight).sum(axis=1) / np.maximum(exposure.sum(axis=1), 1e-300)
    deaths, expected = across_ages(cells.deaths * cells.weight), across_ages(exposure * mean_rates[:, None])
    series = np.log((deaths + 0.5) / (expected + 0.5))
    poisson = are_counts / ((deaths + 0.5) * 2 * np.sqrt(np.pi) * NEIGHBOURS)
    filtered = trend(series, np.where(expected > 0, poisson, np.inf))
    return filtered.change, np.where(expected[:, -1] > 0, series[:, -1] - filtered.level, 0.0)


def across_ages(values: Floats) -> Floats:
    return gaussian_filter1d(values, NEIGHBOURS, axis=0)
