"""The ledgers, their depletion, and the gap with its parts."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from stochpension.account.calculator import kernels
from stochpension.account.calculator.terms import Holders, Survival, Terms
from stochpension.economy.rates import Rates
from stochpension.numerics.arrays import Flags, Floats, Ints

LEDGERS = ("booked", "funded")
GAP_PARTS = ("natural", "benefit", "bequest", "indexation")
_UNCOVERED = "the rates, survival and credits must cover the member's life"
_STOPS = {None: kernels.NEVER_STOPS, "booked": kernels.BOOKED, "funded": kernels.FUNDED}


@dataclass(frozen=True)
class Ledger:
    """`balance` is (scenarios,), in yuan at the first payment. The rest are (divisors, scenarios)."""

    balance: Floats
    months_payable: Floats  # whole pensions; all of them, if it is never depleted
    never_depleted: Flags
    depletion_probability: Floats  # given alive at the first payment


@dataclass(frozen=True)
class Outcome:
    """Arrays are (divisors, scenarios), in yuan. All but `pension` are present values at the valuation date."""

    ledgers: dict[str, Ledger]
    pension: Floats  # the first monthly payment
    contributions: Floats  # (scenarios,)
    pensions: Floats
    bequests: Floats
    gap: dict[str, Floats]  # the parts, and their total

    def first(self) -> "Outcome":
        """Under the first divisor alone."""
        ledgers = {
            name: Ledger(each.balance, each.months_payable[:1], each.never_depleted[:1], each.depletion_probability[:1])
            for name, each in self.ledgers.items()
        }
        gap = {name: values[:1] for name, values in self.gap.items()}
        return Outcome(ledgers, self.pension[:1], self.contributions, self.pensions[:1], self.bequests[:1], gap)


@dataclass(frozen=True)
class YearlyLedgers:
    """Yuan by (year, scenario), from the first year of the rates."""

    balances: dict[str, Floats]  # a living member's, on 1 January
    paid_in: Floats  # expected contributions
    paid_out: Floats  # expected pensions and bequests
    bequests: Floats  # those alone
    cost: Floats  # (scenarios,): the present value of `paid_out` less `paid_in`


def calculate(
    terms: Terms,
    rates: Rates,
    survival: Survival,
    divisors: Floats,
    pension_level: Floats | None = None,
    holders: Holders | None = None,
) -> Outcome:
    """Value one account.

    `divisors` is (divisors, scenarios or 1). `pension_level` is (years, scenarios): an index that the pension follows
    after its first payment. A retired member's pension is fixed, whatever the divisor.

    With `holders` there is one divisor, and every result has a row for each of them. They share one table of payments.
    """
    scenarios, opening, payout = rates.scenarios, holders or terms.opening, terms.payout
    working, retired = _runs(terms, rates, survival)
    divisors = np.ones_like(divisors) if terms.is_lump_sum else divisors
    staying = _full(survival.staying, scenarios)
    booking, earning = rates.monthly_booking, rates.monthly_return
    paths = (_wage_level(terms, rates), booking, earning, staying)
    if holders is None:
        saved = kernels.accumulate(working, terms.credits, *paths, terms.opening.booked, terms.opening.funded)
    else:
        saved = _saved_by(holders, working, terms.credits, paths)
    booked, funded, weight, contributions, booked_estate = saved
    funded_estate = opening.funded + contributions - weight * funded
    if terms.opening.pension is None:
        pension, fair_pension = booked / divisors, funded / divisors
    else:
        shape = (len(divisors if holders is None else holders.credits), scenarios)
        pension, fair_pension = np.full(shape, opening.pension), np.full(shape, opening.fair_pension)
    paid = kernels.pay_out(
        retired,
        _pension_level(terms, rates, pension_level),
        booking,
        earning,
        staying,
        np.atleast_2d(booked),
        np.atleast_2d(funded),
        pension,
        fair_pension,
        _STOPS[payout.stops_when_empty],
    )

    valued = paid[kernels.NATURAL :]
    valued *= weight
    early_estate = funded_estate if payout.stops_when_empty == "funded" else booked_estate
    bequests = payout.inherited_before_retirement * early_estate
    bequests = bequests + payout.inherited_after_retirement * paid[kernels.ESTATE]
    gap = {
        "natural": paid[kernels.NATURAL],
        "benefit": paid[kernels.BENEFIT],
        "bequest": bequest_gap(bequests, funded_estate, paid[kernels.FAIR_ESTATE]),
        "indexation": paid[kernels.INDEXATION],
        "total": total_gap(paid[kernels.PENSIONS], bequests, contributions + opening.funded),
    }
    payments = retired[:, 0].sum()
    ledgers = {
        name: Ledger(balance, paid[count], paid[count] == payments, paid[alive])
        for name, balance, count, alive in (
            ("booked", booked, kernels.BOOKED_PAID, kernels.BOOKED_ALIVE),
            ("funded", funded, kernels.FUNDED_PAID, kernels.FUNDED_ALIVE),
        )
    }
    return Outcome(ledgers, pension, contributions, paid[kernels.PENSIONS], bequests, gap)


def _saved_by(
    holders: Holders, working: Ints, credits: Floats, paths: tuple[Floats, Floats, Floats, Floats]
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """As `accumulate`, which is linear in the credits and the opening balances."""
    booked, funded, weight, contributions, estate = kernels.accumulate(working, credits, *paths, 0.0, 0.0)
    booked_growth, funded_growth, _, _, estate_of_one = kernels.accumulate(working, 0 * credits, *paths, 1.0, 1.0)
    return (
        holders.credits * booked + holders.booked * booked_growth,
        holders.credits * funded + holders.funded * funded_growth,
        weight,
        holders.credits * contributions,
        holders.credits * estate + holders.booked * estate_of_one,
    )


def share_from_before(terms: Terms, rates: Rates, survival: Survival, month: int) -> Floats:
    """The part of the booked balance at retirement that was paid in before that month, (scenarios,)."""
    working, staying = _runs(terms, rates, survival)[0], _full(survival.staying, rates.scenarios)
    paths = (_wage_level(terms, rates), rates.monthly_booking, rates.monthly_return, staying, terms.opening.booked, 0.0)
    earlier = terms.credits * (terms.start + np.arange(len(terms.credits)) < month)
    part, whole = (kernels.accumulate(working, credits, *paths)[0] for credits in (earlier, terms.credits))
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)


def bequest_gap(bequests: Floats, fair_before_retirement: Floats, fair_after_retirement: Floats) -> Floats:
    """遗产差: what heirs get, less what the fair ledger would leave them."""
    return bequests - fair_before_retirement - fair_after_retirement


def total_gap(pensions: Floats, bequests: Floats, paid_in: Floats) -> Floats:
    return pensions + bequests - paid_in


def yearly_ledgers(
    terms: Terms,
    rates: Rates,
    survival: Survival,
    outcome: Outcome,
    pension_level: Floats | None = None,
    fate: Floats | None = None,
    flows_only: bool = False,
) -> YearlyLedgers:
    """The account year by year, under the outcome's first divisor.

    With a `fate` (scenarios,), the flows are those of one life, which ends when the share surviving falls to it.
    With `flows_only`, the balances and the cost are not worked out.
    """
    payout, stops = terms.payout, terms.payout.stops_when_empty
    (booked, funded, paid_in, paid_out, bequests), cost = kernels.roll_forward(
        np.concatenate(_runs(terms, rates, survival)),
        terms.credits,
        _wage_level(terms, rates),
        outcome.pension[0] * _pension_level(terms, rates, pension_level),
        outcome.ledgers[stops].months_payable[0] if stops else np.full(rates.scenarios, np.inf),
        rates.monthly_booking,
        rates.monthly_return,
        _full(survival.staying, rates.scenarios),
        np.array([terms.opening.booked, terms.opening.funded], dtype=np.float64),
        np.array([payout.inherited_before_retirement, payout.inherited_after_retirement], dtype=np.float64),
        _STOPS[stops],
        np.zeros(0) if fate is None else np.ascontiguousarray(fate),
        flows_only,
    )
    return YearlyLedgers({"booked": booked, "funded": funded}, paid_in, paid_out, bequests, cost)


def yearly_flows(terms: Terms, rates: Rates, survival: Survival, pensions: Floats) -> tuple[Floats, Floats]:
    """Each year's expected yuan in and out, with no ledger between. `pensions` is (years, scenarios), a month."""
    runs, staying = np.concatenate(_runs(terms, rates, survival)), _full(survival.staying, rates.scenarios)
    credited, payments = kernels.expected_months(runs, terms.credits, staying)
    return credited * _wage_level(terms, rates)[: len(credited)], payments * pensions[: len(payments)]


