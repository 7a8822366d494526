"""One member under fixed rates and a known lifetime: the calculator with one constant scenario."""

from dataclasses import dataclass

import numpy as np

from stochpension.account.calculator.annuities import whole_months_payable
from stochpension.account.calculator.ledgers import calculate
from stochpension.account.calculator.terms import Survival, Terms
from stochpension.economy.rates import Rates


@dataclass(frozen=True)
class FixedAccount:
    """Yuan. Balances are at retirement, and the gap is valued at the start of the terms."""

    divisor: float
    booked_balance: float
    funded_balance: float
    pension: float
    booked_months_payable: int | None
    funded_months_payable: int | None
    gap: dict[str, float]


def fixed_account(
    terms: Terms, divisor: float, months_paid: int, *, wage_growth: float, booking: float, fund_return: float
) -> FixedAccount:
    """The member dies in the month of the last of `months_paid` pensions."""
    years = range(terms.start // 12, (terms.retirement + months_paid) // 12 + 1)
    rates = Rates.constant(years, wage_growth=wage_growth, booking=booking, fund_return=fund_return)
    outcome = calculate(terms, rates, Survival.certain(len(terms.credits) + months_paid), np.array([[divisor]]))
    booked, funded = (ledger.balance.item() for ledger in outcome.ledgers.values())
    return FixedAccount(
        divisor,
        booked,
        funded,
        outcome.pension.item(),
        # In closed form, because a ledger may outlast any lifetime and still run dry.
        whole_months_payable(divisor, booking),
        whole_months_payable(divisor * funded / booked, fund_return),
        {part: value.item() for part, value in outcome.gap.items()},
    )
