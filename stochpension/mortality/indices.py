"""Time-series models of mortality indices. Each is a central path plus a linear filter of normal innovations."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats, Ints
from stochpension.numerics.recursion import autoregress

AHEAD = np.arange(1.0, 601)  # years; further than any run reaches
MOST_PERSISTENT = 0.95  # a reverting index is held to this, or it would not revert


@dataclass(frozen=True)
class IndexModel:
    central: Floats  # the change since the last fitted year, for each of `AHEAD`
    sd: float
    residuals: Floats  # by year, standardised, with zero where there is none
    drift_sd: float = 0.0
    autoregressive: tuple[float, ...] = (1.0, -1.0)
    moving_average: tuple[float, ...] = (1.0,)

    def simulate(self, normals: Floats, drift_normals: Floats) -> Floats:
        """Changes since the last fitted year, from `normals` (years, scenarios) and `drift_normals` (scenarios,)."""
        years = len(normals)
        path = self.sd * filtered(normals, self.autoregressive, self.moving_average)
        path += self.central[:years, None] + AHEAD[:years, None] * (self.drift_sd * drift_normals)
        return path


def filtered(normals: Floats, autoregressive: tuple[float, ...], moving_average: tuple[float, ...] = (1.0,)) -> Floats:
    if len(autoregressive) != 2 or len(moving_average) != 1 or not len(normals):
        return lfilter(moving_average, autoregressive, normals, axis=0) if len(normals) else normals.copy()
    return autoregress(np.array([[-autoregressive[1]]]), np.zeros((1, 1)), normals)  # several times faster


def random_walk(index: Floats, fitted: Ints, reversal: float = 0.0) -> IndexModel:
    """With drift, by calendar year, where only the years `fitted` have data. The next year takes back the share
    `reversal` of each step's noise."""
    gaps, changes = np.diff(fitted), np.diff(index[fitted])
    drift = changes.sum() / gaps.sum()
    residuals = np.zeros(len(index))
    residuals[fitted[1:]] = (changes - drift * gaps) / np.sqrt(gaps)
    sd = float(np.sqrt(residuals @ residuals / (len(gaps) - 1) / (1 + reversal**2)))
    span = float(gaps.sum())
    drift_sd = sd * float(np.sqrt((1 - reversal) ** 2 + 2 * reversal / span)) / float(np.sqrt(span))
    return IndexModel(drift * AHEAD, sd, residuals, drift_sd, moving_average=(1.0, -reversal) if reversal else (1.0,))


def fading(ar: float, fitted_years: int) -> IndexModel:
    """What a yearly change of 1 today adds up to as it fades. It has no randomness of its own."""
    return IndexModel(np.cumsum(ar**AHEAD), 0.0, np.zeros(fitted_years))


def reverting(index: Floats) -> IndexModel:
    """An AR(1) with a constant."""
    before, after = index[:-1] - index[:-1].mean(), index[1:] - index[1:].mean()
    ar = float(np.clip(before @ after / max(before @ before, 1e-300), 0, MOST_PERSISTENT))
    centre = (index[1:].mean() - ar * index[:-1].mean()) / (1 - ar)
    residuals = np.concatenate([[0.0], after - ar * before])
    sd = float(np.sqrt(residuals @ residuals / max(len(after) - 2, 1)))
    return IndexModel((ar**AHEAD - 1) * (index[-1] - centre), sd, residuals, autoregressive=(1.0, -ar))


def arima(index: Floats, fitted: Ints, order: tuple[int, int, int]) -> IndexModel:
    """With a drift if it is differenced once, and a constant if not at all."""
    from statsmodels.tsa.arima.model import ARIMA

    series, scale = np.full(len(index), np.nan), float(np.diff(index).std()) or 1.0
    series[fitted] = index[fitted] / scale  # the optimiser wants steps near 1
    if len(fitted) < sum(order) + 5:
        raise InputError(f"ARIMA{order} needs more than {len(fitted)} years. Lower the order.")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about starting values; convergence is checked below
        fit = ARIMA(series, order=order, trend="ctn"[order[1]]).fit(method_kwargs={"maxiter": 500})
    if not fit.mle_retvals["converged"]:
        raise InputError(f"the ARIMA{order} fit of an index has not converged. Lower the order.")
    residuals = np.nan_to_num(fit.resid)
    residuals[: max(order[1], 1)] = 0.0
    return IndexModel(
        scale * fit.forecast(len(AHEAD)) - index[-1],
        scale * float(np.sqrt(fit.params[-1])),
        residuals,
        scale * float(fit.bse[0]) if order[1] == 1 else 0.0,
        tuple(np.convolve(fit.polynomial_ar, np.poly(np.ones(order[1])))),
        tuple(fit.polynomial_ma),
    )


@dataclass(frozen=True)
class Wander:
    """The yearly change in all log death rates departs from its long-run value as an AR(1).

    A fitted drift is the long-run value plus the departures' mean over the fitted years. So the future differs from
    it by the coming departures, less that mean.
    """

    ar: float
    sd: float  # of the departure itself, not of its innovation
    fitted_years: int

    def simulate(self, normals: Floats, state_normals: Floats) -> Floats:
        """The change in log rates, (years, scenarios). `state_normals` is (2, scenarios)."""
        lags = np.arange(max(self.fitted_years - 1, 1))
        with_latest = float(np.mean(self.ar**lags))
        variance = float(np.mean(self.ar ** np.abs(lags[:, None] - lags)))
        past_mean = with_latest * state_normals[0] + np.sqrt(max(variance - with_latest**2, 0)) * state_normals[1]
        innovations = np.sqrt(1 - self.ar**2) * normals
        innovations[:1] += self.ar * state_normals[0]
        return self.sd * filtered(filtered(innovations, (1.0, -self.ar)) - past_mean, (1.0, -1.0))


def correlation_root(models: list[IndexModel]) -> Floats:
    """The symmetric root of the innovations' correlations, which is unique, and exists where indices move as one."""
    residuals = np.array([model.residuals for model in models])
    sizes = np.linalg.norm(residuals, axis=1)
    unit = residuals / np.where(sizes > 0, sizes, 1.0)[:, None]
    values, vectors = np.linalg.eigh(unit @ unit.T + np.diag(sizes == 0))
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
