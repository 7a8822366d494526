"""The second question: what closes the gap."""

import pandas as pd
from matplotlib.figure import Figure

from stochpension.divisors.summary import DivisorSummary, best_divisor
from stochpension.pool.summary import PoolSummary
from stochpension.report import drawing
from stochpension.report.chapter import CLOSES_THE_GAP
from stochpension.report.document import Block, Chart, Finding, Number, Table
from stochpension.report.opening.subject import Subject, number
from stochpension.report.sections.divisors.choice import WORTHWHILE, chosen_reform, options_of
from stochpension.report.sections.pool.tables import runs_out
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary


def closes_the_gap(subject: Subject, summary: Summary, say: Voice) -> list[Block]:
    text, numbers = _by_divisor(subject, say)
    if best := chosen_reform(summary, say):
        name = say.variant(best.name, best.details)
        if sum(1 for _ in options_of(summary, say)) == 1:
            verdict = say("One reform was tried: “{reform}”.", reform=name)
        elif best.reduction >= WORTHWHILE:
            verdict = say("Of the strong reforms that pay for life, “{reform}” asks least of any group.", reform=name)
        else:
            verdict = say("Of the reforms that pay for life, “{reform}” does most.", reform=name)
        text = say.paragraph(text, verdict)
        numbers += [
            Number(say("That reform takes off the mean gap"), f"{best.reduction:.0%}"),
            Number(
                say("Lifetime pension of the hardest hit (mean)"),
                say.signed(say.percent)(best.gains[best.hardest_hit], None),
                best.hardest_hit,
            ),
        ]
    return [Finding(say.stored(CLOSES_THE_GAP), text, numbers, _hinge(summary, say)), _chart(subject, say)]


def _by_divisor(subject: Subject, say: Voice) -> tuple[str, list[Number]]:
    curve = subject.curve
    if subject.gap.mean <= 0:
        return say("There is no expected gap to close."), []
    if len(curve) > 1 and len({gap.mean for gap in curve.values()}) == 1:
        return say("No new account pension is to come, so no divisor changes that gap."), []
    best = best_divisor({divisor: gap.mean for divisor, gap in curve.items()})
    if curve[best].mean <= 0:
        text = say("A divisor of {divisor} for new pensions closes the mean gap.", divisor=say.divisor(best))
    else:
        text = say(
            "No divisor tried, from {least} to {most}, closes the mean gap.",
            least=say.divisor(min(curve)),
            most=say.divisor(max(curve)),
        )
    label = say("Gap at a divisor of {divisor}, {unit}", divisor=say.divisor(best), unit=subject.unit)
    return text, [number(label, curve[best], subject.money, say)]


def _hinge(summary: Summary, say: Voice) -> str:
    divisors = summary[DivisorSummary]
    if not divisors.fragility or divisors.fragility.turning_return is None:
        return ""
    return say(
        "It hangs on the fund's return. Above about {rate:.1%} a year, a divisor closes the first member's gap.",
        rate=divisors.fragility.turning_return,
    )


def _chart(subject: Subject, say: Voice) -> Chart:
    rows = {divisor: dict(gap) for divisor, gap in sorted(subject.curve.items())}
    data = pd.DataFrame.from_dict(rows, orient="index")[["mean", "lower", "upper"]] / subject.people

    def draw() -> Figure:
        figure, axes = drawing.small_panel(say("Gap for each member, thousand yuan"))
        axes.fill_between(data.index, data["lower"], data["upper"], color=drawing.BLUE, alpha=0.15, linewidth=0)
        axes.plot(data["mean"], color=drawing.BLUE, label=say("Mean"))
        axes.axhline(subject.gap.mean / subject.people, color=drawing.ORANGE, ls="--", label=say("As in the study"))
        axes.axhline(0, color=drawing.GREY, linewidth=0.8)
        drawing.money_axis(axes.yaxis, say)
        axes.set_xlabel(say("Divisor"))
        axes.legend(loc="upper right")
        return figure

    note = say("With one divisor for all new pensions. The pension falls as the divisor rises.")
    return Chart("closing", say("What a larger divisor buys"), note, data.rename_axis("divisor"), draw)


def own_reforms(summary: Summary, say: Voice) -> list[Block]:
    """Those that the study itself defines, which are what its author came for."""
    pool, signed, rows = summary[PoolSummary] if summary.has(PoolSummary) else None, say.signed(say.percent), []
    for option in (each for each in options_of(summary, say) if each.details.own):
        cost = f"{signed(option.gains[option.hardest_hit], None)}\n{option.hardest_hit}"
        dates = [runs_out(pool.reforms[option.name], say)] if pool else []
        rows.append([option.name, signed(-option.reduction, None), cost, *dates])
    header = [say("Reform"), say("Change in the mean gap"), say("Lifetime pension of the hardest hit (mean)")]
    header += [say("{label} (median)", label=say("The fund runs out"))] if pool else []
    return [Table(say("This study's own reforms"), header, rows)] if rows else []
