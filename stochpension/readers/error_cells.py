"""Cells that a spreadsheet could not work out. None may pass for a blank."""

from collections.abc import Iterable, Mapping, Sequence

from stochpension.errors import InputError
from stochpension.readers.unpack import UNSAVED

MOST_NAMED = 20


class ErrorCell(str):
    """Knows its address, which stays true however its table is turned."""

    address: str

    @classmethod
    def at(cls, text: str, row: int, column: int) -> "ErrorCell":
        cell, letters = cls(text), ""
        while column:
            column, letter = divmod(column - 1, 26)
            letters = chr(ord("A") + letter) + letters
        cell.address = f"row {row}, cell {letters}{row}"
        return cell


def refuse_error_cells(place: str, rows: Iterable[Sequence[str]], headers: Mapping[int, str]) -> None:
    """`headers` has the columns that are used, by their place. An error elsewhere does no harm."""
    found = [
        (cell, headers[index])
        for cells in rows
        for index, cell in enumerate(cells)
        if isinstance(cell, ErrorCell) and index in headers
    ]
    if not found:
        return
    lines = [
        f"  {cell.address}, column '{header}': " + ("a formula with no saved value" if cell == UNSAVED else cell)
        for cell, header in found[:MOST_NAMED]
    ]
    unsaved = any(cell == UNSAVED for cell, _ in found)
    mend = (
        "Open the workbook in Excel and save it as xlsx."
        if unsaved
        else "Correct them, or clear those that are missing."
    )
    raise InputError("\n".join([f"{place}: {len(found)} of its cells cannot be read. {mend}", *lines]))
