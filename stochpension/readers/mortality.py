"""Mortality data: deaths and exposures, central rates, or probabilities of death."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from stochpension.arrays import Floats, Ints
from stochpension.errors import InputError
from stochpension.readers.tidy import Input, amount, read_tidy, whole

KEYS = ("area", "sex", "year", "age")
MEASURES = ("deaths", "exposure", "mx", "qx")
_TOTALS = {"sex": {"both": ("male", "female")}, "area": {"urban": ("city", "town")}}
_ALIASES = {
    "deaths_derived": "deaths",
    "exposures": "exposure",
    "population": "exposure",
    "members": "exposure",
    "gender": "sex",
}
_SEXES = {"m": "male", "men": "male", "f": "female", "women": "female", "total": "both"}


@dataclass(frozen=True)
class MortalityData:
    """One population. Arrays are (ages, years), with NaN where a cell is missing."""

    source: str
    ages: Ints
    years: Ints  # empty for a table without years, which has one column
    rates: Floats  # force of mortality a year; infinite where qx is 1
    deaths: Floats | None = None
    exposure: Floats | None = None  # person-years
    weights: Floats | None = None  # of each cell in a fit

    def from_age(self, age: int) -> "MortalityData":
        rows = self.ages >= min(age, self.ages[-1])
        return self._cut(self.ages[rows], self.years, np.s_[rows, :])

    def until(self, year: int) -> "MortalityData":
        return self._cut(self.ages, self.years[self.years <= year], np.s_[:, self.years <= year])

    def _cut(self, ages: Ints, years: Ints, cells: Any) -> "MortalityData":
        others = (None if grid is None else grid[cells] for grid in (self.deaths, self.exposure, self.weights))
        return MortalityData(self.source, ages, years, self.rates[cells], *others)

    def require(self, usable: np.ndarray, fault: str, mend: str) -> None:
        """Refuse the data if any cell is not usable, naming the first."""
        if not usable.all():
            row, column = np.argwhere(~usable)[0]
            year = f" in {self.years[column]}" if len(self.years) else ""
            others = f" (and {count - 1} more)" if (count := int((~usable).sum())) > 1 else ""
            raise InputError(f"{self.source}: age {self.ages[row]}{year}{others} {fault}. {mend}")


@dataclass(frozen=True)
class MortalityFile:
    """Rows with `age`, any of the other keys, and some measures."""

    source: str
    rows: pd.DataFrame

    @property
    def years(self) -> str | None:
        """All the years that there are, as a study writes a range."""
        return f"{self.rows.year.min()}-{self.rows.year.max()}" if "year" in self.rows else None

    def choices(self, key: str) -> list[str]:
        return sorted(self.rows[key].unique()) if key in self.rows else []

    def population(
        self,
        sex: str | None = None,
        area: str | None = None,
        years: tuple[int, int] | None = None,
        ages: tuple[int, int] | None = None,
    ) -> MortalityData:
        rows = self._choose(self._choose(self.rows, "area", area), "sex", sex)
        rows = self._within(self._within(rows, "year", years), "age", ages)
        all_ages = np.arange(rows.age.min(), rows.age.max() + 1)
        all_years = np.arange(rows.year.min(), rows.year.max() + 1) if "year" in rows else np.arange(0)

        def grid(measure: str) -> Floats:
            cells = np.full((len(all_ages), max(len(all_years), 1)), np.nan)
            cells[rows.age - all_ages[0], rows.year - all_years[0] if "year" in rows else 0] = rows[measure]
            return cells

        weights = grid("weight") if "weight" in rows else None
        with np.errstate(divide="ignore", invalid="ignore"):
            if "deaths" not in rows or "exposure" not in rows:
                rates = grid("mx") if "mx" in rows else -np.log1p(-grid("qx"))
                return MortalityData(self.source, all_ages, all_years, rates, weights=weights)
            deaths, exposure = grid("deaths"), grid("exposure")
            rates = np.where(exposure > 0, deaths / exposure, np.nan)
        return MortalityData(self.source, all_ages, all_years, rates, deaths, exposure, weights)

    def _choose(self, rows: pd.DataFrame, key: str, choice: str | None) -> pd.DataFrame:
        if key not in rows:
            return rows
        present = sorted(rows[key].unique())
        if choice is None and len(present) > 1:
            raise InputError(
                f"{self.source}: its '{key}' column has {', '.join(present)}. "
                f"Choose one with --{key}, or '{key}' in a study."
            )
        choice = present[0] if choice is None else _label(choice)
        if choice in present:
            return rows[rows[key] == choice].drop(columns=key)
        parts = _TOTALS[key].get(choice, ())
        if not parts or not set(parts) <= set(present):
            raise InputError(f"{self.source}: it has no {key} '{choice}'. Choose from: {', '.join(present)}.")
        if "deaths" not in rows or "exposure" not in rows:
            raise InputError(f"{self.source}: rates cannot be added up to '{choice}' without exposures. Choose one.")
        others = [name for name in KEYS if name in rows and name != key]
        summed = rows[rows[key].isin(parts)].groupby(others)[["deaths", "exposure"]].sum(min_count=len(parts))
        return summed.reset_index()

    def _within(self, rows: pd.DataFrame, key: str, span: tuple[int, int] | None) -> pd.DataFrame:
        if span is None:
            return rows
        if key not in rows:
            raise InputError(f"{self.source}: it has no '{key}' column to choose from.")
        if not set(span) <= set(rows[key]):
            asked = span[0] if span[0] == span[1] else f"{span[0]}-{span[1]}"
            held = np.unique(rows[key])
            listed = ", ".join(map(str, held)) if len(held) < 6 else f"{held[0]}-{held[-1]}"
            raise InputError(f"{self.source}: it has the {key}s {listed}, not {asked}.")
        return rows[rows[key].between(*span)]


def read_mortality(paths: Sequence[Input]) -> MortalityFile:
    """One table from several files, which hold either different measures or different rows."""
    source = ", ".join(map(str, paths))
    tables = [read_cells(path) for path in paths]
    keys = [key for key in KEYS if key in tables[0]]
    if any([key for key in KEYS if key in table] != keys for table in tables):
        raise InputError(f"{source}: the files must all have the same columns among {', '.join(KEYS)}.")
    grouped = pd.concat(tables).groupby(keys)
    if (grouped.count() > 1).any(axis=None):
        raise InputError(f"{source}: two of the files give the same figure. Leave one out.")
    rows = grouped.first().reset_index()
    if "exposure" in rows and "deaths" not in rows and ("mx" in rows or "qx" in rows):
        with np.errstate(divide="ignore"):
            rows["deaths"] = rows.exposure * (rows.mx if "mx" in rows else -np.log1p(-rows.qx))
    if not ({"deaths", "exposure"} <= set(rows) or "mx" in rows or "qx" in rows):
        raise InputError(f"{source}: it needs the columns 'deaths' and 'exposure', or 'mx', or 'qx'.")
    return MortalityFile(source, rows)


def read_cells(path: Input) -> pd.DataFrame:
    parsers = {"area": _label, "sex": _sex, "year": _year, "age": _age}
    table = read_tidy(
        path,
        parsers | {"deaths": amount, "exposure": amount, "weight": amount, "mx": _rate, "qx": _probability},
        _ALIASES,
    )
    if "age" not in table:
        raise InputError(f"{path}: its first row must name the columns, and one of them 'age'.")
    keys = [key for key in KEYS if key in table]
    repeats = table[table.duplicated(keys, keep=False)]
    if len(repeats):
        lines = repeats.index[(repeats[keys] == repeats[keys].iloc[0]).all(axis=1)]
        raise InputError(f"{path}: lines {lines[0]} and {lines[1]} have the same {', '.join(keys)}. Keep one of them.")
    return table


def _label(cell: str) -> str:
    if not cell:
        raise InputError("it is blank. Fill it in on every row.")
    return _SEXES.get(cell.lower(), cell.lower())


def _sex(cell: str) -> str:
    if (sex := _label(cell)) not in ("male", "female", "both"):
        raise InputError(f"{cell!r} is not a sex. Write male, female or both.")
    return sex


def _year(cell: str) -> int:
    if not 1700 <= (year := whole(cell)) <= 2300:
        raise InputError(f"{cell} is not a four-digit year.")
    return year


def _age(cell: str) -> int:
    if (age := whole(cell)) > 130:
        raise InputError(f"{cell} is not an age in years.")
    return age


def _rate(cell: str) -> float:
    if (rate := amount(cell)) > 12:
        raise InputError(f"{cell} is too large for a death rate. If the column is per mille, divide it by 1000.")
    return rate


def _probability(cell: str) -> float:
    if (probability := amount(cell)) > 1:
        raise InputError(f"{cell} is not a probability. If the column is per mille, divide it by 1000.")
    return probability
