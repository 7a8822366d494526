"""Period and cohort life tables from data. Each comes with a note on how it was made."""

import numpy as np
import pandas as pd

from stochpension.errors import InputError, located
from stochpension.mortality.building import build
from stochpension.mortality.lifetable import CLOSING_AGE, kannisto_closure, life_table
from stochpension.readers.mortality import MortalityData
from stochpension.study.mortality import Mortality

_METHOD = "The force of mortality is constant within each age, and the last age is open."


def period_table(data: MortalityData, close: bool = False) -> tuple[pd.DataFrame, str]:
    if len(data.years) > 1:
        raise InputError(f"{data.source}: it has the years {data.years[0]}-{data.years[-1]}. Choose one with --year.")
    data.require(~np.isnan(data.rates), "has no rate", "Give every single age, or choose others with --ages.")
    ages, force = data.ages, data.rates[:, 0]
    with located(data.source):
        if not close:
            return life_table(ages, force), _METHOD
        return life_table(
            *kannisto_closure(ages[:-1], force[:-1])
        ), f"{_METHOD} From {ages[-1]} it is a Kannisto curve."


def cohort_table(data: MortalityData, born: int) -> tuple[pd.DataFrame, str]:
    """Age x is read in the year born + x. Cells beyond the data are Lee-Carter's central projection."""
    projection = build(Mortality(model="lc", jump_off="smoothed"), {"cohort": data}).projection
    ages = np.arange(max(data.ages[0], data.years[0] - born), CLOSING_AGE + 1)
    if not len(ages) or born > data.years[-1] + 100:
        raise InputError(f"--cohort: those born in {born} are too far from the years {data.years[0]}-{data.years[-1]}.")
    paths = projection.central(born + CLOSING_AGE)
    force = paths.force("cohort", ages, born + ages)[:, 0]
    inside = np.flatnonzero((ages <= data.ages[-1]) & (born + ages <= data.years[-1]))
    observed = data.rates[ages[inside] - data.ages[0], born + ages[inside] - data.years[0]]
    force[inside] = np.where(np.isnan(observed), force[inside], observed)
    count = np.count_nonzero(~np.isnan(observed))
    return life_table(ages, force), f"{_METHOD} {count} ages are observed; the rest are Lee-Carter's central values."
