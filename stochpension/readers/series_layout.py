"""Yearly series, however they lie, as a table with the years down and a column for each series."""

from dataclasses import replace

from stochpension.errors import InputError
from stochpension.readers.reading import Reading, setting
from stochpension.readers.selecting import listed
from stochpension.readers.sheets import Row, Sheet, cell_at
from stochpension.readers.tidy import column_name, rows_with
from stochpension.readers.words import DESCRIPTIONS, is_a, is_note, names, word_of, year_of

ALIASES = names("series")


def years_down(sheet: Sheet, reading: Reading) -> Sheet:
    for at, (_, cells) in enumerate(sheet.rows[:30]):
        first = next((index for index, cell in enumerate(cells) if year_of(cell)), 0)
        years = [cell for cell in cells[first:] if cell]
        if first and len(years) > 1 and all(map(year_of, years)):
            return _turned(sheet, at, first, reading)
    return _without_metadata(sheet, reading)


def series_in(label: str) -> str | None:
    name = column_name(label, ALIASES)
    return name if name in ALIASES.values() and name not in ("year", "scenario") else None


def _turned(sheet: Sheet, at: int, first: int, reading: Reading) -> Sheet:
    """The years lie across row `at`, from the column `first`. Turned, a column's number stands for the row's."""
    titles, header = sheet.rows[:at], sheet.rows[at][1]
    rows = [row for row in sheet.rows[at + 1 :] if not is_note(row[1], True) and (first == 1 or any(row[1][first:]))]
    labels, applied = [word_of(cell) for cell in header[:first]], []
    for key, value in (reading.source.select or {}).items():
        wanted = [DESCRIPTIONS.get(word, word) for word in (word_of(key), *labels)]
        if wanted[0] in wanted[1:]:
            rows = rows_with(rows, wanted.index(wanted[0], 1) - 1, key, value, sheet, reading)
            applied.append(key)
    in_titles = [part.strip() for _, cells in titles for part in cells[0].split(":")]
    naming = next((index for index in range(first) if is_a("series_names", header[index])), 0)
    named = [next(filter(series_in, (*cells[:first], *in_titles)), cells[naming]) for _, cells in rows]
    if not reading.source.columns:
        _refuse_repeats(named, rows, header[:first], sheet, reading)
        if len(rows) > 1 and any(map(series_in, named)):  # a download can hold hundreds of others
            if others := [name for name in named if not series_in(name)]:
                reading.assume(f"rows that are not a known series are not used: {listed(others[:5])}.")
                reading.skip(sheet.name, "rows", len(others), "not a known series")
            rows = [row for row, name in zip(rows, named, strict=True) if series_in(name)]
            named = list(filter(series_in, named))
    turned = [
        (index + 1, [header[index], *(cell_at(cells, index) for _, cells in rows)])
        for index in range(first, len(header))
        if header[index]
    ]
    above = [(number, [" ".join(filter(None, cells))]) for number, cells in titles]
    return replace(sheet, rows=[*above, (1, ["year", *named]), *turned], selected_by=tuple(applied))


def _refuse_repeats(named: list[str], rows: list[Row], header: list[str], sheet: Sheet, reading: Reading) -> None:
    for series in filter(None, map(series_in, named)):
        alike = [cells for (_, cells), name in zip(rows, named, strict=True) if series_in(name) == series]
        for index, key in enumerate(header):
            if key and len(choices := dict.fromkeys(cells[index] for cells in alike)) > 1:
                raise InputError(
                    f"{reading.place(sheet.name)}: several rows hold '{series}': its '{key}' has {listed(choices)}. "
                    f"Choose one with {setting('select', f'{key}={alike[0][index]}')}."
                )


def _without_metadata(sheet: Sheet, reading: Reading) -> Sheet:
    """A terminal's export has rows for the name, the unit and the source of each column, above the dates."""
    start = next((at for at, (_, cells) in enumerate(sheet.rows[:30]) if year_of(cells[0])), 0)
    above = {word_of(cells[0]): (number, cells) for number, cells in sheet.rows[:start]}
    naming = [row for word, row in above.items() if is_a("series_names", word)]
    if not naming or not any(is_a("metadata", word) for word in above):
        return sheet
    (number, header), (_, units) = naming[0], above.get("单位") or above.get("unit") or (0, [])
    for line, _ in sheet.rows[:start]:
        if line != number:
            reading.skip(sheet.name, "row", line, "metadata")
    named = [f"{name}({unit})" if (unit := cell_at(units, index)) else name for index, name in enumerate(header)]
    return replace(sheet, rows=[(number, ["year", *named[1:]]), *sheet.rows[start:]])
