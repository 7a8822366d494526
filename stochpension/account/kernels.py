"""The calculator's month-by-month arithmetic, compiled.

Time comes in runs: rows of (months, year, stretch) in which no rate changes. `year` indexes the yearly arrays and
`stretch` the survival array; a stretch of -1 is certain death. The scenario axis is last. Money is in yuan.
"""

import numpy as np
from numba import njit

from stochpension.arrays import Floats, Ints

# Rows of the result of `accumulate`.
BOOKED_BALANCE, FUNDED_BALANCE, ALIVE, DISCOUNT, CONTRIBUTED, BOOKED_ESTATE, FUNDED_ESTATE = range(7)
# Rows of the result of `pay_out`: counts of whole pensions, shares alive, then present values.
BOOKED_PAID, FUNDED_PAID, BOOKED_ALIVE, FUNDED_ALIVE, NATURAL, BENEFIT, INDEXATION, PENSIONS = range(8)
ESTATE, FAIR_ESTATE = 8, 9

BOOKED, FUNDED, FAIR, NEVER_STOPS = 0, 1, 2, -1
# A ledger that is short of a whole pension by rounding alone still pays it.
ROUNDING = 1 + 1e-11

# Columns of the running totals over payments, for each ledger in the order above. Each is valued at the first payment.
_COST = 0  # of a pension of 1 paid for certain, at the ledger's own rate
_ESTATE_PER_BALANCE = 3  # what heirs would get from an opening balance of 1
_ESTATE_PER_PENSION = 6  # what a pension of 1 takes from heirs
_ALIVE, _ANNUITY, _INDEXED_ANNUITY = 9, 10, 11

compiled = njit(cache=True, nogil=True, error_model="numpy")


@compiled
def accumulate(
    runs: Ints,
    credits: Floats,
    wage_level: Floats,
    booking: Floats,
    earning: Floats,
    staying: Floats,
    opening_booked: float,
    opening_funded: float,
) -> Floats:
    """The working years. `booking` and `earning` are monthly factors."""
    out = np.zeros((7, booking.shape[1]))
    out[BOOKED_BALANCE], out[FUNDED_BALANCE], out[ALIVE], out[DISCOUNT] = opening_booked, opening_funded, 1.0, 1.0
    first = 0
    for months, year, stretch in runs:
        for scenario in range(out.shape[1]):
            booked, funded, alive, discount, contributed, booked_estate, funded_estate = out[:, scenario]
            stays = staying[stretch, scenario] if stretch >= 0 else 0.0
            books, earns, level = booking[year, scenario], earning[year, scenario], wage_level[year, scenario]
            discounts = 1 / earns
            for month in range(first, first + months):
                booked *= books
                funded *= earns
                discount *= discounts
                deaths = alive * (1 - stays) * discount
                booked_estate += deaths * booked
                funded_estate += deaths * funded
                alive *= stays
                credit = credits[month] * level
                booked += credit
                funded += credit
                contributed += alive * discount * credit
            for row, value in enumerate((booked, funded, alive, discount, contributed, booked_estate, funded_estate)):
                out[row, scenario] = value
        first += months
    return out


@compiled
def _tabulate(
    totals: Floats, runs: Ints, scenario: int, pension_level: Floats, booking: Floats, earning: Floats, staying: Floats
) -> None:
    """Row n of `totals` sums the first n payments. No divisor enters, so one table serves them all."""
    alive = booked_discount = discount = booked_over_funded = 1.0
    booked_cost = funded_cost = fair_cost = annuity = indexed_annuity = 0.0
    booked_estate = booked_taken = funded_taken = fair_taken = 0.0
    row = 0
    for months, year, stretch in runs:
        stays = staying[stretch, scenario] if stretch >= 0 else 0.0
        level = pension_level[year, scenario]
        unbooks, discounts = 1 / booking[year, scenario], 1 / earning[year, scenario]
        outgrows = booking[year, scenario] * discounts
        for _ in range(months):
            booked_cost += level * booked_discount
            funded_cost += level * discount
            fair_cost += discount
            annuity += alive * discount
            indexed_annuity += alive * discount * level
            booked_discount *= unbooks
            discount *= discounts
            booked_over_funded *= outgrows
            deaths = alive * (1 - stays)
            alive *= stays
            booked_estate += deaths * booked_over_funded
            booked_taken += deaths * booked_over_funded * booked_cost
            funded_taken += deaths * funded_cost
            fair_taken += deaths * fair_cost
            row += 1
            totals[row, _COST + BOOKED] = booked_cost
            totals[row, _COST + FUNDED] = funded_cost
            totals[row, _COST + FAIR] = fair_cost
            totals[row, _ESTATE_PER_BALANCE + BOOKED] = booked_estate
            totals[row, _ESTATE_PER_BALANCE + FUNDED] = 1 - alive
            totals[row, _ESTATE_PER_BALANCE + FAIR] = 1 - alive
            totals[row, _ESTATE_PER_PENSION + BOOKED] = booked_taken
            totals[row, _ESTATE_PER_PENSION + FUNDED] = funded_taken
            totals[row, _ESTATE_PER_PENSION + FAIR] = fair_taken
            totals[row, _ALIVE] = alive
            totals[row, _ANNUITY] = annuity
            totals[row, _INDEXED_ANNUITY] = indexed_annuity


