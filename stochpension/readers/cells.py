"""A table by age, long or wide, as one row for each figure."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from stochpension.errors import InputError, located
from stochpension.readers import words
from stochpension.readers.dialects import unpacked
from stochpension.readers.labels import (
    middle_year,
    read_age,
    read_amount,
    read_area,
    read_indicator,
    read_sex,
    read_span,
    read_unit,
    read_year,
)
from stochpension.readers.layout import UNNAMED, Block, Column, find_blocks, meaning
from stochpension.readers.numbers import Spelling
from stochpension.readers.reading import Reading, setting
from stochpension.readers.selecting import cells_in, data_rows, key_name, label_of, listed, selected
from stochpension.readers.sheets import Sheet, read_sheets

GROUPS = ("area", "sex", "year")
ABOUT = "about "  # in front of the columns that only describe a row


def read_figures(reading: Reading) -> pd.DataFrame:
    """Keys, `age`, `span`, `measure`, `value` and `unit`, with the `sheet`, `row` and `column` of each."""
    frames, seen, titles = [], set[str](), list[str]()
    for sheet in (unpacked(each, reading) for each in read_sheets(reading)):
        for part, block in enumerate(find_blocks(sheet, reading), 1):
            block, titles = selected(block, part, sheet, reading, seen), [*titles, *block.titles, sheet.name]
            if block.rows and (rows := data_rows(block, sheet, reading)):
                frames.append(_figures(replace(block, rows=rows), sheet, reading).assign(**{f"{ABOUT}part": str(part)}))
    if not frames:
        mend = "Select other values." if reading.source.select else "It needs at least one under its header."
        raise InputError(f"{reading.source}: it has no rows of values. {mend}")
    figures = pd.concat(frames, ignore_index=True)
    if "sex" in figures:
        figures["sex"] = figures.sex.fillna("both")
    for key, value in (reading.source.select or {}).items():
        if (name := key_name(key)) not in seen:
            if name not in GROUPS or name not in figures:
                held = [column.removeprefix(ABOUT) for column in figures if column.startswith((ABOUT, *GROUPS))]
                raise InputError(f"{reading.source}: it has no column '{key}' to select by. It has: {', '.join(held)}.")
            figures = figures[figures[name].astype(str) == label_of(value)]
    if figures.value.isna().all():
        raise InputError(f"{reading.source}: the rows that were read have no values.")
    for key in GROUPS:
        if key in figures and figures[key].isna().any():
            raise InputError(f"{reading.source}: only some of its values have the {key}. Give it for all.")
    is_cohorts = words.matches("cohort", " ".join(titles)) or words.matches("cohort_file", reading.source.name)
    return _one_cohort(figures, reading) if is_cohorts and "year" in figures else figures


def _one_cohort(figures: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Its years are years of birth. One cohort is a life table; several would be taken for periods."""
    if figures.year.nunique() > 1:
        raise InputError(
            f"{reading.source}: it is a cohort file, by year of birth, and rates are needed by calendar year. Give the "
            f"period file; or for one cohort's life table, {setting('select', f'year={figures.year.min()}')}."
        )
    reading.assume(f"it is a cohort file, so it is read as the life table of those born in {figures.year.min()}.")
    return figures.drop(columns="year")


