"""The figures of Zhang, Zheng and Yang (2021) that its own method does not give, and why."""

from stochpension.papers.cells import Explanation

ROUNDED_UP = "The last, partial pension is counted as payable. The rest of table 1 counts whole pensions."
WRONG_DIGIT = Explanation("The middle digit is mistyped.")
CADRE_NATURAL = Explanation(
    "The cadre's natural gap is too small for the months beyond her balance that table 1 itself prints. The same "
    "method gives the man's and the woman's at every return; the slip behind hers is not known."
)
CADRE_BENEFIT = Explanation(
    "The cadre's benefit difference is not what equation 3 gives, although her bequest, from the same booked "
    "balance, agrees. The slip is not known."
)
CADRE_SPREAD_LOSS = Explanation(
    "It carries the cadre's misprinted benefit difference, and is also 10 yuan short of its own printed parts."
)
CADRE_TOTAL = Explanation("It carries the cadre's misprinted natural gap and benefit difference.")
DIVISOR_TOO_LARGE = Explanation(
    "One month less already lasts the man's life expectancy, and the other seven divisors are the least that last. "
    "Table 3 is recomputed on the printed divisor, which the paper goes on to use."
)
REFORMED_BENEFIT = Explanation(
    "The woman's benefit difference under reforms two and three does not follow from the printed divisors, which do "
    "give her bequests and all of the man's figures. The slip is not known."
)
REFORMED_TOTAL = Explanation("It carries the woman's misprinted benefit difference under that reform.")
MISCOPIED_TOTAL = Explanation("It is table 3's misprinted 448,588, miscopied as 448,558.")
NOMINAL_DRAWINGS = (
    "The paper sets a year's pensions against a year's interest on the opening balance. Pensions are drawn monthly in "
    "advance, so less is earned, and at 58 the balance falls."
)
DROPPED_DIGIT = Explanation("A digit is dropped from the woman's balance at 4%. The full balance gives the payment.")

# By return in per cent and column.
TABLE_1 = {("7", "cadre_months_payable"): WRONG_DIGIT} | {(rate, "cadre_natural"): CADRE_NATURAL for rate in "345"}
# By member and return in per cent.
COUNTED_PARTIAL = {("woman", "6")} | {("cadre", rate) for rate in "3456"}
# By member and figure.
SECTION_3 = {
    ("cadre", "natural"): CADRE_NATURAL,
    ("cadre", "benefit"): CADRE_BENEFIT,
    ("cadre", "spread_loss"): CADRE_SPREAD_LOSS,
    ("cadre", "total"): CADRE_TOTAL,
    ("cadre", "multiple"): CADRE_TOTAL,
}
# By rules, member and figure.
DIVISORS = {("life_expectancy", "man", "fair"): DIVISOR_TOO_LARGE}
TABLE_3 = {
    (rules, "woman", figure): explanation
    for rules in ("life_expectancy", "limit_age")
    for figure, explanation in (("benefit", REFORMED_BENEFIT), ("total", REFORMED_TOTAL))
}
SECTION_4 = {
    (rules, "woman", figure): REFORMED_TOTAL
    for rules in ("life_expectancy", "limit_age")
    for figure in ("benefit_change", "total", "total_change", "multiple")
} | {("limit_age", "woman", "total"): MISCOPIED_TOTAL}
