"""Lee-Carter: log m(x, t) = a(x) + b(x) k(t), with sum b = 1 and sum k = 0."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlogy

from stochpension.arrays import Floats
from stochpension.errors import InputError
from stochpension.readers.mortality import MortalityData

MOST_ITERATIONS = 5000
TOLERANCE = 1e-9  # on the largest step in a log rate


@dataclass(frozen=True)
class LeeCarterFit:
    data: MortalityData
    model: str
    ax: Floats  # (ages,)
    bx: Floats  # (ages,)
    kt: Floats  # (years,)
    converged: bool

    @property
    def log_rates(self) -> Floats:
        return self.ax[:, None] + np.outer(self.bx, self.kt)

    @property
    def parameters(self) -> int:
        return 2 * len(self.ax) + len(self.kt) - 2

    @property
    def log_likelihood(self) -> float | None:
        """Full Poisson; None for rates without exposures."""
        if self.data.deaths is None:
            return None
        deaths, expected = self._observed_and_expected()
        return float(np.sum(xlogy(deaths, expected) - expected - gammaln(deaths + 1)))

    @property
    def deviance(self) -> float | None:
        if self.data.deaths is None:
            return None
        deaths, expected = self._observed_and_expected()
        return float(2 * np.sum(xlogy(deaths, deaths / expected) - (deaths - expected)))

    def _observed_and_expected(self) -> tuple[Floats, Floats]:
        deaths, exposure = _counts(self.data)
        return deaths[exposure > 0], (exposure * np.exp(self.log_rates))[exposure > 0]


def fit_lee_carter(data: MortalityData, model: str) -> LeeCarterFit:
    """`model` is `lc` for Poisson likelihood or `lc-svd` for least squares on log rates."""
    if len(data.years) < 3 or len(data.ages) < 2:
        raise InputError(
            f'{data.source}: Lee-Carter needs at least 3 years and 2 ages. For one table, set model = "static".'
        )
    return _fit_svd(data) if model == "lc-svd" else _fit_poisson(data)


def _fit_svd(data: MortalityData) -> LeeCarterFit:
    data.require(
        np.isfinite(data.rates) & (data.rates > 0),
        "has no rate above zero, so it has no logarithm",
        "Choose other ages or years, or fit deaths and exposures with the model lc.",
    )
    return _identified(data, "lc-svd", *_first_component(np.log(data.rates)), converged=True)


def _fit_poisson(data: MortalityData) -> LeeCarterFit:
    deaths, exposure = _counts(data)
    for axis, name in ((1, "age"), (0, "year")):
        has_deaths = np.broadcast_to(deaths.sum(axis=axis, keepdims=True) > 0, deaths.shape)
        data.require(has_deaths, f"is in a whole {name} without deaths", f"Choose other {name}s.")
    mean_rate = deaths.sum(axis=1, keepdims=True) / exposure.sum(axis=1, keepdims=True)
    ax, bx, kt = _first_component(np.log(mean_rate * (deaths + 1) / (exposure * mean_rate + 1)))

    def expected() -> Floats:
        fitted: Floats = exposure * np.exp(ax[:, None] + np.outer(bx, kt))
        return fitted

    for _ in range(MOST_ITERATIONS):
        before = ax[:, None] + np.outer(bx, kt)
        ax = ax + np.log(deaths.sum(axis=1) / expected().sum(axis=1))
        fitted = expected()
        kt = kt + bx @ (deaths - fitted) / (bx**2 @ fitted)
        fitted = expected()
        bx = bx + (deaths - fitted) @ kt / np.maximum(fitted @ kt**2, np.finfo(float).tiny)
        if np.abs(ax[:, None] + np.outer(bx, kt) - before).max() < TOLERANCE:
            return _identified(data, "lc", ax, bx, kt, converged=True)
    return _identified(data, "lc", ax, bx, kt, converged=False)


def _counts(data: MortalityData) -> tuple[Floats, Floats]:
    """Deaths and exposures, both zero in a missing cell so that it has no weight."""
    if data.deaths is None or data.exposure is None:
        raise InputError(f"{data.source}: a Poisson fit needs deaths and exposures. For rates alone, use lc-svd.")
    present = np.isfinite(data.rates)
    return np.where(present, data.deaths, 0.0), np.where(present, data.exposure, 0.0)


def _first_component(log_rates: Floats) -> tuple[Floats, Floats, Floats]:
    ax = log_rates.mean(axis=1)
    left, singular, right = np.linalg.svd(log_rates - ax[:, None], full_matrices=False)
    return ax, left[:, 0], singular[0] * right[0]


def _identified(data: MortalityData, model: str, ax: Floats, bx: Floats, kt: Floats, converged: bool) -> LeeCarterFit:
    return LeeCarterFit(data, model, ax + bx * kt.mean(), bx / bx.sum(), (kt - kt.mean()) * bx.sum(), converged)
