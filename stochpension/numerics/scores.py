"""How well simulated forecasts met their outcomes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pydantic import Field

from stochpension.numerics.arrays import Floats
from stochpension.numerics.records import Record

HORIZONS = {"1-5": (1, 5), "6-10": (6, 10), "11-20": (11, 20)}
MOST_YEARS_AHEAD = 20
FEWEST_FITTED_YEARS = 20


def origins(years: np.ndarray, fewest: int | None = None) -> np.ndarray:
    """The years that a forecast can start from: after 20 fitted years, or half of them if the data are shorter."""
    span = years - years[0] + 1
    if fewest is None:
        fewest = FEWEST_FITTED_YEARS if span[-1] > FEWEST_FITTED_YEARS else max(span[-1] // 2, 5)
    return years[:-1][(span[:-1] >= fewest) & (np.arange(len(years) - 1) >= 2)]


class Score(Record):
    """Means over the outcomes; None if there are none. Bundled scores have only the first four."""

    outcomes: int
    coverage_90: float | None
    crps: float | None
    bias: float | None  # the median less the outcome
    coverage_50: float | None = None
    by_horizon: dict[str, "Score"] = Field(default_factory=dict)


@dataclass
class Scores:
    """One row for each outcome: years ahead, whether the 50% and 90% bands held it, the CRPS, and the median's
    error."""

    rows: list[Floats] = field(default_factory=list)

    def add(self, ahead: Floats, draws: Floats, outcomes: Floats) -> None:
        """`draws` is (outcomes, scenarios). An outcome that is missing is not scored."""
        known = np.isfinite(outcomes)
        ordered, outcomes, count = np.sort(draws[known], axis=1), outcomes[known], draws.shape[1]
        lowest, low, median, high, highest = ordered[
            :, np.round(np.array([0.05, 0.25, 0.5, 0.75, 0.95]) * (count - 1)).astype(int)
        ].T
        half_mean_spread = ordered @ (2 * np.arange(count) - count + 1) / count**2
        crps = np.abs(ordered - outcomes[:, None]).mean(axis=1) - half_mean_spread
        held = [(low <= outcomes) & (outcomes <= high), (lowest <= outcomes) & (outcomes <= highest)]
        self.rows.append(np.column_stack([ahead[known], *held, crps, median - outcomes]))

    def summary(self) -> Score:
        rows = np.concatenate([np.zeros((0, 5)), *self.rows])
        by_horizon = {
            name: rows[(first <= rows[:, 0]) & (rows[:, 0] <= last)] for name, (first, last) in HORIZONS.items()
        }
        parts = {name: Score(**_means(part)) for name, part in by_horizon.items() if len(part)}
        return Score(**_means(rows), by_horizon=parts)


def _means(rows: Floats) -> dict[str, Any]:
    means = rows[:, 1:].mean(axis=0).tolist() if len(rows) else [None] * 4
    return {"outcomes": len(rows)} | dict(zip(("coverage_50", "coverage_90", "crps", "bias"), means, strict=True))
