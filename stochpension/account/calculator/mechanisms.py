"""The formulas of the automatic rules. Death rates are (ages, scenarios), a year, from the formula's first age."""

import numpy as np

from stochpension.numerics.arrays import Floats

FINNISH_AGES, FINNISH_INTEREST = range(62, 101), 0.02
SWEDISH_INTEREST = 0.016
BRAKE_SHARE = 1 / 3  # of the shortfall, each year
LONGEVITY_SLIDE = 0.003  # Japan's fixed allowance for longer lives
YEARS_BACK = range(6, 1, -1)  # a year's rules rest on these earlier years' statistics


def finnish_annuity(death_rates: Floats) -> Floats:
    """The value of 1 a year from 62, paid at mid-year. The coefficient is the base year's over the year's."""
    alive = _survivors(death_rates[: len(FINNISH_AGES)])
    discount = (1 + FINNISH_INTEREST) ** -(np.arange(len(alive) - 1) + 0.5)
    value: Floats = np.tensordot(discount, (alive[:-1] + alive[1:]) / 2, 1)
    return value


def swedish_divisor(death_rates: Floats, interest: float) -> Floats:
    """In months: the value of 1 at each month's start, with deaths spread evenly over each year of age."""
    alive, part = _survivors(death_rates), np.arange(12) / 12
    within, yearly = (1 + interest) ** -part, (1 + interest) ** -np.arange(len(alive) - 1)
    value: Floats = np.tensordot(yearly, (within @ (1 - part)) * alive[:-1] + (within @ part) * alive[1:], 1)
    return value


def life_expectancy(death_rates: Floats) -> Floats:
    expectancy: Floats = _survivors(death_rates).sum(axis=0) - 0.5
    return expectancy


def slide(contributors_then: Floats, contributors_now: Floats, years: int) -> Floats:
    """What comes off an increase: the yearly fall in contributors and the allowance, if together they are positive."""
    deduction: Floats = np.maximum(1 - (contributors_now / contributors_then) ** (1 / years) + LONGEVITY_SLIDE, 0)
    return deduction


def balance_ratio(contribution_asset: Floats, reserve: Floats, liability: Floats) -> Floats:
    return (contribution_asset + reserve) / liability


def braked_level(level: Floats, ratio: Floats, largest_cut: float) -> Floats:
    """The next year's index of accounts and pensions, against what it would be without the brake."""
    return np.minimum(level * np.maximum(1 + (ratio - 1) * BRAKE_SHARE, 1 - largest_cut), 1.0)


def _survivors(death_rates: Floats) -> Floats:
    """At each exact age. Nobody outlives the last."""
    rates = np.minimum(death_rates[:-1], 2.0)
    alive = np.cumprod(1 - rates / (1 + rates / 2), axis=0)
    return np.concatenate([np.ones_like(death_rates[:1]), alive, np.zeros_like(death_rates[:1])])
