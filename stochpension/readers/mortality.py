"""Mortality data: deaths and exposures, central rates, or probabilities of death."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from stochpension.errors import InputError, warn
from stochpension.numerics.arrays import Floats, Ints
from stochpension.readers.by_age import KEYS, read_cells
from stochpension.readers.reading import Input, Reading
from stochpension.readers.sense import check_death_rates
from stochpension.readers.words import AREAS, SEXES, word_of
from stochpension.study.fields import Source

OLD_AGE = 90  # from here an empty age ends a table; before, it is a fault
_TOTALS = {"sex": {"both": ("male", "female")}, "area": {"urban": ("city", "town")}}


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

    def before_age(self, age: int) -> "MortalityData":
        rows = self.ages < max(age, self.ages[0] + 1)
        return self._cut(self.ages[rows], self.years, np.s_[rows, :])

    def until(self, year: int) -> "MortalityData":
        return self._cut(self.ages, self.years[self.years <= year], np.s_[:, self.years <= year])

    def to_last_usable_age(self, for_closing: bool = False) -> "MortalityData":
        """The oldest ages of a small population are often empty. A closing curve also needs rates between 0 and 1."""
        rates = self.rates[:, -1]
        unusable = (
            ~((rates > 0) & (rates < 1))
            if for_closing
            else np.isnan(rates) | ~np.cumsum(rates[::-1] > 0)[::-1].astype(bool)
        )
        beyond = self.ages[unusable & (self.ages >= OLD_AGE) & (self.ages > self.ages[0])]
        if not len(beyond):
            return self
        warn(f"{self.source}: age {beyond[0]} has no usable rate, so the table is closed at {beyond[0] - 1}.")
        return self.before_age(beyond[0])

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
    period: int = 1  # the years that a row covers; it stands at their middle
    is_abridged: bool = False  # its single ages were made from groups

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
            published = grid("mx") if "mx" in rows else -np.log1p(-grid("qx")) if "qx" in rows else None
            if published is not None and ("deaths" not in rows or "exposure" not in rows):
                return MortalityData(self.source, all_ages, all_years, published, weights=weights)
            deaths, exposure = grid("deaths"), grid("exposure")
            rates = np.where(exposure > 0, deaths / exposure, np.nan)
        if published is not None and len(all_years) < 2 and (np.isnan(rates) & ~np.isnan(published)).any():
            # A life table needs no counts, so it can take a published rate where they are blank.
            return MortalityData(self.source, all_ages, all_years, np.where(np.isnan(rates), published, rates))
        return MortalityData(self.source, all_ages, all_years, rates, deaths, exposure, weights)

    def _choose(self, rows: pd.DataFrame, key: str, choice: str | None) -> pd.DataFrame:
        if key not in rows:
            if key == "area" and choice is not None and AREAS.get(word_of(choice)) != "national":
                raise InputError(
                    f"{self.source}: it has no areas, so '{choice}' cannot be chosen. Leave out --area, or 'area' in a "
                    "study; a run makes national rates urban or rural with 'area_ratios'."
                )
            return rows
        present = sorted(rows[key].unique())
        if choice is None and len(present) > 1:
            raise InputError(
                f"{self.source}: its '{key}' column has {', '.join(present)}. "
                f"Choose one with --{key}, or '{key}' in a study."
            )
        choice = (
            present[0] if choice is None else (SEXES if key == "sex" else AREAS).get(word_of(choice), choice.lower())
        )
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
        if key == "year" and self.period > 1:  # a year stands for the period that holds it
            middles = np.unique(rows.year)
            first, last = (int(middles[np.abs(middles - year).argmin()]) for year in span)
            if max(abs(first - span[0]), abs(last - span[1])) <= (self.period + 1) // 2:
                span = first, last
        if not set(span) <= set(rows[key]):
            asked = span[0] if span[0] == span[1] else f"{span[0]}-{span[1]}"
            held = np.unique(rows[key])
            listed = ", ".join(map(str, held)) if len(held) < 6 else f"{held[0]}-{held[-1]}"
            raise InputError(f"{self.source}: it has the {key}s {listed}, not {asked}.")
        return rows[rows[key].between(*span)]


def read_mortality(paths: Sequence[Input]) -> MortalityFile:
    """One table from several files, which hold either different measures or different rows."""
    source = ", ".join(map(str, paths))
    readings = [Reading(Source.of(path)) for path in paths]
    tables = [read_cells(reading.source, reading) for reading in readings]
    keys = [key for key in KEYS if key in tables[0]]
    if any([key for key in KEYS if key in table] != keys for table in tables):
        raise InputError(f"{source}: the files must all have the same columns among {', '.join(KEYS)}.")
    grouped = pd.concat(tables).groupby(keys)
    if (grouped.count() > 1).any(axis=None):
        raise InputError(f"{source}: two of the files give the same figure. Leave one out.")
    rows = grouped.first().reset_index()
    if "exposure" in rows and ("mx" in rows or "qx" in rows):
        with np.errstate(divide="ignore", invalid="ignore"):
            implied = rows.exposure * (rows.mx if "mx" in rows else -np.log1p(-rows.qx))
        rows["deaths"] = rows.deaths.fillna(implied) if "deaths" in rows else implied
    if not ({"deaths", "exposure"} <= set(rows) or "mx" in rows or "qx" in rows):
        raise InputError(f"{source}: it needs the columns 'deaths' and 'exposure', or 'mx', or 'qx'.")
    check_rows(source, rows)
    period = max(reading.facts.get("period", 1) for reading in readings)
    return MortalityFile(source, rows, period, any(reading.facts.get("abridged") for reading in readings))


def check_rows(source: str, rows: pd.DataFrame) -> None:
    with np.errstate(divide="ignore", invalid="ignore"):
        if {"deaths", "exposure"} <= set(rows):
            force = rows.deaths / rows.exposure
        elif "mx" in rows or "qx" in rows:
            force = rows.mx if "mx" in rows else -np.log1p(-rows.qx)
        else:
            return
    check_death_rates(source, rows.age.to_numpy(), force.to_numpy()[:, None])
