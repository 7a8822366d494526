"""Tables about divisors, from `summary.json` alone."""

from itertools import groupby
from operator import attrgetter

from stochpension.divisors.summary import DivisorSummary, Fragility, GridCell, MemberDivisors, Solved, Unsolved
from stochpension.report.document import Points, Table
from stochpension.report.voice import Voice


def target_name(measure: str, target: float, say: Voice) -> str:
    if measure == "depletion_probability":
        return say("Outlived by at most {share}", share=say.percent(target))
    if measure == "funded_depletion_probability":
        return say("Funded ledger outlived by at most {share}", share=say.percent(target))
    if measure == "gap":
        return say("Expected gap at most {amount}", amount=say.money(target))
    return say("Expected shortfall at most {amount}", amount=say.money(target))


def curve_table(name: str, member: MemberDivisors, say: Voice) -> Table:
    rows = [
        [
            say.divisor(point.divisor),
            say.centre(point.depletion_probability.booked, say.percent),
            say.centre(point.depletion_probability.funded, say.percent),
            say.centre(point.depletion_age.booked, say.age, "median"),
            say.centre(point.gap.total, say.lump),
            say.centre(point.gap.total, say.lump, "median"),
            *(say.lump(risk.value, risk.mcse) for risk in (point.value_at_risk, point.expected_shortfall)),
            say.centre(point.replacement_rate, say.percent),
        ]
        for point in member.curve
    ]
    level = member.value_at_risk.level
    header = [
        say("Divisor"),
        say("Booked outlived"),
        say("Funded outlived"),
        say("Age when dry"),
        say("Gap, {unit}", unit=say.lump_unit),
        say("Median gap"),
        say("Value at risk, {level}", level=say.stated(level)),
        say("Expected shortfall"),
        say("Replacement rate"),
    ]
    note = say("The pension is already in payment, so no divisor changes it.") if member.retired else ""
    return Table(say.name(name), header, rows, say.paragraph(say("Amounts are present values."), note), 0)


def solved_table(divisors: DivisorSummary, say: Voice) -> Table:
    def cell(measure: str, solved: Solved | Unsolved) -> str:
        if isinstance(solved, Solved):
            error = f"\n± {float(f'{solved_error:.1g}'):g}" if (solved_error := solved.mcse) else ""
            return say.divisor(solved.divisor, solved_error) + error
        if solved.met_by_any:
            return say("any")
        value = solved.value
        lowest = say.percent(value) if "probability" in measure else say.money(value, abs(value) / 10)
        return say("none") + "\n" + say("{value} at {divisor:.0f}", value=lowest, divisor=solved.nearest_divisor)

    def other(solved: Solved | Unsolved | None) -> str:
        if isinstance(solved, Unsolved):
            return f"\n({say('any') if solved.met_by_any else say('none')})"
        return f"\n({say.divisor(solved.divisor, solved.mcse)})" if solved else ""

    def rate(value: float | None) -> str:
        return "–" if value is None else say.percent(value)

    members = divisors.members
    rows = [
        [
            say.name(name),
            say.divisor(member.divisor),
            *(
                cell(measure, solved) + other(member.solved_with_increases.get(measure))
                for measure, solved in member.solved.items()
            ),
            rate(member.break_even_return.life_expectancy),
            rate(member.break_even_return.gap),
        ]
        for name, member in members.items()
    ]
    first = next(iter(members.values()))
    header = [
        say("Member"),
        say("Divisor now"),
        *(target_name(measure, solved.target, say) for measure, solved in first.solved.items()),
        say("Return to last the life expectancy"),
        say("Return to close the gap"),
    ]
    note = say(
        "The smallest divisor that meets each target, with its Monte Carlo error; or, where there is none, the nearest "
        "that any comes. Amounts are present values. The first break-even return is both "
        "credited and earned; the second is earned while the booking rate keeps to its model."
    )
    if first.solved_with_increases:
        note = say.paragraph(note, say("In brackets: with the account bearing its share of increases."))
    if any(member.break_even_return.divisor != member.divisor for member in members.values()):
        divisor = say.divisor(first.break_even_return.divisor)
        note = say.paragraph(note, say("Both are for a divisor of {divisor}.", divisor=divisor))
    return Table(say("The divisor that meets a target"), header, rows, note)


