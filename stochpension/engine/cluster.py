"""A Dask cluster, in place of this machine's threads."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from stochpension.engine.checkpoints import code_digest
from stochpension.errors import InputError, warn

CONNECT_SECONDS, WORKER_SECONDS, POLL_SECONDS = 10, 60, 2
QUEUED_FOR_EACH_THREAD = 8  # so that finished blocks do not fill the memory
_RESUME = "Then repeat the command with --resume, which keeps the finished blocks."

T = TypeVar("T")


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler, whose workers have this same stochpension."""
    if not address.startswith(("tcp://", "tls://")) or not address.rpartition(":")[2].isdecimal():
        raise InputError(f"--scheduler: '{address}' is not an address. Write tcp://host:port.")
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it with: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"--scheduler: no Dask scheduler answers at {address} ({error}). Start one with: dask scheduler"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f"--scheduler: {address} has no workers. Start some with: dask worker {address}") from None
        own = code_digest()
        for worker, theirs in client.run(code_digest, on_error="return").items():
            if theirs != own:
                raise InputError(
                    f"--scheduler: the worker {worker} has {theirs}, but this is {own}. Install the same on all."
                )
        yield client


def on_cluster(client: Any, tasks: Sequence[Callable[[], T]]) -> Iterator[T]:
    """Each task's result, in order. Dask runs a lost worker's tasks again."""
    import cloudpickle
    from distributed import KilledWorker

    own, queued = code_digest(), deque[Any]()

    # Sent by value, and the task as bytes, so that a worker with any other code gets as far as saying so.
    def checked(task: bytes) -> tuple[str, T | None]:
        try:
            from stochpension.engine.checkpoints import code_digest as their_digest
        except ImportError:
            return "no such stochpension", None
        theirs = their_digest()
        return theirs, cloudpickle.loads(task)() if theirs == own else None

    def next_result() -> T:
        theirs, result = _awaited(client, queued.popleft())
        if theirs != own:
            raise InputError(f"--scheduler: a worker that joined has {theirs}, but this is {own}. Stop it. {_RESUME}")
        return result

    try:
        most = QUEUED_FOR_EACH_THREAD * max(sum(client.nthreads().values()), 1)
        for task in tasks:
            if client.status != "running":
                raise CancelledError
            queued.append(client.submit(checked, cloudpickle.dumps(task), pure=False))
            if len(queued) >= most:
                yield next_result()
        while queued:
            yield next_result()
    except KilledWorker:
        raise InputError(f"--scheduler: workers keep dying on one block. Give them more memory. {_RESUME}") from None
    except (CancelledError, OSError):
        raise InputError(f"--scheduler: the scheduler has stopped answering. Start it again. {_RESUME}") from None


def _awaited(client: Any, future: Any) -> Any:
    alone = 0  # seconds without a worker
    while True:
        with suppress(TimeoutError):
            return future.result(timeout=POLL_SECONDS)
        if client.status != "running":
            raise CancelledError
        alone = 0 if client.nthreads() else alone + POLL_SECONDS
        if alone == POLL_SECONDS:
            warn(f"--scheduler: no worker is left. The run waits {WORKER_SECONDS} seconds for one.")
        if alone > WORKER_SECONDS:
            raise InputError(f"--scheduler: no worker is left. Start one with: dask worker ADDRESS. {_RESUME}")
