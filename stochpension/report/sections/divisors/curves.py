"""The section on divisors."""

import pandas as pd
from matplotlib.figure import Figure

from stochpension.divisors.summary import Curve, DivisorSummary
from stochpension.report import drawing
from stochpension.report.document import Block, Chart, Section
from stochpension.report.sections.account.charts import MOST_CHARTED
from stochpension.report.sections.divisors.tables import (
    fragility_table,
    replacement_table,
    solved_table,
    unsolved_reasons,
    value_for_money_table,
)
from stochpension.report.voice import Voice
from stochpension.results.tables import quantities


def divisor_section(divisors: DivisorSummary, say: Voice) -> Section:
    blocks: list[Block] = [
        say(
            "A larger divisor makes the account last longer and the pension smaller. Every divisor here is tried on "
            "the same {count:,} scenarios.",
            count=divisors.curve_scenarios,
        ),
        *_curve_charts(divisors, say),
        solved_table(divisors, say),
        unsolved_reasons(divisors, say),
        *([fragility_table(next(iter(divisors.members)), divisors.fragility, say)] if divisors.fragility else []),
        replacement_table(divisors, say),
    ]
    blocks += [worth] if (worth := value_for_money_table(divisors, say)).rows else []
    return Section("divisors", say("Divisors"), blocks)


def curve_frame(curve: Curve) -> pd.DataFrame:
    """A row for each divisor, and a column such as `gap.total.mean` for each statistic."""
    rows = {
        point.divisor: {
            f"{name}.{key}": value for name, found in quantities(point).items() for key, value in found.items()
        }
        | {"value_at_risk": point.value_at_risk.value, "expected_shortfall": point.expected_shortfall.value}
        for point in curve
    }
    return pd.DataFrame.from_dict(rows, orient="index", dtype=float).sort_index().rename_axis("divisor")


def _curve_charts(divisors: DivisorSummary, say: Voice) -> list[Chart]:
    members = dict(list(divisors.members.items())[:MOST_CHARTED])
    frames = {name: curve_frame(member.curve) for name, member in members.items()}
    level = next(iter(members.values())).value_at_risk.level

    def chart(key: str, title: str, note: str, banded: str, lines: dict[str, str], in_yuan: bool) -> Chart:
        def draw() -> Figure:
            figure, grid = drawing.panels([say.name(name) for name in frames], sharey=not in_yuan)
            for axes, (name, frame) in zip(grid, frames.items(), strict=True):
                axes.fill_between(
                    frame.index,
                    frame[f"{banded}.lower"],
                    frame[f"{banded}.upper"],
                    color=drawing.BLUE,
                    alpha=0.18,
                    linewidth=0,
                )
                for (column, label), colour, style in zip(
                    lines.items(), drawing.COLOURS, ("-", "--", ":"), strict=False
                ):
                    axes.plot(frame[column], style, color=colour, label=label, marker="o" if len(frame) < 4 else "")
                axes.axvline(members[name].divisor, color=drawing.GREY, linewidth=0.8, label=say("Divisor now"))
                if in_yuan:
                    drawing.money_axis(axes.yaxis, say)
                else:
                    drawing.percent_axis(axes.yaxis)
            figure.supxlabel(say("Divisor"), fontsize=9)
            if in_yuan:
                figure.supylabel(say("Thousand yuan, present value"), fontsize=9)
            drawing.legend(figure)
            return figure

        columns = [*lines, f"{banded}.lower", f"{banded}.upper"]
        data = pd.concat({name: frame[columns] for name, frame in frames.items()}, names=["member"])
        return Chart(key, title, note, data, draw, "#,##0" if in_yuan else "0.0%")

    chances = {
        "depletion_probability.booked.mean": say("Outlives the booked ledger"),
        "depletion_probability.funded.mean": say("Outlives the funded ledger"),
        "replacement_rate.mean": say("Replacement rate"),
    }
    costs = {
        "gap.total.mean": say("Expected gap"),
        "value_at_risk": say("Value at risk, {level}", level=say.stated(level)),
        "expected_shortfall": say("Expected shortfall"),
    }
    tail = say(
        "The value at risk is the gap that {level} of scenarios stay under, and the expected shortfall is the mean "
        "of the rest. The shading is the gap's band.",
        level=say.stated(level),
    )
    shading = say("The shading is the band of the first line.")
    return [
        chart(
            "divisor_risk",
            say("Depletion and pension, by divisor"),
            shading,
            "depletion_probability.booked",
            chances,
            False,
        ),
        chart("divisor_gap", say("The gap, by divisor"), tail, "gap.total", costs, True),
    ]
