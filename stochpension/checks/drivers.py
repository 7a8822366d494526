"""The scenarios' rates and life expectancy by year, with the history that they continue and the mortality fit."""

from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from stochpension.account.job import Job, Part
from stochpension.account.model import Accounts
from stochpension.account.variants import Variants
from stochpension.checks.implied import implied
from stochpension.economy.past import past_before
from stochpension.engine.blocks import Draws, Runner, prefixed, within
from stochpension.mortality.fitting import MortalityFit
from stochpension.mortality.lifetable import life_expectancies
from stochpension.mortality.resolve import MortalityModel
from stochpension.numerics.arrays import Floats
from stochpension.numerics.caching import PATHS
from stochpension.numerics.months import LIMIT_AGE
from stochpension.risk.fans import FAN_SCENARIOS, fan, yearly_fan
from stochpension.scenarios.generator import Generator, Scenarios
from stochpension.scenarios.seeds import Block
from stochpension.study.schema import Simulation

FIRST_HISTORY_YEAR = 1998
_FIRST_PUBLISHED = {"booking": 2016, "return": 2011}  # earlier values are stand-ins


def prepare_drivers(accounts: Accounts, _: Variants) -> Job:
    return Job(lambda _, runner: _simulate(accounts.generator, accounts.study.simulation, runner))


def _simulate(generator: Generator, simulation: Simulation, runner: Runner) -> Part:
    sample, mortality = simulation.at_most(FAN_SCENARIOS), generator.mortality
    paths = runner.collect("Drivers", partial(_path_block, generator), sample)
    drivers = {name: yearly_fan(path, sample) for name, path in within(paths, "rate").items()}
    for sex, expectancy in within(paths, "expectancy").items():
        drivers[f"life_expectancy_{sex}"] = fan(expectancy, sample.interval, year=list(expectancy_years(generator)))
    attributes = {"scenarios": sample.scenarios, "expectancy_age": mortality.expectancy_age}
    groups = {
        "drivers": xr.merge([drivers], join="outer").assign_attrs(attributes),
        "history": _history(mortality, sample.start_year),
    }
    for fits in list(mortality.built.fits.values())[:1]:  # of the heaviest model
        groups |= {f"fit_{sex}": fit_dataset(fit, fits.common) for sex, fit in fits.by_sex.items()}
    return Part(implied(generator, within(paths, "rate")), groups)


def _path_block(generator: Generator, block: Block) -> Draws:
    scenarios = generator.draw(block)
    years, sexes = expectancy_years(generator), generator.mortality.sexes
    expectancies = PATHS.recall(
        scenarios.mortality_key and (scenarios.mortality_key, years),
        lambda: {sex: np.array([period_expectancy(scenarios, sex, year) for year in years]) for sex in sexes},
        lambda found: sum(each.nbytes for each in found.values()),
    )
    return prefixed("rate", scenarios.rates.by_variable()) | prefixed("expectancy", expectancies)


def expectancy_years(generator: Generator) -> range:
    """Every fifth year from the projection's start, since each takes a whole life table."""
    projection, years = generator.mortality.projection, generator.years
    first = min(projection.jump_off_year, years[0]) if not projection.is_static else years[0]
    return range(first, min(years[-1], years[0] + 55) + 1, 5)


def period_expectancy(scenarios: Scenarios, sex: str, year: int) -> Floats:
    """Remaining years at 60, or at the table's first age if that is later, before any urban ratio."""
    ages = np.arange(scenarios.model.expectancy_age, LIMIT_AGE)
    force = scenarios.force(sex, "national", ages, np.full(len(ages), year))
    force[-1] = np.inf
    expectancy: Floats = life_expectancies(force)[0]
    return expectancy


def _history(mortality: MortalityModel, start_year: int) -> xr.Dataset:
    series = {
        name: {year: values[year] for year in range(_FIRST_PUBLISHED.get(name, FIRST_HISTORY_YEAR), start_year)}
        for name, values in past_before(start_year).series.items()
    }
    for sex in mortality.sexes:
        data = mortality.data.population(sex, mortality.settings.area)
        rates = data.rates[data.ages >= mortality.expectancy_age]
        if len(data.years) > 1 and data.ages[-1] >= 95:  # with fewer ages, life expectancy needs a model
            usable = ~np.isnan(rates).any(axis=0) & (rates[-1] > 0)
            expectancies = life_expectancies(rates[:, usable])[0]
            series[f"life_expectancy_{sex}"] = dict(zip(data.years[usable].tolist(), expectancies, strict=True))
    arrays = {name: xr.DataArray(list(values.values()), {"year": list(values)}) for name, values in series.items()}
    return xr.merge([{name: values for name, values in arrays.items() if values.size}], join="outer")


def fit_dataset(fit: MortalityFit, common: MortalityFit | None = None) -> xr.Dataset:
    """A fit's parameters and residuals, for charts. A `common` trend comes first among the indices."""
    terms = [each.estimates for each in (common, fit) if each]
    if fit.model == "ap":  # its loadings then sum to 1 like the common trend's, and the two share an axis
        count = len(fit.data.ages)
        terms[-1] = replace(terms[-1], bx=terms[-1].bx / count, kt=terms[-1].kt * count)
    ages, years, estimates = fit.data.ages, fit.data.years, fit.estimates
    arrays = {
        "ax": xr.DataArray(estimates.ax, {"age": ages}),
        "bx": xr.DataArray(np.hstack([term.bx for term in terms]), dims=("age", "term")),
        "kt": xr.DataArray(np.vstack([term.kt for term in terms]), dims=("term", "year")),
        "residual": xr.DataArray(np.where(fit.cells.weight > 0, fit.residuals(), np.nan), {"age": ages, "year": years}),
    }
    if estimates.gc is not None:
        arrays["gc"] = xr.DataArray(estimates.gc, {"cohort": years[0] - ages[-1] + np.arange(len(estimates.gc))})
    return xr.Dataset(arrays)
