"""Paths reduced to quantiles by year, with the history that they continue."""

from functools import partial

import numpy as np
import xarray as xr

from stochpension.account.calculator.ledgers import LEDGERS
from stochpension.economy.past import past_before
from stochpension.engine.blocks import Runner, fan_sample
from stochpension.engine.model import Model
from stochpension.engine.paths import expectancy_years, path_block
from stochpension.mortality.lifetable import life_expectancies
from stochpension.numerics.arrays import Floats
from stochpension.risk.selection import row_quantiles

EDGES = ["lower", "lower_quartile", "median", "upper_quartile", "upper"]
FIRST_HISTORY_YEAR = 1998
_FIRST_PUBLISHED = {"booking": 2016, "return": 2011}  # earlier values are stand-ins


def fan(paths: Floats, level: float, **coordinate: object) -> xr.DataArray:
    """(steps, scenarios) to (edge, steps). The keyword names the steps and gives their labels."""
    edges = row_quantiles(paths, [(1 - level) / 2, 0.25, 0.5, 0.75, (1 + level) / 2])[3:]
    return xr.DataArray(edges, {"edge": EDGES, **coordinate})


def fan_groups(model: Model, runner: Runner) -> dict[str, xr.Dataset]:
    simulation = fan_sample(model.study.simulation)
    paths = runner.collect("Paths", partial(path_block, model), simulation)

    def by_year(values: Floats) -> xr.DataArray:
        return fan(values, simulation.interval, year=simulation.start_year + np.arange(len(values)))

    drivers = {name.partition(".")[2]: by_year(path) for name, path in paths.items() if name.startswith("drivers.")}
    for sex in model.generator.mortality.sexes:
        expectancy = paths[f"life_expectancy.{sex}"]
        drivers[f"life_expectancy_{sex}"] = fan(expectancy, simulation.interval, year=list(expectancy_years(model)))
    attributes = {"scenarios": simulation.scenarios, "expectancy_age": model.generator.mortality.expectancy_age}
    groups = {"drivers": xr.merge([drivers], join="outer").assign_attrs(attributes), "history": _history(model)}
    for place, plan in enumerate(model.plans):
        alive = paths[f"member_{place}.alive"]
        ages = plan.terms.age_at_payment(np.arange(0, 12 * len(alive), 12, dtype=np.float64))
        groups[f"member_{place}"] = xr.Dataset(
            {ledger: by_year(paths[f"member_{place}.{ledger}"]) for ledger in LEDGERS}
            | {"alive": fan(alive, simulation.interval, age=ages)}
        )
    return groups


def _history(model: Model) -> xr.Dataset:
    start_year = model.study.simulation.start_year
    series = {
        name: {year: values[year] for year in range(_FIRST_PUBLISHED.get(name, FIRST_HISTORY_YEAR), start_year)}
        for name, values in past_before(start_year).series.items()
    }
    mortality = model.generator.mortality
    for sex in mortality.sexes:
        data = mortality.data.population(sex, mortality.settings.area)
        rates = data.rates[data.ages >= mortality.expectancy_age]
        if len(data.years) > 1 and data.ages[-1] >= 95:  # with fewer ages, life expectancy needs a model
            usable = ~np.isnan(rates).any(axis=0) & (rates[-1] > 0)
            expectancies = life_expectancies(rates[:, usable])[0]
            series[f"life_expectancy_{sex}"] = dict(zip(data.years[usable].tolist(), expectancies, strict=True))
    arrays = {name: xr.DataArray(list(values.values()), {"year": list(values)}) for name, values in series.items()}
    return xr.merge([{name: values for name, values in arrays.items() if values.size}], join="outer")
