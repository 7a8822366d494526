"""Any file as sheets of text cells, with the row numbers that its user sees."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from stochpension.errors import InputError, located
from stochpension.readers.error_cells import ErrorCell
from stochpension.readers.reading import Reading, setting
from stochpension.readers.unpack import ERRORS
from stochpension.readers.words import AREAS, SEXES, squeezed, year_of
from stochpension.readers.workbooks import SIGNATURES, read_workbook
from stochpension.text.files import MB, decoded, read_bytes
from stochpension.text.parsing import plain

LARGEST_TABLE = 128 * MB
MOST_ROWS = 2_000_000
MOST_COLUMNS = 2_000
Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a text file
    rows: list[Row]  # without the blank ones
    delimiter: str = ""
    selected_by: tuple[str, ...] = ()  # the keys of `select` that have been applied


def cell_at(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def read_sheets(reading: Reading) -> list[Sheet]:
    """The chosen sheets. What a file is follows from its contents, never from its name."""
    source = reading.source
    raw = read_bytes(source.path, LARGEST_TABLE)
    if kind := SIGNATURES.get(raw[:4]):
        with located(str(source)):
            book = read_workbook(raw)
            names = _chosen(
                [name for name, rows in book.items() if any(cell.strip() for row in rows for cell in row)], reading
            )
            reading.facts |= {"format": kind, "sheets": names}
            return [Sheet(name, _rectangular(_rows(enumerate(book[name], 1)))) for name in names]
    text, encoding = decoded(source.path, raw)
    reading.facts |= {"format": "text", "encoding": encoding}
    if source.sheet:
        reading.assume("it is not a workbook, so the choice of a sheet does not apply to it.")
    with located(str(source)):
        if not re.search(r'[^\s,;|"]', text):
            raise InputError("it is empty. It needs a header row and at least one row of values.")
        if text.count("\n") > MOST_ROWS:
            raise InputError(f"it has more lines than the limit of {MOST_ROWS:,}. Keep only what is needed.")
        if re.match(r"\s*<[?!A-Za-z]", text):
            from stochpension.readers.xtbml import xtbml_rows

            reading.facts["format"] = "XTbML"
            return [Sheet("", _rows(enumerate(xtbml_rows(text))))]
        if stated := re.match(r'"?sep=(.)"?\n', text, re.I):  # Excel's own hint
            text = text[stated.end() - 1 :]
        delimiter = reading.facts["delimiter"] = stated[1] if stated else _delimiter(text)
        return [Sheet("", _rows(_split(text, delimiter)), delimiter)]


def _split(text: str, delimiter: str) -> Iterable[Row]:
    if delimiter == " ":
        yield from enumerate((line.split() for line in text.split("\n")), 1)
        return
    line = 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            if reader.line_num - line > 20 or (reader.line_num > line and "".join(cells).count(delimiter) > 20):
                raise csv.Error("a quotation mark is not closed")
            yield line, cells
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(f"line {line}: {error}. Save it as plain CSV.") from None


def _delimiter(text: str) -> str:
    """The one that gives most lines the same number of cells. Decimal commas spare the header, so they lose."""
    head = text[:100_000]
    if re.match(r"[^\t\n]*\\[^\t\n]*\t", head):  # Eurostat's bulk files, whose first cell has commas
        return "\t"

    def agreeing(delimiter: str) -> int:
        widths: Counter[int] = Counter()
        try:
            for _, cells in islice(_split(head, delimiter), 100):
                widths[len(cells)] += len(cells) > 1
        except InputError:
            pass
        return max(widths.values(), default=0)

    scores = {delimiter: agreeing(delimiter) for delimiter in "\t;|,，"}
    best = max(scores, key=scores.__getitem__)
    return " " if agreeing(" ") > 2 * scores[best] else best if scores[best] else ","


def _rows(rows: Iterable[Row]) -> list[Row]:
    kept = []
    for number, cells in rows:
        if len(cells) > MOST_COLUMNS:
            raise InputError(f"row {number} has more columns than the limit of {MOST_COLUMNS:,}.")
        clean = [cell.strip() if cell.isascii() else plain(cell) for cell in cells]
        if not ERRORS.isdisjoint(clean):
            clean = [ErrorCell.at(cell, number, at) if cell in ERRORS else cell for at, cell in enumerate(clean, 1)]
        if any(clean):
            kept.append((number, clean))
    return kept


def _rectangular(rows: list[Row]) -> list[Row]:
    width = max((len(cells) for _, cells in rows), default=0)
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def _chosen(names: list[str], reading: Reading) -> list[str]:
    asked = reading.source.sheet
    if not names:
        raise InputError("all its sheets are empty.")
    years = {name: year for name in names if (year := year_of(name))}
    if asked is None:
        # Sheets that are all years, all sexes or all areas are parts of one table.
        parts = any(all(squeezed(name) in known for name in names) for known in (SEXES, AREAS))
        chosen = names if len(names) == 1 or len(years) == len(names) or parts else []
    else:
        chosen = [name for name in names if name == asked] or [n for n in names if squeezed(n) == squeezed(asked)]
        if not chosen and (span := re.fullmatch(r"(\d{4})-(\d{4})", squeezed(asked))):
            chosen = [name for name, year in years.items() if int(span[1]) <= year[0] <= int(span[2])]
    if not chosen:
        fault = "it has several sheets" if asked is None else f"it has no sheet '{asked}'"
        example = f"NAME, or a range such as {min(years)}-{max(years)}" if len(years) > 1 else "NAME"
        raise InputError(f"{fault}. Choose from {', '.join(names)} with {setting('sheet', example)}.")
    for name in names:
        if name not in chosen:
            reading.skip(name, "sheet", name, "not chosen")
    return chosen
