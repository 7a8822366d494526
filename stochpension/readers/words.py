"""What headers, labels and units mean, in English and Chinese. The names are in `vocabulary.toml`."""

import html
import re
import tomllib
from functools import lru_cache
from pathlib import Path

from stochpension.errors import InputError
from stochpension.readers.error_cells import ErrorCell
from stochpension.text.parsing import excel_date, plain

OPEN = -1  # the span of "and over"
COUNTS = ("deaths", "exposure")
RATES = ("mx", "qx", "death_rate", "rate")  # the last two leave their unit open, and the last its kind too


VOCABULARY = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))


def names(table: str) -> dict[str, str]:
    """From each name in a table of the vocabulary to its meaning."""
    return {
        word: name for name, others in VOCABULARY[table].items() for word in (name.replace("_", ""), *others.split())
    }


def is_a(kind: str, label: str) -> bool:
    """Whether the label is in that list of the vocabulary."""
    return word_of(label) in VOCABULARY[kind].split()


def matches(pattern: str, text: str) -> bool:
    return bool(re.search(VOCABULARY["patterns"][pattern], text, re.I))


SEXES, AREAS, KEYS, MEASURES, DESCRIPTIONS = map(names, ("sexes", "areas", "keys", "measures", "descriptions"))
TOTALS = frozenset(VOCABULARY["totals"].split())
_IN_TITLES = {
    "qx": r"probabilit|\bn?qx\b|死亡概率",
    "mx": r"central death rate|death rates \((period|cohort)|\bn?mx\b|中心死亡率",
    "death_rate": r"death rate|死亡率",
    "rate": r"mortality",
    "deaths": r"deaths|死亡人",
    "exposure": r"exposure|population(?! (division|prospects))|人口(?!普查)|人数",
}
_UNITS = {
    -6: r"per[ _]?(1[, ]?000[, ]?000(?![, ]?\d)|million)|每百万人?",
    -5: r"per[ _]?100[, ]?000(?![, ]?\d)|1/10万|/10万|十万分|每(十|10)万人?",
    -4: r"per[ _]?(10[, ]?000(?![, ]?\d)|ten thousand)|万分[之比率]?|每万人?",
    -3: r"‰|per[ _-]?(mille|1[, ]?000(?![, ]?\d)|thousand)|千分[之比率]?|每千人?",
    -2: r"%|per[ _-]?cent|百分[之比率]?",
    12: r"万亿元?|trillions?",
    9: r"十亿[人元]?|billions?",
    8: r"亿([人元]|\b)|\b(100|hundred) ?millions?",
    7: r"千万[人元]?|\b(10|ten) ?millions?",
    6: r"百万[人元]?|millions?",
    5: r"十万[人元]?|^(in )?100[, ]?000s$|hundred thousands?",
    4: r"万([人元]|\b)|\b10[, ]?000 ?(persons?|people|yuan)|^(in )?10[, ]?000s?$|ten thousands?",
    3: r"千[人元]|thousands?|(?<!\d)'000|(?<!\d[, ])\b000s|\b1[, ]?000 ?(persons?|people|yuan)"
    r"|^(in )?1[, ]?000s?$",
    0: r"^(decimal|1|人|元|元/月|persons?|people|yuan)$",
}
_UNIT_PATTERNS = {power: re.compile(pattern, re.I) for power, pattern in _UNITS.items()}
# "A 1% sample", "radix 10,000 persons" and "1.41 billion" are amounts, not units.
_AMOUNT = re.compile(
    r"\d ?[%‰]|(?:(?:radix|sample|cohort|total|about|共|约|样本|基数)(?: of)?[ :=]*\d[\d,. ]*|"
    r"(?<![\d.,])(?<!\d )(?!10*(?:[, ]000)*(?![\d,.])|(?:19|20)\d\d )"
    r"\d[\d,.]* ?)(?:[十百千万亿]+|thousand|[mb]illion|trillion|persons|people)",
    re.I,
)
_NOTE = re.compile(r"[*#]|(注|备注|说明|资料来源|数据来源|来源|单位|续表|(foot)?notes?\b|sources?\b)", re.I)
_DASH = r"(?:-|–|—|~|至|到|to)"
_AND_OVER = r"(?:\+|plus|及?其?以上| ?(?:and|or|&) ?(?:over|above|older|more))"
_DATE = r"(\d{4})[-./年](\d\d?)[-./月]\d\d?日?"
_AGE_IN_TEXT = re.compile(
    rf"不满1周?岁|\d{{1,3}}(?:周?岁?{_DASH}\d{{1,3}})?周?岁{_AND_OVER}?|"
    rf"\bage[ds]? \d{{1,3}}(?:{_DASH}\d{{1,3}}|{_AND_OVER})?",
    re.I,
)


def squeezed(text: str) -> str:
    return "".join(plain(text).lower().split())


def word_of(text: str) -> str:
    """A header's letters and digits alone."""
    return re.sub(r"[\W_]+", "", plain(text).lower())


def units_in(text: str) -> list[int]:
    """Each unit named, as a power of ten."""
    powers, text = [], _AMOUNT.sub(" ", text)
    for power, pattern in _UNIT_PATTERNS.items():
        text, found = pattern.subn(" ", text)
        powers += [power] * bool(found)
    return powers


