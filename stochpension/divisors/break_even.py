"""The returns at which a divisor breaks even."""

from dataclasses import replace
from functools import partial

import numpy as np

from stochpension.account.calculator.annuities import annuity_certain, break_even_rate
from stochpension.account.calculator.ledgers import calculate
from stochpension.account.calculator.pricing import months_to_live
from stochpension.account.draws import Account
from stochpension.account.model import Accounts
from stochpension.divisors.summary import BreakEven
from stochpension.scenarios.seeds import blocks
from stochpension.study.schema import Simulation


def break_even_returns(accounts: Accounts, simulation: Simulation, own: list[float]) -> list[BreakEven]:
    drawn = [accounts.generator.draw(block) for block in blocks(simulation)]
    central, results = accounts.generator.central(), []
    for plan, own_divisor in zip(accounts.plans, own, strict=True):
        divisor = accounts.study.compare.break_even_divisor or own_divisor
        ages, years, months = plan.retiree.diagonal()
        by_expectancy = None
        if not plan.is_retired:
            term = months_to_live(months, central.force(plan.retiree.sex, plan.retiree.area, ages, years)).item()
            by_expectancy = break_even_rate(partial(_certain, term), divisor)
        by_gap = None
        # An account that pays only what it holds, or is credited what is earned, gains nothing from a higher return.
        if accounts.study.account.stops_when_empty != "funded" and accounts.study.economy.booking.spread is None:
            by_block = [Account(accounts.settings, plan, scenarios) for scenarios in drawn]
            by_gap = break_even_rate(partial(_paid_out_over_paid_in, by_block, divisor), 0.0, tolerance=1e-5)
        results.append(BreakEven(divisor=divisor, life_expectancy=by_expectancy, gap=by_gap))
    return results


def _certain(term: float, rate: float) -> float:
    return float(annuity_certain(term, rate))


def _paid_out_over_paid_in(by_block: list[Account], divisor: float, rate: float) -> float:
    """As a logarithm, which is nearly a line in the rate."""
    paid_in = gap = 0.0
    for account in by_block:
        rates = replace(account.rates, fund_return=np.full_like(account.rates.fund_return, rate))
        terms = account.plan.terms
        outcome = calculate(terms, rates, account.survival, np.array([[divisor]]), account.pension_level)
        paid_in += float(outcome.contributions.sum()) + terms.opening.funded * rates.scenarios
        gap += float(outcome.gap["total"].sum())
    return float(np.log(max(paid_in + gap, 1e-300) / paid_in)) if paid_in else np.inf
