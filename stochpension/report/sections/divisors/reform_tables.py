"""Tables about reforms and stresses, from `summary.json` alone."""

import json
from pathlib import PurePosixPath
from typing import Any, Literal

from stochpension.divisors.summary import AccountVariant, DivisorSummary
from stochpension.report.document import Table
from stochpension.report.sections.account.tables import beside_the_mean
from stochpension.report.voice import Voice
from stochpension.study.changes import FILE_KEYS

MOST_ACROSS = 6  # members


def who_pays_table(divisors: DivisorSummary, kind: Literal["reforms", "stresses"], name: str, say: Voice) -> Table:
    """One member under each of them."""
    money, share, rows = say.signed(say.lump), say.signed(say.percent), []
    for variant, details in _of_kind(divisors, kind).items():
        member = details.members[name]
        rows.append(
            [
                say.variant(variant, details),
                say.divisor(member.divisor),
                say.centre(member.depletion_probability.booked, say.percent),
                say.centre(member.gap.total, say.lump) + "\n" + "; ".join(beside_the_mean(member, say)),
                say.estimate(member.difference.gap.total, money),
                say.estimate(member.difference.pension_ratio, share),
                say.centre(member.difference.whole_pension_ratio, share),
                say.centre(member.difference.valued.pensions, money),
                say.centre(member.difference.valued.bequests, money),
            ]
        )
    header = [
        say("Reform") if kind == "reforms" else say("Stress"),
        say("Divisor"),
        say("Outlives the account"),
        say("Gap"),
        say("Change in the gap"),
        say("Change in the first account pension"),
        say("Change in the first whole pension"),
        say("Change in the whole pension, for life")
        if divisors.discount_rate is not None
        else say("Change in all pensions"),
        say("Change for heirs"),
    ]
    note = say(
        "In {unit}, present values, over the first {count:,} scenarios. Changes are taken within each scenario, and "
        "their bands are beneath. Beneath the mean gap are its median and the central path's. First pensions are "
        "compared net of inflation.",
        unit=say.lump_unit,
        count=divisors.comparison_scenarios,
    )
    if divisors.discount_rate is not None:
        note = say.paragraph(
            note,
            say("The member's gains and losses are valued at a fixed {rate}.", rate=say.stated(divisors.discount_rate)),
        )
    title = (
        say("Reforms: {member}", member=say.name(name))
        if kind == "reforms"
        else say("Stresses: {member}", member=say.name(name))
    )
    return Table(title, header, rows, note)


def _of_kind(divisors: DivisorSummary, kind: str) -> dict[str, AccountVariant]:
    return divisors.reforms if kind == "reforms" else divisors.stresses


def across_members_table(divisors: DivisorSummary, kind: str, say: Voice) -> Table:
    names, money, share = list(divisors.members)[:MOST_ACROSS], say.signed(say.lump), say.signed(say.percent)
    rows = [
        [
            say.variant(variant, details),
            *(
                say.centre(change.gap.total, money) + "\n" + say.centre(change.pension_ratio, share)
                for change in (details.members[name].difference for name in names)
            ),
        ]
        for variant, details in _of_kind(divisors, kind).items()
    ]
    title = say("Reforms across the members") if kind == "reforms" else say("Stresses across the members")
    note = say(
        "The change in the fund's gap, in {unit} of present value, and beneath it the change in the member's first "
        "pension, net of inflation.",
        unit=say.lump_unit,
    )
    if len(divisors.members) > MOST_ACROSS:
        note = say.paragraph(note, say("It shows the first {count} members; summary.json has all.", count=MOST_ACROSS))
    return Table(title, ["", *map(say.name, names)], rows, note)


def definitions_table(divisors: DivisorSummary, say: Voice) -> Table:
    rows = [
        [
            say.variant(name, details),
            "; ".join(f"{key} = {_without_folder(key, value)}" for key, value in details.changes.items()) or "–",
        ]
        for kind in ("reforms", "stresses")
        for name, details in _of_kind(divisors, kind).items()
    ]
    return Table(say("What each reform and stress changes"), [say("Name"), say("Keys of the study")], rows, "", 2)


def _without_folder(key: str, value: Any) -> str:
    """A report is sent on, and the folders of its author's machine mean nothing to its readers."""
    is_file = isinstance(value, str) and key.removesuffix(".path").rpartition(".")[2] in FILE_KEYS
    return PurePosixPath(value).name if is_file else setting_text(value)


def setting_text(value: Any) -> str:
    """As in a study file, and with digits enough to show a small change."""
    if isinstance(value, float):
        return f"{value:.10g}"
    return "–" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
