"""Tables and sentences about the members' accounts, from `summary.json` alone."""

from collections.abc import Callable
from operator import attrgetter

from stochpension.account.summary import AccountSummary, LedgerName, MemberSummary
from stochpension.report.document import Table
from stochpension.report.voice import Centre, Format, Voice
from stochpension.results.summary import Summary
from stochpension.risk.quantities import Quantity


def ledger_names(say: Voice) -> dict[LedgerName, str]:
    return {"booked": say("Booked ledger"), "funded": say("Funded ledger")}


def part_names(say: Voice) -> dict[str, str]:
    return {
        "natural": say("Natural gap"),
        "benefit": say("Benefit difference"),
        "bequest": say("Bequest difference"),
        "indexation": say("Indexation"),
        "total": say("Total"),
    }


def band_note(summary: Summary, say: Voice) -> str:
    return say(
        "Beneath each figure is the band that holds {level} of the {scenarios:,} scenarios.",
        level=say.stated(summary.header.interval.level),
        scenarios=summary.header.scenarios,
    )


def beside_the_mean(member: MemberSummary, say: Voice) -> list[str]:
    """The median gap and the central path's, which a skewed mean can be far from."""
    central = "–" if member.central_gap is None else say.lump(member.central_gap, member.gap.total.mcse)
    return [say.centre(member.gap.total, say.lump, "median"), central]


def account_answers(summary: Summary, say: Voice) -> list[str]:
    """The answer in sentences, for the first member and across the rest."""
    members = summary[AccountSummary].members
    name, member = next(iter(members.items()))
    chance, age, gap = (
        member.depletion_probability.booked,
        member.depletion_age.booked,
        member.gap.total,
    )

    def across(pick: Callable[[MemberSummary], Quantity | None], form: Format, statistic: Centre = "mean") -> str:
        known = sorted(filter(None, map(pick, members.values())), key=attrgetter(statistic))
        if len(known) < 2:
            return ""
        least, most = (say.centre(known[end], form, statistic) for end in (0, -1))
        return say("Across the members: {least} to {most}.", least=least, most=most)

    def aged(value: float, error: float | None) -> str:
        return say("age {age}", age=say.age(value, error))

    likelihood = say(
        "{member}: the chance of outliving the account is {chance} (band: {band}).",
        member=say.name(name),
        chance=say.centre(chance, say.percent),
        band=say.band(chance, say.percent),
    )
    if not member.pension.mean:
        timing = say("No monthly pension is paid from an account.")
    elif member.retired and not member.opening_balance.booked:
        timing = say("The account is already empty.")
    elif age is None:
        timing = say("The account never runs dry in any scenario.")
    else:
        timing = say(
            "The account runs dry at about age {age} (band: {band}).",
            age=say.centre(age, say.age, "median"),
            band=say.band(age, say.age),
        )
        if (never := member.never_depleted.booked).mean >= 0.005:
            spared = say("In {share} of scenarios it never does.", share=say.centre(never, say.percent))
            timing = say.paragraph(timing, spared)
    cost = say(
        "It costs the fund {gap} more than it brings in, in present value (band: {band})."
        if gap.mean >= 0
        else "It brings the fund {gap} more than it costs, in present value (band of the gap: {band}).",
        gap=say.money(abs(gap.mean), gap.mcse),
        band=say.money_band(gap),
    )
    cost = say.paragraph(cost, across(lambda other: other.gap.total, say.money))
    if member.central_gap is not None:
        typical = say(
            "Those are means. This member's median gap is {median}, and without randomness it is {central}.",
            median=say.centre(gap, say.money, "median"),
            central=say.money(member.central_gap, gap.mcse),
        )
        cost = say.paragraph(cost, typical)
    if member.with_increases:
        cost = say.paragraph(cost, in_practice(gap, member.with_increases.gap.total, say.money, say))
    return [
        say.paragraph(likelihood, across(lambda other: other.depletion_probability.booked, say.percent)),
        say.paragraph(timing, across(lambda other: other.depletion_age.booked, aged, "median")),
        cost,
    ]


def headline_table(summary: Summary, say: Voice) -> Table:
    rows = [
        [
            say.name(name),
            say.estimate(member.depletion_probability.booked, say.percent),
            _depletion_age(member, "booked", say),
            say.estimate(member.gap.total, say.lump),
            *beside_the_mean(member, say),
        ]
        for name, member in summary[AccountSummary].members.items()
    ]
    header = [
        say("Member"),
        say("Outlives the account"),
        say("Age when it runs dry"),
        say("Gap, {unit}", unit=say.lump_unit),
        say("Median gap"),
        say("On the central path"),
    ]
    note = say(
        "Means, but medians for ages. The gap is a present value on 1 January {year}. The central path has no "
        "randomness.",
        year=summary.header.start_year,
    )
    return Table(say("Depletion risk"), header, rows, say.paragraph(note, band_note(summary, say)))


