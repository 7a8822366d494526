"""A membership's part of `summary.json`: totals in yuan, and chances averaged over its people."""

from stochpension.account.summary import ByLedger, Gap
from stochpension.numerics.records import Record, SectionSummary
from stochpension.risk.quantities import Quantity, TailRisk


class Tails(Record):
    systematic: TailRisk
    with_luck: TailRisk


class Spreads(Record):
    systematic: float
    luck: float


class MembershipSummary(SectionSummary):
    KEY = "membership"

    rows: int
    people: float
    scenarios: int
    depletion_probability: ByLedger[Quantity]
    gap: Gap
    paid_in: Quantity
    luck: Quantity
    gap_with_luck: Quantity
    tail: Tails
    sd: Spreads
