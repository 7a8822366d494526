"""Charts of the members' accounts."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stochpension.account.calculator.ledgers import GAP_PARTS, LEDGERS
from stochpension.account.job import Groups
from stochpension.account.summary import AccountSummary
from stochpension.report import drawing
from stochpension.report.document import Chart
from stochpension.report.sections.account.tables import ledger_names, part_names
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary
from stochpension.text.parsing import parse_month

MOST_CHARTED = 12
OLDEST_CHARTED = 105
_LEDGER_COLOURS = {"booked": drawing.BLUE, "funded": drawing.ORANGE}


def charted(summary: Summary) -> list[str]:
    return list(summary[AccountSummary].members)[:MOST_CHARTED]


def survival(groups: Groups, place: int) -> pd.DataFrame:
    alive: pd.DataFrame = groups[f"member_{place}"].alive.to_pandas().T
    return alive[alive.index <= max(OLDEST_CHARTED, alive.index[0])]


def depletion_chart(summary: Summary, groups: Groups, say: Voice) -> Chart:
    tables = {}
    for place, name in enumerate(charted(summary)):
        table = survival(groups, place).add_prefix("alive_")
        draws = groups["posterior"].sel(member=name)
        for ledger in LEDGERS:
            ages = draws[f"depletion_age_{ledger}"].to_numpy().ravel()
            depleting = np.sort(ages[draws[f"never_depleted_{ledger}"].to_numpy().ravel() == 0])
            table[f"{ledger}_depleted"] = np.searchsorted(depleting, table.index + 1e-9) / len(ages)
        tables[name] = table

    def draw() -> Figure:
        figure, grid = drawing.panels([say.name(name) for name in tables], sharey=True)
        for axes, table in zip(grid, tables.values(), strict=True):
            alive = table.rename(columns=lambda column: column.removeprefix("alive_"))
            drawing.draw_fan(axes, alive, drawing.GREY, say("Still alive"), quartiles=False)
            for (ledger, label), style in zip(ledger_names(say).items(), ("-", "--"), strict=True):
                text = say("{ledger}: empty by this age", ledger=label)
                axes.plot(table[f"{ledger}_depleted"], style, color=_LEDGER_COLOURS[ledger], label=text)
            drawing.percent_axis(axes.yaxis)
        figure.supxlabel(say("Age"), fontsize=9)
        drawing.legend(figure)
        return figure

    note = say(
        "The rising lines are the share of scenarios in which the ledger is empty by that age. The falling line is the "
        "share of new pensioners still alive, with its band. Where it is high when they rise, most outlive the account."
    )
    data = pd.concat(tables, names=["member"])
    return Chart("depletion", say("When accounts run dry, against survival"), note, data, draw, "0.0%")


def balance_chart(summary: Summary, groups: Groups, say: Voice) -> Chart:
    tables = {}
    for place, name in enumerate(charted(summary)):
        born = parse_month(summary[AccountSummary].members[name].born)
        for ledger in LEDGERS:
            fan = groups[f"member_{place}"][ledger].to_pandas().T
            fan.index = pd.Index((fan.index * 12 - born - 1) / 12, name="age")
            tables[name, ledger] = fan[fan.index <= max(OLDEST_CHARTED - 10, fan.index[0] + 5)]

    def draw() -> Figure:
        figure, grid = drawing.panels([say.name(name) for name in charted(summary)])
        for axes, name in zip(grid, charted(summary), strict=True):
            for ledger, label in ledger_names(say).items():
                drawing.draw_fan(axes, tables[name, ledger], _LEDGER_COLOURS[ledger], label, quartiles=False)
            axes.lines[-1].set_linestyle("--")
            axes.set_ylim(bottom=0)
            drawing.money_axis(axes.yaxis, say)
        figure.supxlabel(say("Age"), fontsize=9)
        figure.supylabel(say("Thousand yuan, {year} prices", year=summary.header.start_year), fontsize=9)
        drawing.legend(figure)
        return figure

    note = say("A living member's balance each 1 January: the median, within its band.")
    return Chart("balances", say("Account balances"), note, pd.concat(tables, names=["member", "ledger"]), draw)


def gap_chart(summary: Summary, say: Voice) -> Chart:
    gaps = {name: summary[AccountSummary].members[name].gap for name in charted(summary)}
    data = pd.DataFrame(
        {
            name: {part: value.mean for part, value in gap}
            | {"total_lower": gap.total.lower, "total_upper": gap.total.upper}
            for name, gap in gaps.items()
        }
    ).T.rename_axis("member")

    def draw() -> Figure:
        figure, (axes,) = drawing.panels([""], height=0.42 * len(data) + 0.6)
        rows = np.arange(len(data))
        above, below = np.zeros(len(data)), np.zeros(len(data))
        for part, colour in zip(GAP_PARTS, drawing.COLOURS, strict=False):
            values = data[part].to_numpy()
            if values.any():
                left = np.where(values >= 0, above, below)
                axes.barh(rows, values, 0.45, left=left, color=colour, edgecolor="white", label=part_names(say)[part])
                above, below = above + np.maximum(values, 0), below + np.minimum(values, 0)
        axes.hlines(rows + 0.36, data.total_lower, data.total_upper, color=drawing.GREY, linewidth=1)
        axes.plot(data.total, rows + 0.36, "o", color=drawing.GREY, markersize=4, label=say("Total, with its band"))
        axes.set_yticks(rows, [drawing.shortened(say.name(name), 40) for name in data.index])
        axes.invert_yaxis()
        axes.grid(visible=False, axis="y")
        drawing.money_axis(axes.xaxis, say)
        axes.set_xlabel(say("Thousand yuan, present value on 1 January {year}", year=summary.header.start_year))
        drawing.legend(figure)
        return figure

    return Chart("gap", say("The gap and its parts"), say("Bars are means over the scenarios."), data, draw)
