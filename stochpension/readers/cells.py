"""A table by age, long or wide, as one row for each figure."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from stochpension.errors import InputError, located
from stochpension.readers import words
from stochpension.readers.labels import (
    middle_year,
    read_age,
    read_amount,
    read_area,
    read_indicator,
    read_sex,
    read_span,
    read_year,
)
from stochpension.readers.layout import Block, Column, find_blocks, meaning
from stochpension.readers.numbers import Spelling
from stochpension.readers.reading import Reading, setting
from stochpension.readers.sheets import Row, Sheet, read_sheets
from stochpension.readers.words import AREAS, SEXES, age_of, squeezed, word_of, year_of

GROUPS = ("area", "sex", "year")
ABOUT = "about "  # in front of the columns that only describe a row


def read_figures(reading: Reading) -> pd.DataFrame:
    """Keys, `age`, `span`, `measure`, `value` and `unit`, with the `sheet`, `row` and `column` of each."""
    frames, seen = [], set[str]()
    for sheet in read_sheets(reading):
        for part, block in enumerate(find_blocks(sheet, reading), 1):
            block = _selected(block, part, sheet, reading, seen)
            if block.rows and (rows := _data_rows(block, sheet, reading)):
                frames.append(_figures(replace(block, rows=rows), sheet, reading).assign(**{f"{ABOUT}part": str(part)}))
    if not frames:
        mend = "Select other values." if reading.source.select else "It needs at least one under its header."
        raise InputError(f"{reading.source}: it has no rows of values. {mend}")
    figures = pd.concat(frames, ignore_index=True)
    if "sex" in figures:
        figures["sex"] = figures.sex.fillna("both")
    for key, value in (reading.source.select or {}).items():
        if (name := _name(key)) not in seen:
            if name not in GROUPS or name not in figures:
                held = [column.removeprefix(ABOUT) for column in figures if column.startswith((ABOUT, *GROUPS))]
                raise InputError(f"{reading.source}: it has no column '{key}' to select by. It has: {', '.join(held)}.")
            figures = figures[figures[name].astype(str) == _label(value)]
    if figures.value.isna().all():
        raise InputError(f"{reading.source}: the rows that were read have no values.")
    for key in GROUPS:
        if key in figures and figures[key].isna().any():
            raise InputError(f"{reading.source}: only some of its values have the {key}. Give it for all.")
    return figures


def _name(header: str) -> str:
    word = word_of(header)
    return words.KEYS.get(word) or words.DESCRIPTIONS.get(word) or header.lower()


def _label(cell: str) -> str:
    return SEXES.get(word_of(cell)) or AREAS.get(word_of(cell)) or cell.lower()


def _selected(block: Block, part: int, sheet: Sheet, reading: Reading, seen: set[str]) -> Block:
    rows, names = block.rows, {_name(column.header): column.index for column in block.columns}
    for key, value in (reading.source.select or {}).items():
        if (name := _name(key)) in names:
            cells = _cells(rows, names[name])
            matches = {cell for cell in set(cells) if _label(cell) == _label(value)}
            kept = [row for row, cell in zip(rows, cells, strict=True) if cell in matches]
            if rows and not kept and rows is block.rows and part == 1:
                raise InputError(
                    f"{reading.place(sheet.name)}: no row has {key}={value}. Choose from: {listed(cells)}."
                )
        elif name == "part":
            kept = rows if value == str(part) else []
        else:
            continue
        seen.add(name)
        if len(kept) < len(rows):
            reading.skip(sheet.name, "rows", len(rows) - len(kept), f"{key} is not {value}")
        rows = kept
    return replace(block, rows=rows)


def listed(values: Any) -> str:
    distinct = list(dict.fromkeys(map(str, values)))
    return ", ".join(distinct[:40]) + (", ..." if len(distinct) > 40 else "")


def _cells(rows: list[Row], index: int) -> list[str]:
    return [cells[index] if index < len(cells) else "" for _, cells in rows]


def _data_rows(block: Block, sheet: Sheet, reading: Reading) -> list[Row]:
    keys = {column.key: column.index for column in block.columns}
    lead = next((keys[key] for key in ("age", "age_start", "year", "period") if key in keys), 0)
    values = [column.index for column in block.columns if column.holds_values]
    years = _cells(block.rows, keys["year"]) if "year" in keys else [""] * len(block.rows)
    leads = _cells(block.rows, lead)
    last = max((index for index, cell in enumerate(leads) if age_of(cell) or year_of(cell)), default=len(leads))
    rows = []
    for index, (number, cells) in enumerate(block.rows):
        why = None
        if squeezed(years[index]) in words.TOTALS:
            why = "a total of several years"
        elif not (age_of(leads[index]) or year_of(leads[index])):
            figures = any(cells[i][:1].isdigit() for i in values if i < len(cells))
            if words.is_note(cells, False) or (index > last and not figures):
                why = "note"
            elif word_of(leads[index]) in ("unknown", "unk", "notstated", "不详", "年龄不详"):
                why = "age unknown"
                reading.assume("people of unknown age are left out.")
        elif years[index].endswith("-"):
            why = "before a change of territory; the row marked + is used"
        if why:
            reading.skip(sheet.name, "row", number, why)
        else:
            rows.append((number, cells))
    return rows


def _figures(block: Block, sheet: Sheet, reading: Reading) -> pd.DataFrame:
    rows, spelling = block.rows, Spelling(reading, sheet, block.rows)

    def parsed(column: Column, parse: Callable[[str], Any], merged: bool = False) -> list[Any]:
        cells, known = _cells(rows, column.index), {}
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
    if "period" in keys and "year" not in keys and len(set(_cells(rows, keys["period"].index))) > 1:
        keys["year"] = keys.pop("period")
    common = _keys(keys, parsed, reading) | {"sheet": sheet.name, "row": [number for number, _ in rows]}
    titles = [*reversed(block.titles), block.columns[0].header, sheet.name]
    values = _values(block, keys, titles, reading.place(sheet.name), reading)
    for column in block.columns:
        if not column.holds_values and column.key not in ("age", "age_start", "span", *GROUPS):
            common[ABOUT + _name(column.header or f"column {column.index + 1}")] = _cells(rows, column.index)
    _describe(block, values, keys, sheet, reading)
    named = meaning(sheet.name) or {}
    shared = {key: str(named[key]) for key in GROUPS if key in named}
    if any(column.age for column in values) or _is_hmd(titles):
        shared |= {"sex": sex} if (sex := words.sex_in(" ".join(titles))) else {}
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
        measure = column.measure or parsed(keys["indicator"], read_indicator)
        stated = _unit(column, titles, reading, sheet)
        numbers, units = zip(*parsed(column, lambda cell, unit=stated: read_amount(spelling, cell, unit)), strict=True)  # type: ignore[misc]
        figures = {"measure": measure, "value": numbers, "unit": np.array(units), "column": column.header}
        frames.append(pd.DataFrame(common | extra | figures))
    return pd.concat(frames)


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
            f"{place}: it needs the columns 'deaths' and 'exposure' (or 'population'), or 'mx', or 'qx'. It has: "
            f"{listed(column.header for column in block.columns)}. Name them with {setting('columns', 'age,qx')}."
        )
    named = {column.measure for column in columns} - {None, "value"}
    title = next(filter(None, map(words.measure_in, titles)), None)
    settled = []
    for column in columns:
        measure = column.measure
        if measure in ("rate", "death_rate") and asked in ("mx", "qx"):
            measure = asked
        elif measure in (None, "value"):
            measure = asked or (
                next(iter(named)) if len(named) == 1 else None if named or "indicator" in keys else title
            )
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
