"""Yearly economic series, and scenarios from another generator."""

import math
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from stochpension.arrays import Floats
from stochpension.errors import InputError
from stochpension.months import parse_fraction
from stochpension.readers.tidy import Input, read_tidy, whole
from stochpension.study.fields import Source

SERIES = ("inflation", "wage_growth", "return", "booking")
SCENARIO_RATES = (*SERIES, "deposit")


def read_series(path: Input) -> dict[str, dict[int, float]]:
    """Each series that the file has, over consecutive years."""
    table = read_tidy(path, {"year": whole} | dict.fromkeys(SERIES, _rate), {})
    if "year" not in table or len(table.columns) < 2:
        raise InputError(f"{path}: it needs the column 'year', and some of {', '.join(SERIES)}.")
    if table.year.duplicated().any():
        raise InputError(f"{path}, line {table.index[table.year.duplicated()][0]}: this year is there twice. Keep one.")
    series = {name: table.set_index("year")[name].dropna().sort_index() for name in SERIES if name in table}
    for name, rates in series.items():
        if not len(rates) or (np.diff(rates.index) != 1).any():
            raise InputError(f"{path}, column '{name}': it must have a rate for every year from its first to its last.")
    return {name: rates.to_dict() for name, rates in series.items()}


def read_scenarios(path: Input, first_year: int) -> dict[str, Floats]:
    """Each rate that the file has, (years from `first_year`, scenarios in the file's order)."""
    file = Source.of(path).path
    return _read_scenarios(file, first_year, file.stat().st_mtime_ns if file.exists() else 0)


@lru_cache(maxsize=2)
def _read_scenarios(path: Path, first_year: int, _modified: int) -> dict[str, Floats]:
    try:
        table = pd.read_csv(path, encoding="utf-8-sig", float_precision="round_trip").rename(
            columns=lambda name: name.strip().lower()
        )
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read it as UTF-8 CSV ({error}).") from None
    names = [name for name in SCENARIO_RATES if name in table]
    if not {"scenario", "year"} <= set(table) or not names:
        raise InputError(
            f"{path}: it needs the columns 'scenario' and 'year', and some of {', '.join(SCENARIO_RATES)}."
        )
    values = table[["year", *names]].apply(pd.to_numeric, errors="coerce")
    usable = (
        (values[names].abs() < 1).all(axis=1)
        & values.year.between(1900, 2400)
        & (values.year % 1 == 0)
        & table.scenario.notna()
    )
    if not usable.all():
        raise InputError(
            f"{path}, line {usable.argmin() + 2}: it needs a scenario, a year, and rates as decimals such as 0.03."
        )
    values = values.assign(scenario=pd.factorize(table.scenario)[0]).query(f"year >= {first_year}")
    if (
        not len(values)
        or values.duplicated(["year", "scenario"]).any()
        or len(values) != table.scenario.nunique() * (values.year.max() + 1 - first_year)
    ):
        raise InputError(f"{path}: every scenario needs one row for each year from {first_year} to the file's last.")
    return {name: values.pivot(index="year", columns="scenario", values=name).to_numpy() for name in names}


def _rate(cell: str) -> float:
    return parse_fraction(cell, largest=0.99) if cell else math.nan
