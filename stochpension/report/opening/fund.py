"""The third question: when the fund runs out."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
from matplotlib.figure import Figure

from stochpension.pool.judgements import JUDGEMENTS
from stochpension.pool.summary import PoolSummary
from stochpension.report import drawing
from stochpension.report.chapter import RUNS_OUT
from stochpension.report.document import Block, Chart, Finding, Number
from stochpension.report.opening.subject import number
from stochpension.report.sections.pool.charts import yearly_fan
from stochpension.report.sections.pool.tables import when_it_runs_out, year_of_depletion
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary
from stochpension.valuation.summary import ValuationSummary

YEARS_AFTER = 3  # the fan ends soon after most reserves have gone, since compound debt would flatten it


def runs_out(summary: Summary, say: Voice) -> list[Block]:
    pool = summary[PoolSummary]
    first, then = pool.years[0], year_of_depletion(pool)
    text, numbers = when_it_runs_out(pool, say), list[Number]()
    if then and then.year > first.year and first.pension_level and then.pension_level and then.payable_share:
        level = say(
            "By then the mean pension has gone from {now:.0%} to {later:.0%} of the benefit base, and income pays "
            "{payable:.0%} of spending.",
            now=first.pension_level.mean,
            later=then.pension_level.mean,
            payable=then.payable_share.mean,
        )
        text = say.paragraph(text, level)
    if first.cash_balance:
        label = say("Contributions less spending in {year}, billion yuan", year=first.year)
        numbers.append(number(label, first.cash_balance, say.large, say))
    if pool.balancing_rate.lower > 0:
        label = say("Contribution rate to last to {year}", year=pool.years[-1].year)
        if pool.contribution_rate is not None:
            label = say("{rate}, against {now} today", rate=label, now=say.stated(pool.contribution_rate))
        numbers.append(number(label, pool.balancing_rate, say.percent, say))
    fan = yearly_fan(pool, "reserve", "share_of_gdp")
    finding = Finding(say.stored(RUNS_OUT), text, numbers + _owed(summary, say), _hinge(pool, say))
    chart, is_national = reserve_chart({say("Median"): fan}, say), summary.kinds["pool.base.reserve"] == "observed"
    return [finding, replace(chart, title=say("The nation's enterprise fund")) if is_national else chart]


def _owed(summary: Summary, say: Voice) -> list[Number]:
    if not summary.has(ValuationSummary):
        return []
    valued, key = summary[ValuationSummary], "enterprise_liability"
    basis = valued.valuation_basis
    if basis.stated_rate is None:  # older results
        return []
    owed, gdp = valued.accrued_to_date(key), basis.gdp_of(key)
    label = say("Enterprise rights earned to date, of GDP, at {rate}", rate=say.stated(basis.stated_rate))
    return [number(label, owed, lambda value, _: f"{value / gdp:.0%}", say)]


def _hinge(pool: PoolSummary, say: Voice) -> str:
    years = {
        name: sorted(end.depletion_year for end in (each.lower, each.upper) if end.depletion_year is not None)
        for name, each in pool.judgements.items()
        if name in JUDGEMENTS
    }
    dated = {name: ends for name, ends in years.items() if len(ends) == 2}
    if not dated or len(dated) < len(years):  # a judgement that moves the date beyond the horizon has no span to give
        return ""
    widest = max(dated, key=lambda name: dated[name][1] - dated[name][0])
    return say(
        "Of the fund's judgements it hangs most on: {assumption}. Its range alone gives {early:.0f} to {late:.0f}.",
        assumption=say.stored(JUDGEMENTS[widest].label),
        early=dated[widest][0],
        late=dated[widest][1],
    )


def reserve_chart(fans: Mapping[str, pd.DataFrame], say: Voice) -> Chart:
    """Each fan is of the reserve as a share of GDP."""
    last = max(fan.index[fan["upper"] > 0].max() if (fan["upper"] > 0).any() else fan.index[0] for fan in fans.values())
    shown = {name: fan.loc[: last + YEARS_AFTER] for name, fan in fans.items()}
    highest = max(fan["upper"].max() for fan in shown.values())

    def draw() -> Figure:
        figure, axes = drawing.small_panel(say("{quantity}, {unit}", quantity=say("Reserve"), unit=say("of GDP")))
        for (name, fan), colour in zip(shown.items(), drawing.COLOURS, strict=False):
            drawing.draw_fan(axes, fan, colour, name, quartiles=False)
        axes.axhline(0, color=drawing.GREY, linewidth=0.8)
        if highest > 0:
            axes.set_ylim(max(axes.get_ylim()[0], -highest), 1.1 * highest)
        drawing.percent_axis(axes.yaxis)
        axes.legend(loc="lower left")
        return figure

    note = say("Medians within their bands. Below zero the fund is in debt.")
    data = next(iter(shown.values())) if len(shown) == 1 else pd.concat(shown)
    return Chart("reserve", say("The fund's reserve"), note, data, draw, "0.0%")