@njit(inline="always", error_model="numpy")
def _run_dry(totals: Floats, ledger: int, balance: float, pension: float, paid: int) -> tuple[int, float, float]:
    """The whole pensions that a ledger pays, its part of the next, and what heirs get. `paid` is a first guess."""
    last = len(totals) - 1
    cover = balance / pension if pension > 0 else np.inf
    while paid < last and totals[paid + 1, _COST + ledger] <= cover * ROUNDING:
        paid += 1
    while totals[paid, _COST + ledger] > cover * ROUNDING:
        paid -= 1
    cost = totals[paid, _COST + ledger]
    part = (cover - cost) / (totals[paid + 1, _COST + ledger] - cost) if paid < last else 0.0
    estate = balance * totals[paid, _ESTATE_PER_BALANCE + ledger] - pension * totals[paid, _ESTATE_PER_PENSION + ledger]
    return paid, part, estate


@njit(inline="always", error_model="numpy")
def _annuity(totals: Floats, column: int, paid: int, part: float) -> float:
    whole: float = totals[paid, column]
    following: float = totals[min(paid + 1, len(totals) - 1), column]
    return whole + part * (following - whole)


@compiled
def pay_out(
    runs: Ints,
    pension_level: Floats,
    booking: Floats,
    earning: Floats,
    staying: Floats,
    booked: Floats,
    funded: Floats,
    pensions: Floats,
    fair_pensions: Floats,
    stops: int,
) -> Floats:
    """Retirement, for a member alive at the first payment and valued there. Pensions are (divisors, scenarios)."""
    last = runs[:, 0].sum()
    out = np.empty((10, *pensions.shape))
    totals = np.zeros((last + 1, 12))
    totals[0, _ALIVE] = 1.0
    booked_paid = funded_paid = fair_paid = 0
    for scenario in range(pensions.shape[1]):
        _tabulate(totals, runs, scenario, pension_level, booking, earning, staying)
        for divisor in range(len(pensions)):
            pension, fair_pension = pensions[divisor, scenario], fair_pensions[divisor, scenario]
            booked_paid, booked_part, estate = _run_dry(totals, BOOKED, booked[scenario], pension, booked_paid)
            funded_paid, funded_part, funded_estate = _run_dry(totals, FUNDED, funded[scenario], pension, funded_paid)
            fair_paid, fair_part, fair_estate = _run_dry(totals, FAIR, funded[scenario], fair_pension, fair_paid)
            paid, part = last, 0.0
            if stops == BOOKED:
                paid, part = booked_paid, booked_part
            elif stops == FUNDED:
                paid, part, estate = funded_paid, funded_part, funded_estate
            annuity = _annuity(totals, _ANNUITY, paid, part)
            indexed_annuity = _annuity(totals, _INDEXED_ANNUITY, paid, part)
            covered = _annuity(totals, _ANNUITY, fair_paid, fair_part)
            # A ledger that outlasts the payments is never depleted.
            booked_empty = booked_paid if booked_paid <= paid else last
            funded_empty = funded_paid if funded_paid <= paid else last
            out[BOOKED_PAID, divisor, scenario] = booked_empty
            out[FUNDED_PAID, divisor, scenario] = funded_empty
            out[BOOKED_ALIVE, divisor, scenario] = totals[booked_empty, _ALIVE]
            out[FUNDED_ALIVE, divisor, scenario] = totals[funded_empty, _ALIVE]
            out[NATURAL, divisor, scenario] = fair_pension * max(annuity - covered, 0.0)
            out[BENEFIT, divisor, scenario] = pension * annuity - fair_pension * max(annuity, covered)
            out[INDEXATION, divisor, scenario] = pension * (indexed_annuity - annuity)
            out[PENSIONS, divisor, scenario] = pension * indexed_annuity
            out[ESTATE, divisor, scenario] = estate
            out[FAIR_ESTATE, divisor, scenario] = fair_estate
    return out


@compiled
def statements(years: Ints, before: Floats, after: Floats, level: Floats, factor: Floats, opening: float) -> Floats:
    """One ledger's balance at the start of each month, (months, scenarios), empty once it is depleted.

    `before` (months, scenarios) is drawn at each month's start; `after` (months,) times `level` is added at its end.
    """
    out = np.empty(before.shape)
    out[0] = opening
    for month in range(len(out) - 1):
        year = years[month]
        for scenario in range(before.shape[1]):
            left = max(out[month, scenario] - before[month, scenario], 0.0)
            out[month + 1, scenario] = left * factor[year, scenario] + after[month] * level[year, scenario]
    return out
