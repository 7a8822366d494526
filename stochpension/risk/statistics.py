"""Statistics of many rows of draws at once, where a call to arviz for each would take most of the run.

Scenarios are independent, so the Monte Carlo error of a mean is the standard deviation over the root of their number.
"""

import math
from typing import Any

import numpy as np

from stochpension.arrays import Flags, Floats
from stochpension.risk.intervals import FEWEST_FOR_ERROR, STATISTICS, Quantity
from stochpension.risk.selection import row_quantiles


def quantity_rows(draws: Floats, level: float, left_out: Flags | None = None) -> list[Quantity]:
    """A quantity for each row of (rows, scenarios), over the draws that are not `left_out`."""
    quantities = []
    for count, mean, variance, *edges in row_quantiles(
        draws, [0.5, (1 - level) / 2, (1 + level) / 2], left_out
    ).T.tolist():
        has_error = count >= FEWEST_FOR_ERROR or (count > 1 and not variance)
        values = (
            (mean, math.sqrt(variance / count) if has_error else None, *edges) if count else [None] * len(STATISTICS)
        )
        quantities.append(dict(zip(STATISTICS, values, strict=True)))
    return quantities


def tail_risk(draws: Floats, level: float) -> list[dict[str, dict[str, Any]]]:
    """For each row: the value at risk, and the expected shortfall, which is the mean of the draws beyond it."""
    count = draws.shape[1]
    step = math.sqrt(level * (1 - level) / count)  # the standard error of the threshold's rank
    _, _, variance, below, threshold, above = row_quantiles(draws, [max(level - step, 0), level, min(level + step, 1)])
    excess = np.maximum(draws - threshold[:, None], 0) / (1 - level)
    measures = {
        "value_at_risk": (threshold, (above - below) / 2),
        "expected_shortfall": (threshold + excess.mean(axis=1), excess.std(axis=1) / math.sqrt(count)),
    }
    has_error = (count * (1 - level) >= FEWEST_FOR_ERROR) | ((variance == 0) & (count > 1))
    return [
        {
            name: {"value": values.item(row), "mcse": errors.item(row) if has_error[row] else None, "level": level}
            for name, (values, errors) in measures.items()
        }
        for row in range(len(draws))
    ]
