"""A script that turns the workbook on standard input into JSON.

It runs as a process of its own, because calamine answers some damaged files by aborting, which nothing can catch.
"""

import datetime
import io
import json
import re
import struct
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

MOST_CELLS = 20_000_000
MOST_MEMORY = 3 * 2**30
UNSAVED = "#UNSAVED!"  # stands for a formula that no program has worked out
ERRORS = frozenset(["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", UNSAVED])
_FORMULA, _END_OF_SHEET, _CALCULATED_BY_EXCEL = 0x0006, 0x000A, 0x01C1  # records of an xls file

Grid = list[list[str]]


def _text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e18:
            return str(int(cell))
        return repr(cell) + "0" * bool(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", repr(cell)))  # unlike the text 6.425
    return cell.strftime("%Y-%m-%d") if isinstance(cell, datetime.date) else str(cell)


def _put(grid: Grid, row: int, column: int, text: str) -> None:
    _check_size((row + 1) * (column + 1))
    grid.extend([] for _ in range(row + 1 - len(grid)))
    grid[row].extend([""] * (column + 1 - len(grid[row])))
    grid[row][column] = text


def _check_size(cells: int) -> None:
    if cells > MOST_CELLS:
        sys.exit("Cell limit exceeded")


def _xlsx(raw: bytes) -> dict[str, Grid]:
    from python_calamine import CalamineWorkbook

    book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(raw)), {}, 0
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        if sheet.end is not None:
            _check_size(cells := cells + (sheet.end[0] + 1) * (sheet.end[1] + 1))
            sheets[name] = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    for name, row, column, text in _unread_cells(zipfile.ZipFile(io.BytesIO(raw))):
        _put(sheets.setdefault(name, []), row, column, text)
    return sheets


def _unread_cells(archive: zipfile.ZipFile) -> Iterator[tuple[str, int, int, str]]:
    """Errors and formulas without a value, both of which calamine gives as blanks."""
    from defusedxml.ElementTree import fromstring

    book = fromstring(archive.read("xl/workbook.xml"))
    targets = {link.get("Id"): link.get("Target") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    # XlsxWriter saves 0 for every formula, and asks for them to be worked out on opening.
    recalculates = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        text = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        if not re.search(rb"""\bt=["']e["']|<(\w+:)?f[ >/]""", text):
            continue
        cells = [
            each for each in _cells(fromstring(text)) if each[2].get("t") == "e" or each[2].find("{*}f") is not None
        ]
        all_zero = recalculates and all(cell.findtext("{*}v") in ("0", "", None) for *_, cell in cells)
        for row, column, cell in cells:
            value = cell.findtext("{*}v")
            if cell.get("t") == "e":
                yield sheet.get("name"), row, column, value if value in ERRORS else "#VALUE!"
            elif all_zero or (cell.find("{*}is") is None and (value is None if cell.get("t") == "str" else not value)):
                yield sheet.get("name"), row, column, UNSAVED


def _cells(sheet: Any) -> Iterator[tuple[int, int, Any]]:
    row = -1
    for cells in sheet.iterfind("{*}sheetData/{*}row"):
        row, column = int(cells.get("r", row + 2)) - 1, -1
        for cell in cells:
            letters = cell.get("r", "").rstrip("0123456789")[::-1]
            column = (
                sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters)) - 1 if letters else column + 1
            )
            yield row, column, cell


def _xls(raw: bytes) -> dict[str, Grid]:
    import xlrd

    book = xlrd.open_workbook(file_contents=raw, logfile=io.StringIO(), on_demand=True, ragged_rows=True)

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2e6:
            return _text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return _text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    # An empty result is all that marks a formula never worked out, so it is trusted only if Excel saved the file.
    calculated = any(kind == _CALCULATED_BY_EXCEL for kind, _ in _records(book.mem, book.base))
    sheets = {}
    for sheet, start in zip(book.sheets(), book._sh_abs_posn, strict=True):
        sheets[sheet.name] = [[text(cell) for cell in row] for row in sheet.get_rows()]
        for kind, data in () if calculated else _records(book.mem, start):
            if kind == _FORMULA and data[6] == 3 and data[12:14] == b"\xff\xff":
                row, column = struct.unpack("<HH", data[:4])
                _put(sheets[sheet.name], row, column, UNSAVED)
    return sheets


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    kind = None
    while kind != _END_OF_SHEET and at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def main() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    raw = sys.stdin.buffer.read()
    sys.stdout.write(json.dumps(_xlsx(raw) if raw.startswith(b"PK") else _xls(raw)))


if __name__ == "__main__":
    main()
