"""Each province's award rules and benefit bases. A few cities have their own."""

import re
from dataclasses import dataclass
from functools import cache

from stochpension.china import figures
from stochpension.errors import InputError, suggest
from stochpension.text.parsing import parse_month, plain

_SUFFIX = re.compile(r"(省|市|(壮族|回族|维吾尔)?自治区|province)$")
_OTHER_NAMES = {"xizang": "tibet", "neimenggu": "innermongolia", "neimongol": "innermongolia"}


@dataclass(frozen=True)
class Province:
    name: str
    account_start: int  # the first month; earlier work earns a transitional pension
    transitional_rate: float
    short_career_rate: float | None  # in its place, with 20 paid years or fewer
    basic_form: str
    transitional_form: str
    unpaid_index: float | None  # what an unpaid month counts as in the average index; None if it is left out
    years_round_up_to: float | None
    not_modelled: str
    status: str
    official_wage: float  # yuan a month in 2025; the legal index is against it
    benefit_bases: tuple[tuple[int, float, str], ...]  # year, yuan a month, status

    def benefit_base(self, year: int) -> tuple[int, float, str]:
        """That year's, or else the nearest that is bundled."""
        return min(self.benefit_bases, key=lambda entry: abs(entry[0] - year))

    def rate_after(self, paid_years: float) -> float:
        return self.short_career_rate if self.short_career_rate and paid_years <= 20 else self.transitional_rate


@cache
def province_named(name: str) -> Province:
    """In English or Chinese. "Guangdong (Shenzhen)" is the city."""
    rules = figures.rows("award_rules")
    wanted = _key(city[1] if (city := re.search(r"\((.*)\)", plain(name))) else name)
    row = next((row for row in rules if wanted in (_key(row["area"]), row["area_zh"])), None)
    if row is None:
        raise InputError(f"'{name}' is not a province. {suggest(name, [row['area'] for row in rules])}")
    wage = next(each for each in figures.rows("provinces") if each["province"] == row["province"])
    bases = [each for each in figures.rows("benefit_bases") if each["area"] == row["area"]]
    optional = {
        key: float(row[key]) if row[key] else None for key in ("short_career_rate", "unpaid_index", "years_round_up_to")
    }
    return Province(
        name=row["area"],
        account_start=parse_month(row["account_start"]),
        transitional_rate=float(row["transitional_rate"]),
        basic_form=row["basic_form"],
        transitional_form=row["transitional_form"],
        not_modelled=row["not_modelled"],
        status=row["status"],
        official_wage=float(wage["contribution_wage_2025"]),
        benefit_bases=tuple((int(each["year"]), float(each["yuan_a_month"]), each["status"]) for each in bases),
        **optional,
    )


def _key(name: str) -> str:
    key = _SUFFIX.sub("", plain(name).lower().replace(" ", "").replace("_", ""))
    return _OTHER_NAMES.get(key, key)
