"""Which divisor closes the first member's gap, and which reform all the members', in sentences."""

from collections.abc import Iterator

from stochpension.divisors.summary import (
    CurvePoint,
    DivisorSummary,
    Fragility,
    MemberDivisors,
    best_divisor,
    unstressed,
)
from stochpension.report.sections.divisors.choice import reform_answer
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary


def closing_answers(summary: Summary, say: Voice) -> list[str]:
    divisors = summary[DivisorSummary]
    name, member = next(iter(divisors.members.items()))
    if member.gap.total.mean <= 0:
        sentences = [say("{member}: there is no expected gap to close.", member=say.name(name))]
        return sentences + reform_answer(summary, say) + _under_stress(divisors, name, member.divisor, say)
    if not member.pension.mean:
        sentences, divisor = [say("No monthly pension is paid from an account.")], member.divisor
    elif member.retired:
        sentences, divisor = [say("The pension is already in payment, so no divisor changes it.")], member.divisor
    else:
        points = {point.divisor: point for point in member.curve}
        point = points[best_divisor({divisor: each.gap.total.mean for divisor, each in points.items()})]
        closing = point.gap.total.mean <= 0
        sentences, divisor = [_by_divisor(member, point, say)], point.divisor if closing else member.divisor
        if divisors.fragility:
            sentences[0] = say.paragraph(sentences[0], *_fragility(divisors.fragility, closing, say))
    if len(divisors.members) > 1:
        sentences[0] = say("{whole}: {part}", whole=say.name(name), part=sentences[0])
    return sentences + reform_answer(summary, say) + _under_stress(divisors, name, divisor, say)


def _by_divisor(member: MemberDivisors, point: CurvePoint, say: Voice) -> str:
    gap, tried = point.gap.total, [each.divisor for each in member.curve]
    values = {
        "least": say.divisor(min(tried)),
        "most": say.divisor(max(tried)),
        "divisor": say.divisor(point.divisor),
        "gap": say.money(gap.mean, gap.mcse),
        "band": say.money_band(gap),
        "change": say.signed(say.percent)(member.divisor / point.divisor - 1, None),
    }
    if gap.mean <= 0:
        return say(
            "Of the divisors tried from {least} to {most}, {divisor} is the smallest that closes the expected gap. It "
            "leaves {gap} (band: {band}) and changes the account pension by {change}.",
            **values,
        )
    return say(
        "No divisor tried from {least} to {most} closes the expected gap. The best, {divisor}, leaves {gap} (band: "
        "{band}) and changes the account pension by {change}.",
        **values,
    )


def _fragility(fragility: Fragility, closes: bool, say: Voice) -> Iterator[str]:
    if fragility.turning_return is not None:
        yield say(
            "None would if the long-run return were below about {rate:.1%}."
            if closes
            else "One would if the long-run return were above about {rate:.1%}.",
            rate=fragility.turning_return,
        )
    if fragility.central_divisor is not None:
        yield say("Without randomness, {divisor} would close it.", divisor=say.divisor(fragility.central_divisor))


def _under_stress(divisors: DivisorSummary, name: str, divisor: float, say: Voice) -> list[str]:
    points = {
        stress: min(details.members[name].curve, key=lambda point: abs(point.divisor - divisor))
        for stress, details in divisors.stresses.items()
    }
    if not points:
        return []
    worst = max(points, key=lambda stress: points[stress].gap.total.mean)
    gap = points[worst].gap.total
    base = min(unstressed(divisors.members[name]), key=lambda point: abs(point.divisor - divisor)).gap.total
    if gap.mean <= base.mean:
        return [say("No stress tried raises the gap.")]
    text = say(
        "With no reform and a divisor of {divisor}, the worst stress, “{stress}”, takes the gap from {base} to {gap} "
        "(band: {band}), on a smaller set of scenarios."
        if divisors.comparison_scenarios < divisors.curve_scenarios and divisors.members[name].unstressed_curve
        else "With no reform and a divisor of {divisor}, the worst stress, “{stress}”, takes the gap from {base} to "
        "{gap} (band: {band}).",
        base=say.money(base.mean, base.mcse),
        divisor=say.divisor(points[worst].divisor),
        stress=say.variant(worst, divisors.stresses[worst]),
        gap=say.money(gap.mean, gap.mcse),
        band=say.money_band(gap),
    )
    return [text]