def _runs(terms: Terms, rates: Rates, survival: Survival) -> tuple[Ints, Ints]:
    """The working and the retired months, cut wherever a rate changes."""
    working, lived = terms.first_payment - terms.start, survival.months.astype(np.int64)
    runs = _cut(terms.start - 12 * rates.first_year, working, lived.tobytes())
    # The compiled code checks no bounds.
    if terms.start < 12 * rates.first_year or runs[1][-1, 1] >= len(rates.booking) or len(terms.credits) != working:
        raise ValueError(_UNCOVERED)
    return runs


@lru_cache(maxsize=4096)
def _cut(first_month: int, working: int, months_lived: bytes) -> tuple[Ints, Ints]:
    lived = np.frombuffer(months_lived, np.int64)
    stretches = np.repeat(np.arange(len(lived)), lived)
    stretches[-1] = -1
    if working >= len(stretches):
        raise ValueError(_UNCOVERED)
    years = (first_month + np.arange(len(stretches))) // 12
    changes = (np.diff(years, prepend=years[0] - 1) != 0) | (np.diff(stretches, prepend=-2) != 0)
    changes[working] = True
    starts = np.flatnonzero(changes)
    runs = np.stack([np.diff(starts, append=len(years)), years[starts], stretches[starts]], axis=1)
    return runs[starts < working], runs[starts >= working]


def _wage_level(terms: Terms, rates: Rates) -> Floats:
    return rates.wage_level if terms.wage_linked else np.ones_like(rates.wage_level)


def _pension_level(terms: Terms, rates: Rates, index: Floats | None) -> Floats:
    if index is None:
        return np.ones(rates.booking.shape)
    return _full(index / index[terms.first_payment // 12 - rates.first_year], rates.scenarios)


def _full(values: Floats, scenarios: int) -> Floats:
    if values.shape[1] == scenarios:
        return np.ascontiguousarray(values)
    return np.broadcast_to(values, (len(values), scenarios)).copy()
