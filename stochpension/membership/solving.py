"""The smallest divisor that meets a target, between the points of a curve."""

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from stochpension.divisors.summary import Solved, Unsolved
from stochpension.numerics.arrays import Floats
from stochpension.text.sentences import sentence


def solved_between(divisors: Floats, values: Floats, errors: Floats, target: float) -> Solved | Unsolved:
    """`values` are a measure at rising `divisors`, with their Monte Carlo errors, or NaN where those are not known."""
    # A measure that only comes down to its target does so at a sample's last scenario.
    meeting = np.flatnonzero(values < target - 1e-9 * np.abs(values).max())
    if len(meeting) and (at := meeting[0]):
        slope = (values[at - 1] - values[at]) / (divisors[at] - divisors[at - 1])
        error = None if np.isnan(errors[at]) else errors[at] / slope
        curve = PchipInterpolator(divisors, values - target)
        found = brentq(curve, *divisors[at - 1 : at + 1]) if values[at - 1] > target else divisors[at - 1]
        return Solved(target=target, divisor=found, mcse=error, value=target, reason=None)
    nearest = 0 if len(meeting) else values.argmin()
    return Unsolved(
        target=target,
        divisor=None,
        mcse=None,
        value=values[nearest],
        nearest_divisor=divisors[nearest],
        met_by_any=bool(len(meeting)),
        reason=sentence(
            "Even the smallest tried meets the target." if len(meeting) else "None of those tried meets the target."
        ),
    )
