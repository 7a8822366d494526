"""Shares of a variance."""

import math

import numpy as np

from stochpension.numerics.arrays import Floats
from stochpension.numerics.records import Record


class VarianceShare(Record):
    value: float | None  # None if the output does not vary
    mcse: float | None


class SobolIndices(Record):
    first_order: VarianceShare  # what the input explains alone
    total: VarianceShare  # with its interactions


def sobol_indices(first: Floats, second: Floats, mixed: Floats) -> SobolIndices:
    """Saltelli's and Jansen's estimators. `mixed` has one input from `second`, and the rest from `first`."""
    centre = np.mean([first, second])
    spread = ((first - centre) ** 2 + (second - centre) ** 2) / 2

    def share(term: Floats) -> VarianceShare:
        if not spread.mean() > 1e-24 * centre**2:
            return VarianceShare(value=None, mcse=None)
        value = float(term.mean() / spread.mean())
        return VarianceShare(
            value=value, mcse=float((term - value * spread).std() / spread.mean() / math.sqrt(len(first)))
        )

    return SobolIndices(first_order=share((second - centre) * (mixed - first)), total=share((mixed - first) ** 2 / 2))
