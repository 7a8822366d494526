"""Poisson maximum likelihood for any member of the family, by damped Fisher scoring on all parameters at once."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from stochpension.mortality.family import Parameters, Specification, cohort_of_cells
from stochpension.numerics.arrays import Floats, Ints

MOST_ITERATIONS = 1000
TOLERANCE = 1e-7  # on the gain in log-likelihood that one more step promises
LEAST_DAMPING = 1e-11  # enough to fix the directions that the constraints would


@dataclass(frozen=True)
class _Term:
    """Parameters by year or by cohort: which one each cell uses, and the log rate's derivative by it."""

    cells: Ints | None  # None for the cell's year
    size: int
    derivative: Floats  # broadcasts to (ages, years)

    def summed(self, values: Floats) -> Floats:
        if self.cells is None:
            return values.sum(axis=0)
        return np.asarray(np.bincount(self.cells.ravel(), values.ravel(), self.size), dtype=np.float64)

    def by_row(self, values: Floats) -> Floats:
        """(ages, years) to (ages, this term's parameters)."""
        if self.cells is None:
            return values
        spread = np.zeros((len(values), self.size))
        np.put_along_axis(spread, self.cells, values, axis=1)
        return spread


def maximise(
    specification: Specification, start: Parameters, deaths: Floats, exposure: Floats
) -> tuple[Parameters, bool]:
    """The parameters, and whether they converged. A cell's weight is already in its deaths and exposure."""
    current, damping = start, LEAST_DAMPING
    log_rates = current.log_rates()
    expected = exposure * np.exp(log_rates)
    for _ in range(MOST_ITERATIONS):
        try:
            trial, promised = _step(specification, current, deaths - expected, expected, damping)
        except LinAlgError:
            damping *= 10
            continue
        if promised < TOLERANCE and damping < 1e-6:
            return trial, True
        trial_rates = trial.log_rates()
        with np.errstate(over="ignore", invalid="ignore"):
            trial_expected = exposure * np.exp(trial_rates)
            gain = np.vdot(deaths, trial_rates - log_rates) - (trial_expected - expected).sum()
        if gain > -TOLERANCE:
            current, log_rates, expected = trial, trial_rates, trial_expected
            damping = max(damping / 10, LEAST_DAMPING)
        elif (damping := damping * 30) > 1e9:
            break
    return current, False


def _step(
    specification: Specification, at: Parameters, residual: Floats, weight: Floats, damping: float
) -> tuple[Parameters, float]:
    """Each age's own parameters touch no other age's, so they are eliminated first and only the rest are factorised."""
    ages, years = weight.shape
    free_shape = specification.shapes is None
    by_age = np.array([np.ones(years)] * specification.has_level + [at.kt[0]] * free_shape).reshape(-1, years)
    terms = [_Term(None, years, shape[:, None]) for shape in at.bx.T]
    if at.gc is not None:
        terms.append(_Term(cohort_of_cells(weight.shape), len(at.gc), np.ones((ages, 1))))
    spans = [slice(*ends) for ends in pairwise(np.cumsum([0, *(term.size for term in terms)]))]
    score = np.concatenate([term.summed(residual * term.derivative) for term in terms])
    information = _information(terms, spans, weight)
    _damp(information, damping)
    if specification.detrended:  # the start has no trend, and so stiff a step adds none
        trend = np.linspace(-1, 1, terms[-1].size)
        information[spans[-1], spans[-1]] += 1e4 * weight.sum() * np.outer(trend, trend)

    own = _pairs(weight, by_age)
    _damp(own, damping)
    own_score = residual @ by_age.T
    shared = np.zeros((ages, len(by_age), len(score)))
    for row, derivative in enumerate(by_age):
        for term, span in zip(terms, spans, strict=True):
            shared[:, row, span] = term.by_row(weight * derivative * term.derivative)
    inverse = np.linalg.inv(own)
    eliminated, flat = (inverse @ shared).reshape(-1, len(score)), shared.reshape(-1, len(score))
    factor = cho_factor(information - flat.T @ eliminated, check_finite=False)
    step = cho_solve(factor, score - own_score.ravel() @ eliminated, check_finite=False)
    own_step = (inverse @ own_score[:, :, None])[:, :, 0] - (eliminated @ step).reshape(ages, -1)

    moved = Parameters(
        at.ax + own_step[:, 0] if specification.has_level else at.ax,
        at.bx + own_step[:, 1:] if free_shape else at.bx,
        at.kt + step[: at.kt.size].reshape(at.kt.shape),
        None if at.gc is None else at.gc + step[at.kt.size :],
    )
    return moved, float(score @ step + np.vdot(own_score, own_step)) / 2


def _pairs(weight: Floats, by_age: Floats) -> Floats:
    products = (by_age[:, None] * by_age).reshape(-1, by_age.shape[1])
    return (weight @ products.T).reshape(len(weight), len(by_age), len(by_age))


def _information(terms: list[_Term], spans: list[slice], weight: Floats) -> Floats:
    information = np.zeros((spans[-1].stop, spans[-1].stop))
    for place, (first, rows) in enumerate(zip(terms, spans, strict=True)):
        for second, columns in zip(terms[place:], spans[place:], strict=True):
            products = weight * first.derivative * second.derivative
            if first.cells is second.cells:
                block = np.diag(first.summed(products))
            else:  # a year and a cohort meet in one cell
                block = np.zeros((first.size, second.size))
                block[np.arange(first.size), second.cells] = products
            information[rows, columns], information[columns, rows] = block, block.T
    return information


def _damp(matrices: Floats, damping: float) -> None:
    """A parameter that no cell informs gets a diagonal of 1, and so stays where it is."""
    diagonal = np.einsum("...ii->...i", matrices)
    diagonal[...] = np.where(diagonal > 0, diagonal * (1 + damping), 1.0)
