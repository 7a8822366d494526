"""The `[[members]]` tables."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from stochpension.errors import InputError
from stochpension.study.fields import Age, Divisor, File, Month, Name, Number, Share, Table, Whole, Word, Yuan
from stochpension.text.parsing import parse_age

YOUNGEST_ENTRY = 14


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
    wage_index: Annotated[Number, Field(gt=0, le=20)] | None = None
    """The base as a multiple of the average base, in place of `wage`. The default is 1."""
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
        others = (
            ("wage", "wage_index", "contribution_rate") if self.is_resident else ("tier", "subsidy", "basic_pension")
        )
        if unused := self.given(*others):
            raise InputError(f"the category '{self.category}' has no use for '{unused[0]}'. Remove it.")
        if len(self.given("wage", "wage_index")) > 1:
            raise InputError("give 'wage' or 'wage_index', not both.")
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
