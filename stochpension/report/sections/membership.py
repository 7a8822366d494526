"""The section on a whole membership."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stochpension.account.job import Groups
from stochpension.account.summary import AccountSummary
from stochpension.membership.summary import MembershipSummary
from stochpension.report import drawing
from stochpension.report.chapter import RUNS_DRY, Chapter
from stochpension.report.document import Block, Chart, Section, Table
from stochpension.report.sections.totals import table_answer, total_blocks
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary


def _answers(summary: Summary, say: Voice) -> list[str]:
    membership, shown = summary[MembershipSummary], len(summary[AccountSummary].members)
    gap, chance = membership.gap.total, membership.depletion_probability.booked
    total = say(
        "The {people:,.0f} members in the file have a gap of {gap} in all, in present value (band: {band}; with the "
        "luck of their own deaths, {luck}). Of those who draw an account pension, {chance} outlive it ({chance_band}).",
        people=membership.people,
        gap=say.centre(gap, say.money),
        band=say.money_band(gap),
        luck=say.money_band(membership.gap_with_luck),
        chance=say.centre(chance, say.percent),
        chance_band=say.band(chance, say.percent),
    )
    total = say.paragraph(total, table_answer(membership, say.money, say))
    if shown < membership.rows:
        total = say.paragraph(total, say("What follows on accounts is for the first {shown} rows only.", shown=shown))
    return [total]


def _sections(summary: Summary, groups: Groups, say: Voice) -> list[Section]:
    membership = summary[MembershipSummary]
    cases = {
        "systematic": (say("Shared risks alone"), membership.gap.total, membership.tail.systematic),
        "with_luck": (say("With the luck of deaths"), membership.gap_with_luck, membership.tail.with_luck),
    }
    rows = [
        [
            label,
            say.estimate(gap, say.lump),
            *(say.lump(risk.value, risk.mcse) for risk in (tail.value_at_risk, tail.expected_shortfall)),
        ]
        for label, gap, tail in cases.values()
    ]
    level = membership.tail.systematic.value_at_risk.level
    header = [
        "",
        say("Gap, {unit}", unit=say.lump_unit),
        say("Value at risk, {level}", level=say.stated(level)),
        say("Expected shortfall"),
    ]
    note = say(
        "Present values over {count:,} scenarios. Shared risks do not shrink in a larger group, but luck does: their "
        "standard deviations are {systematic} and {luck}. Each row's results are in members.csv. The other sections "
        "show the first {shown} of the {rows:,} rows.",
        count=membership.scenarios,
        systematic=say.money(membership.sd.systematic),
        luck=say.money(membership.sd.luck),
        shown=len(summary[AccountSummary].members),
        rows=membership.rows,
    )
    blocks: list[Block] = [
        Table(say("The total gap"), header, rows, note),
        _chart(groups, {case: label for case, (label, *_) in cases.items()}, say),
        *total_blocks("membership", membership, say.lump, say.lump_unit, say),
    ]
    return [Section("membership", say("The whole membership"), blocks)]


def _chart(groups: Groups, labels: dict[str, str], say: Voice) -> Chart:
    draws, shares = groups["membership"], np.linspace(0.01, 0.99, 99)
    columns = {
        case: np.quantile(draws[name], shares)
        for case, name in zip(labels, ("gap_total", "gap_with_luck"), strict=True)
    }
    data = pd.DataFrame(columns, pd.Index(shares, name="share"))

    def draw() -> Figure:
        figure, (axes,) = drawing.panels([""], height=2.6)
        for (case, label), colour, style in zip(labels.items(), drawing.COLOURS, ("-", "--"), strict=False):
            axes.plot(data[case], data.index, style, color=colour, label=label)
        drawing.percent_axis(axes.yaxis)
        drawing.money_axis(axes.xaxis, say)
        axes.set_xlabel(say("Thousand yuan, present value"))
        drawing.legend(figure)
        return figure

    return Chart(
        "membership",
        say("The chance that the total gap is no larger"),
        say("From the 1st to the 99th percentile."),
        data,
        draw,
    )


def _limits(_: Summary, say: Voice) -> list[str]:
    return [say("The file's members pay every month until they retire, unless it says otherwise. Nobody joins.")]


CHAPTER = Chapter(MembershipSummary, _sections, RUNS_DRY, _answers, limits=_limits)
