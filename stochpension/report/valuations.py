"""The section on liabilities and fiscal burdens."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stochpension.report import drawing
from stochpension.report import valuation_tables as tables
from stochpension.report.account_tables import Summary
from stochpension.report.document import Block, Chart, Section
from stochpension.report.voice import Voice
from stochpension.results.summary import Results


def valuation_section(results: Results, say: Voice) -> Section:
    summary = results.summary
    blocks: list[Block] = [
        tables.values_table(summary, say),
        _parallelogram(results, say),
        _split(summary, "cash_flows", say),
        _split(summary, "cohorts", say),
        tables.elasticity_table(summary, say),
        tables.first_year_table(summary, say),
    ]
    return Section("valuations", say("What the schemes owe"), blocks)


def _parallelogram(results: Results, say: Voice) -> Chart:
    diagram = results.groups["parallelogram"]
    data = diagram["present_value"].to_pandas()
    data = data.loc[data.any(axis=1), data.any(axis=0)]

    def draw() -> Figure:
        figure, (axes,) = drawing.panels([""], height=4.6)
        years, ages, shown = data.columns.to_numpy(), data.index.to_numpy(), data.where(data != 0) / say.large_unit
        extent = (years[0], years[-1] + 1, ages[0], ages[-1] + 1)
        drawing.heat_map(axes, shown.to_numpy(), extent, say("Billion yuan, present value"))
        axes.plot(
            [years[0], years[0] + ages[-1] + 1 - ages[0]],
            [ages[0], ages[-1] + 1],
            color=drawing.GREY,
            label=say("The youngest member"),
        )
        axes.axhline(ages[-1] + 1, color=drawing.GREY, linestyle=":", label=say("Last death"))
        for sex, label, style in (("male", say("Men retire"), "--"), ("female", say("Women retire"), "-.")):
            axes.plot(diagram["retirement_age"].sel(sex=sex).to_series(), style, color=drawing.BLUE, label=label)
        axes.set(xlabel=say("Year"), ylabel=say("Age"), ylim=(ages[0], ages[-1] + 3))
        drawing.legend(figure)
        return figure

    note = say(
        "Each cohort moves up a diagonal. It pays (purple) below the retirement line and draws (orange) above it; the "
        "liability is the sum of the cells. Drawn for the path without randomness."
    )
    return Chart("parallelogram", say("The public sector's liability, by age and year"), note, data, draw)


def _split(summary: Summary, by: str, say: Voice) -> Chart:
    label, figure_key = ("year", "amount") if by == "cash_flows" else ("born_from", "present_value")
    frames = {
        key: pd.DataFrame(
            [row[figure_key] for row in valuation[by]],
            pd.Index([row[label] for row in valuation[by]], name=label),
            ["mean", "median", "lower", "upper"],
        )
        for key, valuation in summary["valuations"].items()
    }

    def draw() -> Figure:
        figure, grid = drawing.panels([tables.valuation_names(say)[key] for key in frames], columns=2, height=1.7)
        for axes, frame in zip(grid, frames.values(), strict=True):
            if by == "cash_flows":
                drawing.draw_fan(axes, frame, drawing.BLUE, quartiles=False)
            else:
                axes.bar(frame.index + 2, frame["mean"], 4, color=drawing.SKY)
                axes.vlines(
                    np.array(frame.index) + 2, frame["lower"], frame["upper"], color=drawing.GREY, linewidth=0.8
                )
            drawing.money_axis(axes.yaxis, say, large=True)
        unit = say("Trillion yuan, nominal") if by == "cash_flows" else say("Trillion yuan, present value")
        figure.supylabel(unit, fontsize=9)
        return figure

    if by == "cash_flows":
        title, note = say("Yearly cash flows"), say("Payments less contributions, nominal: the median within its band.")
    else:
        title, note = (
            say("By year of birth"),
            say("Present values for five birth years at a time: the mean, with its band."),
        )
    return Chart(f"valuation_{by}", title, note, pd.concat(frames, names=["valuation"]), draw)
