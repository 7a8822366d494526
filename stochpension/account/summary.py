"""The members' part of `summary.json`. Money is in yuan."""

from typing import Any, Generic, Literal, TypeVar

from stochpension.numerics.records import Record, SectionSummary
from stochpension.risk.quantities import Quantity, TailRisk, Timing

T = TypeVar("T")
LedgerName = Literal["booked", "funded"]


class ByLedger(Record, Generic[T]):
    booked: T
    funded: T

    def __getitem__(self, ledger: LedgerName) -> T:
        return self.booked if ledger == "booked" else self.funded


class Gap(Record):
    natural: Quantity
    benefit: Quantity
    bequest: Quantity
    indexation: Quantity
    total: Quantity


class WholePension(Record):
    basic: Quantity
    transitional: Quantity
    total: Quantity
    replacement_rate: Quantity


class PaidOut(Record):
    pensions: Quantity
    bequests: Quantity


class Figures(TailRisk):
    """One account under one divisor."""

    pension: Quantity
    real_pension: Quantity
    replacement_rate: Quantity
    whole_pension: WholePension
    paid_in: Quantity
    paid_out: PaidOut
    gap: Gap
    balance: ByLedger[Quantity]
    depletion_probability: ByLedger[Quantity]
    never_depleted: ByLedger[Quantity]
    depletion_age: ByLedger[Timing]


class Profile(Record):
    category: str
    born: str
    retirement_age_months: int
    retirement_month: str
    retired: bool
    divisor: float  # the mean of the scenarios', where a rule makes them differ
    wage: float | None  # None for a resident
    opening_balance: ByLedger[float]
    contribution_years: float
    minimum_years: float
    meets_minimum_years: bool
    if_short: str | None = None  # `pay_on` or `lump_sum`, for a member who does not


class WithIncreases(Record):
    """With the account bearing its share of increases."""

    depletion_probability: ByLedger[Quantity]
    never_depleted: ByLedger[Quantity]
    depletion_age: ByLedger[Timing]
    gap: Gap


class MemberSummary(Figures, Profile):
    divisor_used: Quantity
    central_gap: float | None = None  # on the path without randomness; older results lack it
    with_increases: WithIncreases | None = None  # on `simulation.section_scenarios` at most


class AccountSummary(SectionSummary):
    KEY = "members"
    NESTED = False

    members: dict[str, MemberSummary]
    detail_scenarios: int


class Variant(Record):
    """A reform or stress."""

    own: bool  # whether the study itself defines it
    changes: dict[str, Any]  # by study key
