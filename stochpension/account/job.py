"""What a subject hands to a run. Every subject builds on the accounts, which are valued first."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from stochpension.account.precision import Valued
from stochpension.engine.blocks import Draws, Runner
from stochpension.numerics.records import SectionSummary
from stochpension.study.provenance import Assumption

Groups = dict[str, xr.Dataset]  # as in draws.nc


@dataclass(frozen=True)
class Part:
    summary: SectionSummary | None
    groups: Groups


@dataclass(frozen=True)
class Job:
    """A section that has read its files and found its mistakes."""

    simulate: Callable[[Valued, Runner], Part]
    assumptions: Sequence[Assumption] = ()
    is_long: bool = False  # then it runs alone, with the checkpoints and the cluster


def draws_dataset(draws: Draws, **labels: list[str]) -> xr.Dataset:
    """Laid out as arviz expects: independent scenarios are the draws of one chain."""
    count = next(iter(draws.values())).shape[-1]
    return xr.Dataset(
        {name.replace(".", "_"): (("chain", "draw", *labels), rows.T[None]) for name, rows in draws.items()},
        {"chain": [0], "draw": np.arange(count), **labels},
    )
