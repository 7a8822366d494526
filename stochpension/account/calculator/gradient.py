"""Death rates by contribution base, which add up to the overall ones."""

from dataclasses import dataclass

import numpy as np

from stochpension.numerics.arrays import Floats, Ints

FULL_UNTIL, GONE_AT = 60, 100  # ages
_MOST_FORCE = 2.0  # a table's certain death is no different for any group


@dataclass(frozen=True)
class Gradient:
    """Bases are multiples of the mean base. Between the floor and the ceiling, risk is a power of the base."""

    ratio: float  # of the risk at the floor to that at the ceiling
    floor: float
    ceiling: float
    bases: tuple[float, ...]  # of the groups that make up those alive today
    shares: tuple[float, ...]

    def factors(self, base: float, ages: Ints, months: Ints, force: Floats) -> Floats:
        """What multiplies the overall `force` in each stretch of a life from today; all are (stretches,).

        The frail die first, so each group is set against the mix that is left. The groups' survivors then sum to the
        overall survivors at every age.
        """
        bases = np.clip([base, *self.bases], self.floor, self.ceiling)
        risks = bases ** (-np.log(self.ratio) / np.log(self.ceiling / self.floor))
        risks /= risks[1:] @ self.shares
        fade, hazard = np.clip((GONE_AT - ages) / (GONE_AT - FULL_UNTIL), 0, 1), force * months / 12
        exposed = np.cumsum(fade * np.minimum(force, _MOST_FORCE) * months / 12)
        extra = np.diff(np.log(np.exp(np.outer(exposed, risks[0] - risks[1:])) @ self.shares), prepend=0.0)
        return 1 + np.divide(extra, hazard, out=np.zeros_like(extra), where=hazard > 0)
