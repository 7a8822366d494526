"""The rows and columns of a table by age that are wanted."""

from dataclasses import replace
from typing import Any

from stochpension.errors import InputError
from stochpension.readers import words
from stochpension.readers.error_cells import refuse_error_cells
from stochpension.readers.labels import read_area, read_indicator
from stochpension.readers.layout import Block
from stochpension.readers.reading import Reading
from stochpension.readers.sheets import Row, Sheet, cell_at
from stochpension.readers.unpack import ERRORS
from stochpension.readers.words import AREAS, SEXES, age_of, squeezed, word_of, year_of


def key_name(header: str) -> str:
    word = word_of(header)
    return words.KEYS.get(word) or words.DESCRIPTIONS.get(word) or header.lower()


def label_of(cell: str) -> str:
    return SEXES.get(word_of(cell)) or AREAS.get(word_of(cell)) or squeezed(cell)


def selected(block: Block, part: int, sheet: Sheet, reading: Reading, seen: set[str]) -> Block:
    rows, names = block.rows, {key_name(column.header): column.index for column in block.columns}
    for key, value in (reading.source.select or {}).items():
        if (name := key_name(key)) in names:
            cells = cells_in(rows, names[name])
            matches = {
                cell
                for cell in set(cells)
                if label_of(value) in (label_of(cell), name == "area" and cell and read_area(cell))
            }
            kept = [row for row, cell in zip(rows, cells, strict=True) if cell in matches]
            if rows and not kept and rows is block.rows and part == 1:
                raise InputError(
                    f"{reading.place(sheet.name)}: no row has {key}={value}. Choose from: {listed(cells)}."
                )
        elif name == "table" and (tables := [each for column in block.columns for each in column.tables]):
            if squeezed(value) not in map(squeezed, tables):
                raise InputError(
                    f"{reading.place(sheet.name)}: it has no table {value}. Choose from: {listed(tables)}."
                )
            wanted = [c for c in block.columns if not c.holds_values or squeezed(value) in map(squeezed, c.tables)]
            block, kept = replace(block, columns=wanted), rows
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


def cells_in(rows: list[Row], index: int) -> list[str]:
    return [cells[index] if index < len(cells) else "" for _, cells in rows]


def data_rows(block: Block, sheet: Sheet, reading: Reading) -> list[Row]:
    keys = {column.key: column.index for column in block.columns}
    lead = next((keys[key] for key in ("age", "age_start", "year", "period") if key in keys), 0)
    values = [column.index for column in block.columns if column.holds_values]
    years = cells_in(block.rows, keys["year"]) if "year" in keys else [""] * len(block.rows)
    leads = cells_in(block.rows, lead)
    used = {c.index: c.header for c in block.columns if c.key or c.holds_values or c.header in ERRORS}
    refuse_error_cells(reading.place(sheet.name), (cells for _, cells in block.rows), used)
    indicators = cells_in(block.rows, keys["indicator"]) if "indicator" in keys else []
    measures = {cell: read_indicator(cell) for cell in set(indicators)}
    if set(measures.values()) - {"lx", None}:  # survivors serve only where there is nothing better
        measures = {cell: None if measure == "lx" else measure for cell, measure in measures.items()}
    last = max((index for index, cell in enumerate(leads) if age_of(cell) or year_of(cell)), default=len(leads))
    rows = []
    for index, (number, cells) in enumerate(block.rows):
        why = None
        if squeezed(years[index]) in words.TOTALS:
            why = "a total of several years"
        elif not leads[index] and not any(cell_at(cells, i) for i in values):
            why = "it has no values"
        elif any(measures.values()) and not measures[indicators[index]] and not words.is_note(cells, False):
            why = "not a known measure"
        elif not (age_of(leads[index]) or year_of(leads[index]) or words.is_a("open_ages", leads[index])):
            figures = any(cells[i][:1].isdigit() for i in values if i < len(cells))
            if words.is_note(cells, False) or (index > last and not figures):
                why = "note"
            elif words.is_a("unknown_ages", leads[index]):
                why = "age unknown"
                reading.assume("people of unknown age are left out.")
        elif years[index].endswith("-"):
            why = "before a change of territory; the row marked + is used"
        if why:
            reading.skip(sheet.name, "row", number, why)
        else:
            rows.append((number, cells))
    return rows
