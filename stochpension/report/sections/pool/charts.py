"""Charts of the pooled fund."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from stochpension.pool.summary import PoolSummary
from stochpension.report import drawing
from stochpension.report.document import Chart
from stochpension.report.scales import Scale
from stochpension.report.voice import Voice

FAN_YEARS = 45  # beyond this, compound debt flattens everything before it


def yearly_fan(pool: PoolSummary, name: str, group: str | None = None) -> pd.DataFrame:
    rows = {row.year: dict(getattr(getattr(row, group) if group else row, name)) for row in pool.years}
    return pd.DataFrame.from_dict(rows, orient="index")[["median", "lower", "upper"]].rename_axis("year")


def risk_chart(pool: PoolSummary, say: Voice) -> Chart:
    labels = {"first_deficit_probability": say("First deficit"), "depletion_probability": say("Runs out")}
    data = pd.DataFrame(map(dict, pool.years), columns=["year", *labels]).set_index("year")

    def draw() -> Figure:
        figure, (by_then, in_year) = drawing.panels(
            [say("Chance that it has happened by each year"), say("Chance in each year")]
        )
        for (column, label), colour, style in zip(labels.items(), drawing.COLOURS, ("--", "-"), strict=False):
            by_then.plot(data[column], style, color=colour, label=label)
            each_year = data[column].diff().fillna(data[column])
            in_year.plot(each_year, style, color=colour, drawstyle="steps-mid")
        for axes in (by_then, in_year):
            drawing.percent_axis(axes.yaxis)
        drawing.legend(figure)
        return figure

    note = say("Whatever is short of 100% at the end does not happen within the horizon.")
    return Chart("pool_risk", say("When the fund falls into deficit and runs out"), note, data, draw, "0.0%")


def money_chart(pool: PoolSummary, say: Voice) -> Chart:
    scale = Scale.of_flow(pool.years[0].expenditure.mean, say)
    units = {
        None: scale.named(say("trillion yuan")),
        "share_of_payroll": say("of payroll"),
        "share_of_gdp": say("of GDP"),
    }
    panels: dict[str, dict[str, Any]] = {
        say("Flows"): {"contributions": say("Contributions"), "expenditure": say("Spending")},
        say("Balance"): {"balance": None},
        say("Reserve"): {"reserve": None},
    }
    fans = {
        (group or "yuan", name): yearly_fan(pool, name, group)
        for group in units
        for names in panels.values()
        for name in names
    }

    def draw() -> Figure:
        figure, grid = drawing.panels(
            [say("{quantity}, {unit}", quantity=title, unit=unit) for unit in units.values() for title in panels],
            height=2.2,
        )
        cells = [(group, names) for group in units for names in panels.values()]
        for axes, (group, names) in zip(grid, cells, strict=True):
            for (name, label), colour in zip(
                names.items(), drawing.COLOURS if len(names) > 1 else [drawing.GREEN], strict=False
            ):
                drawing.draw_fan(axes, fans[group or "yuan", name].iloc[:FAN_YEARS], colour, label, quartiles=False)
            axes.axhline(0, color=drawing.GREY, linewidth=0.8)
            if group:
                drawing.percent_axis(axes.yaxis)
            else:
                drawing.money_axis(axes.yaxis, say, scale.unit)
        drawing.legend(figure)
        return figure

    note = say(
        "Medians within their bands. Yuan are nominal. The balance includes subsidy and interest. The workbook has "
        "all years."
    )
    return Chart(
        "pool_money",
        say("The fund's flows and reserve"),
        note,
        pd.concat(fans, names=["unit", "quantity"]),
        draw,
        "#,##0.000",
    )


def people_chart(pool: PoolSummary, say: Voice) -> Chart:
    classes = {
        "old": say("Retired before 1998"),
        "old_middle": say("Retired 1998-2005"),
        "new_middle": say("At work before 1998"),
        "new": say("Began work from 1998"),
    }
    fans = {name: yearly_fan(pool, name) for name in ("contributors", "retirees", "dependency_ratio")}
    spending = pd.DataFrame(
        {row.year: {name: row.spending_by_class[name].mean for name in classes} for row in pool.years}
    ).T
    shares = spending.div(spending.sum(axis=1), axis=0)

    def draw() -> Figure:
        titles = [say("Millions of people"), say("Retirees for each contributor"), say("Spending by class of member")]
        figure, (people, ratio, by_class) = drawing.panels(titles, height=2.8)
        drawing.draw_fan(
            people, fans["contributors"] / say.people_unit, drawing.BLUE, say("Contributors"), quartiles=False
        )
        drawing.draw_fan(people, fans["retirees"] / say.people_unit, drawing.ORANGE, say("Retirees"), quartiles=False)
        drawing.draw_fan(ratio, fans["dependency_ratio"], drawing.GREY, quartiles=False)
        by_class.stackplot(shares.index, shares.T, labels=classes.values(), colors=drawing.COLOURS[:1:-1], alpha=0.8)
        drawing.percent_axis(by_class.yaxis)
        for axes in (people, ratio):
            axes.set_ylim(bottom=0)
        drawing.legend(figure, 3)
        return figure

    data = pd.concat([*(fan.add_prefix(f"{name}.") for name, fan in fans.items()), shares.add_prefix("share.")], axis=1)
    note = say("The four classes are known as 老人, 老中人, 新中人 and 新人.")
    return Chart("pool_people", say("Who pays and who draws"), note, data.rename_axis("year"), draw, "#,##0.000")
