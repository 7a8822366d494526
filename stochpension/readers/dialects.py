"""Layouts that pack several facts into one cell, rewritten as plain columns."""

import re
from dataclasses import replace

from stochpension.errors import InputError, located
from stochpension.readers.reading import Reading
from stochpension.readers.sheets import Row, Sheet, cell_at
from stochpension.readers.words import KEYS, is_note, sex_in, without_age, word_of
from stochpension.readers.xtbml import check_soa_table

_FLAGS = re.compile(r"(?<=[\d:]) [a-z]+$")


def unpacked(sheet: Sheet, reading: Reading) -> Sheet:
    for rewrite in (_joined_keys, _soa_export, _ages_in_indicators):
        sheet = replace(sheet, rows=rewrite(sheet.rows, reading) or sheet.rows)
    return sheet


def _joined_keys(rows: list[Row], _: Reading) -> list[Row] | None:
    """Eurostat's bulk files: `sex,age,geo\\TIME_PERIOD`, then the years. A letter after a value is a flag."""
    if not re.fullmatch(r"\w+(,\w+)+\\\w+", rows[0][1][0]):
        return None
    return [
        (
            number,
            [*first.partition("\\")[0].split(","), *(_FLAGS.sub("", cell) if " " in cell else cell for cell in rest)],
        )
        for number, (first, *rest) in rows
    ]


def _soa_export(rows: list[Row], reading: Reading) -> list[Row] | None:
    """The Society of Actuaries' CSV: lines of `name:,value` above a table headed `Row\\Column`."""
    starts = [at for at, (_, cells) in enumerate(rows) if cells[0] == "Row\\Column"]
    if not starts:
        return None
    about = {cells[0]: cell_at(cells, 1) for _, cells in rows[: starts[0]]}
    with located(str(reading.source)):
        check_soa_table(about.get("Content Type:", ""), about.get("Table Name:", ""), about.get("Scaling Factor:", ""))
        if len(starts) > 1 or any(rows[starts[0]][1][2:]):
            raise InputError("it holds a select table, or several tables. Give one by age alone.")
    for number, _ in rows[: starts[0]]:
        reading.skip("", "row", number, "metadata")
    sex = sex_in(about.get("Table Name:", ""))
    return [(rows[starts[0]][0], ["age", f"{sex}_qx" if sex else "qx"]), *rows[starts[0] + 1 :]]


def _ages_in_indicators(rows: list[Row], reading: Reading) -> list[Row] | None:
    """The statistics bureau's portal: 0-4岁男性人口数(人). A name without an age is the total."""
    for at, (number, header) in enumerate(rows[:30]):
        keys = [KEYS.get(word_of(cell)) for cell in header]
        if "indicator" not in keys or "age" in keys or reading.source.columns:
            continue
        index, body = keys.index("indicator"), rows[at + 1 :]
        if not any(without_age(cell_at(cells, index))[1] for _, cells in body):
            return None
        split = [(line, cells if is_note(cells, True) else _split(cells, index)) for line, cells in body]
        return [*rows[:at], (number, ["age", "sex", *header]), *split]
    return None


def _split(cells: list[str], index: int) -> list[str]:
    name, age = without_age(cells[index])
    sex = sex_in(re.sub(r"\(.*?\)", "", name))
    name = re.sub(r"[男女]性?(?![^(]*\))|,? ?\b((fe)?males?|total)\b", "", name).strip()
    named = name if name != cells[index] else cells[index]  # keeps an error cell as one
    return [age or "total", sex or "both", *cells[:index], named, *cells[index + 1 :]]