def member_table(summary: Summary, say: Voice) -> Table:
    rows = [
        [
            say.name(name),
            member.born,
            f"{member.retirement_month}\n" + say.exact_age(member.retirement_age_months),
            say.divisor(member.divisor),
            "–" if member.wage is None else say.amount(member.wage),
            say.amount(member.opening_balance.booked),
            say.estimate(member.pension if member.retired else member.real_pension, say.amount),
            say.estimate(member.replacement_rate, say.percent),
        ]
        for name, member in summary[AccountSummary].members.items()
    ]
    header = [
        say("Member"),
        say("Born"),
        say("Retires"),
        say("Divisor"),
        say("Monthly base"),
        say("Booked balance"),
        say("Monthly account pension"),
        say("Replacement rate"),
    ]
    note = say(
        "Yuan at {year} prices. Woman (55) and Woman (50) name the retirement age before the delay. The replacement "
        "rate is the account pension over the last monthly base.",
        year=summary.header.start_year,
    )
    if any(member.retired for member in summary[AccountSummary].members.values()):
        retired = say(
            "For those already retired, this table has the pension paid now, and the others have it as first awarded, "
            "in today's prices. A crash at retirement meets them in the first year."
        )
        note = say.paragraph(note, retired)
    return Table(say("The members"), header, rows, note)


def whole_pension_table(summary: Summary, say: Voice) -> Table:
    rows = [
        [
            say.name(name),
            f"{member.contribution_years:.1f}\n"
            + say(
                "minimum {years:.3g}" if member.meets_minimum_years else "short of {years:.3g}",
                years=member.minimum_years,
            ),
            say.estimate(member.whole_pension.basic, say.amount),
            say.estimate(member.whole_pension.transitional, say.amount),
            say.estimate(member.real_pension, say.amount),
            say.estimate(member.whole_pension.total, say.amount),
            say.estimate(member.whole_pension.replacement_rate, say.percent),
        ]
        for name, member in summary[AccountSummary].members.items()
    ]
    header = [
        say("Member"),
        say("Years paid"),
        say("Basic"),
        say("Transitional"),
        say("Account"),
        say("Total"),
        say("Replacement rate"),
    ]
    note = say(
        "Yuan a month when first awarded, at {year} prices. A resident's replacement rate is against the employees' "
        "average base.",
        year=summary.header.start_year,
    )
    return Table(say("The whole pension"), header, rows, note)


def ledger_table(summary: Summary, say: Voice) -> Table:
    rows = [
        [
            say.name(name),
            *(
                cell
                for ledger in ledger_names(say)
                for cell in (
                    say.estimate(member.depletion_probability[ledger], say.percent),
                    _depletion_age(member, ledger, say),
                    say.centre(member.never_depleted[ledger], say.percent),
                )
            ),
        ]
        for name, member in summary[AccountSummary].members.items()
    ]
    columns = (say("outlived"), say("empty at age"), say("never empty"))
    header = [
        say("Member"),
        *(
            say("{whole}: {part}", whole=ledger, part=column)
            for ledger in ledger_names(say).values()
            for column in columns
        ),
    ]
    note = say("Ages are over the scenarios in which the ledger runs dry; 'never empty' is the share of the others.")
    return Table(say("Both ledgers"), header, rows, say.paragraph(note, band_note(summary, say)))


def gap_table(summary: Summary, say: Voice) -> Table:
    members = summary[AccountSummary].members
    parts = [
        part
        for part in part_names(say)
        if part != "indexation" or any(member.gap.indexation.mean for member in members.values())
    ]
    rows = [
        [
            say.name(name),
            *(say.estimate(getattr(member.gap, part), say.lump) for part in parts),
            "–" if (error := member.gap.total.mcse) is None else say.lump(error, error / 10),
            say.centre(member.paid_in, say.lump),
        ]
        for name, member in members.items()
    ]
    header = [say("Member"), *(part_names(say)[part] for part in parts), say("Monte Carlo error"), say("Paid in")]
    note = say(
        "In {unit}, present values on 1 January {year}. 'Paid in' is future contributions plus the funded balance.",
        unit=say.lump_unit,
        year=summary.header.start_year,
    )
    return Table(say("The gap"), header, rows, say.paragraph(note, band_note(summary, say)))


def increases_table(summary: Summary, say: Voice) -> Table:
    rows = [
        [
            say.name(name),
            say.estimate(charged.depletion_probability.booked, say.percent),
            say("never")
            if charged.depletion_age.booked is None
            else say.estimate(charged.depletion_age.booked, say.age, "median"),
            say.estimate(charged.gap.total, say.lump),
            say.centre(charged.gap.total, say.lump, "median"),
        ]
        for name, member in summary[AccountSummary].members.items()
        if (charged := member.with_increases)
    ]
    header = [
        say("Member"),
        say("Outlives the account"),
        say("Age when it runs dry"),
        say("Gap, {unit}", unit=say.lump_unit),
        say("Median gap"),
    ]
    note = say(
        "Pensions rise each year, and in practice the account is charged its share. The papers charge it nothing, and "
        "so do the other tables, unless account.bears_increases is set. The member is paid the same either way."
    )
    return Table(say("Accounts bear their share of increases"), header, rows, note)


def _depletion_age(member: MemberSummary, ledger: LedgerName, say: Voice) -> str:
    age = member.depletion_age[ledger]
    return say("never") if age is None else say.estimate(age, say.age, "median")


def in_practice(gap: Quantity, with_increases: Quantity | None, money: Format, say: Voice) -> str:
    """The default basis is the papers', and its gap is the smaller."""
    if with_increases is None or abs(with_increases.mean - gap.mean) <= 0.005 * abs(gap.mean):
        return ""
    amount = say.centre(with_increases, money)
    return say("If the account bears its share of pension increases, as in practice, the gap is {gap}.", gap=amount)
