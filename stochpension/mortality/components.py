"""From fits to a component that can be simulated: the jump-off, the ages beyond the fit, and the indices' models."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from stochpension.errors import InputError, located
from stochpension.mortality.family import cohort_of_cells
from stochpension.mortality.fitting import MortalityFit, cells_of, fit_cells, fit_model
from stochpension.mortality.indices import IndexModel, arima, random_walk, reverting
from stochpension.mortality.lifetable import CLOSING_AGE, kannisto_closure
from stochpension.mortality.paths import Schedule
from stochpension.mortality.projection import CohortEffect, Component
from stochpension.numerics.arrays import Floats
from stochpension.readers.mortality import MortalityData

ALL_AGES = ("lc", "lc-svd", "li-lee")  # the other models are made for older ages
SMOOTHING = 2.0  # years of age, as a standard deviation


@dataclass(frozen=True)
class Fits:
    """One model on each sex. Under Li-Lee, each sex's fit is of what the `common` one leaves."""

    by_sex: Mapping[str, MortalityFit]
    common: MortalityFit | None = None

    @property
    def converged(self) -> bool:
        return all(fit.converged for fit in (*self.by_sex.values(), *([self.common] if self.common else [])))

    def refitted(self, deaths: Mapping[str, Floats]) -> "Fits":
        if self.common is None:
            return Fits({sex: fit.refitted(deaths[sex]) for sex, fit in self.by_sex.items()})
        common = self.common.refitted(np.sum(list(deaths.values()), axis=0))
        moved = np.exp(_trend(common) - _trend(self.common))
        offset = {
            sex: replace(fit, cells=replace(fit.cells, exposure=fit.cells.exposure * moved))
            for sex, fit in self.by_sex.items()
        }
        return Fits({sex: fit.refitted(deaths[sex]) for sex, fit in offset.items()}, common)


def fit_sexes(populations: Mapping[str, MortalityData], model: str, youngest: int, clip: int) -> Fits:
    if len({(tuple(data.years), tuple(data.ages)) for data in populations.values()}) > 1:
        raise InputError("the sexes have different ages or years. Choose those that both have.")
    model = "rh-detrended" if model == "rh" else model
    if model != "li-lee":
        return Fits(
            {
                sex: fit_model(data.from_age(0 if model in ALL_AGES else youngest), model, clip)
                for sex, data in populations.items()
            }
        )
    if len(populations) < 2:
        raise InputError("li-lee needs both sexes. For one, use lc.")
    cells = {sex: cells_of(data, clip) for sex, data in populations.items()}
    male, female = cells.values()
    both = replace(
        male,
        deaths=male.deaths + female.deaths,
        exposure=male.exposure + female.exposure,
        weight=np.minimum(male.weight, female.weight),
    )
    common = fit_cells(populations["male"], "lc", both)
    offset = {sex: replace(own, exposure=own.exposure * np.exp(_trend(common))) for sex, own in cells.items()}
    return Fits({sex: fit_cells(populations[sex], "lc", own) for sex, own in offset.items()}, common)


def component_of(
    fits: Fits, populations: Mapping[str, MortalityData], jump_off: str, order: tuple[int, int, int] | None
) -> Component:
    """`order` is the ARIMA of the trending indices; None is a random walk with drift."""

    def trending(fit: MortalityFit) -> list[IndexModel]:
        years = fit.cells.years
        return [arima(index, years, order) if order else random_walk(index, years) for index in fit.estimates.kt]

    terms = [*([fits.common] if fits.common else []), *fits.by_sex.values()]
    models = [
        model
        for fit in terms
        for model in (trending(fit) if fits.common is None or fit is fits.common else [reverting(fit.estimates.kt[0])])
    ]
    history = np.concatenate([fit.estimates.kt for fit in terms]).T
    schedules, cohorts = {}, {}
    for sex, fit in fits.by_sex.items():
        own = [term.estimates.bx * (term is fit or term is fits.common) for term in terms]
        level = _jump_off(fit, jump_off) + (_trend(fits.common)[:, -1] if fits.common else 0.0)
        schedules[sex] = _all_ages(populations[sex], fit, level, np.hstack([np.ones((len(level), 1)), *own]))
        if (effects := fit.estimates.gc) is not None:
            model = reverting(effects[fit.cells.cohorts])
            cohorts[sex] = CohortEffect(int(fit.data.years[0] - fit.data.ages[-1]), effects, model)
    return Component(schedules, history - history[-1], models, cohorts)


def static_component(tables: Mapping[str, MortalityData]) -> Component:
    """Each sex's latest table for all years, as given."""
    schedules = {}
    for sex, given in tables.items():
        table = given.to_last_usable_age()
        latest = np.arange(table.rates.shape[1]) == table.rates.shape[1] - 1
        table.require(~np.isnan(table.rates) | ~latest, "has no rate", "Give every single age.")
        with np.errstate(divide="ignore"):
            level = np.log(table.rates[:, -1:])
        schedules[sex] = Schedule(int(table.ages[0]), level, np.zeros((len(level), 0, 1)), np.zeros_like(level))
    return Component(schedules, np.zeros((0, 0)), [], {})


def _trend(common: MortalityFit) -> Floats:
    return common.estimates.bx @ common.estimates.kt


def _jump_off(fit: MortalityFit, jump_off: str) -> Floats:
    """The last year's log rates."""
    fitted, deaths, expected = fit.estimates.log_rates()[:, -1], fit.cells.deaths[:, -1], fit.expected[:, -1]
    if jump_off == "fitted":
        return fitted
    if jump_off == "smoothed":  # the half death keeps ages without data at the fitted rate
        return fitted + np.log(
            (gaussian_filter1d(deaths, SMOOTHING) + 0.5) / (gaussian_filter1d(expected, SMOOTHING) + 0.5)
        )
    earlier = fit.data.years < fit.data.years[-1]
    fit.data.require((fit.cells.deaths > 0) | earlier, "has no rate to start from", 'Set jump_off = "smoothed".')
    return fitted + np.log(deaths / expected)


def _all_ages(population: MortalityData, fit: MortalityFit, level: Floats, loadings: Floats) -> Schedule:
    """Younger ages start from their own recent rates and move like the youngest fitted age. Older ages are closed to
    110, where the oldest fitted age's movement has faded to nothing."""
    younger = len(population.ages) - len(level)
    if younger:
        recent = cells_of(population)
        deaths, exposure = (
            values[:younger, recent.years[-3:]].sum(axis=1) for values in (recent.deaths, recent.exposure)
        )
        if not deaths.all():
            raise InputError(
                f"{population.source}: age {population.ages[deaths.argmin()]} has no recent deaths. Choose other ages."
            )
        level = np.concatenate([np.log(deaths / exposure), level])
    with located(population.source):
        ages, force = kannisto_closure(population.ages, np.exp(level))
    added = ages[len(level) :]
    fading = (CLOSING_AGE - added) / max(len(added), 1)
    loadings = np.concatenate([np.repeat(loadings[:1], younger, axis=0), loadings, np.outer(fading, loadings[-1])])
    level, cohort_loading = np.log(force), np.concatenate([np.zeros(younger), np.ones(len(fit.data.ages)), fading])
    if (effects := fit.estimates.gc) is None:
        cohort_loading *= 0
    else:  # the effect is added back along each diagonal
        youngest_cohort = cohort_of_cells(fit.cells.weight.shape)[0, -1]
        level -= cohort_loading * effects[np.clip(youngest_cohort - (ages - fit.data.ages[0]), 0, len(effects) - 1)]
    return Schedule(int(ages[0]), level[:, None], loadings[:, :, None], cohort_loading[:, None])
