"""A roster's unknown columns that may hold what a default is about to stand in for."""

import re

from stochpension.errors import InputError
from stochpension.readers.numbers import NUMBER
from stochpension.readers.reading import setting
from stochpension.readers.tidy import Records, column_name
from stochpension.readers.words import VOCABULARY, matches, names

_KNOWN = names("members")


def refuse_look_alikes(records: Records, rows: list[dict[str, str]]) -> None:
    """An unknown column may be dropped, but not while a default stands in for what it seems to hold."""
    given = {"wage" if name in ("wage_index", "contribution_index", "tier") else name for name in records.columns}
    for column in (name for name in records.columns if name not in _KNOWN.values()):
        cells = [cells[column] for cells in rows if cells[column]]
        seems = [name for name in _seems_to_hold(column, cells) if name not in given]
        if seems:
            place = records.columns.index(column)
            at = [index for index, name in enumerate(records.header) if name != "-"][place]
            header = [name if column_name(name, _KNOWN) in _KNOWN.values() else "-" for name in records.header]
            unit = re.search(r"\(.*\)$", records.header[at])
            as_that = [*header[:at], seems[0] + (unit[0] if unit else ""), *header[at + 1 :]]
            raise InputError(
                f"{records.place}: the column '{column}' is not known, but may be '{seems[0]}', which would otherwise "
                f"take its default. If it is, give {setting('columns', ','.join(as_that))}. "
                f"If not, leave it out: {setting('columns', ','.join(header))}."
            )


def _seems_to_hold(column: str, cells: list[str]) -> list[str]:
    """By its name, or else by its cells. Text is never a wage or a date."""
    figures = [cell for cell in cells if re.search(r"\d", cell)]
    if 2 * len(figures) <= len(cells):
        return []
    if named := [name for name, pattern in VOCABULARY["look_alikes"].items() if re.search(pattern, column)]:
        return [] if matches("identifier", column) and named != ["weight"] else named[:1]
    if matches("identifier", column):
        return []
    if all(re.match(r"(19|20)\d\d([-/年]\d|\.[01]?\d$|[01]\d$)|\d\d?[-/.]\d\d?[-/.]\d{4}", cell) for cell in figures):
        return ["entry"]
    is_money = all(NUMBER.fullmatch(cell) and float(cell) < 1e7 for cell in figures) and max(map(float, figures)) > 2100
    return ["wage", "balance"] if is_money else []
