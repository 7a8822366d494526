"""The divisor that a study's rule gives a new pensioner, in each scenario."""

from dataclasses import dataclass, replace

import numpy as np

from stochpension.account.calculator.annuities import annuity_certain
from stochpension.account.calculator.pricing import priced_divisor
from stochpension.account.calculator.terms import diagonal
from stochpension.errors import InputError
from stochpension.mortality.resolve import SEXES
from stochpension.numerics.arrays import Floats, Ints
from stochpension.scenarios.generator import Scenarios
from stochpension.study.rules import DivisorRule


@dataclass(frozen=True)
class Retiree:
    sex: str
    area: str
    born: int
    retirement: int

    def diagonal(self) -> tuple[Ints, Ints, Ints]:
        return diagonal(self.born, self.retirement + 1)


@dataclass(frozen=True)
class DivisorSettings:
    """A study's `[account.divisor]`. Each rule reads only its own keys."""

    rule: str
    interest: float
    months: float = 0.0
    limit_age: int = 100
    table: str = "cohort"
    unisex: bool = True
    reset_every: int = 0  # years; 0 keeps today's table
    multiplier: float = 1.0
    increase: float = 0.0  # that the account is expected to bear each year

    @classmethod
    def of(cls, rule: DivisorRule, long_run_return: float, increase: float) -> "DivisorSettings":
        return replace(cls(rule.rule, long_run_return, increase=increase), **rule.model_dump(exclude_none=True))

    @property
    def net_interest(self) -> float:
        return (self.interest - self.increase) / (1 + self.increase)


def rule_divisor(rule: DivisorSettings, retiree: Retiree, scenarios: Scenarios, foresight: bool = False) -> Floats:
    """(scenarios,), or (1,) where all agree. With `foresight`, priced on the mortality that really follows."""
    if rule.rule == "fixed":
        return np.array([rule.months])
    if rule.rule == "limit_age":
        months_left = retiree.born + 12 * rule.limit_age - retiree.retirement
        if months_left <= 0:
            raise InputError(f"account.divisor.limit_age: {rule.limit_age} is not above the retirement age.")
        return annuity_certain([months_left], rule.net_interest)
    ages, years, months = retiree.diagonal()
    start_year = scenarios.rates.first_year
    table_year = start_year
    if rule.reset_every:
        table_year += max(retiree.retirement // 12 - start_year, 0) // rule.reset_every * rule.reset_every
    if rule.table == "period":
        years = np.full_like(years, max(table_year, retiree.retirement // 12) if foresight else table_year)
    known_to = table_year - 1 if rule.reset_every else None
    forces = [
        scenarios.force(sex, retiree.area, ages, years)
        if foresight
        else scenarios.expected_force(sex, retiree.area, ages, years, known_to)
        for sex in (SEXES if rule.unisex and scenarios.model.has("unisex") else (retiree.sex,))
    ]
    return priced_divisor(rule.rule, months, forces, rule.net_interest)
