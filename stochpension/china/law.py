"""Look-ups in `law.toml`. Months are integers, as in `stochpension.numerics.months`."""

import tomllib
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from stochpension.errors import InputError, suggest
from stochpension.numerics.months import age_text, month_text
from stochpension.text.parsing import parse_month

EMPLOYEE_CATEGORIES = ("male", "female_55", "female_50")
DIVISOR_AGES = range(40, 71)


@dataclass(frozen=True)
class Parameter:
    """A statutory value that changes on known dates."""

    name: str
    months: tuple[int, ...]
    values: tuple[Any, ...]
    documents: tuple[str, ...]

    def at(self, month: int) -> Any:
        return self.values[self._entry(month)]

    def document(self, month: int) -> str:
        return self.documents[self._entry(month)]

    def _entry(self, month: int) -> int:
        if month < self.months[0]:
            raise InputError(
                f"the law gives no {self.name.replace('_', ' ')} for {month_text(month)}: "
                f"the first value is from {month_text(self.months[0])} ({self.documents[0]})."
            )
        return bisect_right(self.months, month) - 1


@cache
def _law() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("law.toml").read_text(encoding="utf-8"))


@cache
def parameter(name: str) -> Parameter:
    entries = _law()[name]
    return Parameter(
        name,
        tuple(parse_month(entry["from"]) for entry in entries),
        tuple(entry["value"] for entry in entries),
        tuple(entry["document"] for entry in entries),
    )


@cache
def _retirement_rule(category: str) -> dict[str, Any]:
    if category not in EMPLOYEE_CATEGORIES:
        raise InputError(f"'{category}' is not a category. {suggest(category, EMPLOYEE_CATEGORIES)}")
    rule: dict[str, Any] = _law()["retirement"][category]
    return rule | {"first_born": parse_month(rule["first_born"])}


def age_before_delay(category: str) -> int:
    """The statutory retirement age until 2024, in months."""
    return int(_retirement_rule(category)["age"]) * 12


def retirement_age(category: str, born: int) -> int:
    """The statutory retirement age in months, with the delay that began in 2025."""
    rule = _retirement_rule(category)
    months_after_first = born - rule["first_born"]
    delay: int = 0 if months_after_first < 0 else min(rule["most"], months_after_first // rule["step"] + 1)
    return age_before_delay(category) + delay


def divisor(age_months: int, retirement_month: int) -> float:
    """The statutory divisor (计发月数) for retiring at that age in that month."""
    table = parameter("divisors").at(retirement_month)
    if not isinstance(table, list):
        return float(table)
    years, months = divmod(age_months, 12)
    if not parameter("divisor_by_month").at(retirement_month):
        months = 0
    if years not in DIVISOR_AGES or (months and years == DIVISOR_AGES[-1]):
        raise InputError(
            f"the statutory divisors cover ages 40 to 70, not {age_text(age_months)}. Change the age or give a divisor."
        )
    row = years - DIVISOR_AGES[0]
    twelfths: int = 12 * table[row] + (months * (table[row + 1] - table[row]) if months else 0)
    return (10 * twelfths + 6) // 12 / 10  # in integers, because halves round up


def minimum_years(retirement_month: int) -> float:
    """The contribution years that an employee needs for a monthly pension."""
    return float(parameter("minimum_years").at(retirement_month))


def resident_subsidy(tier: float, month: int) -> float:
    """The least local subsidy on a yearly tier, in yuan a year."""
    return float(max(subsidy for least_tier, subsidy in parameter("resident_subsidy").at(month) if tier >= least_tier))
