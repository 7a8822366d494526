"""Tidy CSV files: one header row, then one observation a row."""

import csv
import io
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from stochpension.errors import InputError
from stochpension.months import plain
from stochpension.study.fields import Source
from stochpension.textfile import read_text

Input = Source | Path


@dataclass(frozen=True)
class Records:
    """A table with one header row. Each row has its number in the file, and its cells by column."""

    place: str  # the file, and its sheet if it has one
    columns: list[str]
    rows: list[tuple[int, dict[str, str]]]


def read_records(path: Input, aliases: Mapping[str, str]) -> Records:
    """Every column, under its alias or else its own name in lower case, as text."""
    table = read_tidy(path, dict.fromkeys({*aliases.values()}, str), aliases)
    return Records(str(path), list(table.columns), list(table.to_dict("index").items()))


def read_tidy(path: Input, parsers: Mapping[str, Callable[[str], Any]], aliases: Mapping[str, str]) -> pd.DataFrame:
    """The columns that have a parser, indexed by line number."""
    text = read_text(Source.of(path).path)
    text = _from_hmd(text)
    first_line = text.lstrip().partition("\n")[0]
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=first_line.count))
    try:
        rows = dict((reader.line_num, [plain(cell) for cell in row]) for row in reader if "".join(row).strip())  # noqa: C402
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Save it as plain CSV.") from None
    if len(rows) < 2:
        raise InputError(f"{path}: it needs a header row and at least one row of values.")
    header = [aliases.get(name.lower(), name.lower()) for name in rows.pop(min(rows))]
    columns: dict[str, list[Any]] = {name: [] for name in header if name in parsers}
    for name in columns:
        if header.count(name) > 1:
            raise InputError(f"{path}: two columns hold '{name}'. Keep one.")
    for line, row in rows.items():
        if any(row[len(header) :]) or len(row) < len(header):
            raise InputError(f"{path}, line {line}: it has {len(row)} cells, but the header has {len(header)}.")
        for name, cell in zip(header, row, strict=False):
            if name in columns:
                try:
                    columns[name].append(parsers[name](cell))
                except InputError as error:
                    raise InputError(f"{path}, line {line}, column '{name}': {error}") from None
    return pd.DataFrame(columns, index=list(rows))


def amount(cell: str) -> float:
    """A number of zero or more. A blank is missing."""
    if not cell:
        return math.nan
    try:
        number = float(cell)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise InputError(f"'{cell}' is not a number of zero or more.")
    return number


def whole(cell: str) -> int:
    number = amount(cell.removesuffix("+"))
    if not number.is_integer():
        raise InputError(f"'{cell}' is not a whole number.")
    return int(number)


def _from_hmd(text: str) -> str:
    lines = text.splitlines()
    if len(lines) < 4 or lines[2].split() != ["Year", "Age", "Female", "Male", "Total"]:
        return text
    measure = "exposure" if "xposure" in lines[0] else "mx" if "rates" in lines[0] else "deaths"
    cells = [line.split() for line in lines[3:] if line.strip()]
    rows = [
        f"{row[0]},{row[1]},{sex},{value}"
        for row in cells
        for sex, value in zip(("female", "male"), row[2:], strict=False)
    ]
    return "\n".join([f"year,age,sex,{measure}", *rows])
