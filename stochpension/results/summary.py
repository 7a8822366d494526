"""What a run gives back."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from stochpension.errors import InputError
from stochpension.risk.intervals import STATISTICS
from stochpension.study import Study

RESULTS_FORMAT = 1


@dataclass(frozen=True, eq=False)
class Results:
    """The numbers alone. The public class, in `report`, adds the ways to show and save them."""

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
        return quantity_table({(name,): member for name, member in self.summary["members"].items()}, "member")

    @property
    def curves(self) -> pd.DataFrame:
        """The same for each member at each divisor."""
        points = {
            (name, point["divisor"]): point
            for name, member in self.summary["members"].items()
            for point in member["curve"]
        }
        return quantity_table(points, "member", "divisor")

    @property
    def pool(self) -> pd.DataFrame:
        """The same for each year of the pooled fund. The chance of an event by that year has only a mean."""
        if not self.summary["pool"]:
            raise InputError("this run left out the pooled fund. Run the study with pool.enabled = true.")
        years = {
            (row["year"],): row
            | {key: dict.fromkeys(STATISTICS) | {"mean": row[key]} for key in row if key.endswith("_probability")}
            for row in self.summary["pool"]["years"]
        }
        return quantity_table(years, "year")

    @property
    def rows(self) -> pd.DataFrame:
        """For one person of each row of a membership file: a column for each quantity and statistic."""
        if "membership_rows" not in self.groups:
            raise InputError("this run had no membership file. Its members are in `members`.")
        rows = self.groups["membership_rows"]
        columns = [f"{name}.{statistic}" for name in rows["quantity"].to_numpy() for statistic in STATISTICS]
        figures = pd.DataFrame(rows["results"].to_numpy().reshape(rows.sizes["row"], -1), rows.indexes["row"], columns)
        return pd.concat([rows[["name", "weight"]].to_dataframe(), figures], axis=1)


def check_format(path: Path, found: object) -> None:
    if type(found) is not int or found < 1:
        raise InputError(f"{path} states no format, so it is damaged or not stochpension's. Repeat the run.")
    if found > RESULTS_FORMAT:
        raise InputError(f"{path} is in format {found}, and this release reads {RESULTS_FORMAT}. Upgrade stochpension.")


def quantity_table(subjects: dict[tuple[Any, ...], Any], *levels: str) -> pd.DataFrame:
    rows = {(*labels, key): value for labels, tree in subjects.items() for key, value in quantities(tree).items()}
    index = pd.MultiIndex.from_tuples(list(rows), names=[*levels, "quantity"])
    return pd.DataFrame(list(rows.values()), index=index, columns=list(STATISTICS), dtype=float)


def quantities(tree: dict[str, Any], prefix: str = "") -> dict[str, dict[str, Any]]:
    """Every quantity in a part of the summary, under its dotted name."""
    found: dict[str, dict[str, Any]] = {}
    for key, value in tree.items():
        if isinstance(value, dict):
            found |= {prefix + key: value} if "median" in value else quantities(value, f"{prefix}{key}.")
    return found
