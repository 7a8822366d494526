"""Life expectancy from census counts, with deaths spread evenly over each age (Wang and Xue's equations 4-10)."""

import numpy as np

from stochpension.errors import InputError, located
from stochpension.mortality.lifetable import life_table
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
    central = data.rates[:-1, 0]
    dying = 2 * central / (2 + central)
    alive = life_table(data.ages, np.append(-np.log1p(-dying), np.inf)).lx.to_numpy()
    # Those who die live half of their last year, which is a little more than under a constant force.
    years: Floats = np.cumsum(alive[::-1])[::-1] / alive - 0.5
    return years
