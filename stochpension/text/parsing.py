"""Dates, ages and rates as people type them."""

import datetime
import math
import re
import unicodedata

from stochpension.errors import InputError
from stochpension.numerics.months import LIMIT_AGE, age_text, month_of

LARGEST_RATE = 0.5  # anything beyond is taken for a percentage typed without its sign

_MONTH = re.compile(r"(\d{4})(?:\s*[-/.年]\s*(\d{1,2})(?:\s*[-/.月]\s*(\d{1,2})日?|月)?|(\d{2})(\d{2})?)")
_AGE = re.compile(r"(\d{1,3})\s*(?:y|周?岁)\s*(?:(\d{1,2})\s*(?:m|个?月))?")
_UNSEEN = str.maketrans("\u2212\u2010", "--", "\u200b\u200e\u200f\ufeff")
_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def plain(text: object) -> str:
    """Text without full-width forms or surrounding space."""
    return unicodedata.normalize("NFKC", str(text)).translate(_UNSEEN).strip()


def excel_date(serial: int) -> datetime.date:
    """The date that Excel keeps as this number."""
    return datetime.date(1899, 12, 30) + datetime.timedelta(days=serial)


def parse_month(value: object) -> int:
    """A month from `1975-01`, `1975/1`, `197501`, `1975年1月` or a date."""
    if isinstance(value, datetime.date):
        value = f"{value.year}-{value.month}"
    match = None if isinstance(value, float) else _MONTH.fullmatch(_year_first(plain(value)))
    if match:
        year, month, day = int(match[1]), int(match[2] or match[4]), int(match[3] or match[5] or 1)
        if re.fullmatch(r"\d{4}\.1", plain(value)):  # a spreadsheet drops the zero of 1975.10
            raise InputError(f"'{value}' may be January or October. Write {year}-01 or {year}-10.")
        try:
            datetime.date(year, month, day)
        except ValueError:
            pass
        else:
            if 1880 <= year <= 2200:
                return month_of(year, month)
    if (date := re.match(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", plain(value))) and max(map(int, date.groups()[:2])) <= 12:
        raise InputError(f"in '{value}' the day and month can be read two ways. Write the year first: {date[3]}-MM.")
    raise InputError(f"'{value}' is not a month between 1880 and 2200. Write the year and month, such as \"1975-01\".")


def _year_first(text: str) -> str:
    """Also without a time of day. A day and a month that could be swapped are left to be refused."""
    if text.isascii() and len(text) == 7 and text[4] == "-":
        return text
    text = re.sub(r"[ T]\d\d?:\d\d(:\d\d)?$", "", text)
    if match := re.fullmatch(r"(?:\d\d?[- ])?([a-z]{3})[a-z]*\.?[- ](?:\d\d?, )?(\d{4})", text.lower()):
        return f"{match[2]}-{_NAMES.index(match[1]) + 1}" if match[1] in _NAMES else text
    if match := re.fullmatch(r"(\d\d?)[-/.](?:(\d\d?)[-/.])?(\d{4})", text):
        months = {int(part) for part in match.groups()[:2] if part and int(part) <= 12}
        return f"{match[3]}-{months.pop()}" if len(months) == 1 else text
    return text


def parse_age(value: object) -> int:
    """An age in months, from years (`63`, `60.5`) or years and months (`60y3m`, `60岁3个月`)."""
    match = _AGE.fullmatch(plain(value).lower())
    if match and int(match[2] or 0) < 12:
        months = float(int(match[1]) * 12 + int(match[2] or 0))
    else:
        months = _number(value, "an age. Write years (63) or years and months (60y3m)") * 12
    if not 0 <= months < LIMIT_AGE * 12:
        raise InputError(f"{value} is not an age in years from 0 to {LIMIT_AGE - 1}.")
    if abs(months - round(months)) > 0.05:
        raise InputError(f"{value} is not a whole number of months. Write it as {age_text(round(months))}.")
    return round(months)


def parse_fraction(value: object, largest: float = LARGEST_RATE) -> float:
    """A decimal from `0.08` or `8%`, no larger in size than `largest`."""
    text = plain(value)
    percent = {"%": 100, "‰": 1000}.get(text[-1:])
    number = _number(text[:-1] if percent else text, 'a rate. Write a decimal (0.08) or a percentage ("8%")')
    fraction = float(f"{number / percent:.15g}") if percent else number
    if abs(fraction) <= largest:
        return fraction
    if percent or abs(number) > 100 * largest:
        raise InputError(f"{value} is beyond the limit of {largest:.0%} either way.")
    raise InputError(f'{value} would be {number:.0%}. For {number:g}% write {number / 100:g} or "{number:g}%".')


def parse_range(value: object) -> tuple[int, int]:
    """The first and last of `55-89`."""
    match = re.fullmatch(r"(\d{1,4})\s*[-–—~:至]\s*(\d{1,4})", plain(value))
    if not match or int(match[1]) > int(match[2]):
        raise InputError(f"'{value}' is not a range. Write first-last, such as 55-89 or 2000-2019.")
    return int(match[1]), int(match[2])


def _number(value: object, what: str) -> float:
    try:
        number = float(plain(value))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"'{value}' is not {what}.")
    return number
