"""Yearly economic series, and scenarios from another generator."""

import io
import math
import warnings
from contextlib import suppress
from functools import lru_cache

import numpy as np
import pandas as pd

from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats
from stochpension.readers.numbers import MISSING, NUMBER, scaled
from stochpension.readers.reading import Input, Reading, setting
from stochpension.readers.selecting import listed
from stochpension.readers.sense import check_rates
from stochpension.readers.series_layout import ALIASES, years_down
from stochpension.readers.tidy import Records, column_name, only_sheet, read_records, records_of
from stochpension.readers.words import TOTALS, squeezed, year_of
from stochpension.study.fields import Source
from stochpension.text.files import read_bytes, snapshot
from stochpension.text.parsing import LARGEST_RATE, parse_fraction

SERIES = ("inflation", "wage_growth", "return", "booking")
SCENARIO_RATES = (*SERIES, "deposit")
_SMALLEST_PEAK = 0.003  # a series that never reaches this was more likely divided by 100 twice
_CAN_BE_TINY = ("inflation", "deposit")  # so the other series show the unit, where there are any


def read_series(path: Input, reading: Reading | None = None) -> dict[str, dict[int, float]]:
    """Each series that the file has, over consecutive years."""
    reading = reading or Reading(Source.of(path))
    records = records_of(years_down(only_sheet(reading), reading), ALIASES, reading)
    names = [name for name in SERIES if name in records.columns]
    if "year" not in records.columns or not names:
        raise InputError(
            f"{records.place}: it needs the column 'year', and some of {', '.join(SERIES)}. It has: "
            f"{listed(records.columns)}. {_naming_mend(records)}"
        )
    table = _parsed(records, names, reading)
    if table.year.duplicated().any():
        line = table.index[table.year.duplicated()][0]
        raise InputError(
            f"{records.place}, line {line}: this year is there twice. Give yearly rates, not monthly ones; "
            "if it has several places, choose one with --select."
        )
    series = {name: table.set_index("year")[name].dropna().sort_index() for name in names}
    for name, rates in series.items():
        if not len(rates) or (np.diff(rates.index) != 1).any():
            raise InputError(f"{path}, column '{name}': it must have a rate for every year from its first to its last.")
        as_written = all(NUMBER.fullmatch(cells[name]) for _, cells in records.rows if cells[name] not in MISSING)
        is_stated = records.rate_unit is not None or not as_written
        check_rates(f"{records.place}, column '{name}'", rates, f"give {setting('unit', '%')}.", is_stated)
    return {name: rates.to_dict() for name, rates in series.items()}


def _naming_mend(records: Records) -> str:
    """The first column of dates as the year, and the first of figures as inflation, which is most often meant."""
    guessed, sizes = [], list[float]()
    for name in records.header:
        cells = [row[name] for _, row in records.rows if row.get(name, "") not in MISSING]
        if name in SERIES or (cells and "year" not in guessed and all(map(year_of, cells))):
            guessed.append(name if name in SERIES else "year")
        elif cells and not sizes and not set(SERIES) & set(records.columns) and all(map(NUMBER.fullmatch, cells)):
            guessed.append("inflation")
            sizes = [abs(float(cell)) for cell in cells]
        else:
            guessed.append("-")
    if "year" not in guessed or not set(guessed) & set(SERIES):
        return f"Name them with {setting('columns', 'A,B,...')}."
    unit = " --unit %" * (max(sizes, default=0) > LARGEST_RATE)
    return f"Name them, as in --columns {','.join(guessed)}{unit} (for a run, the file's keys in the study)."


