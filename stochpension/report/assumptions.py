"""The section that lists every input and the model's limits."""

from itertools import groupby
from typing import Any

from stochpension.account.assumptions import DEPARTURES
from stochpension.report.account_tables import Summary
from stochpension.report.document import Block, Points, Section, Table
from stochpension.report.reform_tables import definitions_table
from stochpension.report.voice import Voice
from stochpension.text.sentences import sentence

POOR_COVERAGE = 0.8  # of a 90% band
_RATES = (
    "economy.",
    "benefits.transitional_rate",
    "mortality.extra_improvement",
    "mortality.wander_sd",
    "mortality.shock",
    "valuation.",
    "account.in",
    "account.divisor.interest",
)
_PLAIN_NUMBERS = (
    ".ar",
    ".degrees_of_freedom",
    ".slope",
    ".inflation_wage",
    ".inflation_return",
    ".wage_return",
    ".long_run",
)
_PEOPLE = ("pool.base.active", "pool.base.retirees")
_CHOICES = {
    "observed": sentence("observed"),
    "fitted": sentence("fitted"),
    "smoothed": sentence("smoothed"),
    "static": sentence("static"),
    "normal": sentence("normal"),
    "bootstrap": sentence("bootstrap"),
    "semiparametric": sentence("semiparametric"),
    "residual": sentence("residual"),
}


def limits(summary: Summary, say: Voice) -> Points:
    items = [
        say(
            "The bands show how much the future can differ under this model. They rest on long-run rates that are "
            "judgement, and leave out changes in the law."
        ),
        say("The file's members are taken to pay every month until they retire. Nobody joins or leaves.")
        if summary["membership"]
        else say("Members are examples with unbroken careers, not a sample of the scheme."),
    ]
    kinds = {row["key"]: row["kind"] for row in summary["assumptions"]}
    if any(row["topic"] == DEPARTURES for row in summary["assumptions"]):
        items.append(say("This study departs from today's law. Assumptions lists how."))
    if "mortality.file" not in summary["inputs"]:
        source = say("China's death rates here are the UN's smoothed estimates, over a short span.")
        width = say("The bands for longevity take their width from the UK's longer record.")
        items.append(say.paragraph(source, width * (kinds.get("mortality.wander_sd") == "fitted")))
    if "mortality.drift_uncertainty" not in kinds:
        items.append(say("One life table serves all years, so the bands leave out the risk of longer lives."))
    if "economy.scenarios_file" in summary["inputs"]:
        items.append(
            say(
                "Economic scenarios are imported. Where the file has a variable, the model listed for it under "
                "Assumptions acts only after the file's last year."
            )
        )
    backtest = (summary["checks"] or {}).get("backtest") or {}
    if (scores := backtest.get("life_expectancy")) and scores["outcomes"] and scores["coverage_90"] < POOR_COVERAGE:
        items.append(
            say(
                "In a backtest on this study's own data, only {share:.0%} of {count:,} life expectancies fell inside "
                "the 90% band, so the bands may be too narrow. Model checks shows longer records beside it.",
                share=scores["coverage_90"],
                count=scores["outcomes"],
            )
        )
    if summary["pool"]:
        if kinds["pool.base.reserve"] == "observed":
            items.append(say("The fund is the enterprise employees' scheme, without the public sector or residents."))
        drivers = ("pool.subsidy", "pool.increase.wages", "pool.award_factor")
        items.append(
            say(
                "The fund's dates depend heavily on the subsidy, on pension increases and on the level of new pensions."
                if any(kinds[key] == "given" for key in drivers)
                else "The fund's dates depend heavily on the subsidy going on, on pensions rising more slowly than "
                "wages, and on new pensions following the legal formula."
            )
        )
        items.append(say("The age profile of the fund's members is derived, not published."))
    return Points(items)


def assumptions_section(summary: Summary, say: Voice) -> Section:
    kinds = {"observed": say("observed"), "fitted": say("fitted"), "assumed": say("assumed"), "given": say("given")}
    blocks: list[Block] = [
        say(
            "Each input is observed (published), fitted (estimated from published figures), assumed (judgement) or "
            "given in the study. Published figures were read from secondary copies, not from the publishers' own sites."
        )
    ]
    for topic, group in groupby(summary["assumptions"], key=lambda row: say.stored(row["topic"])):
        rows = [
            [
                f"{say.stored(row['label'])}\n{row['key']}".strip(),
                _value(row, say),
                kinds[row["kind"]],
                say.stored(row["source"]),
            ]
            for row in group
        ]
        blocks.append(Table(topic, [say("Input"), say("Value"), say("Kind"), say("Source or reason")], rows, "", 4))
    if summary["reforms"] or summary["stresses"]:
        blocks.append(definitions_table(summary, say))
    return Section("assumptions", say("Assumptions"), blocks)


def _value(row: dict[str, Any], say: Voice) -> str:
    value = row["value"]
    if isinstance(value, bool):
        return say("yes") if value else say("no")
    if isinstance(value, dict):
        return (
            say.stored(value) if "text" in value else ", ".join(f"{year}: {rate:.4g}" for year, rate in value.items())
        )
    if isinstance(value, list | tuple):
        return ", ".join(f"{item:.3g}" for item in value)
    if isinstance(value, str):
        return say.stored(_CHOICES[value]) if value in _CHOICES else value
    if row["key"] in _PEOPLE:
        return say("{count:,.7g} million", count=value / say.people_unit)
    if isinstance(value, float) and row["key"].startswith("pool.base."):
        return say("{amount:,.8g} billion", amount=value / say.large_unit)
    if isinstance(value, float):
        is_rate = row["key"].startswith(_RATES) and not row["key"].endswith(_PLAIN_NUMBERS)
        return f"{value:.2%}" if is_rate else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return str(value)
