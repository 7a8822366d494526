"""A replacement for the statutory table."""

from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np

from stochpension.account.divisor_rules import DivisorSettings, Retiree, rule_divisor
from stochpension.account.model import Accounts
from stochpension.china import law
from stochpension.divisors.summary import DivisorTable, TableRow
from stochpension.engine.blocks import Draws, Runner
from stochpension.errors import InputError
from stochpension.numerics.caching import SUMMARIES
from stochpension.numerics.months import LIMIT_AGE, month_of
from stochpension.risk.statistics import quantity_rows
from stochpension.scenarios.generator import Generator, Scenarios
from stochpension.scenarios.seeds import Block
from stochpension.study.rules import DivisorRule, PricingRule
from stochpension.study.schema import Simulation

GROUPS = ("male", "female", "unisex")


def replacement_table(accounts: Accounts, simulation: Simulation, runner: Runner) -> DivisorTable:
    """For urban employees who retire at the end of the table's year.

    Each divisor is priced on today's projection. Its `hindsight` is the divisor that each scenario turns out to need.
    """
    year, rule = table_year(accounts), _table_rule(accounts)
    generator = replace(accounts.world.generator, last_year=year + LIMIT_AGE - law.DIVISOR_AGES[0])
    first_age = generator.mortality.first_age
    ages = [age for age in law.DIVISOR_AGES if age >= first_age]
    groups = [group for group in GROUPS if generator.mortality.has(group)]
    key = (generator.mortality.key, repr(rule), year, simulation)
    return SUMMARIES.recall(
        key, partial(_priced_table, rule, year, ages, groups, generator, simulation, runner), lambda _: 1
    )


def _priced_table(
    rule: DivisorSettings,
    year: int,
    ages: list[int],
    groups: list[str],
    generator: Generator,
    simulation: Simulation,
    runner: Runner,
) -> DivisorTable:
    priced = _divisors(rule, year, ages, groups, generator.central(), foresight=False)
    needed = runner.collect("Divisor table", partial(_table_block, rule, year, ages, groups, generator), simulation)
    hindsight = {group: quantity_rows(needed[group], simulation) for group in groups}
    rows = [
        TableRow(
            age=age,
            statutory=law.divisor(12 * age, month_of(year, 12)),
            hindsight={group: hindsight[group][row] for group in groups},
            **{group: priced[group][row].item() for group in groups},
        )
        for row, age in enumerate(ages)
    ]
    table = None if rule.rule == "limit_age" else rule.table
    return DivisorTable(year=year, rule=rule.rule, interest=rule.interest, table=table, rows=rows)


def table_year(accounts: Accounts) -> int:
    start_year = accounts.study.simulation.start_year
    year = accounts.study.compare.table_year or start_year
    if not start_year <= year <= start_year + 100:
        raise InputError(f"compare.table_year: choose a year from {start_year} to {start_year + 100}, not {year}.")
    return year


def _table_rule(accounts: Accounts) -> DivisorSettings:
    rule, chosen = accounts.study.account.divisor, accounts.study.compare.table_rule
    if rule.rule not in get_args(PricingRule) or chosen not in (None, rule.rule):
        rule = DivisorRule(rule=chosen or "life_expectancy", interest=None if rule.rule == "swedish" else rule.interest)
    return DivisorSettings.of(
        rule.but(reset_every=None),
        accounts.generator.long_run_return,
        accounts.settings.divisor.increase,
        accounts.world.start_year,
    )


def _table_block(
    rule: DivisorSettings, year: int, ages: list[int], groups: list[str], generator: Generator, block: Block
) -> Draws:
    return _divisors(rule, year, ages, groups, generator.draw(block), foresight=True)


def _divisors(
    rule: DivisorSettings, year: int, ages: list[int], groups: list[str], scenarios: Scenarios, foresight: bool
) -> Draws:
    """Each group's divisors, (ages, scenarios or 1)."""
    month, divisors = month_of(year, 12), {}
    for group in groups:
        own = replace(rule, unisex=group == "unisex")
        retirees = [Retiree(group, "urban", month - 12 * age, month) for age in ages]
        divisors[group] = np.array([rule_divisor(own, retiree, scenarios, foresight) for retiree in retirees])
    return divisors
