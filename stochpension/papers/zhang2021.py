"""Zhang, Zheng and Yang (2021): the interest spread loss. Its tables are here, and its text in `zhang2021_text`."""

import math

from stochpension.account.calculator.annuities import months_payable
from stochpension.account.calculator.terms import Payout
from stochpension.papers import printed
from stochpension.papers import zhang2021_misprints as misprints
from stochpension.papers import zhang2021_text as text
from stochpension.papers.cells import Cell, Explanation, cell
from stochpension.papers.results import Comparison, Omission, Paper
from stochpension.papers.zhang2021_accounts import RETURN, Member, members, reformed, valuation, whole_pensions
from stochpension.readers.mortality import MortalityFile

PARTS = ("benefit", "bequest", "natural", "total")


def reproduce(census: MortalityFile | None) -> Paper:
    return Paper(
        "Zhang, Zheng and Yang (2021): the interest spread loss",
        [
            _table_1(),
            _table_2(),
            _table_3(),
            text.lifetimes(census),
            text.section_3(),
            text.drawings(),
            text.divisors(),
            text.section_4(),
            text.footnote(),
            Omission("charts", "Figures 1-6", "They are charts, whose values are not at hand."),
        ],
    )


def _table_1() -> Comparison:
    people = members()
    cells = [
        found
        for row in printed.rows("zhang2021_table1")
        for name in ("man", "cadre", "woman")
        for found in _natural_gap(row, name, people[name])
    ]
    return Comparison("table1", "Table 1: months payable, and natural gaps in yuan", cells)


def _natural_gap(row: dict[str, str], name: str, member: Member) -> list[Cell]:
    percent = row["return_percent"]
    rate = float(percent) / 100

    def counts(payable: float) -> dict[str, float]:
        return {f"{name}_months_payable": payable, f"{name}_months_beyond": max(member.months_to_live - payable, 0)}

    computed = counts(whole_pensions(member.divisor, rate))
    explanations = {column: why for (at, column), why in misprints.TABLE_1.items() if at == percent}
    if (name, percent) in misprints.COUNTED_PARTIAL:
        for column, slipped in counts(math.ceil(months_payable(member.divisor, rate) or 0)).items():
            if slipped != computed[column]:
                explanations[column] = Explanation(misprints.ROUNDED_UP, replayed=slipped)
    computed[f"{name}_natural"] = valuation(member, rate, rate)["natural"]
    return [
        cell(f"{percent}%", column, row[column], value, explanations.get(column)) for column, value in computed.items()
    ]


def _table_2() -> Comparison:
    people = members()
    cells = []
    for row in printed.rows("zhang2021_table2"):
        booking, fund_return = row["booking_percent"], row["return_percent"]
        label = f"booking {booking}%, return {fund_return}%"
        for name in ("man", "woman"):
            gap = valuation(people[name], float(booking) / 100, float(fund_return) / 100)
            cells += [cell(label, f"{name}_{part}", row[f"{name}_{part}"], gap[part]) for part in PARTS]
    return Comparison("table2", "Table 2: gaps by booking rate and return, yuan", cells)


def _table_3() -> Comparison:
    people = members()
    gaps = {name: _unchanged_divisor(people[name]) for name in ("man", "woman")}
    for row in printed.rows("zhang2021_divisors"):
        gaps[row["member"]][row["rules"]] = reformed(people[row["member"]], row)
    cells = []
    for row in printed.rows("zhang2021_table3"):
        rules = row["rules"]
        for name, by_rules in gaps.items():
            for part in PARTS:
                why = misprints.TABLE_3.get((rules, name, part))
                cells.append(cell(rules, f"{name}_{part}", row[f"{name}_{part}"], by_rules[rules][part], why))
    return Comparison("table3", "Table 3: gaps under reforms, yuan", cells)


def _unchanged_divisor(member: Member) -> dict[str, dict[str, float]]:
    return {
        "before_2016": valuation(member, booking=RETURN),
        "current": valuation(member),
        "stop_when_empty": valuation(member, payout=Payout(stops_when_empty="booked")),
    }
