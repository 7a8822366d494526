"""The members' accounts in one block of scenarios."""

import numpy as np

from stochpension.account.calculator import Outcome, calculate
from stochpension.account.terms import Survival
from stochpension.arrays import Floats
from stochpension.engine.blocks import Draws
from stochpension.engine.members import Plan
from stochpension.engine.model import Model
from stochpension.scenarios.generator import Scenarios
from stochpension.scenarios.seeds import Block


def survival_of(plan: Plan, scenarios: Scenarios) -> Survival:
    ages, years, months = plan.terms.diagonal()
    return Survival.from_force(months, scenarios.force(plan.sex, plan.area, ages, years))


def value_member(plan: Plan, scenarios: Scenarios, divisors: Floats | None = None) -> Outcome:
    """`divisors` is (divisors, scenarios or 1), and defaults to the member's own."""
    divisors = np.array([[plan.divisor]]) if divisors is None else divisors
    return calculate(plan.terms, scenarios.rates, survival_of(plan, scenarios), divisors)


def member_draws(plan: Plan, scenarios: Scenarios, divisors: Floats | None = None) -> Draws:
    """A member's quantities under their names in `summary.json`, each (divisors, scenarios)."""
    outcome, terms, rates = value_member(plan, scenarios, divisors), plan.terms, scenarios.rates
    final_wage = plan.final_wage or plan.wage * rates.wage_level[terms.retirement // 12 - rates.first_year]
    draws = {
        "pension": outcome.pension,
        "real_pension": outcome.pension / rates.price_level[terms.first_payment // 12 - rates.first_year],
        "replacement_rate": outcome.pension / final_wage,
        "paid_in": outcome.contributions + terms.opening.funded,
        **{f"gap.{part}": value for part, value in outcome.gap.items()},
    }
    for name, ledger in outcome.ledgers.items():
        draws[f"balance.{name}"] = ledger.balance
        draws[f"depletion_probability.{name}"] = ledger.depletion_probability
        draws[f"never_depleted.{name}"] = ledger.never_depleted
        draws[f"depletion_age.{name}"] = plan.depleted_at.get(name, terms.age_at_payment(ledger.months_payable))
    return {name: np.broadcast_to(values, outcome.pension.shape) for name, values in draws.items()}


def account_block(model: Model, block: Block) -> Draws:
    """Each quantity as (members, scenarios)."""
    scenarios = model.generator.draw(block)
    members = [member_draws(plan, scenarios) for plan in model.plans]
    return {name: np.concatenate([member[name] for member in members]) for name in members[0]}
