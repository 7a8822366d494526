"""One cell of a table by age, as a key or a value."""

import math
import re

from stochpension.errors import InputError
from stochpension.readers import words
from stochpension.readers.numbers import MISSING, NUMBER, Spelling, scaled
from stochpension.readers.reading import Reading
from stochpension.readers.words import AREAS, OPEN, SEXES, age_of, squeezed, word_of, year_of

TOTAL = -1  # the age of a row for all ages
OPEN_CLASS = -2  # that of a last group which does not say where it starts


def read_amount(spelling: Spelling, cell: str, unit: int | None) -> tuple[float, float]:
    """The value, and the power of ten applied to it, which is NaN if none was stated."""
    if cell.lower() in MISSING:
        return math.nan, math.nan
    text = spelling.normal(cell)
    if text.endswith(("%", "‰")):
        text, unit = text[:-1], -2 if text.endswith("%") else -3
    if NUMBER.fullmatch(text) and 0 <= (number := scaled(text, unit) if unit else float(text)) < 1e15:
        return number, math.nan if unit is None else unit
    raise InputError(f"'{cell}' is not a number of zero or more.")


def read_age(cell: str) -> tuple[int, int]:
    if squeezed(cell) in words.TOTALS:
        return TOTAL, OPEN
    if words.is_a("open_ages", cell):
        return OPEN_CLASS, OPEN
    if age := age_of(cell):
        return age
    raise InputError(f"'{cell}' is not an age in years. Write it as 60, 60-64 or 100+.")


def read_span(cell: str) -> int:
    if cell.lower() in MISSING or cell in ("-1", "+"):
        return OPEN
    if (span := age_of(cell)) and span[0]:
        return span[0]
    raise InputError(f"'{cell}' is not the width of an age group. Write years, or -1 for an open group.")


def read_year(cell: str) -> tuple[int, int]:
    if years := year_of(cell):
        return years
    raise InputError(f"'{cell}' is not a four-digit year, or a period such as 2015-2019.")


def middle_year(years: tuple[int, int], reading: Reading) -> int:
    if years[1] > years[0]:
        reading.facts["period"] = max(reading.facts.get("period", 1), years[1] - years[0])
        reading.assume("each period of several years stands at its middle year, so trends are per calendar year.")
    return sum(years) // 2 + (reading.source.year_offset or 0)


def read_sex(cell: str) -> str:
    if sex := SEXES.get(word_of(cell)):
        return sex
    raise InputError(f"{cell!r} is not a sex. Write male, female or both.")


def read_area(cell: str) -> str:
    if not cell:
        raise InputError("it is blank. Fill it in on every row.")
    return "national" if word_of(cell) in words.TOTALS else AREAS.get(word_of(cell), cell.lower())


def read_indicator(cell: str) -> str | None:
    """None for one that is not a measure, such as a ratio or an expectation of life."""
    name = re.sub(r"\(.*", "", cell).partition(" - ")[0]
    if re.match(r"n?L\(?x|n?[dT]x", name) or re.search(r"比|占|share|ratio|% of|expect", cell, re.I):
        return None
    measure = words.VOCABULARY["codes"].get(cell) or words.MEASURES.get(word_of(name)) or words.measure_in(cell)
    return "rate" if measure == "value" else measure


def read_unit(cell: str) -> int | None:
    """From a column of units, or from the end of an indicator's name."""
    if cell in ("THS", "THS_PER"):
        return 3
    return words.without_unit(cell)[1] if "(" in cell else next(iter(words.units_in(cell)), None)
