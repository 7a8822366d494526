"""Blocks of scenarios through joblib."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from contextvars import copy_context
from dataclasses import dataclass, field, replace
from functools import partial
from threading import BoundedSemaphore
from typing import Any, Protocol, TypeVar

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs

from stochpension.engine.checkpoints import Checkpoints
from stochpension.engine.cluster import on_cluster
from stochpension.engine.helper import Helper, Progress
from stochpension.errors import InputError
from stochpension.numerics.arrays import Numbers
from stochpension.scenarios.seeds import Block, blocks
from stochpension.study.schema import Simulation

Draws = dict[str, Numbers]  # the scenario axis is last

LONG = 20  # pieces; a stage with fewer is soon repeated, and not worth a checkpoint or a cluster


class Sized(Protocol):
    @property
    def size(self) -> int: ...


T = TypeVar("T")
Piece = TypeVar("Piece", bound=Sized)


@dataclass(frozen=True)
class Runner:
    """How to run; it never changes a result."""

    jobs: int = -1
    progress: Progress | None = None
    checkpoints: Checkpoints | None = None
    cluster: Any = None  # a Dask client
    helper: Helper | None = None
    turns: AbstractContextManager[Any] = field(default_factory=nullcontext)  # held while a piece is computed

    def __post_init__(self) -> None:
        if not (1 <= self.jobs <= 1024 or self.jobs == -1):
            raise InputError(f"jobs must be from 1 to 1024, or -1 for one on each core, not {self.jobs}.")

    @property
    def workers(self) -> int:
        return int(effective_n_jobs(self.jobs))

    def at_most(self, jobs: int) -> "Runner":
        return replace(self, jobs=min(self.workers, jobs))

    def shared(self) -> "Runner":
        """For sections that run side by side, and together should hold no more blocks than there are workers."""
        return replace(self, turns=BoundedSemaphore(self.workers))

    def side_by_side(self, tasks: Sequence[Callable[[], T]]) -> list[T]:
        """In threads, which start at once and share memory. The heavy loops release the interpreter's lock.

        Each has the caller's context, which holds the run's input files.
        """
        return Parallel(n_jobs=self.jobs, backend="threading")([delayed(copy_context().run)(task) for task in tasks])

    def each(
        self, label: str, task: Callable[[Piece], Draws], work: Sequence[Piece], stage: str | None = None
    ) -> Iterator[tuple[Piece, Draws]]:
        """Each piece with its result, in order. A long `stage`, named uniquely within the run, has checkpoints."""
        done, total = 0, sum(piece.size for piece in work)
        checkpoints = self.checkpoints if stage and len(work) >= LONG else None
        saved = {place for place in range(len(work)) if checkpoints and checkpoints.has(str(stage), place)}
        computed = self._computed(task, [piece for place, piece in enumerate(work) if place not in saved])
        for place, piece in enumerate(work):
            result = checkpoints.load(str(stage), place) if checkpoints and place in saved else None
            if result is None:
                result = task(piece) if place in saved else next(computed)
                if checkpoints:
                    checkpoints.save(str(stage), place, result)
            yield piece, result
            done += piece.size
            if self.progress:
                self.progress(label, done, total)
        next(computed, None)  # lets joblib finish

    def collect(
        self,
        label: str,
        task: Callable[[Block], Draws],
        simulation: Simulation,
        first: tuple[tuple[str, ...], int] = ((), 0),
        stage: str | None = None,
    ) -> Draws:
        """Every scenario's draws; but of names with one of the `first` beginnings, only so many."""
        draws: Draws = {}
        for block, result in self.each(label, task, blocks(simulation), stage and f"{stage} of {simulation.scenarios}"):
            for name, values in result.items():
                if name not in draws:
                    kept = min(first[1], simulation.scenarios) if name.startswith(first[0]) else simulation.scenarios
                    draws[name] = np.empty((*values.shape[:-1], kept), values.dtype)
                room = draws[name][..., block.scenarios]
                room[...] = values[..., : room.shape[-1]]
        return draws

    def _computed(self, task: Callable[[Piece], Draws], work: Sequence[Piece]) -> Iterator[Draws]:
        if self.cluster is not None and len(work) >= LONG:
            yield from on_cluster(self.cluster, [partial(task, piece) for piece in work])
            return
        if len(work) == 1:  # a pool of threads takes longer to start and poll than a small piece does
            yield self._in_turn(task, work[0])
            return
        # A few rounds at a time, since joblib runs ahead without limit and finished blocks would fill the memory.
        parallel = Parallel(n_jobs=self.jobs, backend="threading", return_as="generator")
        step = 64 * self.workers
        for start in range(0, len(work), step):
            yield from parallel(delayed(self._in_turn)(task, piece) for piece in work[start : start + step])

    def _in_turn(self, task: Callable[[Piece], Draws], piece: Piece) -> Draws:
        with self.turns:
            return task(piece)


def within(draws: Draws, prefix: object) -> Draws:
    """The draws named `<prefix>:<name>`, under their names."""
    return {name.partition(":")[2]: values for name, values in draws.items() if name.startswith(f"{prefix}:")}


def joined(parts: Sequence[Draws]) -> Draws:
    return {name: np.concatenate([part[name] for part in parts], axis=-1) for name in parts[0]}


def prefixed(prefix: object, draws: Draws) -> Draws:
    return {f"{prefix}:{name}": values for name, values in draws.items()}
