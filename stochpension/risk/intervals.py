"""Bands and Monte Carlo errors. The only module that touches arviz, whose 0.x and 1.x differ."""

import warnings
from typing import Any

import numpy as np
import xarray as xr

from stochpension.arrays import Floats

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)  # 0.23 announces 1.0 on import
    import arviz

Quantity = dict[str, Any]
STATISTICS = ("mean", "mcse", "median", "lower", "upper")
FEWEST_FOR_ERROR = 4  # arviz estimates no error from fewer draws


def describe_interval(level: float) -> dict[str, Any]:
    return {"kind": "equal-tailed", "level": level}


def quantity(draws: Floats, level: float) -> Quantity:
    """The mean with its Monte Carlo error, the median, and the equal-tailed band. None where the draws cannot say."""
    if not len(draws):
        return dict.fromkeys(STATISTICS)
    if not np.isfinite(draws).all():
        raise FloatingPointError("a scenario's result is not finite")
    if draws.min() == draws.max():
        return dict.fromkeys(STATISTICS, float(draws[0])) | {"mcse": 0.0 if len(draws) > 1 else None}
    data = xr.Dataset({"x": (("chain", "draw"), draws[None, :].astype(np.float64))})
    lower, upper = _equal_tailed(data, level)
    error = float(arviz.mcse(data, method="mean")["x"]) if len(draws) >= FEWEST_FOR_ERROR else None
    median = float(np.median(draws.astype(np.float64)))
    return {"mean": float(draws.mean()), "mcse": error, "median": median, "lower": lower, "upper": upper}


def _equal_tailed(data: xr.Dataset, level: float) -> tuple[float, float]:
    if arviz.__version__.startswith("0."):
        table = arviz.summary(data, kind="stats", stat_focus="median", hdi_prob=level, round_to="none", fmt="xarray")
    else:
        table = arviz.eti(data, prob=level)
    lower, upper = table["x"].to_numpy()[-2:]
    return float(lower), float(upper)
