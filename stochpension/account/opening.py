"""An account at the valuation date: as the study gives it, or replayed through history by the calculator."""

from dataclasses import dataclass

import numpy as np

from stochpension.account.calculator.ledgers import Outcome, calculate, yearly_ledgers
from stochpension.account.calculator.terms import Opening, Survival, Terms
from stochpension.economy.past import Past
from stochpension.economy.rates import Rates
from stochpension.errors import InputError
from stochpension.study.members import Member


@dataclass(frozen=True)
class Replayed:
    opening: Opening
    depleted_at: dict[str, float]  # the age at which each ledger that is already empty ran dry


def replay(terms: Terms, divisor: float, valuation: int, past: Past, booking: str) -> Replayed:
    """Run `terms`, which start in the past, up to the valuation month. `booking` names the series credited."""
    known = range(terms.start // 12, valuation // 12)

    def series(variable: str) -> np.ndarray:
        # Later years are padding: nothing after the valuation date is read.
        return np.pad(past.over(variable, known), (0, terms.last_month // 12 - known[-1]))[:, None]

    rates = Rates(known[0], *(series(name) for name in ("inflation", "wage_growth", "return", booking, "deposit")))
    survival = Survival.certain(terms.last_month + 1 - terms.start)
    outcome = calculate(terms, rates, survival, np.array([[divisor]]))
    booked, funded = (
        path.item(len(known)) for path in yearly_ledgers(terms, rates, survival, outcome).balances.values()
    )
    if terms.retirement + 1 >= valuation:
        return Replayed(Opening(booked, funded), {})
    fair_pension = outcome.ledgers["funded"].balance.item() / divisor
    opening = Opening(booked, funded, outcome.pension.item(), fair_pension)
    return Replayed(opening, _depleted_before(terms, outcome, valuation))


def stated_opening(
    member: Member, pension: float | None, retirement: int, divisor: float, valuation: int, past: Past
) -> Opening:
    """With no `funded_balance`, the fund is taken to hold the booked balance: past spreads are not counted."""
    assert member.balance is not None
    funded = member.balance if member.funded_balance is None else member.funded_balance
    if pension is None or funded in (0, member.balance):
        return Opening(member.balance, funded, pension, pension)
    at_retirement = funded
    for month in range(valuation - 1, retirement, -1):
        at_retirement = at_retirement / (1 + past.at("return", month // 12)) ** (1 / 12) + pension
    return Opening(member.balance, funded, pension, at_retirement / divisor)


def implied_pension(
    balance: float, retirement: int, born: int, divisor: float, valuation: int, past: Past, booking: str
) -> float:
    """The pension that leaves this booked balance at the valuation date."""
    one_yuan = Terms(retirement + 1, born, retirement, np.zeros(0), Opening(1.0, 1.0))
    left = replay(one_yuan, divisor, valuation, past, booking).opening.booked
    if balance == 0 or left == 0:
        raise InputError("the pension cannot be worked out for an account that should be empty by now. Give 'pension'.")
    return balance / left / divisor


def _depleted_before(terms: Terms, outcome: Outcome, valuation: int) -> dict[str, float]:
    return {
        name: terms.age_at_payment(ledger.months_payable).item()
        for name, ledger in outcome.ledgers.items()
        if terms.first_payment + ledger.months_payable.item() < valuation
    }
