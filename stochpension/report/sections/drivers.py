"""The section on what drives the scenarios."""

import math

import pandas as pd
from matplotlib.figure import Figure

from stochpension.account.job import Groups
from stochpension.account.summary import AccountSummary
from stochpension.checks.implied import Implied
from stochpension.economy.resolve import NAMES
from stochpension.report import drawing
from stochpension.report.chapter import Chapter
from stochpension.report.document import Chart, Section, Table
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary

YEARS_SHOWN = 50


def _sections(summary: Summary, groups: Groups, say: Voice) -> list[Section]:
    drivers = groups["drivers"]
    titles = {name: say.stored(NAMES[name]) for name in ("wage_growth", "inflation", "return", "booking")}
    age = int(drivers.attrs["expectancy_age"])
    for sex, title in (
        ("male", say("Men's life expectancy at {age}, years", age=age)),
        ("female", say("Women's life expectancy at {age}, years", age=age)),
        ("both", say("Life expectancy at {age}, years", age=age)),
    ):
        if f"life_expectancy_{sex}" in drivers:
            titles[f"life_expectancy_{sex}"] = title
    tables = {name: _with_history(summary, groups, name) for name in titles}

    def draw() -> Figure:
        figure, grid = drawing.panels(list(titles.values()))
        for axes, (name, table) in zip(grid, tables.items(), strict=True):
            drawing.draw_fan(axes, table.dropna(subset="median"), drawing.BLUE, say("Median of the scenarios"))
            axes.plot(table["history"].dropna(), color=drawing.GREY, label=say("History"))
            if not name.startswith("life"):
                drawing.percent_axis(axes.yaxis)
        drawing.legend(figure)
        return figure

    count, level = int(drivers.attrs["scenarios"]), summary.header.interval.level
    note = say(
        "Rates are nominal, a year. The dark band holds half the scenarios and the light one {level}. Life "
        "expectancy is on each year's own rates, before any urban ratio. All fans use the first {count:,} scenarios, "
        "which places a band's edge within about {error:.1f} percentile points.",
        level=say.stated(level),
        count=count,
        error=100 * math.sqrt((1 - level**2) / 4 / count),
    )
    chart = Chart("drivers", say("Past and simulated"), note, pd.concat(tables, names=["driver"]), draw, "0.0000")
    implied = [_implied_table(summary[Implied], say)] if summary.has(Implied) else []
    return [Section("drivers", say("What drives the scenarios"), [chart, *implied])]


def _implied_table(implied: Implied, say: Voice) -> Table:
    rows = [
        [say("Booking rate in the long run, on the central path"), f"{implied.long_run_booking:.1%}"],
        [say("Booking rate, mean over the scenarios"), f"{implied.mean_booking:.1%}"],
        [say("Return, mean over the scenarios"), f"{implied.mean_return:.1%}"],
        [say("Years in which the booking rate is the deposit rate"), f"{implied.years_on_floor:.0%}"],
        [say("Years in which nominal wages fall"), f"{implied.years_of_falling_wages:.0%}"],
        [say("Wage growth less the return, in the long run"), f"{implied.long_run_wages_less_return:+.1%}"],
    ]
    note = say(
        "Means and shares are over the first {years} years. A floor cuts off low booking rates and leaves high ones, "
        "so uncertainty alone raises their mean, and with it the gap.",
        years=implied.years,
    )
    return Table(say("What the assumptions imply"), ["", say("Value")], rows, note)


def _with_history(summary: Summary, groups: Groups, name: str) -> pd.DataFrame:
    fan = groups["drivers"][name].dropna("year").to_pandas().T.loc[: summary.header.start_year + YEARS_SHOWN]
    if name not in groups["history"]:
        return fan.assign(history=math.nan)
    history = groups["history"][name].dropna("year").to_series()
    table = fan.join(history.rename("history"), how="outer")
    if not name.startswith("life") and len(history):  # an AR path starts from the last observation
        table.loc[history.index[-1]] = history.iloc[-1]
    return table


def _limits(summary: Summary, say: Voice) -> list[str]:
    kinds, inputs, items = summary.kinds, summary.header.inputs, []
    if "mortality.file" not in inputs:
        source = say("China's death rates here are the UN's smoothed estimates, over a short span.")
        width = say("The bands for longevity take their width from other countries' longer records.")
        items.append(say.paragraph(source, width * (kinds.get("mortality.wander_sd") == "fitted")))
    if "mortality.drift_uncertainty" not in kinds:
        items.append(say("One life table serves all years, so the bands leave out the risk of longer lives."))
    if "economy.scenarios_file" in inputs:
        items.append(
            say(
                "Economic scenarios are imported. Where the file has a variable, the model listed for it under "
                "Assumptions acts only after the file's last year."
            )
        )
    return items


CHAPTER = Chapter(AccountSummary, _sections, limits=_limits)
