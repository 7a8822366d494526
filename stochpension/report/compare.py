"""A comparison of two runs, in words and tables."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from stochpension.report.document import Block, Points, Table
from stochpension.report.scales import Scale
from stochpension.report.sections.assumptions import kind_names
from stochpension.report.sections.divisors.reform_tables import setting_text
from stochpension.report.sections.valuation.tables import valuation_names
from stochpension.report.voice import Format, Voice, rounded
from stochpension.results.comparison import Comparison, ResultChange, Subject


def comparison_blocks(comparison: Comparison, say: Voice) -> list[Block]:
    sides = [say("Before"), say("After")]
    study = [[row.key, setting_text(row.before), setting_text(row.after)] for row in comparison.study]
    inputs = [[row.key, *((side or "–")[:12] for side in (row.before, row.after))] for row in comparison.inputs]
    assumptions = [
        [
            f"{say.stored(row.topic)} / {say.stored(row.label)}\n{row.key}".strip(),
            _assumed(row.before, say),
            _assumed(row.after, say),
        ]
        for row in comparison.assumptions
    ]
    tables = [
        Table(say("Changes in the study"), [say("Study key"), *sides], study, "", 3),
        Table(say("Changes in the input files (SHA-256)"), [say("Study key"), *sides], inputs, "", 3),
        Table(say("Changes in the assumptions"), [say("Input"), *sides], assumptions, "", 3),
        _results_table(comparison, say),
    ]
    return [Points(_findings(comparison, say)), *(table for table in tables if table.rows)]


def _findings(comparison: Comparison, say: Voice) -> list[str]:
    before, after, results = comparison.before, comparison.after, comparison.results
    found = []
    if before.version != after.version:
        found.append(say("The version changed from {before} to {after}.", before=before.version, after=after.version))
    if not (comparison.study or comparison.inputs or comparison.assumptions):
        found.append(say("The study, the input files and the assumptions are the same."))
    if before.start_year != after.start_year:
        found.append(
            say("The runs start in different years, so their present values and prices are of different dates.")
        )
    if names := [_subject(row, say) for row in comparison.only_before]:
        found.append(say("Only in the first run: {names}.", names=say.series(names)))
    if names := [_subject(row, say) for row in comparison.only_after]:
        found.append(say("Only in the second run: {names}.", names=say.series(names)))
    if not results:
        found.append(say("The runs have no results in common."))
    elif not any(map(_differs, results)):
        found.append(say("Every headline result is the same."))
    else:
        found.append(
            say(
                "Headline results that differ by more than Monte Carlo error: {count} of {total}.",
                count=sum(bool(row.exceeds_error) for row in results),
                total=len(results),
            )
        )
    return found


def _differs(row: ResultChange) -> bool:
    return row.difference != 0 and row.before.mean != row.after.mean


def _results_table(comparison: Comparison, say: Voice) -> Table:
    measures, changed = _measures(say), [row for row in comparison.results if _differs(row)]
    verdicts = {True: say("yes"), False: say("no"), None: say("cannot tell")}
    rows = []
    for subject, group in groupby(changed, key=lambda row: _subject(row, say)):
        for place, row in enumerate(group):
            quantity, _, member = row.quantity.partition(":")
            label, form = measures[quantity]
            if form == say.trillions:
                scale = Scale.of_value(max(abs(side.mean or 0) for side in (row.before, row.after)), say)
                label, form = scale.named(label), scale
            label = say("{whole}: {part}", whole=say.name(member), part=label) if member else label
            rows.append(
                [
                    "" if place else subject,
                    label,
                    *("–" if side.mean is None else form(side.mean, side.mcse) for side in (row.before, row.after)),
                    _change(row, form, say),
                    verdicts[row.exceeds_error],
                ]
            )
    notes = [
        say(
            "Means; results that are the same are left out. Changes in percentages are in points. A change is beyond "
            "error if it is over {count} standard errors, which chance alone gives about one time in twenty.",
            count=comparison.standard_errors,
        )
    ]
    if any(row.paired for row in changed):
        notes.append(say("Where the seed and the number of scenarios match, the error is taken scenario by scenario."))
    if not all(row.paired for row in changed):
        notes.append(say("Where the scenarios differ, the two errors are taken as independent."))
    header = ["", "", say("Before"), say("After"), say("Difference"), say("Beyond error")]
    return Table(say("Changes in the results"), header, rows, say.paragraph(*notes), 2)


def _change(row: ResultChange, form: Format, say: Voice) -> str:
    if row.difference is None:
        return "–"
    text = say.signed(form)(row.difference, row.mcse)
    if text == "0" and row.exceeds_error:  # real, but below the last digit shown
        return say("slightly higher") if row.difference > 0 else say("slightly lower")
    return text


def _measures(say: Voice) -> dict[str, tuple[str, Format]]:
    def year(value: float, error: float | None) -> str:
        return rounded(value, error, decimals=1).replace(",", "")

    return {
        "depletion_probability.booked": (say("Outlives the booked ledger"), say.percent),
        "depletion_probability.funded": (say("Outlives the funded ledger"), say.percent),
        "depletion_age.booked": (say("Age when the booked ledger runs dry"), say.age),
        "never_depleted.booked": (say("The booked ledger never runs dry"), say.percent),
        "gap.total": (say("Gap, present value in yuan"), say.amount),
        "real_pension": (say("Monthly pension, yuan in today's prices"), say.amount),
        "replacement_rate": (say("Replacement rate"), say.percent),
        "first_deficit_year": (say("Year of the first deficit"), year),
        "not_within_horizon.first_deficit": (say("No deficit within the horizon"), say.percent),
        "depletion_year": (say("Year the reserve runs out"), year),
        "not_within_horizon.depletion": (say("The reserve outlasts the horizon"), say.percent),
        "actuarial_balance": (say("Actuarial balance, share of payroll"), say.percent),
        "balancing_rate": (say("Contribution rate that balances the fund"), say.percent),
        "difference.gap": (say("Change in the gap"), say.amount),
        "difference.membership_gap": (say("Change in the membership's gap, yuan"), say.amount),
        "difference.nation_gap": (say("Change in all members' gap, trillions of yuan"), say.trillions),
        "difference.actuarial_balance": (say("Change in the actuarial balance"), say.percent),
        "present_value": (say("Present value in trillions of yuan"), say.trillions),
    }


def _subject(row: Subject, say: Voice) -> str:
    if row.subject is not None and row.section in ("reforms", "stresses", "crossed"):
        return row.subject
    if row.subject is not None:
        return say.name(row.subject) if row.section == "members" else valuation_names(say)[row.subject]
    names = {"pool": say("The pooled fund"), "nation": say("All the fund's members")}
    return names.get(row.section, say("The whole membership"))


def _assumed(side: Mapping[str, Any] | None, say: Voice) -> str:
    if side is None:
        return "–"
    value = side["value"]
    text = say.stored(value) if isinstance(value, dict) and "text" in value else setting_text(value)
    return f"{text} ({kind_names(say)[side['kind']]})"
