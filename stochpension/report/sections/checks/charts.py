"""Charts of where the risk comes from."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stochpension.checks.summary import Outputs, Swings, VarianceSplit
from stochpension.report import drawing
from stochpension.report.document import Chart
from stochpension.report.voice import Voice

T = TypeVar("T")


def _outputs(analysis: Outputs[T], say: Voice) -> dict[str, tuple[str, T]]:
    name, member = next(iter(analysis.members.items()))
    outputs = {
        "gap": (say("Gap: {member}", member=say.name(name)), member.gap),
        "depletion_probability": (say("Chance of outliving the account"), member.depletion_probability),
    }
    return outputs | ({"actuarial_balance": (say("Fund's actuarial balance"), analysis.pool)} if analysis.pool else {})


def _bars(
    key: str,
    title: str,
    note: str,
    data: pd.DataFrame,
    titles: list[str],
    labels: dict[str, str],
    draw_one: Callable[..., None],
) -> Chart:
    """A panel for each output, and a row for each of the `labels`."""

    def draw() -> Figure:
        figure, grid = drawing.panels(titles, height=0.3 * len(labels) + 0.3, sharey=True)
        for axes, output in zip(grid, data.index.unique(0), strict=True):
            draw_one(axes, output, data.loc[output].reindex(list(labels)), np.arange(len(labels)))
            axes.locator_params(axis="x", nbins=4)
        grid[0].set_yticks(range(len(labels)), labels.values())
        grid[0].invert_yaxis()
        drawing.legend(figure)
        return figure

    return Chart(key, title, note, data, draw, "#,##0.000")


def attribution_chart(attribution: Outputs[VarianceSplit], say: Voice) -> Chart:
    labels = {
        "mortality": say("Mortality"),
        "return": say("Returns"),
        "wage": say("Real wages"),
        "inflation": say("Prices"),
        "booking": say("Booking rule"),
        "fertility": say("Fertility"),
        "policy": say("Fund's policy choices"),
        "unknowns": say("Fund's unknowns"),
        "process": say("All year-to-year chance"),
        "parameters": say("All uncertain parameters"),
    }
    outputs = _outputs(attribution, say)
    rows = {
        (output, name): {f"{index}.{key}": value for index, share in indices for key, value in share}
        for output, (_, split) in outputs.items()
        for name, indices in (split.drivers | split.kinds).items()
    }

    labels = {name: label for name, label in labels.items() if ("gap", name) in rows}  # older results have fewer

    def draw_one(axes: Any, _: str, shares: pd.DataFrame, places: np.ndarray) -> None:
        axes.barh(
            places,
            shares["total.value"],
            0.6,
            xerr=shares["total.mcse"],
            color=drawing.SKY,
            ecolor=drawing.GREY,
            label=say("With interactions"),
        )
        axes.plot(shares["first_order.value"], places, "D", color=drawing.ORANGE, markersize=4, label=say("Alone"))
        axes.axhline(len(labels) - 2.5, color=drawing.GREY, linewidth=0.6)
        drawing.percent_axis(axes.xaxis)

    note = say(
        "Shares of the variance (Sobol indices) over {count:,} scenarios; whiskers are Monte Carlo errors. Any part of "
        "the booking rate that follows wages counts under wages. The last two rows split the first six "
        "another way.",
        count=attribution.scenarios,
    )
    data = pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis(["output", "source"])
    return _bars(
        "attribution",
        say("Where the uncertainty comes from"),
        note,
        data,
        [title for title, _ in outputs.values()],
        labels,
        draw_one,
    )


def swing_names(say: Voice) -> dict[str, str]:
    return {
        "return": say("Return ± 1 point"),
        "wage": say("Wage growth ± 1 point"),
        "inflation": say("Inflation ± 1 point"),
        "booking": say("Booking rate ± 1 point"),
        "improvement": say("Mortality improvement ± 0.5 point"),
        "increase": say("Increases ± 20% of wage growth"),
        "awards": say("New pensions ± 20%"),
        "fertility": say("Long-run fertility ± 0.3"),
    }


def tornado_chart(tornado: Outputs[Swings], say: Voice) -> Chart:
    names, outputs = swing_names(say), _outputs(tornado, say)
    rows = {
        (output, name): dict(ends) | {"base": each.base}
        for output, (_, each) in outputs.items()
        for name, ends in each.changes.items()
    }
    data = pd.DataFrame.from_dict(rows, orient="index").rename_axis(["output", "assumption"])
    widest = (data.high - data.low).abs()["gap"].sort_values(ascending=False, kind="stable").index

    def draw_one(axes: Any, output: str, ends: pd.DataFrame, places: np.ndarray) -> None:
        for end, colour, label, offset in (
            ("low", drawing.ORANGE, say("Lower"), -0.17),
            ("high", drawing.BLUE, say("Higher"), 0.17),
        ):
            axes.barh(places + offset, ends[end] - ends["base"], 0.34, left=ends["base"], color=colour, label=label)
        axes.axvline(ends["base"].iloc[0], color=drawing.GREY, linewidth=0.8)
        axes.use_sticky_edges = False
        if output == "gap":
            drawing.money_axis(axes.xaxis, say)
            axes.set_xlabel(say("Thousand yuan, present value"))
        else:
            drawing.percent_axis(axes.xaxis)

    note = say(
        "Means over the same {count:,} scenarios, with one assumption moved for all years. What the model links "
        "to it moves too: wages and the return with inflation, and the booking rate with wages.",
        count=tornado.scenarios,
    )
    titles = [title for title, _ in outputs.values()]
    return _bars(
        "tornado",
        say("How much the long-run assumptions matter"),
        note,
        data,
        titles,
        {name: names[name] for name in widest},
        draw_one,
    )