def _figures(block: Block, sheet: Sheet, reading: Reading) -> pd.DataFrame:
    rows, spelling = block.rows, Spelling(reading, sheet, block.rows)

    def parsed(column: Column, parse: Callable[[Any], Any], merged: bool = False, units: Any = None) -> list[Any]:
        """With `units`, one for each row, `parse` takes a cell and its unit."""
        cells: list[Any] = cells_in(rows, column.index)
        cells, known = cells if units is None else list(zip(cells, units, strict=True)), {}
        if merged and "" in cells and cells[0]:  # a label is written once for the rows that it covers
            cells = pd.Series(cells).replace("", None).ffill().tolist()
            reading.assume(f"a blank in the column '{column.header}' is read as the label above it.")
        for cell in dict.fromkeys(cells):
            try:
                known[cell] = parse(cell)
            except InputError as error:
                place = reading.place(sheet.name, rows[cells.index(cell)][0])
                raise InputError(f"{place}, column '{column.header}': {error}") from None
        return [known[cell] for cell in cells]

    keys: dict[str, Column] = {}
    for column in block.columns:
        if column.key and keys.setdefault(column.key, column) is not column:
            raise InputError(
                f"{reading.place(sheet.name)}: two columns hold '{column.key}'. Keep one, or name them all with "
                f"{setting('columns', 'A,B,...')}."
            )
    if "period" in keys and "year" not in keys and len(set(cells_in(rows, keys["period"].index))) > 1:
        keys["year"] = keys.pop("period")
    common = _keys(keys, parsed, reading) | {"sheet": sheet.name, "row": [number for number, _ in rows]}
    titles = [*reversed(block.titles), block.columns[0].header, sheet.name]
    values = _values(block, keys, titles, reading.place(sheet.name), reading)
    for column in block.columns:
        if not column.holds_values and column.key not in ("age", "age_start", "span", *GROUPS):
            common[ABOUT + key_name(column.header or f"column {column.index + 1}")] = cells_in(rows, column.index)
    _describe(block, values, keys, sheet, reading)
    named = meaning(sheet.name) or {}
    shared = {key: str(named[key]) for key in GROUPS if key in named}
    if any(column.age for column in values) or _is_hmd(titles):
        shared |= {"sex": sex} if (sex := words.sex_in(" ".join(titles))) else {}
    shared |= block.labels
    unit_column = keys.get("unit") or keys.get("indicator")
    own_units = parsed(unit_column, read_unit) if unit_column else [None] * len(rows)
    frames = []
    for column in values:
        own = {
            key: label for key in GROUPS if (label := getattr(column, key) or (key not in common and shared.get(key)))
        }
        extra: dict[str, Any] = own | ({"year": middle_year(read_year(own["year"]), reading)} if "year" in own else {})
        if column.age:
            extra["age"], extra["span"] = read_age(column.age)
        elif "age" not in common:
            raise InputError(f"{reading.place(sheet.name)}: the column '{column.header}' has no ages. Remove it.")
        measure = column.measure or parsed(keys["indicator"], _known_measure)
        stated = _unit(column, titles, reading, sheet)
        amounts = parsed(
            column,
            lambda cell: read_amount(spelling, *cell),
            units=[stated if each is None else each for each in own_units],
        )
        numbers, units = zip(*amounts, strict=True)
        extra |= {f"{ABOUT}table": column.tables[0]} if column.tables else {}
        figures = {"measure": measure, "value": numbers, "unit": np.array(units), "column": column.header}
        frames.append(pd.DataFrame(common | extra | figures))
    return pd.concat(frames)


def _known_measure(cell: str) -> str:
    if measure := read_indicator(cell):
        return measure
    raise InputError(f"'{cell}' is not a known measure. Keep one with --select, and name it with --measure.")


def _is_hmd(titles: list[str]) -> bool:
    return any("Last modified" in title for title in titles)


def _keys(keys: dict[str, Column], parsed: Callable[..., list[Any]], reading: Reading) -> dict[str, Any]:
    common: dict[str, Any] = {}
    if ages := keys.get("age") or keys.get("age_start"):
        common["age"], common["span"] = np.array(parsed(ages, read_age)).T
        if "span" in keys:
            common["span"] = np.where(common["span"] == 1, parsed(keys["span"], read_span), common["span"])
    if "year" in keys:
        common["year"] = parsed(keys["year"], lambda cell: middle_year(read_year(cell), reading), True)
    elif "period_start" in keys and "period_end" in keys:
        ends = zip(parsed(keys["period_start"], read_year), parsed(keys["period_end"], read_year), strict=True)
        common["year"] = [middle_year((first[0], last[1]), reading) for first, last in ends]
    for key, parse in (("sex", read_sex), ("area", read_area)):
        if key in keys:
            common[key] = parsed(keys[key], parse, True)
    return common