def without_unit(header: str) -> tuple[str, int | None]:
    """The name, and the unit that follows it in brackets or as in `deaths_thousands`."""
    if (match := re.fullmatch(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]", header)) and (units := units_in(match[2])):
        return match[1], units[0]
    match = re.fullmatch(r"(.*?)[ _/,]*(%|‰|万人|万元|亿元|(?<![a-z])(?:per[ _]?\w+|thousands|millions))", header, re.I)
    return (match[1], units[0]) if match and (units := units_in(match[2])) else (header, None)


def stated_units(titles: list[str]) -> list[int]:
    """From a row such as 单位：人、%, or from brackets in a title."""
    found = re.findall(r"(?:单位|\bunits?)\s*:\s*(.*)|\(([^()]{1,30})\)", "\n".join(titles), re.I)
    return sorted({power for parts in found for power in units_in("".join(parts))})


def unit_option(unit: str | None) -> list[int]:
    units = [units_in(plain(part)) for part in unit.split(",")] if unit else []
    if not all(units):
        raise InputError(f"'{unit}' is not a unit. Choose from: decimal, percent, permille, persons, thousands, 万人.")
    return [each[0] for each in units]


def measure_in(title: str) -> str | None:
    return next((name for name, pattern in _IN_TITLES.items() if re.search(pattern, title, re.I)), None)


def sex_in(title: str) -> str | None:
    patterns = {"male": r"\bmales?\b|男", "female": r"\bfemales?\b|女", "both": r"both sexes"}
    found = [sex for sex, pattern in patterns.items() if re.search(pattern, title, re.I)]
    return found[0] if len(found) == 1 else None


def is_note(cells: list[str], last: bool) -> bool:
    """A footnote says that it is one, or is a lone sentence under the table."""
    filled = [cell for cell in cells if cell]
    if any(isinstance(cell, ErrorCell) for cell in filled):
        return False
    if any(re.fullmatch(r"[-+\d.,% ]+", cell) for cell in filled[1:]) and len(filled) > 2:
        return False
    if _NOTE.match(filled[0]) and (len(filled) == 1 or ":" in filled[0]):
        return True
    return (
        last and len(filled) == 1 and (":" in filled[0] or len(filled[0].split()) > 2 or len(filled[0].encode()) > 24)
    )


@lru_cache(maxsize=4096)
def age_of(label: str) -> tuple[int, int] | None:
    """The first age and the span of `7`, `5-9岁`, `100+` or `不满1岁`."""
    text = re.sub(r"周?岁|years?(old)?|yrs?|^age[ds]?|^from|^y_?(?=\d|lt|ge)|组$", "", _whole(html.unescape(label)))
    if match := re.fullmatch(r"(?:<|under|lessthan|lt|不满)([15])|(1)以下", text):
        return 0, int(match[1] or match[2])
    first, last = -1, -1
    if match := re.fullmatch(rf"(?:>=|≥|ge)(\d{{1,3}})|(\d{{1,3}}){_AND_OVER}", text):
        return (age, OPEN) if (age := int(match[1] or match[2])) <= 130 else None
    if match := re.fullmatch(rf"(\d{{1,3}})(?:[.,]0+)?(?:{_DASH}(\d{{1,3}}))?", text):
        first, last = int(match[1]), int(match[2] or match[1])
    elif group := _dated_group(text):
        first, last = group
    return (first, last - first + 1) if 0 <= first <= last <= 130 else None


def without_age(text: str) -> tuple[str, str | None]:
    """The rest, and the age inside a name such as 0-4岁男性人口数."""
    match = _AGE_IN_TEXT.search(text)
    return (text.replace(match[0], " "), match[0]) if match and age_of(match[0]) else (text, None)


def _whole(label: str) -> str:
    """Numerical programs write even an age as 6.0e+01."""
    text = squeezed(label)
    return f"{float(text):.10g}" if re.fullmatch(r"\d\.\d+e\+?\d\d?", text) else text


def _dated_group(text: str) -> tuple[int, int] | None:
    """Excel takes 1-4, 5-9 and 10-14 for dates, in whichever order the locale has."""
    if text in ("4-jan", "04-jan", "1-apr", "01-apr", "jan-04"):
        return 1, 4
    if text in ("9-may", "09-may", "5-sep", "05-sep", "may-09"):
        return 5, 9
    if text in ("14-oct", "oct-14"):
        return 10, 14
    if re.fullmatch(r"[34]\d{4}", text):
        text = excel_date(int(text)).isoformat()
    if not (match := re.fullmatch(r"(?:(\d{4})[-/年])?(\d\d?)[-/月](\d\d?)日?(?:00:00:00)?", text)):
        return None
    first, last = sorted((int(match[2]), int(match[3])))
    if (match[1], first, last) == ("2014", 1, 10):
        return 10, 14
    return (first, last) if (first, last) in ((1, 4), (5, 9), (10, 14)) else None


@lru_cache(maxsize=4096)
def year_of(label: str) -> tuple[int, int] | None:
    """The first and last year of `2020`, `2020年`, `1959+`, `1950-1955`, `1990/92` or a date."""
    text = re.sub(r"\[yr\d{4}\]$", "", _whole(label))
    if match := re.fullmatch(rf"\(?{_DATE}{_DASH}{_DATE}\)?", text):  # a census's twelve months
        start, end = (int(match[at]) + (int(match[at + 1]) - 0.5) / 12 for at in (1, 3))
        return (int((start + end) / 2),) * 2 if 0 <= end - start < 1.01 else None
    if (match := re.fullmatch(r"((?:1[7-9]|2[01])\d\d)[-/–](\d\d)", text)) and 0 < (
        int(match[2]) - int(match[1])
    ) % 100 <= 10:
        return int(match[1]), int(match[1]) + (int(match[2]) - int(match[1])) % 100
    if match := re.fullmatch(rf"(\d{{4}})(?:[.,]0+)?年?(?:{_DASH}(\d{{4}})年?|[+-]|[-/]\d\d?[-/]\d\d?)?", text):
        first, last = int(match[1]), int(match[2] or match[1])
        return (first, last) if 1700 <= first <= last <= 2400 else None
    return None
