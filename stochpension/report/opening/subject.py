"""Whom the first page is about: the user's membership, or else the nation, or else the first member."""

from dataclasses import dataclass

from stochpension.account.summary import AccountSummary
from stochpension.divisors.summary import DivisorSummary
from stochpension.membership.summary import MembershipSummary, Totals
from stochpension.nation.summary import NationSummary
from stochpension.report.document import Number
from stochpension.report.sections import nation as nation_section
from stochpension.report.voice import Format, Voice
from stochpension.results.summary import Summary
from stochpension.risk.quantities import Quantity


@dataclass(frozen=True)
class Subject:
    name: str
    totals: Totals | None
    outlives: Quantity
    gap: Quantity
    gap_with_increases: Quantity | None
    paid_in: Quantity
    curve: dict[float, Quantity]  # the gap for all, by divisor
    money: Format
    unit: str  # that `money` counts in

    @property
    def people(self) -> float:
        return self.totals.people if self.totals else 1.0


def subject_of(summary: Summary, say: Voice) -> Subject:
    if summary.has(MembershipSummary) and (file := summary[MembershipSummary]).curve:  # older results have none
        return _of_totals(
            say("The {people:,.0f} members in the file", people=file.people), file, say.lump, say.lump_unit
        )
    if summary.has(NationSummary):
        nation = summary[NationSummary]
        name = say("The fund's {people} million members", people=say.people(nation.people, nation.people / 200))
        return _of_totals(name, nation, *nation_section.scale(nation, say))
    name, member = next(iter(summary[AccountSummary].members.items()))
    points = summary[DivisorSummary].members[name].curve if summary.has(DivisorSummary) else []
    curve = {point.divisor: point.gap.total for point in points}
    outlives, charged = member.depletion_probability.booked, member.with_increases
    gaps = member.gap.total, charged.gap.total if charged else None
    return Subject(say.name(name), None, outlives, *gaps, member.paid_in, curve, say.lump, say.lump_unit)


def _of_totals(name: str, totals: Totals, money: Format, unit: str) -> Subject:
    curve = {point.divisor: point.gap.total for point in totals.curve}
    outlives = totals.share_outliving or totals.depletion_probability.booked
    gaps = totals.gap.total, totals.with_increases.gap.total if totals.with_increases else None
    return Subject(name, totals, outlives, *gaps, totals.paid_in, curve, money, unit)


def number(label: str, quantity: Quantity, form: Format, say: Voice) -> Number:
    text, _, band = say.estimate(quantity, form, "mean").partition("\n")
    return Number(say("{label} (mean)", label=label), text, band)
