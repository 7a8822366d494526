"""Tables with one header row, then one record a row."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from stochpension.errors import InputError, located
from stochpension.readers.numbers import NUMBER, Spelling, scaled
from stochpension.readers.reading import Input, Reading, setting
from stochpension.readers.sheets import Row, Sheet, read_sheets
from stochpension.readers.words import is_note, squeezed, stated_units, unit_option, without_unit, word_of
from stochpension.study.fields import Source
from stochpension.text.parsing import excel_date

__all__ = ["Input", "Records", "column_name", "only_sheet", "read_records", "records_of"]

DATES = ("born", "entry")  # the columns in which five digits are one of Excel's day numbers
_INDEX = re.compile(r"\s*\((上年|previous year|preceding year)\s*=\s*100\)$", re.I)


@dataclass(frozen=True)
class Records:
    """A table with one header row. Each row has its number in the file, and its cells by column."""

    place: str  # the file, and its sheet if it has one
    columns: list[str]
    rows: list[tuple[int, dict[str, str]]]
    rate_unit: int | None = None  # the power of ten that a title or an option gives to bare rates


def read_records(path: Input, aliases: Mapping[str, str], reading: Reading | None = None) -> Records:
    """Every column, under its alias or else its own name in lower case, as text."""
    reading = reading or Reading(Source.of(path))
    return records_of(only_sheet(reading), aliases, reading)


def only_sheet(reading: Reading) -> Sheet:
    sheets = read_sheets(reading)
    if len(sheets) > 1:
        names = ", ".join(sheet.name for sheet in sheets)
        raise InputError(f"{reading.source}: choose one of the sheets {names} with {setting('sheet', 'NAME')}.")
    if not sheets[0].rows:
        raise InputError(f"{reading.source}: it is empty. It needs a header row and at least one row of values.")
    return sheets[0]


def records_of(sheet: Sheet, aliases: Mapping[str, str], reading: Reading) -> Records:
    known = {word_of(alias): name for alias, name in [*((name, name) for name in aliases.values()), *aliases.items()]}
    titles, header, body = _parts(sheet, known, reading)
    names = [column_name(cell, known) or f"column {index + 1}" for index, cell in enumerate(header)]
    if twice := [name for name in names if names.count(name) > 1 and name != "-"]:
        alike = " and ".join(f"'{cell}'" for cell, name in zip(header, names, strict=True) if name == twice[0])
        raise InputError(
            f"{reading.place(sheet.name)}: two columns hold '{twice[0]}': {alike}. Keep one, or name them all with "
            f"{setting('columns', 'A,B,...')}."
        )
    used = [i for i, cell in enumerate(header) if cell != "-" and (cell or any(any(row[i : i + 1]) for _, row in body))]
    units = {i: (without_unit(header[i])[1], bool(_INDEX.search(header[i]))) for i in used}
    reading.columns += [
        {"sheet": sheet.name, "column": i + 1, "header": header[i], "meaning": names[i], "unit": units[i][0]}
        for i in used
    ]
    spelling, rows = Spelling(reading, sheet, body), []
    for number, cells in body:
        if any(cells[len(header) :]):
            raise InputError(
                f"{reading.place(sheet.name, number)}: it has {len(cells)} cells, but the header has {len(header)}. "
                "Put quotes round a cell that has a comma."
            )
        record = {}
        for i in used:
            try:
                cell = spelling.normal(cells[i]) if i < len(cells) else ""
            except InputError as error:
                raise InputError(f"{reading.place(sheet.name, number)}, column '{header[i]}': {error}") from None
            if names[i] in DATES and len(cell) == 5 and cell.isdecimal():
                reading.assume(f"five-digit numbers in '{header[i]}' are read as Excel's dates, so 27395 is 1975-01.")
                cell = excel_date(int(cell)).isoformat()
            record[names[i]] = cell if units[i] == (None, False) else _in_unit(cell, *units[i])
        rows.append((number, record))
    columns = [names[i] for i in used]
    unit = _rate_unit(reading, titles, {power for power, _ in units.values()})
    return Records(reading.place(sheet.name), columns, _selected(rows, columns, known, sheet, reading), unit)


def column_name(header: str, known: Mapping[str, str]) -> str:
    name = without_unit(_INDEX.sub("", header))[0]
    return known.get(word_of(name)) or known.get(word_of(re.sub(r"\((岁|月|年|years?)\)", "", name)), name.lower())


def _in_unit(cell: str, power: int | None, index: bool) -> str:
    if not NUMBER.fullmatch(cell):
        return cell
    if index:
        return f"{float(cell) - 100:.12g}%"
    if power == -2:
        return f"{cell}%"
    return repr(scaled(cell, power)).removesuffix(".0") if power else cell


def _parts(sheet: Sheet, known: Mapping[str, str], reading: Reading) -> tuple[list[str], list[str], list[Row]]:
    """The titles, the header and the rows of data."""
    head, given = sheet.rows[:50], reading.source.columns
    scores = [
        (
            not any(map(NUMBER.fullmatch, cells)),
            sum(column_name(cell, known) in known.values() for cell in cells if cell),
        )
        for _, cells in head
    ]
    widest = max(sum(map(bool, cells)) for _, cells in head)
    at = max(range(len(head)), key=lambda row: scores[row][0] * scores[row][1])
    if not all(scores[at]):
        at = next(row for row, (_, cells) in enumerate(head) if 2 * sum(map(bool, cells)) > widest)
    headed = scores[at][0] and not (given and not scores[at][1] and any(c[:1].isdigit() for c in head[at][1]))
    if not headed and not given:
        raise InputError(
            f"{reading.place(sheet.name, head[at][0])}: there is no header above these values. "
            f"Name the columns with {setting('columns', 'A,B,...')}."
        )
    reading.facts["header_rows"] = [head[at][0]] if headed else []
    for number, cells in head[:at]:
        if sum(bool(NUMBER.fullmatch(cell)) for cell in cells) > 1:
            raise InputError(f"{reading.place(sheet.name, number)}: it has values above the header. Move them below.")
        reading.skip(sheet.name, "row", number, "title")
    header, rest, body = list(given or head[at][1]), sheet.rows[at + headed :], []
    if rest and all(not cell or without_unit(f"({cell.strip('()')})")[1] is not None for cell in rest[0][1]):
        units = rest[0][1] + [""] * len(header)
        if not any(map(NUMBER.fullmatch, units)):
            header = [
                f"{name}({unit.strip('()')})" if unit else name for name, unit in zip(header, units, strict=False)
            ]
            reading.skip(sheet.name, "row", rest.pop(0)[0], "units")
    end = len(rest)
    while end and is_note(rest[end - 1][1], True):
        end -= 1
    for index, (number, cells) in enumerate(rest):
        if index >= end or (not any(cells[1:]) and len(header) > 1 and is_note(cells, False)):
            reading.skip(sheet.name, "row", number, "note")
        elif headed and cells == head[at][1]:
            reading.skip(sheet.name, "row", number, "the header again")
        else:
            body.append((number, cells))
    units_below = [cells for _, cells in rest[end:] if re.match(r"(单位|units?)\s*:", "".join(cells), re.I)]
    return [" ".join(cells) for cells in (*(cells for _, cells in head[:at]), *units_below)], header, body


def _rate_unit(reading: Reading, titles: list[str], in_headers: set[int | None]) -> int | None:
    with located(str(reading.source)):
        units = unit_option(reading.source.unit) or stated_units(titles)
        if any(power > 0 and power not in in_headers for power in units):
            raise InputError(
                "a unit such as 万元 is given for the whole table, but not which columns have it. "
                "Put it in their headers instead, as in 余额(万元)."
            )
    rates = [power for power in units if power < 0]
    return rates[0] if len(rates) == 1 else 0 if units and reading.source.unit else None


def _selected(
    rows: list[tuple[int, dict[str, str]]], columns: list[str], known: Mapping[str, str], sheet: Sheet, reading: Reading
) -> list[tuple[int, dict[str, str]]]:
    for key, value in (reading.source.select or {}).items():
        if (name := column_name(key, known)) not in columns:
            raise InputError(f"{reading.source}: it has no column '{key}' to select by. It has: {', '.join(columns)}.")
        kept = [row for row in rows if squeezed(row[1][name]) == squeezed(value)]
        if not kept:
            raise InputError(f"{reading.source}: no row has '{value}' in the column '{key}'. Select another value.")
        reading.skip(sheet.name, "rows", len(rows) - len(kept), f"{key} is not {value}")
        rows = kept
    return rows
