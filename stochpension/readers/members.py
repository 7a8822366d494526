"""A membership file: one row for each person or group."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from stochpension.errors import InputError, warn
from stochpension.numerics.months import age_text
from stochpension.readers.reading import Input
from stochpension.readers.tidy import Records, read_records
from stochpension.study.fields import Source
from stochpension.study.members import Member
from stochpension.study.schema import explained
from stochpension.text.files import snapshot
from stochpension.text.parsing import parse_month

_NAMES = {
    "name": ("member", "姓名", "名称"),
    "id": ("编号",),
    "category": ("类别", "人员类别"),
    "sex": ("gender", "性别"),
    "born": (
        "birth",
        "birth_month",
        "birth month",
        "birth_date",
        "birth date",
        "date of birth",
        "出生年月",
        "出生日期",
    ),
    "entry": (
        "entry_age",
        "entry age",
        "entry_month",
        "entry month",
        "参保年龄",
        "参保年月",
        "参保时间",
        "参加工作时间",
    ),
    "retire_age": ("retirement_age", "retirement age", "退休年龄"),
    "wage": ("base", "monthly wage", "缴费基数", "月缴费基数", "缴费工资", "月工资"),
    "wage_index": ("缴费指数",),
    "balance": ("account balance", "余额", "账户余额", "个人账户余额", "个人账户储存额"),
    "pension": ("个人账户养老金",),
    "divisor": ("计发月数",),
    "tier": ("缴费档次",),
    "weight": ("count", "people", "人数", "权重"),
    **dict.fromkeys(("funded_balance", "contribution_rate", "subsidy", "basic_pension"), ()),
}
ALIASES = {alias: name for name, aliases in _NAMES.items() for alias in (name, *aliases)}
_CATEGORIES = {
    "m": "male",
    "男": "male",
    "男职工": "male",
    "男干部": "male",
    "男工人": "male",
    "女干部": "female_55",
    "女工人": "female_50",
    "男居民": "resident_male",
    "女居民": "resident_female",
}
_SEX_MARKS = {"male": "男", "m": "男", "female": "女", "f": "女"}
_GRADES = ("干部", "工人", "职工", "居民")
MOST_PEOPLE_IN_A_ROW = 2e9


@dataclass(frozen=True)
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


def is_membership(records: Records) -> bool:
    return "born" in {ALIASES.get(column, column) for column in records.columns}


def read_membership(source: Input) -> MembershipFile:
    """The good rows and the faults of the others, so that the caller can add its own and report them all."""
    source = Source.of(source)
    file = _read(source.model_dump_json(), snapshot(source.path).checksum)
    if file.ignored:
        warn(
            f"{file.place}: these columns are not used: {', '.join(file.ignored)}. The known ones are "
            f"{', '.join(_NAMES)}."
        )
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
    if not records.rows:
        raise InputError(f"{records.place}: it has no members.")
    rows, faults, first_with_name = [], {}, dict[str | None, int]()
    for number, cells in records.rows:
        try:
            row = _row(number, {name: cell for name, cell in cells.items() if name in _NAMES and cell})
            if (first := first_with_name.setdefault(row.member.name, number)) != number:
                raise InputError(f"name: row {first} has the same one. Give each its own, or remove the column.")
            rows.append(row)
        except InputError as error:
            faults[number] = str(error).replace("\n", " ")
    return MembershipFile(
        records.place, tuple(rows), faults, tuple(name for name in records.columns if name not in _NAMES)
    )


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
    try:
        cells |= _entry_age(cells.pop("entry", ""), cells.get("born", ""))
    except InputError as error:
        faults.append(f"entry: {error}")
    try:
        with explained():
            member = Member.model_validate({"name": f"row_{number}"} | cells)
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
    category = _CATEGORIES.get(words, words)
    if "male" in category and mark == ("男" if "female" in category else "女"):
        raise InputError("it disagrees with the sex. Correct one of them.")
    return category


def _entry_age(entry: str, born: str) -> dict[str, str]:
    """From an age or a month."""
    if not re.match(r"\d{4}", entry):
        return {"entry_age": entry} if entry else {}
    month = parse_month(entry)
    try:
        return {"entry_age": age_text(month - parse_month(born))}
    except InputError:
        return {}  # the fault is the birth month's, which the member's checks name
