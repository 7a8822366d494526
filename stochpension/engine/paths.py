"""Whole paths by year, for fan charts."""

import numpy as np

from stochpension.account.calculator.ledgers import yearly_ledgers
from stochpension.engine.accounts import Account
from stochpension.engine.blocks import Draws
from stochpension.engine.model import Model
from stochpension.mortality.lifetable import life_expectancies
from stochpension.numerics.arrays import Floats
from stochpension.numerics.months import LIMIT_AGE
from stochpension.scenarios.generator import Scenarios
from stochpension.scenarios.seeds import Block


def path_block(model: Model, block: Block) -> Draws:
    """Arrays of (years or ages, scenarios), named `<group>.<name>`."""
    scenarios = model.generator.draw(block)
    paths = {f"drivers.{name}": rates for name, rates in scenarios.rates.by_variable().items()}
    for sex in model.generator.mortality.sexes:
        years = expectancy_years(model)
        paths[f"life_expectancy.{sex}"] = np.array([period_expectancy(scenarios, sex, year) for year in years])
    for place, plan in enumerate(model.plans):
        paths |= {
            f"member_{place}.{name}": values for name, values in _member_paths(Account(model, plan, scenarios)).items()
        }
    return paths


def expectancy_years(model: Model) -> range:
    """Every fifth year from the projection's start, since each takes a whole life table."""
    projection, years = model.generator.mortality.projection, model.generator.years
    first = min(projection.jump_off_year, years[0]) if not projection.is_static else years[0]
    return range(first, min(years[-1], years[0] + 55) + 1, 5)


def period_expectancy(scenarios: Scenarios, sex: str, year: int) -> Floats:
    """Remaining years at 60, or at the table's first age if that is later, before any urban ratio."""
    ages = np.arange(scenarios.model.expectancy_age, LIMIT_AGE)
    force = scenarios.force(sex, "national", ages, np.full(len(ages), year))
    force[-1] = np.inf
    expectancy: Floats = life_expectancies(force)[0]
    return expectancy


def _member_paths(account: Account) -> Draws:
    """Balances each 1 January in start-year prices; survival each twelve months from the first payment."""
    terms, rates = account.plan.terms, account.rates
    ledgers = yearly_ledgers(
        terms, rates, account.survival, account.value(account.own_divisor()), account.pension_level
    )
    paths = {name: path / rates.price_level[: len(path)] for name, path in ledgers.balances.items()}
    alive = account.survival.alive(len(terms.credits))[::12]
    return paths | {"alive": np.broadcast_to(alive, (len(alive), rates.scenarios)).copy()}
