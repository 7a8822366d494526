"""What a run gives back."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import xarray as xr

from stochpension.risk.intervals import STATISTICS
from stochpension.study import Study

RESULTS_FORMAT = 1


@dataclass(frozen=True)
class Results:
    study: Study  # with every default filled in
    summary: dict[str, Any] = field(repr=False)  # as in summary.json
    groups: dict[str, xr.Dataset] = field(repr=False)  # as in draws.nc

    @property
    def draws(self) -> xr.Dataset:
        """Every scenario's quantities, by chain, draw and member."""
        return self.groups["posterior"]

    @property
    def members(self) -> pd.DataFrame:
        """A row for each member and quantity, with its mean, Monte Carlo error, median and band."""
        return quantity_table(self.summary["members"], "member")


def quantity_table(subjects: dict[str, Any], subject: str) -> pd.DataFrame:
    rows = {(name, key): value for name, tree in subjects.items() for key, value in quantities(tree).items()}
    index = pd.MultiIndex.from_tuples(list(rows), names=[subject, "quantity"])
    return pd.DataFrame(list(rows.values()), index=index, columns=list(STATISTICS), dtype=float)


def quantities(tree: dict[str, Any], prefix: str = "") -> dict[str, dict[str, Any]]:
    """Every quantity in a part of the summary, under its dotted name."""
    found: dict[str, dict[str, Any]] = {}
    for key, value in tree.items():
        if isinstance(value, dict):
            found |= {prefix + key: value} if "median" in value else quantities(value, f"{prefix}{key}.")
    return found
