"""Death rates by age and year, as a level plus loadings on period indices."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from stochpension.arrays import Floats, Ints
from stochpension.errors import InputError, located
from stochpension.mortality.lee_carter import LeeCarterFit
from stochpension.mortality.lifetable import CLOSING_AGE, kannisto_closure
from stochpension.mortality.walk import RandomWalk
from stochpension.readers.mortality import MortalityData


@dataclass(frozen=True)
class Schedule:
    """One sex: log force = level[age] + loadings[age] @ indices[year]. The last age is open."""

    first_age: int
    level: Floats  # (ages,), in the jump-off year
    loadings: Floats  # (ages, indices)

    def rows(self, ages: Ints) -> Ints:
        if ages.min() < self.first_age:
            raise InputError(
                f"the mortality table starts at age {self.first_age}, but age {ages.min()} is needed. Add younger ages."
            )
        return np.minimum(ages - self.first_age, len(self.level) - 1)


@dataclass(frozen=True)
class MortalityPaths:
    """Simulated mortality."""

    schedules: Mapping[str, Schedule]
    first_year: int
    indices: Floats  # (years, indices, scenarios), relative to the jump-off year

    def part(self, scenarios: slice) -> "MortalityPaths":
        return replace(self, indices=self.indices[:, :, scenarios])

    def force(self, sex: str, ages: Ints, years: Ints, factor: Floats | float = 1.0) -> Floats:
        """The yearly force of mortality at ages and years that broadcast together, times `factor`; scenarios last."""
        schedule = self.schedules[sex]
        rows = schedule.rows(ages)
        if self.indices.size and years.min() < self.first_year:
            raise InputError(f"the mortality data start in {self.first_year}, but {years.min()} is needed.")
        level = (schedule.level[rows] + np.log(factor) + np.zeros(years.shape))[..., None]
        log_force: Floats | None = None
        for index in np.flatnonzero(schedule.loadings.any(axis=0)):
            term = schedule.loadings[rows, index][..., None] * self.indices[years - self.first_year, index]
            term += level if log_force is None else log_force
            log_force = term
        force: Floats = np.exp(level) if log_force is None else np.exp(log_force, out=log_force)
        return force

    def as_known_in(self, year: int) -> "MortalityPaths":
        """The paths to that year, continued at the drift that could be estimated from them."""
        known = year - self.first_year
        if not self.indices.size:
            return self
        if known < 1:
            raise InputError(f"no trend can be estimated by {year}, since the data start in {self.first_year}.")
        drift = (self.indices[known] - self.indices[0]) / known
        ahead = np.arange(1, len(self.indices) - known)[:, None, None]
        return replace(self, indices=np.concatenate([self.indices[: known + 1], self.indices[known] + ahead * drift]))


@dataclass(frozen=True)
class Projection:
    """A fitted model, ready to simulate. A static table has no indices."""

    schedules: Mapping[str, Schedule]
    first_year: int
    history: Floats  # (years, indices), relative to the jump-off year, which is the last
    walk: RandomWalk | None
    drift_uncertainty: bool = True

    @property
    def jump_off_year(self) -> int:
        return self.first_year + len(self.history) - 1

    def normals_shape(self, last_year: int) -> tuple[int, int]:
        return (1 + max(last_year - self.jump_off_year, 0), self.history.shape[1]) if self.walk else (0, 0)

    def simulate(self, normals: Floats) -> MortalityPaths:
        """`normals` is `normals_shape` by scenarios."""
        indices = np.broadcast_to(self.history[:, :, None], (*self.history.shape, normals.shape[-1]))
        if self.walk:
            indices = np.concatenate([indices, self.walk.simulate(normals, self.drift_uncertainty)])
        return MortalityPaths(self.schedules, self.first_year, indices)

    def central(self, last_year: int) -> MortalityPaths:
        """The one path without randomness, which is the median."""
        return self.simulate(np.zeros((*self.normals_shape(last_year), 1)))


def static_projection(tables: Mapping[str, MortalityData]) -> Projection:
    """Each sex's latest table for all years, as given."""
    schedules = {}
    for sex, table in tables.items():
        latest = np.arange(table.rates.shape[1]) == table.rates.shape[1] - 1
        table.require(~np.isnan(table.rates) | ~latest, "has no rate", "Give every single age.")
        with np.errstate(divide="ignore"):
            schedules[sex] = Schedule(int(table.ages[0]), np.log(table.rates[:, -1]), np.zeros((len(table.ages), 0)))
    return Projection(schedules, 0, np.zeros((0, 0)), None)


def lee_carter_projection(fits: Mapping[str, LeeCarterFit], jump_off: str, drift_uncertainty: bool) -> Projection:
    """One index for each sex, walking together with correlated innovations."""
    years = {tuple(fit.data.years) for fit in fits.values()}
    if len(years) > 1:
        raise InputError("the sexes have different years. Choose years that both have.")
    schedules = {}
    for place, (sex, fit) in enumerate(fits.items()):
        loadings = np.zeros((len(fit.bx), len(fits)))
        loadings[:, place] = fit.bx
        schedules[sex] = _closed(fit.data, _jump_off_level(fit, jump_off), loadings)
    history = np.array([fit.kt - fit.kt[-1] for fit in fits.values()])
    return Projection(schedules, int(years.pop()[0]), history.T, RandomWalk.fit(history), drift_uncertainty)


def _jump_off_level(fit: LeeCarterFit, jump_off: str) -> Floats:
    if jump_off == "fitted":
        return fit.log_rates[:, -1]
    earlier = fit.data.years < fit.data.years[-1]
    fit.data.require((fit.data.rates > 0) | earlier, "has no rate to start from", 'Set jump_off = "fitted".')
    return np.log(fit.data.rates[:, -1])


def _closed(data: MortalityData, level: Floats, loadings: Floats) -> Schedule:
    """Close the jump-off rates to 110, with the oldest fitted age's improvement fading to nothing there."""
    with located(data.source):
        ages, force = kannisto_closure(data.ages, np.exp(level))
    added = ages[len(level) :]
    fading = (CLOSING_AGE - added) / max(len(added), 1)
    return Schedule(int(ages[0]), np.log(force), np.concatenate([loadings, np.outer(fading, loadings[-1])]))