def _parsed(records: Records, names: list[str], reading: Reading) -> pd.DataFrame:
    def year(cell: str) -> int:
        if not (years := year_of(cell)) or years[0] != years[1]:
            raise InputError(f"'{cell}' is not a four-digit year.")
        return years[0] + (reading.source.year_offset or 0)

    def rate(cell: str) -> float:
        if cell.lower() in MISSING:
            return math.nan
        if cell.startswith("(") and cell.endswith(")"):  # Excel's accounting format
            cell = f"-{cell[1:-1]}"
        if cell.endswith("%") and NUMBER.fullmatch(cell[:-1]) and 90 < float(cell[:-1]) < 150:
            raise _like_an_index(cell, name, records)
        if not NUMBER.fullmatch(cell):
            return parse_fraction(cell, largest=0.99)
        if 70 < float(cell) < 150:
            raise _like_an_index(cell, name, records)
        if abs(number := scaled(cell, 0 if name in stated else records.rate_unit or 0)) > 0.99:
            mend = "Check it." if records.rate_unit else f"If the column is per cent, give {setting('unit', '%')}."
            raise InputError(f"{cell} would be {number:.0%}. {mend}")
        return number

    rows = []
    for line, cells in records.rows:
        if squeezed(cells["year"]) in (*TOTALS, "average", "mean", "平均") or set(cells.values()) <= MISSING:
            reading.skip("", "row", line, "not a year's rates")
        else:
            rows.append((line, cells))
    stated = {column["meaning"]: column["unit"] for column in reading.columns if column.get("unit") is not None}
    columns: dict[str, list[float]] = {name: [] for name in ("year", *names)}
    for name, values in columns.items():
        for line, cells in rows:
            try:
                values.append(year(cells[name]) if name == "year" else rate(cells[name]))
            except InputError as error:
                raise InputError(f"{records.place}, line {line}, column '{name}': {error}") from None
    for name in [name for name in names if name not in _CAN_BE_TINY] or names:
        in_per_cent = stated.get(name, None if reading.source.unit else records.rate_unit) == -2
        if in_per_cent and 0 < np.nanmax(np.abs([0, *columns[name]])) < _SMALLEST_PEAK:
            raise InputError(
                f"{records.place}, column '{name}': read as per cent, no rate reaches {_SMALLEST_PEAK:.1%}. If its "
                "cells are decimals, or have Excel's percentage format, remove the unit from the heading."
            )
    unknown = [name for name in records.columns if name not in (*columns, "scenario")]
    for name in unknown:
        reading.skip("", "column", name, "not a known series")
    if unknown := [name for name in unknown if any(NUMBER.fullmatch(cells[name].rstrip("%")) for _, cells in rows)]:
        reading.assume(f"these columns are not used: {', '.join(unknown)}. The known ones are {', '.join(SERIES)}.")
    table = pd.DataFrame(columns, index=[line for line, _ in rows])
    return table.assign(scenario=[cells.get("scenario") or None for _, cells in rows])


def _like_an_index(cell: str, name: str, records: Records) -> InputError:
    header = ",".join(f"{name}(上年=100)" if column_name(each, ALIASES) == name else each for each in records.header)
    return InputError(
        f"{cell} looks like an index, not a rate. If last year is 100, head the column (上年=100), or give "
        f"{setting('columns', header)}. Turn an index on a fixed base into yearly rates."
    )


def read_scenarios(path: Input, first_year: int | None) -> dict[str, Floats]:
    """Each rate that the file has, (years from `first_year` or else the file's first, scenarios in its order)."""
    source = Source.of(path)
    return _read_scenarios(source.model_dump_json(), first_year, snapshot(source.path).checksum)


@lru_cache(maxsize=2)
def _read_scenarios(source_json: str, first_year: int | None, _checksum: str) -> dict[str, Floats]:
    source = Source.model_validate_json(source_json)
    table = clean_scenarios(source)
    if table is None:
        reading = Reading(source)
        records = read_records(source, ALIASES, reading)
        names = [name for name in SCENARIO_RATES if name in records.columns]
        if not {"scenario", "year"} <= set(records.columns) or not names or not records.rows:
            raise InputError(
                f"{source}: it needs rows with the columns 'scenario' and 'year', and some of "
                f"{', '.join(SCENARIO_RATES)}."
            )
        table = _parsed(records, names, reading)
        if not len(table):
            raise InputError(f"{records.place}: it has no rows of rates. Add them.")
        if (blank := table.isna().any(axis=1)).any():
            raise InputError(f"{records.place}, line {blank.idxmax()}: it needs a scenario, a year, and every rate.")
    first_year = first_year or int(table.year.min())
    values = table.assign(scenario=pd.factorize(table.scenario)[0])[table.year >= first_year]
    if (
        not len(values)
        or values.duplicated(["year", "scenario"]).any()
        or len(values) != table.scenario.nunique() * (values.year.max() + 1 - first_year)
    ):
        raise InputError(f"{source}: every scenario needs one row for each year from {first_year} to the file's last.")
    names = [name for name in SCENARIO_RATES if name in table]
    for name in names:
        check_rates(f"{source}, column '{name}'", table[name], f"give {setting('unit', '%')}.", bool(source.unit))
    return {name: values.pivot(index="year", columns="scenario", values=name).to_numpy() for name in names}


def clean_scenarios(source: Source) -> pd.DataFrame | None:
    """The fast way, for millions of rows as a generator writes them. Anything else is left to the general reader."""
    if len(source.model_dump(exclude_none=True)) > 1:
        return None
    file = io.BytesIO(read_bytes(source.path))
    with suppress(ValueError, TypeError, Warning), warnings.catch_warnings():
        warnings.simplefilter("error")
        header = file.readline(1000).decode("utf-8-sig").strip().lower().replace('"', "").split(",")
        names = [name for name in header if name in SCENARIO_RATES]
        if names and sorted(header) == sorted({"scenario", "year", *names}):
            kinds = dict.fromkeys(names, float) | {"year": int}
            table = pd.read_csv(file, names=header, index_col=False, dtype=kinds, float_precision="round_trip")
            usable = (table[names].abs() < 1).all(axis=1) & table.year.between(1900, 2400) & table.scenario.notna()
            return table if len(table) and usable.all() else None
    return None
