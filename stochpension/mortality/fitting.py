"""Fit one model of the family to one population."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaln, xlogy

from stochpension.errors import InputError
from stochpension.mortality.family import FAMILY, Parameters, cohort_of_cells, identified
from stochpension.mortality.scoring import maximise
from stochpension.numerics.arrays import Floats, Ints
from stochpension.readers.mortality import MortalityData

RADIX = 1e5  # births a year in the stationary population that stands in for missing exposures


@dataclass(frozen=True)
class Cells:
    """Each (ages, years). A cell that is missing or left out has a weight of zero."""

    deaths: Floats
    exposure: Floats
    weight: Floats

    @property
    def years(self) -> Ints:
        return np.flatnonzero(self.weight.any(axis=0))

    @property
    def cohorts(self) -> Ints:
        return np.unique(cohort_of_cells(self.weight.shape)[self.weight > 0])


@dataclass(frozen=True)
class MortalityFit:
    data: MortalityData
    model: str
    cells: Cells
    estimates: Parameters
    converged: bool

    @property
    def expected(self) -> Floats:
        return self.cells.exposure * np.exp(self.estimates.log_rates())

    @property
    def parameters(self) -> int:
        """Their effective number."""
        specification, (ages, indices) = FAMILY[self.model], self.estimates.bx.shape
        by_age = ages * (specification.has_level + (specification.shapes is None))
        cohorts = 0 if self.estimates.gc is None else len(self.cells.cohorts)
        return by_age + indices * len(self.cells.years) + cohorts - specification.constraints

    def residuals(self) -> Floats:
        """Deviance residuals, (ages, years); zero where a cell has no weight."""
        deaths, expected = self.cells.deaths, np.where(self.cells.weight > 0, self.expected, 1.0)
        squares = 2 * self.cells.weight * (xlogy(deaths, deaths / expected) - (deaths - expected))
        return np.sign(deaths - expected) * np.sqrt(np.maximum(squares, 0))

    def statistics(self) -> dict[str, float | None]:
        """The full Poisson log-likelihood and what follows from it; None for rates without exposures."""
        if self.data.deaths is None:
            return dict.fromkeys(("log_likelihood", "deviance", "aic", "bic"))
        used = self.cells.weight > 0
        deaths, expected = self.cells.deaths[used], self.expected[used]
        likelihood = float(self.cells.weight[used] @ (xlogy(deaths, expected) - expected - gammaln(deaths + 1)))
        return {
            "log_likelihood": likelihood,
            "deviance": float((self.residuals() ** 2).sum()),
            "aic": 2 * self.parameters - 2 * likelihood,
            "bic": float(np.log(used.sum())) * self.parameters - 2 * likelihood,
        }

    def refitted(self, deaths: Floats) -> "MortalityFit":
        """The same model on other deaths, started from this fit."""
        cells = replace(self.cells, deaths=deaths)
        data = replace(
            self.data, rates=np.where(cells.weight > 0, deaths / np.maximum(cells.exposure, 1e-300), self.data.rates)
        )
        return fit_cells(data, self.model, cells, self.estimates)


def fit_model(data: MortalityData, model: str, clip: int = 0) -> MortalityFit:
    """`model` is a key of `FAMILY`. The `clip` oldest and youngest cohorts get no weight."""
    if clip and model == "lc-svd":
        raise InputError("lc-svd needs every cell, so it cannot clip cohorts. Use the model lc, or no clip.")
    return fit_cells(data, model, cells_of(data, clip, FAMILY[model].cohort_degree is not None))


def fit_cells(data: MortalityData, model: str, cells: Cells, start: Parameters | None = None) -> MortalityFit:
    specification, deaths, exposure = FAMILY[model], cells.deaths * cells.weight, cells.exposure * cells.weight
    if len(cells.years) < 3 or len(data.ages) < 2 + 3 * (specification.shapes is not None):
        raise InputError(
            f'{data.source}: {model} needs at least 3 years, and more ages. For one table, set model = "static".'
        )
    if model == "lc-svd":
        estimates, converged = _least_squares(data, cells), True
    else:
        if specification.has_level:
            data.require(
                np.broadcast_to(deaths.any(axis=1, keepdims=True), deaths.shape),
                "has no deaths in any year",
                "Choose other ages.",
            )
        data.require(
            np.broadcast_to(deaths.any(axis=0) | ~exposure.any(axis=0), deaths.shape),
            "is in a year without deaths",
            "Choose other years.",
        )
        estimates, converged = maximise(specification, start or _start(data, model, deaths, exposure), deaths, exposure)
    cohorts = cells.years if estimates.gc is None else cells.cohorts
    return MortalityFit(data, model, cells, identified(specification, estimates, cells.years, cohorts), converged)


def cells_of(data: MortalityData, clip: int = 0, has_cohorts: bool = False) -> Cells:
    """Rates without exposures are weighted by the deaths of a stationary population."""
    present = np.isfinite(data.rates)
    rates = np.where(present, data.rates, 0.0)
    if data.exposure is None:
        mean_force = rates.sum(axis=1) / np.maximum(present.sum(axis=1), 1)
        exposure = RADIX * np.exp(mean_force / 2 - np.cumsum(mean_force))[:, None] * present
    else:
        exposure = np.where(present, data.exposure, 0.0)
    deaths = rates * exposure if data.deaths is None else np.where(present, data.deaths, 0.0)
    weight = present * (1.0 if data.weights is None else np.nan_to_num(data.weights))
    if clip or has_cohorts:
        cohort = cohort_of_cells(weight.shape)
        weight = weight * ((cohort >= clip) & (cohort <= cohort.max() - clip))
        if has_cohorts:  # a cohort without deaths would have an effect of minus infinity
            weight *= np.bincount(cohort.ravel(), (deaths * weight).ravel())[cohort] > 0
    return Cells(deaths, exposure, weight)


def _least_squares(data: MortalityData, cells: Cells) -> Parameters:
    unused = ~cells.weight.any(axis=0)
    data.require(
        unused | ((cells.weight > 0) & (data.rates > 0)),
        "has no rate above zero, so it has no logarithm",
        "Choose other ages or years, or use the model lc.",
    )
    log_rates = np.log(data.rates[:, ~unused])
    ax = log_rates.mean(axis=1)
    left, singular, right = np.linalg.svd(log_rates - ax[:, None], full_matrices=False)
    kt = np.zeros((1, len(data.years)))
    kt[0, ~unused] = singular[0] * right[0]
    return Parameters(ax, left[:, :1], kt, None)


def _start(data: MortalityData, model: str, deaths: Floats, exposure: Floats) -> Parameters:
    specification, (ages, years) = FAMILY[model], deaths.shape
    gc = None if specification.cohort_degree is None else np.zeros(ages + years - 1)
    if model.startswith("rh"):
        return replace(maximise(FAMILY["lc"], _start(data, "lc", deaths, exposure), deaths, exposure)[0], gc=gc)
    mean_rate = (deaths.sum(axis=1) + 1e-3) / (exposure.sum(axis=1) + 1e-3)
    expected = exposure * mean_rate[:, None]
    level = np.log((deaths.sum(axis=0) + 1e-9) / (expected.sum(axis=0) + 1e-9))
    if specification.shapes is None:
        # Each age's slope on the yearly level, drawn towards 1 where deaths are few.
        changes = np.log((deaths + 1) / (expected + 1))
        bx = ((expected * changes) @ level + 1) / (expected @ level**2 + 1)
        return Parameters(np.log(mean_rate), bx[:, None], level[None], gc)
    bx = np.array([shape(data.ages) for shape in specification.shapes]).T
    ax = np.log(mean_rate) * specification.has_level
    return Parameters(ax, bx, np.linalg.lstsq(bx, (np.log(mean_rate) - ax)[:, None] + level)[0], gc)
