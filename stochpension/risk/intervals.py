"""Bands and Monte Carlo errors. The only module that touches arviz, whose 0.x and 1.x differ."""

import warnings
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import numpy as np
import xarray as xr

from stochpension.numerics.arrays import Flags, Floats
from stochpension.risk.quantities import Interval, Quantity
from stochpension.study.schema import Simulation

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)  # 0.23 announces 1.0 on import
    try:
        import arviz
    except OSError:  # 0.23 notes the day of that announcement in the home, which may not be writable
        with TemporaryDirectory() as elsewhere, patch("platformdirs.user_cache_dir", return_value=elsewhere):
            import arviz

FEWEST_FOR_ERROR = 4  # arviz estimates no error from fewer draws


def describe_interval(level: float) -> Interval:
    return Interval(kind="equal-tailed", level=level)


def quantity(draws: Floats, simulation: Simulation, left_out: Flags | None = None) -> Quantity:
    """The mean with its Monte Carlo error, the median, and the equal-tailed band, over the draws not `left_out`."""
    draws = draws.astype(np.float64)
    kept = draws if left_out is None else draws[~left_out]
    if not np.isfinite(kept).all():
        raise FloatingPointError("a scenario's result is not finite")
    if kept.min() == kept.max():
        return Quantity(mean=kept[0], mcse=0.0 if len(kept) > 1 else None, median=kept[0], lower=kept[0], upper=kept[0])
    lower, upper = _equal_tailed(kept, simulation.interval)
    units = independent_units(draws[None], kept.mean(), left_out, simulation)[0]
    error = _mcse(units) * len(units) / len(kept) if min(len(units), len(kept)) >= FEWEST_FOR_ERROR else None
    return Quantity(mean=float(kept.mean()), mcse=error, median=float(np.median(kept)), lower=lower, upper=upper)


def timing(draws: Floats, simulation: Simulation, never: Flags | None) -> Quantity | None:
    """The same, or None for an event that comes in no scenario."""
    return None if never is not None and never.all() else quantity(draws, simulation, never)


def independent_units(draws: Floats, means: Any, left_out: Flags | None, simulation: Simulation) -> Floats:
    """Each scenario's departure from its row's mean, or each antithetic pair's, since only the pairs are
    independent."""
    departures = draws - means if left_out is None else (draws - means) * ~left_out
    return np.add.reduceat(departures, np.arange(0, draws.shape[1], 2), axis=1) if simulation.antithetic else departures


def _mcse(draws: Floats) -> float:
    """As `arviz.mcse`, which in 0.23 spends a second compiling its standard deviation."""
    return float(draws.std(ddof=1) / np.sqrt(arviz.ess(_one_chain(draws), method="mean")["x"].item()))


def _one_chain(draws: Floats) -> xr.Dataset:
    return xr.Dataset({"x": (("chain", "draw"), draws[None, :])})


def _equal_tailed(draws: Floats, level: float) -> tuple[float, float]:
    """0.23 gives this band only inside `arviz.summary`, which takes a hundred times as long as its quantiles."""
    if arviz.__version__.startswith("0."):
        lower, upper = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2])
    else:
        lower, upper = arviz.eti(_one_chain(draws), prob=level)["x"].to_numpy()
    return float(lower), float(upper)
