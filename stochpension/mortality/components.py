"""From fits to a component that can be simulated: the jump-off, the ages beyond the fit, and the indices' models."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from stochpension.errors import InputError, located
from stochpension.mortality.family import cohort_of_cells
from stochpension.mortality.fitting import MortalityFit, cells_of
from stochpension.mortality.indices import IndexModel, arima, fading, random_walk, reverting
from stochpension.mortality.lifetable import CLOSING_AGE, kannisto_closure
from stochpension.mortality.paths import Schedule
from stochpension.mortality.projection import CohortEffect, Component
from stochpension.mortality.recent import TrendFilter, across_ages, recent_trends
from stochpension.mortality.sexes import Fits, common_trend
from stochpension.numerics.arrays import Floats
from stochpension.readers.mortality import MortalityData
from stochpension.study.mortality import Mortality

FEW_LIVES = 90  # from this age a small population's rates are mostly luck
SMOOTHING = 2.0  # years of age, as a standard deviation


def component_of(fits: Fits, populations: Mapping[str, MortalityData], settings: Mortality, model: str) -> Component:
    terms = [*([fits.common] if fits.common else []), *fits.by_sex.values()]
    models = [index for fit in terms for index in _index_models(fit, fits.common, settings, model)]
    history = np.concatenate([fit.estimates.kt for fit in terms]).T
    shapes, recent = [term.estimates.bx for term in terms], {}
    if model == "lc-filtered":
        shapes[0] = across_ages(shapes[0])  # or the noise of single ages would grow for ever
        recent = recent_trends(fits, populations, _filter(settings), settings.shared_trend or 0.0)
        models.append(fading(settings.trend_ar or 0.0, len(history)))
        history = np.column_stack([history, np.zeros(len(history))])
    schedules, cohorts, fallbacks = {}, {}, list(fits.fallbacks)
    for sex, fit in fits.by_sex.items():
        loadings = [shape * (term is fit or term is fits.common) for term, shape in zip(terms, shapes, strict=True)]
        level = _jump_off(fit, str(settings.jump_off)) + (common_trend(fits.common)[:, -1] if fits.common else 0.0)
        if recent:
            loadings.append(recent[sex].change[:, None] - shapes[0] * np.diff(models[0].central)[-1])
            level -= recent[sex].noise * (settings.jump_off == "filtered")
        level = _with_younger_ages(populations[sex], level)
        ages = populations[sex].ages
        if ages[-1] < CLOSING_AGE and len(too_high := ages[(level >= 0) & (ages >= FEW_LIVES)]):
            level = level[ages < too_high[0]]
            fallbacks.append(
                f"the {sex} rates reach 1 at age {too_high[0]}, so the closing curve replaces them from there."
            )
        schedules[sex] = _closed(populations[sex], fit, level, np.hstack([np.ones((len(fit.data.ages), 1)), *loadings]))
        if (effects := fit.estimates.gc) is not None:
            cohort_model = reverting(effects[fit.cells.cohorts])
            cohorts[sex] = CohortEffect(int(fit.data.years[0] - fit.data.ages[-1]), effects, cohort_model)
    return Component(schedules, history - history[-1], models, cohorts, tuple(fallbacks))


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


def _index_models(fit: MortalityFit, common: MortalityFit | None, settings: Mortality, model: str) -> list[IndexModel]:
    if common and fit is not common:
        own = reverting(fit.estimates.kt[0])
        # The filtered trend already says where each sex is heading.
        return [replace(own, central=0 * own.central) if model == "lc-filtered" else own]
    if settings.arima:
        return [arima(index, fit.cells.years, settings.arima) for index in fit.estimates.kt]
    reversal = _filter(settings).reversal if model == "lc-filtered" else 0.0
    return [random_walk(index, fit.cells.years, reversal) for index in fit.estimates.kt]


def _filter(settings: Mortality) -> TrendFilter:
    return TrendFilter(**settings.model_dump(include={"wander_ar", "wander_sd", "lasting_sd", "passing_sd"}))


def _jump_off(fit: MortalityFit, jump_off: str) -> Floats:
    """The last year's log rates."""
    fitted, deaths, expected = fit.estimates.log_rates()[:, -1], fit.cells.deaths[:, -1], fit.expected[:, -1]
    if jump_off == "fitted":
        return fitted
    if jump_off != "observed":  # the half death keeps ages without data at the fitted rate
        return fitted + np.log(
            (gaussian_filter1d(deaths, SMOOTHING) + 0.5) / (gaussian_filter1d(expected, SMOOTHING) + 0.5)
        )
    earlier = fit.data.years < fit.data.years[-1]
    fit.data.require((fit.cells.deaths > 0) | earlier, "has no rate to start from", 'Set jump_off = "smoothed".')
    return fitted + np.log(deaths / expected)


def _with_younger_ages(population: MortalityData, level: Floats) -> Floats:
    """Ages below the fitted ones start from their own recent rates."""
    if not (younger := len(population.ages) - len(level)):
        return level
    recent = cells_of(population)
    deaths, exposure = (values[:younger, recent.years[-3:]].sum(axis=1) for values in (recent.deaths, recent.exposure))
    if not deaths.all():
        raise InputError(
            f"{population.source}: age {population.ages[deaths.argmin()]} has no recent deaths. Choose other ages."
        )
    return np.concatenate([np.log(deaths / exposure), level])


def _closed(population: MortalityData, fit: MortalityFit, level: Floats, loadings: Floats) -> Schedule:
    """Younger ages move like the youngest fitted age. Older ages are closed to 110, where the oldest fitted age's
    movement has faded to nothing."""
    younger = len(population.ages) - len(fit.data.ages)
    with located(population.source):
        ages, force = kannisto_closure(population.ages[: len(level)], np.exp(level))
    added = ages[len(population.ages) :]
    fade = (CLOSING_AGE - added) / max(len(added), 1)
    loadings = np.concatenate([np.repeat(loadings[:1], younger, axis=0), loadings, np.outer(fade, loadings[-1])])
    level, cohort_loading = np.log(force), np.concatenate([np.zeros(younger), np.ones(len(fit.data.ages)), fade])
    if (effects := fit.estimates.gc) is None:
        cohort_loading *= 0
    else:  # the effect is added back along each diagonal
        youngest_cohort = cohort_of_cells(fit.cells.weight.shape)[0, -1]
        level -= cohort_loading * effects[np.clip(youngest_cohort - (ages - fit.data.ages[0]), 0, len(effects) - 1)]
    return Schedule(int(ages[0]), level[:, None], loadings[:, :, None], cohort_loading[:, None])
