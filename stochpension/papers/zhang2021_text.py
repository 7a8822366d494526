"""The figures in the text of Zhang, Zheng and Yang (2021)."""

import math

from stochpension.account.calculator.annuities import annuity_certain
from stochpension.china import law
from stochpension.papers import printed
from stochpension.papers import zhang2021_misprints as misprints
from stochpension.papers.cells import Explanation, cell
from stochpension.papers.census import expectancies, needs_census
from stochpension.papers.results import Comparison, Omission
from stochpension.papers.zhang2021_accounts import (
    BOOKING,
    RETURN,
    members,
    reformed,
    reformed_divisor,
    statutory_divisor,
    valuation,
    whole_pensions,
)
from stochpension.readers.mortality import MortalityFile

FOOTNOTE_RATE = 0.04  # it prints the monthly rate, cut short to 0.0032


def lifetimes(census: MortalityFile | None) -> Comparison | Omission:
    key, title = "lifetimes", "Section 3: remaining lifetimes, months"
    if census is None:
        return Omission(key, title, needs_census("urban", 2010))
    cells = []
    for name, member in members().items():
        years = float(expectancies(census, member.sex, "urban", 2010)[member.retirement_age])
        cells.append(cell(name, "months to live", str(member.months_to_live), 12 * years))
    return Comparison(key, title, cells)


def section_3() -> Comparison:
    values = {name: valuation(member) for name, member in members().items()}
    for figures in values.values():
        figures["multiple"] = figures["total"] / figures["natural"]
    cells = []
    for row in printed.rows("zhang2021_section3"):
        name, figure = row["member"], row["figure"]
        cells.append(cell(name, figure, row["printed"], values[name][figure], misprints.SECTION_3.get((name, figure))))
    return Comparison("section3", "Section 3.3: balances and gaps of four members", cells)


def drawings() -> Comparison:
    drawn = {age: 12 / statutory_divisor(age) for age in law.DIVISOR_AGES}
    cells = [
        cell(f"age {row['age']}", "% drawn a year", row["drawn_percent"], 100 * drawn[int(row["age"])])
        for row in printed.rows("zhang2021_drawings")
    ]
    oldest = max(age for age in drawn if math.isinf(whole_pensions(statutory_divisor(age), BOOKING)))
    slip = Explanation(misprints.NOMINAL_DRAWINGS, replayed=max(age for age in drawn if drawn[age] < BOOKING))
    claimed = printed.figures("zhang2021_text")["oldest_age_with_growing_balance"]
    cells.append(cell("balance grows", "oldest retirement age", claimed, oldest, slip))
    return Comparison("drawings", "Section 3.3: balances that grow in retirement", cells)


def divisors() -> Comparison:
    people = members()
    cells = []
    for row in printed.rows("zhang2021_divisors"):
        rules, name = row["rules"], row["member"]
        for side, rate in (("fair", RETURN), ("booked", BOOKING)):
            divisor, why = reformed_divisor(people[name], rules, rate), misprints.DIVISORS.get((rules, name, side))
            cells.append(cell(rules, f"{name} at {rate:.0%}", row[side], divisor, why))
    return Comparison("divisors", "Sections 4.2 and 4.3: divisors, months", cells)


def section_4() -> Comparison:
    people = members()
    reforms = {(row["rules"], row["member"]): row for row in printed.rows("zhang2021_divisors")}
    cells = []
    for row in printed.rows("zhang2021_section4"):
        rules, name = row["rules"], row["member"]
        before, after = valuation(people[name]), reformed(people[name], reforms[rules, name])
        figures = {f"{part}_change": after[part] - before[part] for part in ("benefit", "bequest", "total")}
        figures |= {"total": after["total"], "multiple": after["total"] / before["natural"]}
        cells += [
            cell(rules, f"{name}_{figure}", row[figure], value, misprints.SECTION_4.get((rules, name, figure)))
            for figure, value in figures.items()
        ]
    return Comparison("section4", "Sections 4.2 and 4.3: effects of the reforms", cells)


def footnote() -> Comparison:
    """Its example of a spreadsheet's PMT, which pays at month ends."""
    text = printed.figures("zhang2021_text")
    balance = valuation(members()["woman"], FOOTNOTE_RATE, FOOTNOTE_RATE)["funded_balance"]
    in_arrears = float(annuity_certain(int(text["footnote_months"]), FOOTNOTE_RATE)) * (1 + FOOTNOTE_RATE) ** (-1 / 12)
    cells = [
        cell("woman", "balance", text["footnote_balance"], balance, misprints.DROPPED_DIGIT),
        cell("woman", "payment", text["footnote_payment"], balance / in_arrears),
    ]
    return Comparison("footnote", "Section 4.2: the footnote's annuity, yuan", cells)