def value_for_money_table(divisors: DivisorSummary, say: Voice) -> Table:
    rows = [
        [
            say.name(name),
            say.estimate(worth.money_worth, lambda value, _: f"{value:.2f}"),
            say.estimate(worth.internal_rate, lambda value, _: f"{value:.1%}"),
            *(
                say.estimate(each, say.amount)
                for each in (member.whole_pension.total, worth.real_pension_at_75, worth.real_pension_at_85)
            ),
        ]
        for name, member in divisors.members.items()
        if (worth := member.value_for_money)
    ]
    header = [
        say("Member"),
        say("For each yuan paid in"),
        say("Internal rate of return"),
        say("At first"),
        say("At 75"),
        say("At 85"),
    ]
    note = say(
        "The whole pension and bequests, against the member's and employer's contributions over the career, both "
        "valued at {rate}. Deemed years cost nothing here. The last columns are yuan a month at today's prices.",
        rate=say.stated(divisors.discount_rate or 0.0),
    )
    return Table(say("Value for money"), header, rows, note)


def fragility_table(name: str, fragility: Fragility, say: Voice) -> Table:
    def cell(each: GridCell) -> str:
        divisor = say("none") if each.closing_divisor is None else say.divisor(each.closing_divisor)
        return divisor + "\n" + say.lump(each.gap, abs(each.gap) / 20)

    rows = [
        [say.stated(rate), *map(cell, cells)] for rate, cells in groupby(fragility.grid, attrgetter("long_run_return"))
    ]
    bookings = [
        say("The study's booking rate") if spread is None else say("Return {points:+g} point", points=100 * spread)
        for spread in dict.fromkeys(each.spread for each in fragility.grid)
    ]
    note = say(
        "Columns are what the account is credited. Each cell has the smallest divisor tried that closes the expected "
        "gap and, beneath it, the gap at today's divisor in {unit}, over the first {count:,} scenarios.",
        unit=say.lump_unit,
        count=fragility.scenarios,
    )
    title = say("What the verdict rests on: {member}", member=say.name(name))
    return Table(title, [say("Long-run return"), *bookings], rows, note)


def unsolved_reasons(divisors: DivisorSummary, say: Voice) -> Points:
    names: dict[tuple[str, str], list[str]] = {}
    for name, member in divisors.members.items():
        for measure, solved in member.solved.items():
            if solved.reason:
                key = (target_name(measure, solved.target, say), say.stored(solved.reason))
                names.setdefault(key, []).append(say.name(name))
    return Points(
        [
            say(
                "{target} ({members}): {reason}",
                target=target,
                reason=reason,
                members=say("all members") if len(some) == len(divisors.members) > 1 else say.series(some),
            )
            for (target, reason), some in names.items()
        ]
    )


def replacement_table(divisors: DivisorSummary, say: Voice) -> Table:
    table = divisors.divisor_table
    titles = {"male": say("Men"), "female": say("Women"), "unisex": say("Unisex")}
    groups = [group for group in titles if all(group in row.hindsight for row in table.rows)]
    charged = [divisors.divisor_table_with_increases] if divisors.divisor_table_with_increases else []
    shared = "unisex" in groups
    rows = [
        [
            str(row.age),
            say.divisor(row.statutory),
            *(
                f"{getattr(row, group):.0f}" + "".join(f" ({getattr(each.rows[at], group):.0f})" for each in charged)
                for group in groups
            ),
            say.band(row.hindsight[groups[-1]], lambda value, _: f"{value:.0f}"),
            *(say.signed(say.percent)(getattr(row, sex) / row.unisex - 1, None) for sex in groups[:2] if shared),
        ]
        for at, row in enumerate(table.rows)
    ]
    header = [say("Age"), say("Statutory"), *(titles[group] for group in groups)]
    header.append(say("{group}: needed in hindsight", group=titles[groups[-1]]))
    header += [say("Unisex: men's pension"), say("Unisex: women's pension")] if shared else []
    rules = {
        "life_expectancy": say("Each divisor lasts the remaining life expectancy of urban employees"),
        "limit_age": say("Each divisor lasts to the limit age"),
        "annuity": say("Each divisor is the price of a life annuity for urban employees"),
    }
    note = say(
        "{rule}, at {interest} interest. Hindsight is the band of divisors that the scenarios' own mortality turns out "
        "to need.",
        rule=rules[table.rule],
        interest=say.stated(table.interest),
    )
    unisex = say("The last columns compare the pension under a unisex divisor with that under the sex's own.")
    brackets = say("In brackets: with the account bearing its share of increases.")
    note = say.paragraph(note, unisex * shared, brackets * len(charged))
    return Table(say("A divisor table for those retiring in {year}", year=table.year), header, rows, note, 0)
