"""The figures behind the divisor slider, worded here so that the page only looks them up."""

import math
from typing import Any

from stochpension.divisors.summary import Curve, CurvePoint, DivisorSummary, StressPoint
from stochpension.report.document import Explorer
from stochpension.report.voice import Voice

MOST_MEMBERS, MOST_DIVISORS, MOST_POINTS = 50, 250, 12_000  # so that the page stays small


def explorer_of(divisors: DivisorSummary, start_year: int, say: Voice) -> Explorer:
    names = list(divisors.members)[:MOST_MEMBERS]
    most = max(2, min(MOST_DIVISORS, MOST_POINTS // (len(names) * (1 + len(divisors.stresses)))))
    note = say(
        "Means, with their bands beneath. Stresses use the first {count:,} scenarios.",
        count=divisors.comparison_scenarios,
    )
    if len(names) < len(divisors.members) or any(len(divisors.members[name].curve) > most for name in names):
        note = say.paragraph(note, say("Only some members or divisors are here; summary.json has them all."))
    return Explorer(
        say("Try a divisor"),
        note,
        {"member": say("Member"), "stress": say("Stress"), "divisor": say("Divisor")},
        [
            say("Outlives the account"),
            say("Gap, present value"),
            say("First monthly account pension, in {year} prices", year=start_year),
            say("Replacement rate"),
        ],
        [_member(divisors, name, most, say) for name in names],
        [say("No stress"), *(say.variant(*stress) for stress in divisors.stresses.items())],
    )


def _member(summary: DivisorSummary, name: str, most: int, say: Voice) -> dict[str, Any]:
    member = summary.members[name]
    curves: list[Curve] = [member.curve, *(stress.members[name].curve for stress in summary.stresses.values())]
    divisors = [point.divisor for point in member.curve]
    ordered = sorted(range(len(divisors)), key=divisors.__getitem__)
    own = min(ordered, key=lambda place: abs(divisors[place] - member.divisor))
    places = sorted({*ordered[:: math.ceil(len(ordered) / most)], own}, key=divisors.__getitem__)
    return {
        "name": say.name(name),
        "divisors": [say.divisor(divisors[place]) for place in places],
        "own": places.index(own),
        "figures": [[_figures(curve[place], say) for place in places] for curve in curves],
    }


def _figures(point: CurvePoint | StressPoint, say: Voice) -> list[tuple[str, str, float]]:
    return [
        (say.centre(quantity, form), say.band(quantity, form), quantity.mean)
        for quantity, form in (
            (point.depletion_probability.booked, say.percent),
            (point.gap.total, say.money),
            (point.real_pension, say.money),
            (point.replacement_rate, say.percent),
        )
    ]
