"""How a command follows the progress of a function, which has no argument for that."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from stochpension.engine.blocks import Runner
from stochpension.engine.helper import Progress

_watcher: ContextVar[Progress | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(progress: Progress) -> Iterator[None]:
    token = _watcher.set(progress)
    try:
        yield
    finally:
        _watcher.reset(token)


def runner(jobs: int) -> Runner:
    return Runner(jobs, _watcher.get())
