"""The calculator's month-by-month arithmetic, compiled.

Time comes in runs: rows of (months, year, stretch) in which no rate changes. `year` indexes the yearly arrays and
`stretch` the survival array; a stretch of -1 is certain death. The scenario axis is last. Money is in yuan.

What heirs get from a ledger that earns the discount rate is not added up: it is whatever the ledger does not pay.
"""

import numpy as np

from stochpension.numerics.arrays import Floats, Ints
from stochpension.numerics.compiling import compiled, fused, in_place, inlined

# Rows of the result of `pay_out`: counts of whole pensions, shares alive, then present values.
BOOKED_PAID, FUNDED_PAID, BOOKED_ALIVE, FUNDED_ALIVE, NATURAL, BENEFIT, INDEXATION, PENSIONS = range(8)
ESTATE, FAIR_ESTATE = 8, 9

BOOKED, FUNDED, FAIR, NEVER_STOPS = 0, 1, 2, -1
# A ledger that is short of a whole pension by rounding alone still pays it.
ROUNDING = 1 + 1e-11

# Running totals over the payments, valued at the first. The first three, in the order above, are what a pension
# of 1 paid for certain costs each ledger.
_ESTATE_PER_BALANCE = 3  # what heirs would get from a booked balance of 1
_ESTATE_PER_PENSION = 4  # what a pension of 1 takes from that
_ALIVE, _ANNUITY, _INDEXED_ANNUITY, _TOTALS = 5, 6, 7, 8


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
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The working years. `booking` and `earning` are monthly factors.

    Gives both balances at retirement, the value of 1 paid then if alive, and the values of the contributions and
    of the booked balances left at death.
    """
    scenarios = booking.shape[1]
    booked, funded = np.full(scenarios, opening_booked), np.full(scenarios, opening_funded)
    weight, contributed, estate = np.ones(scenarios), np.zeros(scenarios), np.zeros(scenarios)
    first = 0
    for months, year, stretch in runs:
        books, earns, level, stays = booking[year], earning[year], wage_level[year], staying[stretch]
        discounts = 1 / earns
        # Scenarios are innermost, so that the processor takes several at once.
        for credit in credits[first : first + months]:
            for s in range(scenarios):
                booked[s] *= books[s]
                estate[s] += weight[s] * discounts[s] * (1 - stays[s]) * booked[s]
                booked[s] += credit * level[s]
            for s in range(scenarios):
                weight[s] *= discounts[s] * stays[s]
                funded[s] = funded[s] * earns[s] + credit * level[s]
                contributed[s] += weight[s] * credit * level[s]
        first += months
    return booked, funded, weight, contributed, estate


@fused
def _tabulate(
    totals: Floats,
    runs: Ints,
    scenario: int,
    pension_level: Floats,
    booking: Floats,
    earning: Floats,
    staying: Floats,
    covers: tuple[float, float, float],
) -> int:
    """Row n of `totals`, which is flat, sums the first n payments. No divisor enters, so one table serves them all.

    It ends once each ledger's cost is past its cover, and gives the last row filled.
    """
    alive = booked_discount = discount = booked_over_funded = 1.0
    booked_cost = funded_cost = fair_cost = annuity = indexed_annuity = estate = taken = 0.0
    row, width = np.uint64(0), np.uint64(_TOTALS)  # unsigned, which spares a test for negative indices
    filled = 0
    for run in range(len(runs)):
        year, stretch = runs[run, 1], runs[run, 2]
        stays = staying[stretch, scenario] if stretch >= 0 else 0.0
        level = pension_level[year, scenario]
        unbooks, discounts = 1 / booking[year, scenario], 1 / earning[year, scenario]
        outgrows = booking[year, scenario] * discounts
        for _ in range(runs[run, 0]):
            booked_cost += level * booked_discount
            funded_cost += level * discount
            fair_cost += discount
            annuity += alive * discount
            indexed_annuity += alive * discount * level
            booked_discount *= unbooks
            discount *= discounts
            booked_over_funded *= outgrows
            left = alive * (1 - stays) * booked_over_funded
            alive *= stays
            estate += left
            taken += left * booked_cost
            row += width
            totals[row + np.uint64(BOOKED)] = booked_cost
            totals[row + np.uint64(FUNDED)] = funded_cost
            totals[row + np.uint64(FAIR)] = fair_cost
            totals[row + np.uint64(_ESTATE_PER_BALANCE)] = estate
            totals[row + np.uint64(_ESTATE_PER_PENSION)] = taken
            totals[row + np.uint64(_ALIVE)] = alive
            totals[row + np.uint64(_ANNUITY)] = annuity
            totals[row + np.uint64(_INDEXED_ANNUITY)] = indexed_annuity
        filled += runs[run, 0]
        if booked_cost > covers[BOOKED] and funded_cost > covers[FUNDED] and fair_cost > covers[FAIR]:
            break
    return filled


@in_place
def _life_annuities(runs: Ints, pension_level: Floats, earning: Floats, staying: Floats, out: Floats) -> None:
    """The first two rows of `out` get the values of a pension of 1 for life: level, and following its index."""
    scenarios = earning.shape[1]
    level_annuity, indexed_annuity, weight, step, run_value = out[0], out[1], out[2], out[3], out[4]
    for s in range(scenarios):
        weight[s] = 1.0
    for run in range(len(runs)):
        months, year, stretch = runs[run, 0], runs[run, 1], runs[run, 2]
        earns, stays, level = earning[year], staying[stretch], pension_level[year]
        for s in range(scenarios):
            step[s], run_value[s] = stays[s] / earns[s], 0.0
        for _ in range(months):
            for s in range(scenarios):
                run_value[s] += weight[s]
                weight[s] *= step[s]
        for s in range(scenarios):
            level_annuity[s] += run_value[s]
            indexed_annuity[s] += run_value[s] * level[s]


@inlined
def _cover(balance: float, pension: float) -> float:
    return balance / pension if pension > 0 else np.inf


@inlined
def _run_dry(totals: Floats, last: int, ledger: int, cover: float, guess: int) -> tuple[int, float]:
    """The whole pensions that a ledger pays, and its part of the next. The table is filled to row `last`."""
    paid = min(guess, last)
    if paid < last:  # a step along the tangent comes within a few rows
        slope = totals[paid + 1, ledger] - totals[paid, ledger]
        if slope > 0:
            paid = int(min(max(paid + (cover - totals[paid, ledger]) / slope, 0.0), last))
    while paid < last and totals[paid + 1, ledger] <= cover * ROUNDING:
        paid += 1
    while totals[paid, ledger] > cover * ROUNDING:
        paid -= 1
    cost = totals[paid, ledger]
    return paid, (cover - cost) / (totals[paid + 1, ledger] - cost) if paid < last else 0.0


@inlined
def _annuity(totals: Floats, column: int, paid: int, part: float, for_life: float) -> float:
    if paid == len(totals) - 1:
        return for_life
    whole: float = totals[paid, column]
    following: float = totals[paid + 1, column]
    return whole + part * (following - whole)


@inlined
def natural_gap(fair_pension: float, annuity: float, covered: float) -> float:
    """天然缺口. `annuity` is the value of all payments of 1, and `covered` of those that the fair ledger can make."""
    return fair_pension * max(annuity - covered, 0.0)


@inlined
def benefit_gap(pension: float, fair_pension: float, annuity: float, covered: float) -> float:
    """待遇差: the booked pension less the fair one."""
    return pension * annuity - fair_pension * max(annuity, covered)


@inlined
def indexation_gap(pension: float, annuity: float, indexed_annuity: float) -> float:
    """增长差: the increases on the account pension."""
    return pension * (indexed_annuity - annuity)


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
    """Retirement, for a member alive at the first payment and valued there. Pensions are (divisors, scenarios).

    Balances have one row, or one for each row of the pensions.
    """
    out, totals = np.empty((10, *pensions.shape)), np.zeros((runs[:, 0].sum() + 1, _TOTALS))
    totals[0, _ALIVE] = 1.0
    annuities = np.zeros((5, pensions.shape[1]))
    _life_annuities(runs, pension_level, earning, staying, annuities)
    paths, amounts = (pension_level, booking, earning, staying), (booked, funded, pensions, fair_pensions)
    _pay_out(runs, *paths, *amounts, stops, annuities[0], annuities[1], totals, totals.reshape(-1), out)
    return out


@in_place
def _pay_out(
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
    for_life: Floats,
    indexed_for_life: Floats,
    totals: Floats,
    flat: Floats,
    out: Floats,
) -> None:
    last, booked_paid, funded_paid, fair_paid = len(totals) - 1, 0, 0, 0
    for s in range(pensions.shape[1]):
        booked_cover = funded_cover = fair_cover = 0.0
        for divisor in range(len(pensions)):
            own = min(divisor, len(booked) - 1)
            booked_cover = max(booked_cover, _cover(booked[own, s], pensions[divisor, s]))
            funded_cover = max(funded_cover, _cover(funded[own, s], pensions[divisor, s]))
            fair_cover = max(fair_cover, _cover(funded[own, s], fair_pensions[divisor, s]))
        covers = (booked_cover * ROUNDING, funded_cover * ROUNDING, fair_cover * ROUNDING)
        rows = _tabulate(flat, runs, s, pension_level, booking, earning, staying, covers)
        for divisor in range(len(pensions)):
            own = min(divisor, len(booked) - 1)
            pension, fair_pension = pensions[divisor, s], fair_pensions[divisor, s]
            booked_paid, booked_part = _run_dry(totals, rows, BOOKED, _cover(booked[own, s], pension), booked_paid)
            funded_paid, funded_part = _run_dry(totals, rows, FUNDED, _cover(funded[own, s], pension), funded_paid)
            fair_paid, fair_part = _run_dry(totals, rows, FAIR, _cover(funded[own, s], fair_pension), fair_paid)
            paid, part = last, 0.0
            if stops != NEVER_STOPS:
                paid, part = (booked_paid, booked_part) if stops == BOOKED else (funded_paid, funded_part)
            annuity = _annuity(totals, _ANNUITY, paid, part, for_life[s])
            indexed_annuity = _annuity(totals, _INDEXED_ANNUITY, paid, part, indexed_for_life[s])
            covered = _annuity(totals, _ANNUITY, fair_paid, fair_part, for_life[s])
            estate = booked[own, s] * totals[booked_paid, _ESTATE_PER_BALANCE]
            estate -= pension * totals[booked_paid, _ESTATE_PER_PENSION]
            booked_empty, funded_empty = min(booked_paid, paid), min(funded_paid, paid)  # closing empties both
            out[BOOKED_PAID, divisor, s] = booked_empty
            out[FUNDED_PAID, divisor, s] = funded_empty
            out[BOOKED_ALIVE, divisor, s] = totals[booked_empty, _ALIVE]
            out[FUNDED_ALIVE, divisor, s] = totals[funded_empty, _ALIVE]
            out[NATURAL, divisor, s] = natural_gap(fair_pension, annuity, covered)
            out[BENEFIT, divisor, s] = benefit_gap(pension, fair_pension, annuity, covered)
            out[INDEXATION, divisor, s] = indexation_gap(pension, annuity, indexed_annuity)
            out[PENSIONS, divisor, s] = pension * indexed_annuity
            out[ESTATE, divisor, s] = funded[own, s] - pension * indexed_annuity if stops == FUNDED else estate
            out[FAIR_ESTATE, divisor, s] = funded[own, s] - fair_pension * covered


@compiled
def expected_months(runs: Ints, credits: Floats, staying: Floats) -> tuple[Floats, Floats]:
    """By (year, scenario): the credits that are expected to be paid, and the number of pensions."""
    scenarios, month = staying.shape[1], 0
    credited, payments = np.zeros((runs[-1, 1] + 1, scenarios)), np.zeros((runs[-1, 1] + 1, scenarios))
    alive = np.ones(scenarios)
    for months, year, stretch in runs:
        stays, paid_in, paid_out = staying[stretch], credited[year], payments[year]
        for _ in range(months):
            if month < len(credits):
                credit = credits[month]
                for s in range(scenarios):
                    alive[s] *= stays[s]
                    paid_in[s] += alive[s] * credit
            else:
                for s in range(scenarios):
                    paid_out[s] += alive[s]
                    alive[s] *= stays[s]
            month += 1
    return credited, payments


@in_place
def _pay(
    balance: Floats, alive: Floats, pension: Floats, last: Floats, payment: int, grows: Floats, out: Floats
) -> None:
    for s in range(len(balance)):
        paid = balance[s] if payment >= last[s] else pension[s]
        out[s] += alive[s] * paid
        balance[s] = max(balance[s] - paid, 0.0) * grows[s]


@in_place
def _bequeath(balance: Floats, alive: Floats, lives: Floats, share: float, out: Floats, to_heirs: Floats) -> None:
    for s in range(len(balance)):
        left = alive[s] * (1 - lives[s]) * share * balance[s]
        out[s] += left
        to_heirs[s] += left
        alive[s] *= lives[s]


@compiled
def roll_forward(
    runs: Ints,
    credits: Floats,
    wage_level: Floats,
    pensions: Floats,
    last_pension: Floats,
    booking: Floats,
    earning: Floats,
    staying: Floats,
    opening: Floats,
    inherited: Floats,
    stops: int,
    fate: Floats,
    flows_only: bool,
) -> tuple[Floats, Floats]:
    """By (item, year, scenario): a living member's two balances on 1 January, then the yuan in, out, and out to
    heirs alone. Also the present value of what goes out less what comes in.

    `pensions` is by year, and `last_pension` counts the payment that closes the account. `opening` is by ledger, and
    `inherited` is before and after retirement. Flows are weighted by survival if `fate` is empty; otherwise the member
    dies in the month in which the share surviving falls to it.
    """
    scenarios = booking.shape[1]
    out, cost = np.zeros((5, runs[-1, 1] + 1, scenarios)), np.zeros(scenarios)
    booked, funded, alive = np.full(scenarios, opening[BOOKED]), np.full(scenarios, opening[FUNDED]), np.ones(scenarios)
    estate, surviving, discount = funded if stops == FUNDED else booked, np.ones(scenarios), np.ones(scenarios)
    paid, lives, discounts, month, this_year = np.zeros(scenarios), np.empty(scenarios), np.empty(scenarios), 0, -1
    for months, year, stretch in runs:
        for s in range(scenarios):
            lives[s], discounts[s] = staying[stretch, s] if stretch >= 0 else 0.0, 1 / earning[year, s]
        if year != this_year:
            this_year = year
            for s in range(scenarios):
                out[BOOKED, year, s], out[FUNDED, year, s] = booked[s], funded[s]
        books, earns, level, pension = booking[year], earning[year], wage_level[year], pensions[year]
        stays, paid_in, paid_out, to_heirs = staying[stretch], out[2, year], out[3, year], out[4, year]
        for _ in range(months):
            payment = month - len(credits)
            credit, share = (credits[month], inherited[0]) if payment < 0 else (0.0, inherited[1])
            if len(fate) and stretch >= 0:
                for s in range(scenarios):
                    surviving[s] *= stays[s]
                    lives[s] = surviving[s] > fate[s]
            if flows_only and payment >= 0:
                _pay(estate, alive, pension, last_pension, payment, earns if stops == FUNDED else books, paid_out)
                _bequeath(estate, alive, lives, share, paid_out, to_heirs)
                month += 1
                continue
            if payment >= 0:
                for s in range(scenarios):
                    paid[s] = estate[s] if payment >= last_pension[s] else pension[s]
                for s in range(scenarios):
                    booked[s] = 0.0 if payment >= last_pension[s] else max(booked[s] - pension[s], 0.0)
                    funded[s] = 0.0 if payment >= last_pension[s] else max(funded[s] - pension[s], 0.0)
            for s in range(scenarios):
                booked[s] *= books[s]
                funded[s] *= earns[s]
            for s in range(scenarios):
                left = (1 - lives[s]) * share * estate[s]
                paid_out[s] += alive[s] * (paid[s] + left)
                to_heirs[s] += alive[s] * left
                cost[s] += alive[s] * discount[s] * (paid[s] + left * discounts[s])
            for s in range(scenarios):
                alive[s] *= lives[s]
                discount[s] *= discounts[s]
            if credit:
                for s in range(scenarios):
                    booked[s] += credit * level[s]
                    funded[s] += credit * level[s]
                for s in range(scenarios):
                    paid_in[s] += alive[s] * credit * level[s]
                    cost[s] -= alive[s] * credit * level[s] * discount[s]
            month += 1
    return out, cost


@compiled
def product_of_powers(rows: Floats, powers: Ints) -> Floats:
    product = np.ones(rows.shape[1])
    for place in range(len(rows)):
        for _ in range(powers[place]):
            for s in range(len(product)):
                product[s] *= rows[place, s]
    return product
