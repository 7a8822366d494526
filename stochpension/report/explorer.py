"""The figures behind the divisor slider, worded here so that the page only looks them up."""

import math
from typing import Any

from stochpension.report.account_tables import Summary
from stochpension.report.document import Explorer
from stochpension.report.voice import Voice

MOST_MEMBERS, MOST_DIVISORS, MOST_POINTS = 50, 250, 12_000  # so that the page stays small


def explorer(summary: Summary, say: Voice) -> Explorer:
    cases = [summary, *summary["stresses"].values()]
    names = list(summary["members"])[:MOST_MEMBERS]
    most = max(2, min(MOST_DIVISORS, MOST_POINTS // (len(names) * len(cases))))
    note = say(
        "Means, with their bands beneath. Stresses use the first {count:,} scenarios.",
        count=summary["comparison_scenarios"],
    )
    if len(names) < len(summary["members"]) or any(len(summary["members"][name]["curve"]) > most for name in names):
        note = say.paragraph(note, say("Only some members or divisors are here; summary.json has them all."))
    return Explorer(
        say("Try a divisor"),
        note,
        {"member": say("Member"), "stress": say("Stress"), "divisor": say("Divisor")},
        [
            say("Outlives the account"),
            say("Gap, present value"),
            say("First monthly account pension, in {year} prices", year=summary["start_year"]),
            say("Replacement rate"),
        ],
        [_member(name, cases, most, say) for name in names],
        [say("No stress"), *(say.variant(*stress) for stress in summary["stresses"].items())],
    )


def _member(name: str, cases: list[Summary], most: int, say: Voice) -> dict[str, Any]:
    member = cases[0]["members"][name]
    divisors = [point["divisor"] for point in member["curve"]]
    ordered = sorted(range(len(divisors)), key=divisors.__getitem__)
    own = min(ordered, key=lambda place: abs(divisors[place] - member["divisor"]))
    places = sorted({*ordered[:: math.ceil(len(ordered) / most)], own}, key=divisors.__getitem__)
    return {
        "name": say.name(name),
        "divisors": [say.divisor(divisors[place]) for place in places],
        "own": places.index(own),
        "figures": [[_figures(case["members"][name]["curve"][place], say) for place in places] for case in cases],
    }


def _figures(point: Summary, say: Voice) -> list[tuple[str, str, float]]:
    return [
        (say.centre(quantity, form), say.band(quantity, form), quantity["mean"])
        for quantity, form in (
            (point["depletion_probability"]["booked"], say.percent),
            (point["gap"]["total"], say.money),
            (point["real_pension"], say.money),
            (point["replacement_rate"], say.percent),
        )
    ]
