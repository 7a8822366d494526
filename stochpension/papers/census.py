"""Life expectancy from census counts, with deaths spread evenly over each age (Wang and Xue's equations 4-10)."""

import numpy as np

from stochpension.account.calculator.mechanisms import life_expectancy
from stochpension.errors import InputError, located
from stochpension.numerics.arrays import Floats
from stochpension.readers.mortality import MortalityFile

LAST_AGE = 100  # the censuses' open age group, in which the papers let everyone die


def needs_census(area: str, year: int) -> str:
    return f"It needs the {year} census's {area} deaths and population by age. Pass them with --census FILE."


def expectancies(census: MortalityFile, sex: str, area: str, year: int) -> Floats:
    """Remaining years of life, (ages from 0,)."""
    with located(f"--census, for {area} ages 0-{LAST_AGE} in {year}"):
        for key in ("year", "area", "sex"):
            if not census.choices(key):
                raise InputError(f"{census.source}: it has no '{key}' column. Add one.")
        if census.is_abridged:
            raise InputError(f"{census.source}: it has age groups, and the papers use single ages. Give every one.")
        data = census.population(sex, area, (year, year), (0, LAST_AGE))
        closed = data.ages[:, None] < LAST_AGE
        data.require(~closed | ~np.isnan(data.rates), f"has no rate for the sex '{sex}'", "Give every single age.")
        data.require(~closed | (data.rates < 2), "has a death rate of 2 or more", "Check its deaths and exposure.")
    return np.array([life_expectancy(data.rates[age:, 0]) for age in range(len(data.ages))])
