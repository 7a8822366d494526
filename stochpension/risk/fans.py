"""Paths reduced to quantiles by year."""

import numpy as np
import xarray as xr

from stochpension.numerics.arrays import Floats
from stochpension.risk.selection import row_quantiles
from stochpension.scenarios.seeds import BLOCK_SIZE
from stochpension.study.schema import Simulation

FAN_SCENARIOS = 5 * BLOCK_SIZE  # whole paths are kept for this many, so memory does not grow with the run
EDGES = ["lower", "lower_quartile", "median", "upper_quartile", "upper"]


def fan(paths: Floats, level: float, **coordinate: object) -> xr.DataArray:
    """(steps, scenarios) to (edge, steps). The keyword names the steps and gives their labels."""
    edges = row_quantiles(paths, [(1 - level) / 2, 0.25, 0.5, 0.75, (1 + level) / 2])[3:]
    return xr.DataArray(edges, {"edge": EDGES, **coordinate})


def yearly_fan(paths: Floats, simulation: Simulation) -> xr.DataArray:
    """For paths that begin in the start year."""
    return fan(paths, simulation.interval, year=simulation.start_year + np.arange(len(paths)))
