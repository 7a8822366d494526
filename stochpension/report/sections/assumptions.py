"""The section that lists every input."""

import re
from itertools import groupby

from stochpension.account.assumptions import DEPARTURES
from stochpension.divisors.summary import DivisorSummary
from stochpension.report.document import Block, Section, Table
from stochpension.report.sections.divisors.reform_tables import definitions_table
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary
from stochpension.study.provenance import Assumption
from stochpension.text.sentences import sentence

_RATES = (
    "economy.",
    "benefits.transitional_rate",
    "mortality.extra_improvement",
    "mortality.wander_sd",
    "mortality.lasting_sd",
    "mortality.passing_sd",
    "mortality.shock",
    "valuation.",
    "account.in",
    "account.divisor.interest",
    "pool.coverage_growth",
    "pool.base_drift",
    "pool.other_income",
)
_PLAIN_NUMBERS = (
    ".ar",
    ".level_ar",
    ".degrees_of_freedom",
    ".slope",
    ".inflation_wage",
    ".inflation_return",
    ".wage_return",
    ".long_run",
)
_MAIN = re.compile(
    r"economy\.\w+\.(mean|fixed|path|spread)|mortality\.(file|model|multiplier|extra_improvement)"
    r"|population\.fertility_mean|pool\.(increase\.\w+|subsidy|early_retirement)"
)
_PEOPLE = ("pool.base.active", "pool.base.retirees")
_CHOICES = {
    "observed": sentence("observed"),
    "fitted": sentence("fitted"),
    "smoothed": sentence("smoothed"),
    "filtered": sentence("filtered"),
    "static": sentence("static"),
    "normal": sentence("normal"),
    "bootstrap": sentence("bootstrap"),
    "semiparametric": sentence("semiparametric"),
    "residual": sentence("residual"),
}


def assumptions_section(summary: Summary, say: Voice) -> Section:
    kinds = kind_names(say)
    blocks: list[Block] = [
        say(
            "Each input is observed (published), fitted (estimated from published figures), assumed (judgement) or "
            "given in the study. Published figures were read from secondary copies, not from the publishers' own sites."
        )
    ]
    for topic, group in groupby(summary.assumptions, key=lambda row: say.stored(row.topic)):
        rows = [
            [
                f"{say.stored(row.label)}\n{row.key}".strip(),
                _value(row, say),
                kinds[row.kind],
                say.stored(row.source),
            ]
            for row in group
        ]
        blocks.append(Table(topic, [say("Input"), say("Value"), say("Kind"), say("Source or reason")], rows, "", 4))
    if summary.has(DivisorSummary) and (definitions := definitions_table(summary[DivisorSummary], say)).rows:
        blocks.append(definitions)
    return Section("assumptions", say("Assumptions"), blocks)


def main_assumptions(summary: Summary, say: Voice) -> Table:
    """The few that matter most, and every departure from the law."""
    rows = [
        [
            say("{whole}: {part}", whole=say.stored(row.topic), part=say.stored(row.label))
            + f"\n{row.key}" * (row.topic == DEPARTURES),
            _value(row, say),
            kind_names(say)[row.kind],
        ]
        for row in summary.assumptions
        if _MAIN.fullmatch(row.key) or row.topic == DEPARTURES
    ]
    note = say("The report lists every input, with its source or reason.")
    return Table(say("Main assumptions"), [say("Input"), say("Value"), say("Kind")], rows, note, 3)


def kind_names(say: Voice) -> dict[str, str]:
    return {"observed": say("observed"), "fitted": say("fitted"), "assumed": say("assumed"), "given": say("given")}


def _value(row: Assumption, say: Voice) -> str:
    value = row.value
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
    if row.key in _PEOPLE:
        return say("{count:,.7g} million", count=value / say.people_unit)
    if isinstance(value, float) and row.key.startswith("pool.base."):
        return say("{amount:,.8g} billion", amount=value / say.large_unit)
    if row.key == "pool.trends_fade":
        return f"{value:g}"
    if isinstance(value, float):
        is_rate = row.key.startswith(_RATES) and not row.key.endswith(_PLAIN_NUMBERS)
        return f"{value:.2%}" if is_rate else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return str(value)
