"""A membership file: one row for each person or group."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from stochpension.errors import InputError, warn
from stochpension.numerics.months import age_text
from stochpension.readers.look_alikes import refuse_look_alikes
from stochpension.readers.numbers import NUMBER
from stochpension.readers.reading import Input
from stochpension.readers.sense import check_balances, member_fault
from stochpension.readers.tidy import read_records
from stochpension.readers.words import VOCABULARY, is_a, names, word_of
from stochpension.study.fields import Source
from stochpension.study.members import Member
from stochpension.study.schema import explained
from stochpension.text.files import snapshot
from stochpension.text.parsing import parse_month

_NAMES = tuple(VOCABULARY["members"])
ALIASES = names("members")
_CATEGORIES = names("categories")
_SEX_MARKS = {"male": "男", "m": "男", "female": "女", "f": "女"}
_GRADES = ("干部", "工人", "职工", "居民")
_ROW_COUNTER = "序号"  # nearly every roster has one
MOST_PEOPLE_IN_A_ROW = 2e9


@dataclass(frozen=True, slots=True)
class Row:
    number: int  # in the file
    member: Member
    weight: float  # how many such people there are


@dataclass(frozen=True)
class MembershipFile:
    place: str
    rows: tuple[Row, ...]
    faults: Mapping[int, str]  # by row number
    ignored: tuple[str, ...]  # columns
    total_rows: int


def read_membership(source: Input) -> MembershipFile:
    """The good rows and the faults of the others, so that the caller can add its own and report them all."""
    source = Source.of(source)
    file = _read(source.model_dump_json(), snapshot(source.path).checksum)
    check_balances(file.place, (row.member for row in file.rows))
    if unused := [name for name in file.ignored if name != _ROW_COUNTER]:
        warn(f"{file.place}: these columns are not used: {', '.join(unused)}. The known ones are {', '.join(_NAMES)}.")
    return file


def describe_members(source: Input) -> dict[str, object]:
    file = read_membership(source)
    refuse_faults(file.place, file.faults)
    return {
        "kind": "members",
        "rows": len(file.rows),
        "people": sum(row.weight for row in file.rows),
        "categories": dict(Counter(row.member.category for row in file.rows)),
        "rows_with_a_balance": sum(row.member.balance is not None for row in file.rows),
        "total_rows_skipped": file.total_rows,
        "ignored_columns": list(file.ignored),
    }


def refuse_faults(place: str, faults: Mapping[int, str]) -> None:
    """Name every bad row at once; rows with the same fault share a line."""
    if not faults:
        return
    rows_by_fault: dict[str, list[str]] = {}
    for number in sorted(faults):
        rows_by_fault.setdefault(faults[number], []).append(str(number))
    lines = [f"  row{'s' * (len(rows) > 1)} {', '.join(rows)}: {fault}" for fault, rows in rows_by_fault.items()]
    raise InputError("\n".join([f"{place}: {len(faults)} of its rows cannot be used.", *lines]))


@lru_cache(maxsize=2)
def _read(source_json: str, _checksum: str) -> MembershipFile:
    records = read_records(Source.model_validate_json(source_json), ALIASES)
    present = {"category" if name == "sex" else name for name in records.columns}
    if missing := [name for name in ("category", "born") if name not in present]:
        raise InputError(
            f"{records.place}: members need the column '{missing[0]}'. It has: {', '.join(records.columns)}."
        )
    people = [(number, cells) for number, cells in records.rows if not _is_total(cells)]
    if not people:
        raise InputError(f"{records.place}: it has no members.")
    refuse_look_alikes(records, [cells for _, cells in people])
    rows, faults, first_with_name = [], {}, dict[str | None, int]()
    for number, cells in people:
        try:
            row = _row(number, {name: cell for name, cell in cells.items() if name in _NAMES and cell})
            if (first := first_with_name.setdefault(row.member.name, number)) != number:
                raise InputError(f"name: row {first} has the same one. Give each its own, or remove the column.")
            rows.append(row)
        except InputError as error:
            faults[number] = str(error).replace("\n", " ")
    return MembershipFile(
        records.place,
        tuple(rows),
        faults,
        tuple(name for name in records.columns if name not in _NAMES),
        len(records.rows) - len(people),
    )


def _is_total(cells: dict[str, str]) -> bool:
    labelled = any(is_a("totals", re.sub(r"\(.*", "", cell)) for cell in cells.values() if not cell[:1].isdigit())
    return labelled and not cells["born"][:1].isdigit()


def _row(number: int, cells: dict[str, str]) -> Row:
    faults = [] if "born" in cells else ["born: it is blank."]
    try:
        cells["category"] = _category(cells.pop("category", "").lower(), cells.pop("sex", "").lower())
    except InputError as error:
        faults.append(f"category: {error}")
    if identifier := cells.pop("id", None):
        cells["name"] = f"{cells['name']} ({identifier})" if "name" in cells else identifier
    try:
        weight = float(cells.pop("weight", "1"))
    except ValueError:
        weight = math.nan
    if not 0 <= weight <= MOST_PEOPLE_IN_A_ROW:
        faults.append("weight: write how many people the row stands for.")
    for column, key in (("entry", "entry_age"), ("retire_age", "retire_age"), ("stop_age", "stop_age")):
        try:
            cells |= _age(key, cells.pop(column, ""), cells.get("born", ""))
        except InputError as error:
            faults.append(f"{column}: {error}")
    try:
        with explained():
            member = Member.model_validate({"name": f"row_{number}"} | cells)
        faults += filter(None, [member_fault(member)])
    except InputError as error:
        faults.append(str(error))
    if faults:
        raise InputError(" ".join(faults))
    return Row(number, member, weight)


def _category(given: str, sex: str) -> str:
    """From either column, or from both, as in 女 and 干部. An unknown one is left for the member's checks to name."""
    mark = _SEX_MARKS.get(sex, sex)
    words = mark + given if given in _GRADES else given or sex
    if not words:
        raise InputError("it is blank.")
    if words in ("female", "f", "女", "女职工"):
        raise InputError("say female_55 (女干部) or female_50 (女工人), by her retirement age before the delay.")
    category = _CATEGORIES.get(word_of(words), words)
    if "male" in category and mark == ("男" if "female" in category else "女"):
        raise InputError("it disagrees with the sex. Correct one of them.")
    return category


def _age(key: str, given: str, born: str) -> dict[str, str]:
    """From an age or a month."""
    if not re.search(r"\d{4}", given.partition(".")[0] if NUMBER.fullmatch(given) else given):
        return {key: given} if given else {}
    month = parse_month(given)
    try:
        return {key: age_text(month - parse_month(born))}
    except InputError:
        return {}  # the fault is the birth month's, which the member's checks name
