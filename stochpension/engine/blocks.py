"""Blocks of scenarios through joblib."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from stochpension.arrays import Numbers
from stochpension.errors import InputError
from stochpension.scenarios.seeds import BLOCK_SIZE, Block, blocks
from stochpension.study.schema import Simulation

T = TypeVar("T")
Draws = dict[str, Numbers]  # the scenario axis is last
Progress = Callable[[str, int, int], None]  # what is running, scenarios done, scenarios in all

FAN_SCENARIOS = 5 * BLOCK_SIZE  # whole paths are kept for this many, so memory does not grow with the run


class Sized(Protocol):
    @property
    def size(self) -> int: ...


Piece = TypeVar("Piece", bound=Sized)


@dataclass(frozen=True)
class Runner:
    """How to run; it never changes a result."""

    jobs: int = -1
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if not (1 <= self.jobs <= 1024 or self.jobs == -1):
            raise InputError(f"jobs must be from 1 to 1024, or -1 for one on each core, not {self.jobs}.")

    def each(self, label: str, task: Callable[[Piece], T], work: list[Piece]) -> Iterator[tuple[Piece, T]]:
        """Each block with its result, in order."""
        done, total = 0, sum(block.size for block in work)
        # Threads start at once and share memory, and the heavy loops release the interpreter's lock.
        parallel = Parallel(n_jobs=self.jobs, prefer="threads", return_as="generator")
        with threadpool_limits(1):
            for block, result in zip(work, parallel(delayed(task)(block) for block in work), strict=True):
                yield block, result
                done += block.size
                if self.progress:
                    self.progress(label, done, total)

    def collect(
        self, label: str, task: Callable[[Block], Draws], simulation: Simulation, first: Mapping[str, int] | None = None
    ) -> Draws:
        """Every scenario's draws; but only the first so many of those whose names start with a prefix in `first`."""
        draws: Draws = {}
        for block, result in self.each(label, task, blocks(simulation)):
            for name, values in result.items():
                if name not in draws:
                    kept = min((first or {}).get(name.partition(":")[0], simulation.scenarios), simulation.scenarios)
                    draws[name] = np.empty((*values.shape[:-1], kept), values.dtype)
                draws[name][..., block.scenarios] = values
        return draws


def within(draws: Draws, prefix: object) -> Draws:
    """The draws named `<prefix>:<name>`, under their names."""
    return {name.partition(":")[2]: values for name, values in draws.items() if name.startswith(f"{prefix}:")}


def fan_sample(simulation: Simulation) -> Simulation:
    """The first scenarios of the run."""
    return simulation.but(scenarios=min(simulation.scenarios, FAN_SCENARIOS))
