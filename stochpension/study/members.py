"""The `[[members]]` tables."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from stochpension.errors import InputError
from stochpension.numerics.months import month_text
from stochpension.study.fields import (
    Age,
    Divisor,
    File,
    Month,
    Name,
    Number,
    Share,
    Table,
    Whole,
    Word,
    Yuan,
    year_keys,
)
from stochpension.text.parsing import parse_age, parse_month, plain

YOUNGEST_ENTRY = 14
Index = Annotated[Number, Field(gt=0, le=20)]
Years = Annotated[Number, Field(ge=0, le=60)]
_EMPLOYEES_ONLY = (
    *("wage", "wage_index", "contribution_rate", "contribution_index"),
    *("deemed_years", "deemed_index", "earnings", "flexible"),
)


def months_of(span: str) -> tuple[int, int]:
    """The first and last month of a break."""
    months = re.split(r"\s*(?:to|~|至|到)\s*", plain(span))
    if len(months) != 2 or parse_month(months[0]) > parse_month(months[1]):
        raise InputError(f"'{span}' is not a span of months. Write it as \"2010-03 to 2012-06\".")
    return parse_month(months[0]), parse_month(months[1])


def _breaks(given: Any) -> Any:
    spans = re.split(r"[;,、]", plain(given)) if isinstance(given, str) else given
    if not isinstance(spans, list | tuple):
        return given
    return tuple(" to ".join(map(month_text, months_of(str(span)))) for span in spans)


def _by_age(given: Any) -> Any:
    """A cell of a file has them as `25:0.7; 40:1.2`."""
    if not isinstance(given, str):
        return given
    pairs = [re.split(r"[:=]", pair) for pair in re.split(r"[;,]", plain(given))]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("write levels by age, such as 25:0.7; 40:1.2.")
    return {age.strip(): level.strip() for age, level in pairs}


def _yes_or_no(given: Any) -> Any:
    return {"是": True, "否": False}.get(given, given) if isinstance(given, str) else given


class Member(Table):
    """One person and their individual account. Money is in yuan on 1 January of `start_year`."""

    name: Name | None = None
    """The member's name in the results. The default is `member_1`, `member_2` and so on."""
    category: Annotated[Literal["male", "female_55", "female_50", "resident_male", "resident_female"], Word] = "male"
    """Male employees; female employees whose retirement age was 55 or 50 before the delay; or residents."""
    born: Month | None = None
    """The birth month. The default makes the member a new entrant in `start_year`."""
    entry_age: Age = 22
    """Contributions start the month after this age is reached."""
    retire_age: Age | None = None
    """Years (63) or years and months ("60y3m"). The default is the statutory age. `retirement.later` and
    `flexible` move a given age too, but a change of schedule does not."""
    wage: Annotated[Yuan, Field(gt=0)] | None = None
    """The monthly contribution base in `start_year`."""
    wage_index: Index | None = None
    """The base as a multiple of the average base, in place of `wage`. The default is 1, or with a `province` its own
    average base."""
    province: Name | None = None
    """In English or Chinese. It sets an employee's official wage, benefit base and award rules. The default is the
    national mean and the usual formula."""
    contribution_index: Index | None = None
    """The legal average index so far (平均缴费指数), against the official average wage. Without `wage`, it goes on."""
    paid_years: Years | None = None
    """The years paid so far, spread evenly since entry, which is moved earlier if they need it. The default is
    every month outside a break."""
    deemed_years: Years | None = None
    """The years before accounts began. The default counts them from `entry_age`."""
    total_years: Years | None = None
    """Paid and deemed years together (累计缴费年限), in place of `paid_years`."""
    deemed_index: Index | None = None
    """The index of the deemed years. The default is the career's average."""
    breaks: Annotated[tuple[str, ...], BeforeValidator(_breaks)] | None = None
    """Months without contributions, past or future, such as `["2010-03 to 2012-06"]`."""
    stop_age: Age | None = None
    """Contributions stop at this age, before retirement."""
    density: Share | None = None
    """The share of the other months that are paid. The default is 1."""
    earnings: (
        Annotated[
            dict[Annotated[Whole, Field(ge=14, le=75)], Index],
            BeforeValidator(_by_age),
            Field(min_length=1),
            PlainSerializer(year_keys),
        ]
        | None
    ) = None
    """The base's shape by age, against average wages, such as `{ 25 = 0.7, 40 = 1.2 }`. Straight lines join them."""
    flexible: Annotated[bool, BeforeValidator(_yes_or_no)] | None = None
    """In flexible employment (灵活就业): 20% is paid in all, with the same share to the account."""
    if_short: Annotated[Literal["pay_on", "lump_sum"], Word] | None = None
    """Short of the minimum years, the member pays on until they have them (the default), or takes the account."""
    relative_risk: Annotated[Number, Field(ge=0.1, le=10)] | None = None
    """Death rates are multiplied by this, in place of `mortality.income_gradient`."""
    contribution_rate: Annotated[Share, Field(gt=0, le=0.5)] | None = None
    """The share of the base credited to the account. The default is the law's for each month. From `start_year`,
    `account.contribution_rate` replaces it, if that is set."""
    divisor: Divisor | None = None
    """This member's divisor. The default is the statutory one."""
    balance: Yuan | None = None
    """The booked balance on the member's statement. The default rebuilds it from history."""
    funded_balance: Yuan | None = None
    """What the fund really holds for the member. With `balance` given, the default is the same amount."""
    pension: Annotated[Yuan, Field(gt=0)] | None = None
    """The monthly account pension of a member who has retired. The default follows from the balance."""
    tier: Annotated[Yuan, Field(ge=100, le=1e6)] | None = None
    """A resident's yearly contribution (缴费档次), which stays the same. The default is 1,000."""
    subsidy: Yuan | None = None
    """A resident's yearly local subsidy. The default is the legal minimum for the tier."""
    basic_pension: Yuan | None = None
    """A resident's monthly basic pension at `start_year`'s wages. The default is the national minimum."""

    @property
    def is_resident(self) -> bool:
        return self.category.startswith("resident")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        others = _EMPLOYEES_ONLY if self.is_resident else ("tier", "subsidy", "basic_pension")
        if unused := self.given(*others):
            raise InputError(f"the category '{self.category}' has no use for '{unused[0]}'. Remove it.")
        if len(self.given("wage", "wage_index")) > 1:
            raise InputError("give 'wage' or 'wage_index', not both.")
        if len(self.given("paid_years", "total_years")) > 1 and (
            self.deemed_years is None or abs((self.total_years or 0) - (self.paid_years or 0) - self.deemed_years) > 0.1
        ):
            raise InputError("'total_years' must be 'paid_years' plus 'deemed_years'. Correct one, or leave it out.")
        if self.balance is None and (orphans := self.given("funded_balance", "pension")):
            raise InputError(f"'{orphans[0]}' needs 'balance' too: give the booked balance, or 0 if it is empty.")
        if parse_age(self.entry_age) < YOUNGEST_ENTRY * 12:
            raise InputError(f"entry_age {self.entry_age} is below the working age. Give {YOUNGEST_ENTRY} or more.")
        if self.retire_age is not None and parse_age(self.retire_age) <= parse_age(self.entry_age):
            raise InputError(f"retire_age {self.retire_age} must be above entry_age {self.entry_age}.")
        return self


class Membership(Table):
    """A file of members, in place of `[[members]]`."""

    file: File | None = None
    """One row for each person or group, with the keys of a member as its columns, and `weight`."""
    scenarios: Annotated[Whole, Field(ge=1, le=100_000)] = 2000
    """The rows and their total use this many of the run's first scenarios."""
