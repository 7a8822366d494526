"""The part of `summary.json` on divisors, and on the accounts under reforms and stresses."""

from collections.abc import Mapping, Sequence

from pydantic import Field

from stochpension.account.summary import ByLedger, Figures, MemberSummary, PaidOut, Variant
from stochpension.numerics.records import Record, SectionSummary
from stochpension.risk.quantities import Quantity, TailRisk, Timing
from stochpension.text.sentences import Sentence


class TotalGap(Record):
    total: Quantity


class CurvePoint(Figures):
    divisor: float


class StressPoint(TailRisk):
    divisor: float
    real_pension: Quantity
    replacement_rate: Quantity
    gap: TotalGap
    depletion_probability: ByLedger[Quantity]
    never_depleted: ByLedger[Quantity]
    depletion_age: ByLedger[Timing]


class Solved(Record):
    """The smallest divisor that meets a target."""

    target: float
    divisor: float
    mcse: float | None
    value: float
    reason: None


class Unsolved(Record):
    target: float
    divisor: None
    mcse: None
    value: float  # at the nearest divisor
    nearest_divisor: float
    met_by_any: bool
    reason: Sentence


class BreakEven(Record):
    """Two constant returns at which the divisor suffices; None where no return does."""

    divisor: float
    life_expectancy: float | None  # credited and earned, it makes the account last the remaining life expectancy
    gap: float | None  # earned while the booking rate keeps to its model, it makes the expected gap zero


class LifetimeValues(Record):
    """Of what is still to come, at the fixed `discount_rate`."""

    pensions: Quantity  # the whole pension, with its increases
    account_pensions: Quantity
    bequests: Quantity
    contributions: Quantity  # the member's and any employer's


class ValueForMoney(Record):
    """Of the whole pension and bequests, against all contributions over the career."""

    money_worth: Quantity  # the ratio of their present values
    internal_rate: Quantity  # nominal
    real_pension_at_75: Quantity
    real_pension_at_85: Quantity


class MemberDivisors(MemberSummary):
    curve: list[CurvePoint]
    solved: dict[str, Solved | Unsolved]  # by the target's measure
    break_even_return: BreakEven
    unstressed_curve: list[StressPoint] = Field(default_factory=list)  # on the stresses' scenarios
    solved_with_increases: dict[str, Solved | Unsolved] = Field(default_factory=dict)  # on those too
    lifetime: LifetimeValues | None = None
    value_for_money: ValueForMoney | None = None  # None for a member who has retired


class TableRow(Record):
    """A group that the mortality table lacks is left out."""

    age: int
    statutory: float
    male: float | None = None
    female: float | None = None
    unisex: float | None = None
    hindsight: dict[str, Quantity]  # by group


class DivisorTable(Record):
    year: int
    rule: str
    interest: float
    table: str | None
    rows: list[TableRow]


class Difference(Record):
    """From the study itself, within each scenario."""

    depletion_probability: ByLedger[Quantity]
    gap: TotalGap
    real_pension: Quantity
    replacement_rate: Quantity
    paid_in: Quantity
    paid_out: PaidOut
    pension_ratio: Quantity  # the change over the study's own mean
    whole_pension_ratio: Quantity | None = None
    lifetime: LifetimeValues | None = None

    @property
    def valued(self) -> LifetimeValues | PaidOut:
        """The member's gains. Older results have only the account's, at the scenarios' own returns."""
        return self.lifetime or self.paid_out


class VariedMember(MemberSummary):
    difference: Difference
    curve: list[StressPoint] = Field(default_factory=list)  # under a stress


class AccountVariant(Variant):
    members: dict[str, VariedMember]


class GridCell(Record):
    long_run_return: float
    spread: float | None  # of the booking rate over the return; None for the study's own booking rate
    gap: float  # the mean, at the member's own divisor
    closing_divisor: float | None  # the smallest of the curve's that closes the mean gap


class Fragility(Record):
    """Of the first member's verdict."""

    scenarios: int
    central_divisor: float | None  # closes the gap on the central path
    turning_return: float | None  # the long-run return from which one of the curve's divisors closes the mean gap
    grid: list[GridCell]


class DivisorSummary(SectionSummary):
    KEY = "divisor_table"
    NESTED = False

    members: dict[str, MemberDivisors]
    curve_scenarios: int
    comparison_scenarios: int
    divisor_table: DivisorTable
    reforms: dict[str, AccountVariant]
    stresses: dict[str, AccountVariant]
    crossed: dict[str, AccountVariant] = Field(default_factory=dict)  # `<reform>+<stress>`, against that stress
    fragility: Fragility | None = None
    divisor_table_with_increases: DivisorTable | None = None
    discount_rate: float | None = None


Curve = Sequence[CurvePoint | StressPoint]


def unstressed(member: MemberDivisors) -> Curve:
    """What a stress is set against. Older results have only the curve on all scenarios."""
    return member.unstressed_curve or member.curve


def best_divisor(gaps: Mapping[float, float]) -> float:
    """The smallest whose mean gap is not above zero, or else the one with the least gap."""
    return min((divisor for divisor, gap in gaps.items() if gap <= 0), default=min(gaps, key=gaps.__getitem__))