def _values(block: Block, keys: dict[str, Column], titles: list[str], place: str, reading: Reading) -> list[Column]:
    """The columns of values, each with its measure unless a column of indicators gives it."""
    columns = [column for column in block.columns if column.holds_values]
    asked = words.MEASURES[reading.source.measure] if reading.source.measure else None
    if not columns:
        raise InputError(
            f"{place}: it needs figures in the columns 'deaths' and 'exposure' (or 'population'), or 'mx', 'qx' or "
            f"'lx'. It has: {listed(column.header for column in block.columns)}."
        )
    if {column.measure for column in columns} - {
        "lx",
        "weight",
        None,
    }:  # survivors serve only where there is nothing better
        columns = [column for column in columns if column.measure != "lx"]
    named = {column.measure for column in columns} - {None, "value", UNNAMED}
    if (
        asked
        and "indicator" in keys
        and len({read_indicator(cell) for cell in cells_in(block.rows, keys["indicator"].index)}) > 1
    ):
        asked = None  # the option names unnamed values, and these have names
    title = next(filter(None, map(words.measure_in, titles)), None)
    settled = []
    for column in columns:
        measure = column.measure
        if measure in ("rate", "death_rate") and asked in ("mx", "qx"):
            measure = asked
        elif measure in (None, "value", UNNAMED):
            implied = next(iter(named)) if len(named) == 1 else None if named or "indicator" in keys else title
            measure = asked or (None if measure == UNNAMED else implied)
            if not measure and "indicator" not in keys:
                raise InputError(
                    f"{place}, column '{column.header}': nothing says what its values are. "
                    f"Say so with {setting('measure', 'population, deaths, mx or qx')}."
                )
            if measure and not asked and not _is_hmd(titles):
                reading.assume(f"columns that do not name their measure are read as '{measure}', like the heading.")
        settled.append(replace(column, measure=measure))
    return settled


def _unit(column: Column, titles: list[str], reading: Reading, sheet: Sheet) -> int | None:
    """From the header, else the option, else the titles. Rates have fractions, and counts multiples."""
    is_rate = column.measure in words.RATES
    if column.unit and column.measure in (*words.RATES, "deaths", "exposure") and (column.unit < 0) != is_rate:
        raise InputError(
            f"{reading.place(sheet.name)}, column '{column.header}': its name and its unit disagree on whether it "
            f"is a count or a rate. Rename it, or give {setting('columns', 'age,mx')} and its unit."
        )
    if column.unit is not None or column.measure == "weight":
        return column.unit
    with located(str(reading.source)):
        asked = words.unit_option(reading.source.unit)
    for units in (asked, [power for power in words.stated_units(titles) if power]):
        fitting = [power for power in units if power and (column.measure is None or (power < 0) == is_rate)]
        if len(fitting) > 1:
            raise InputError(
                f"{reading.place(sheet.name)}, column '{column.header}': several units are stated. "
                f"Choose one with {setting('unit', 'permille')}."
            )
        if fitting or 0 in units:
            return fitting[0] if fitting else 0
    if column.header in ("PopMale", "PopFemale", "PopTotal"):
        raise InputError(
            f"{reading.place(sheet.name)}, column '{column.header}': the UN gives this in thousands, but the file "
            f"does not say so. Confirm it with {setting('unit', 'thousands or persons')}."
        )
    return None


def _describe(block: Block, values: list[Column], keys: dict[str, Column], sheet: Sheet, reading: Reading) -> None:
    used = {column.index: key for key, column in keys.items() if key != "period"}
    used |= {c.index: " ".join(filter(None, (c.measure or "value", c.sex, c.area, c.year, c.age))) for c in values}
    for column in block.columns:
        if column.index in used:
            entry = {"column": column.index + 1, "header": column.header, "meaning": used[column.index]}
            reading.columns.append({"sheet": sheet.name, **entry})
        else:
            why = "not a key or a measure" if column.header else "it has no header"
            reading.skip(sheet.name, "column", column.header or column.index + 1, why)
