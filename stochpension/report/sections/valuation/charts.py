"""Charts of liabilities and fiscal burdens."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stochpension.account.job import Groups
from stochpension.report import drawing
from stochpension.report.document import Chart
from stochpension.report.sections.valuation import tables
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary
from stochpension.valuation.summary import ValuationSummary


def parallelogram_chart(groups: Groups, say: Voice) -> Chart:
    diagram = groups["parallelogram"]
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


def split_chart(summary: Summary, by: str, say: Voice) -> Chart:
    frames, scale = {}, tables.valuation_scale(summary[ValuationSummary], say)
    for key, valuation in summary[ValuationSummary].valuations.items():
        if by == "cash_flows":
            label, rows = "year", {flow.year: flow.amount for flow in valuation.cash_flows}
        else:
            label, rows = "born_from", {cohort.born_from: cohort.present_value for cohort in valuation.cohorts}
        index = pd.Index(list(rows), name=label)
        frames[key] = pd.DataFrame([dict(row) for row in rows.values()], index, ["mean", "median", "lower", "upper"])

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
            drawing.money_axis(axes.yaxis, say, scale.unit)
        unit = say("Trillion yuan, nominal") if by == "cash_flows" else say("Trillion yuan, present value")
        figure.supylabel(scale.named(unit), fontsize=9)
        return figure

    if by == "cash_flows":
        title, note = say("Yearly cash flows"), say("Payments less contributions, nominal: the median within its band.")
    else:
        title, note = (
            say("By year of birth"),
            say("Present values for five birth years at a time: the mean, with its band."),
        )
    return Chart(f"valuation_{by}", title, note, pd.concat(frames, names=["valuation"]), draw)
