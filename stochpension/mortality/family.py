"""One specification for the whole family: log m(x, t) = a(x) + sum of b_i(x) k_i(t) + g(t - x)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stochpension.numerics.arrays import Floats, Ints

AgeShape = Callable[[Ints], Floats]


def _flat(ages: Ints) -> Floats:
    return np.ones(len(ages))


def _slope(ages: Ints) -> Floats:
    return ages - ages.mean()


def _curve(ages: Ints) -> Floats:
    return _slope(ages) ** 2 - ages.var()


def _youth(ages: Ints) -> Floats:
    return ages.mean() - ages


def _youth_alone(ages: Ints) -> Floats:
    return np.maximum(_youth(ages), 0)


@dataclass(frozen=True)
class Specification:
    has_level: bool  # a(x)
    shapes: tuple[AgeShape, ...] | None  # the b_i; None for one that is estimated
    cohort_degree: int | None = None  # g is kept free of polynomials up to this degree; None for no g
    detrended: bool = False  # g is also fitted without a linear trend, which does change the rates

    @property
    def constraints(self) -> int:
        """How many parameters can be moved without changing the rates."""
        period = 2 if self.shapes is None else len(self.shapes) * self.has_level
        return period + self.detrended + (0 if self.cohort_degree is None else self.cohort_degree + 1)


FAMILY = {
    "lc": Specification(True, None),
    "lc-svd": Specification(True, None),
    "ap": Specification(True, (_flat,)),  # what a common trend leaves of one sex
    "cbd": Specification(False, (_flat, _slope)),
    "apc": Specification(True, (_flat,), 1),
    "rh": Specification(True, None, 0),
    # Hunt and Villegas's constraint. Without it the fit often drifts for ever, so projections use it.
    "rh-detrended": Specification(True, None, 0, detrended=True),
    "m7": Specification(False, (_flat, _slope, _curve), 2),
    "plat": Specification(True, (_flat, _youth, _youth_alone), 2),
    "plat-reduced": Specification(True, (_flat, _youth), 2),
}


@dataclass(frozen=True)
class Parameters:
    ax: Floats  # (ages,)
    bx: Floats  # (ages, indices)
    kt: Floats  # (indices, years)
    gc: Floats | None  # (cohorts,), the oldest first

    def log_rates(self) -> Floats:
        """(ages, years)."""
        rates = self.ax[:, None] + self.bx @ self.kt
        return rates if self.gc is None else rates + self.gc[cohort_of_cells(rates.shape)]


def cohort_of_cells(shape: tuple[int, ...]) -> Ints:
    return np.arange(shape[1]) - np.arange(shape[0])[:, None] + shape[0] - 1


def identified(specification: Specification, given: Parameters, years_fitted: Ints, cohorts_fitted: Ints) -> Parameters:
    """The same rates under StMoMo's constraints. Years and cohorts without data are joined to their neighbours."""
    kt = np.array([np.interp(np.arange(len(index)), years_fitted, index[years_fitted]) for index in given.kt])
    ax, bx, gc = given.ax, given.bx, given.gc
    if gc is not None and specification.cohort_degree is not None:
        cohorts = np.arange(len(gc))
        trend = np.polynomial.Polynomial.fit(cohorts_fitted, gc[cohorts_fitted], specification.cohort_degree)(cohorts)
        gc = np.interp(cohorts, cohorts_fitted, (gc - trend)[cohorts_fitted])
        # What leaves the cohort effect lies in the span of the age and period terms.
        moved = trend[cohort_of_cells((len(ax), kt.shape[1]))]
        by_age = moved.mean(axis=1) * specification.has_level
        ax, kt = ax + by_age, kt + np.linalg.lstsq(bx, moved - by_age[:, None])[0]
    if specification.has_level:
        centre = kt[:, years_fitted].mean(axis=1)
        ax, kt = ax + bx @ centre, kt - centre[:, None]
    scale = bx.sum() if specification.shapes is None else 1.0
    return Parameters(ax, bx / scale, kt * scale, gc)
