"""The first question: whether accounts run dry, and what that costs."""

import pandas as pd
from matplotlib.figure import Figure

from stochpension.account.assumptions import DEPARTURES
from stochpension.account.job import Groups
from stochpension.account.summary import AccountSummary
from stochpension.checks.summary import CheckSummary
from stochpension.report import drawing
from stochpension.report.chapter import RUNS_DRY
from stochpension.report.document import Block, Chart, Finding, Number
from stochpension.report.opening.subject import Subject, number
from stochpension.report.sections.account.charts import charted, survival
from stochpension.report.sections.account.tables import in_practice
from stochpension.report.sections.checks.charts import swing_names
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary

TABLE_AGES = (70, 78)  # accounts that empty between these do so because the legal table was built to


def runs_dry(subject: Subject, summary: Summary, groups: Groups, say: Voice) -> list[Block]:
    members = summary[AccountSummary].members
    ages = [age.median for name in charted(summary) if (age := members[name].depletion_age.booked)]
    outlives = say("Share who will outlive the account") if subject.totals else say("Outlives the account")
    numbers = [
        number(outlives, subject.outlives, say.percent, say),
        number(say("Gap, {unit}", unit=subject.unit), subject.gap, subject.money, say),
    ]
    if subject.paid_in.mean > 0:
        per_yuan = say("{amount} yuan", amount=f"{subject.gap.mean / subject.paid_in.mean:.2f}")
        numbers.append(Number(say("Mean gap for each yuan paid in"), per_yuan))
    hinge = say.paragraph(_hinge(summary, say), _in_practice(subject, say))
    finding = Finding(say.stored(RUNS_DRY), _why(subject, ages, summary, say), numbers, hinge)
    return [finding, _chart(ages, summary, groups, say)]


def _why(subject: Subject, ages: list[float], summary: Summary, say: Voice) -> str:
    departures = {row.key for row in summary.assumptions if row.topic == DEPARTURES}
    if not subject.outlives.mean:
        return say("Nobody outlives an account pension here.")
    if (
        ages
        and TABLE_AGES[0] <= pd.Series(ages).median() <= TABLE_AGES[1]
        and not any(key.startswith("account.divisor") for key in departures)
    ):
        cause = say(
            "The legal divisors pay until about age 75, so outliving the account is little more than living to 75."
        )
    else:
        cause = say("Whoever lives past the age at which the account is empty outlives it.")
    if "account.stops_when_empty" in departures:
        return say.paragraph(cause, say("In this study the account pension then stops."))
    after = say("The pension then goes on, and the fund pays more than it received: that gap is in present value.")
    return say.paragraph(cause, after)


def _in_practice(subject: Subject, say: Voice) -> str:
    def with_unit(amount: float, error: float | None) -> str:
        return say("{amount} {large_unit}", amount=subject.money(amount, error), large_unit=subject.unit)

    return in_practice(subject.gap, subject.gap_with_increases, with_unit, say)


def _hinge(summary: Summary, say: Voice) -> str:
    if not summary.has(CheckSummary):
        return ""
    swings = [member.gap for member in summary[CheckSummary].tornado.members.values()]
    ends = {
        name: [sum(getattr(each.changes[name], end) for each in swings) for end in ("low", "high")]
        for name in swings[0].changes
    }
    widest, base = max(ends, key=lambda name: abs(ends[name][1] - ends[name][0])), sum(each.base for each in swings)
    if base <= 0:
        return say("It hangs most on: {assumption}.", assumption=swing_names(say)[widest])
    low, high = (f"{end / base - 1:+.0%}" for end in ends[widest])
    return say(
        "It hangs most on: {assumption}. The listed members' mean gap moves {low} if that is lower, {high} if higher.",
        assumption=swing_names(say)[widest],
        low=low,
        high=high,
    )


def _chart(ages: list[float], summary: Summary, groups: Groups, say: Voice) -> Chart:
    curves = {name: survival(groups, place)[["median"]] for place, name in enumerate(charted(summary))}

    def draw() -> Figure:
        figure, axes = drawing.small_panel("")
        for place, curve in enumerate(curves.values()):
            axes.plot(curve["median"], color=drawing.BLUE, linewidth=1, label=None if place else say("Still alive"))
        if ages:
            axes.axvspan(min(ages) - 0.1, max(ages) + 0.1, color=drawing.ORANGE, alpha=0.4, label=say("Account empty"))
        drawing.percent_axis(axes.yaxis)
        axes.set_xlabel(say("Age"))
        axes.legend(loc="upper right")
        return figure

    note = say("A line for each listed member, from retirement. The bar spans their median ages at an empty account.")
    return Chart(
        "survival", say("Life goes on after the account"), note, pd.concat(curves, names=["member"]), draw, "0.0%"
    )
