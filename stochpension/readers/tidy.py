"""Tables with one header row, then one record a row."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from stochpension.errors import InputError, located
from stochpension.readers.error_cells import refuse_error_cells
from stochpension.readers.numbers import NUMBER, Spelling, scaled
from stochpension.readers.reading import Input, Reading, setting
from stochpension.readers.selecting import listed
from stochpension.readers.sheets import Row, Sheet, cell_at, read_sheets
from stochpension.readers.unpack import ERRORS
from stochpension.readers.words import (
    VOCABULARY,
    is_note,
    squeezed,
    stated_units,
    unit_option,
    units_in,
    without_unit,
    word_of,
)
from stochpension.study.fields import Source
from stochpension.text.parsing import excel_date

DATES = ("born", "entry", "retire_age")  # the columns in which five digits are one of Excel's day numbers
MONEY = ("wage", "balance", "funded_balance", "pension", "tier", "subsidy", "basic_pension")
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})\b")
_INDEX = re.compile(r"\s*\((上年|previous year|preceding year)\s*=\s*100\)$", re.I)


@dataclass(frozen=True)
class Records:
    """A table with one header row. Each row has its number in the file, and its cells by column."""

    place: str  # the file, and its sheet if it has one
    columns: list[str]
    rows: list[tuple[int, dict[str, str]]]
    rate_unit: int | None = None  # the power of ten that a title or an option gives to bare rates
    header: tuple[str, ...] = ()  # as `columns` would name it, with - for a column left out


def read_records(path: Input, aliases: Mapping[str, str], reading: Reading | None = None) -> Records:
    """Every column, under its alias or else its own name in lower case, as text."""
    reading = reading or Reading(Source.of(path))
    return records_of(only_sheet(reading), aliases, reading)


def only_sheet(reading: Reading) -> Sheet:
    sheets = read_sheets(reading)
    if len(sheets) > 1:
        names = ", ".join(sheet.name for sheet in sheets)
        raise InputError(f"{reading.source}: choose one of the sheets {names} with {setting('sheet', 'NAME')}.")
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
    stated, scales = _table_units(reading, titles)
    units = {i: (without_unit(header[i])[1], bool(_INDEX.search(header[i]))) for i in used}
    units |= {i: (scales[names[i]], False) for i in used if names[i] in scales and units[i][0] is None}
    body = _selected(body, names, known, sheet, reading)
    wanted = {i: header[i] for i in used if names[i] in known.values() or header[i] in ERRORS}
    refuse_error_cells(reading.place(sheet.name), [header, *(cells for _, cells in body)], wanted)
    day_first = _day_first(cell_at(cells, i) for _, cells in body for i in used if names[i] in DATES)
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
            elif names[i] in DATES and day_first is not None and (date := _DAY_AND_MONTH.match(cell)):
                cell = f"{date[3]}-{date[2 if day_first else 1]}"
            record[names[i]] = cell if units[i] == (None, False) else _in_unit(cell, *units[i])
        rows.append((number, record))
    named = [
        cell if i in used and "," not in cell and units[i] != (None, False) else names[i] if i in used else "-"
        for i, cell in enumerate(header)
    ]
    return Records(reading.place(sheet.name), [names[i] for i in used], rows, stated, tuple(named))


def _day_first(cells: Iterable[str]) -> bool | None:
    """The order of dates such as 02/11/1980, if some of them show it and none shows the other."""
    dates = [date for cell in cells if (date := _DAY_AND_MONTH.match(cell))]
    day_first, month_first = (any(int(date[place]) > 12 for date in dates) for place in (1, 2))
    return day_first if day_first != month_first else None


def column_name(header: str, known: Mapping[str, str]) -> str:
    name = without_unit(_INDEX.sub("", header))[0]
    for meaning, pattern in VOCABULARY["series_patterns"].items():
        if meaning in known.values() and re.search(pattern, name):
            return meaning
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


def _table_units(reading: Reading, titles: list[str]) -> tuple[int | None, dict[str, int]]:
    """From the option, or else the titles: the unit of bare rates, and those of money and head counts by column."""
    with located(str(reading.source)):
        units = unit_option(reading.source.unit) or stated_units(titles)
        text, scales = reading.source.unit or " ".join(titles), dict[str, int]()
        of_people = units_in(" ".join(re.findall(r"[十百千万亿]+人|\w+ (?:persons|people)", text)))
        of_money = units_in(" ".join(re.findall(r"[十百千万亿]+元", text))) or [
            each for each in units if each not in of_people
        ]
        for columns, powers in ((("weight",), of_people), (MONEY, of_money)):
            powers = [power for power in powers if power > 0 and power in units]
            if len(powers) > 1 or (powers and columns is MONEY and re.search(r"[:、,]\s*元", text)):
                raise InputError(
                    "several units are given for the whole table, but not which columns have each. "
                    "Put them in the headers instead, as in 余额(万元)."
                )
            scales |= dict.fromkeys(columns, powers[0]) if powers else {}
    rates = [power for power in units if power < 0]
    return rates[0] if len(rates) == 1 else 0 if units and reading.source.unit else None, scales


def _selected(rows: list[Row], names: list[str], known: Mapping[str, str], sheet: Sheet, reading: Reading) -> list[Row]:
    for key, value in (reading.source.select or {}).items():
        if key in sheet.selected_by:
            continue
        if (name := column_name(key, known)) not in names:
            raise InputError(f"{reading.source}: it has no column '{key}' to select by. It has: {', '.join(names)}.")
        rows = rows_with(rows, names.index(name), key, value, sheet, reading)
    return rows


def rows_with(rows: list[Row], index: int, key: str, value: str, sheet: Sheet, reading: Reading) -> list[Row]:
    kept = [row for row in rows if squeezed(cell_at(row[1], index)) == squeezed(value)]
    if not kept:
        choices = listed(cell_at(cells, index) for _, cells in rows)
        raise InputError(f"{reading.source}: no row has '{value}' in the column '{key}'. Choose from: {choices}.")
    reading.skip(sheet.name, "rows", len(rows) - len(kept), f"{key} is not {value}")
    return kept
