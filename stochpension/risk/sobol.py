"""Shares of a variance."""

import math

import numpy as np

from stochpension.numerics.arrays import Floats


def sobol_indices(first: Floats, second: Floats, mixed: Floats) -> dict[str, dict[str, float | None]]:
    """`mixed` has one input from the `second` sample and the rest from the `first` (Saltelli's and Jansen's
    estimators).

    `first_order` is the share of the variance that the input explains alone; `total` includes its interactions.
    """
    centre = np.mean([first, second])
    spread = ((first - centre) ** 2 + (second - centre) ** 2) / 2
    terms = {"first_order": (second - centre) * (mixed - first), "total": (mixed - first) ** 2 / 2}
    if not spread.mean() > 1e-24 * centre**2:
        return {name: {"value": None, "mcse": None} for name in terms}
    shares = {name: float(term.mean() / spread.mean()) for name, term in terms.items()}
    return {
        name: {
            "value": share,
            "mcse": float((terms[name] - share * spread).std() / spread.mean() / math.sqrt(len(first))),
        }
        for name, share in shares.items()
    }
