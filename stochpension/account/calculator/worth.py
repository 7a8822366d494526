"""What yearly flows are worth. They are (years, scenarios), in yuan, and fall at mid-year."""

import numpy as np

from stochpension.numerics.arrays import Floats

_NEWTON_STEPS = 12


def present_value(flows: Floats, rate: float) -> Floats:
    """On 1 January of the flows' first year."""
    return (1 + rate) ** (-0.5 - np.arange(len(flows))) @ flows


def internal_rate(paid_in: Floats, paid_out: Floats) -> Floats:
    """The rate at which the two are worth the same. Their log ratio is nearly a line in the force of interest."""
    times, force = np.arange(len(paid_in), dtype=np.float64), np.zeros(paid_in.shape[1])
    for _ in range(_NEWTON_STEPS):
        discount = np.exp(-times[:, None] * force)
        given, got = paid_in * discount, paid_out * discount
        wait = times @ got / got.sum(axis=0) - times @ given / given.sum(axis=0)
        force += np.log(got.sum(axis=0) / given.sum(axis=0)) / wait
    return np.expm1(force)
