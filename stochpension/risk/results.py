"""What a run gives back."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import xarray as xr

from stochpension.errors import InputError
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

    @property
    def rows(self) -> pd.DataFrame:
        """For one person of each row of a membership file: a column for each quantity and statistic."""
        if "membership_rows" not in self.groups:
            raise InputError("this run had no membership file. Its members are in `members`.")
        rows = self.groups["membership_rows"]
        columns = [f"{name}.{statistic}" for name in rows["quantity"].to_numpy() for statistic in STATISTICS]
        figures = pd.DataFrame(rows["results"].to_numpy().reshape(rows.sizes["row"], -1), rows.indexes["row"], columns)
        return pd.concat([rows[["name", "weight"]].to_dataframe(), figures], axis=1)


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
