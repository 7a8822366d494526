"""A Dask cluster as joblib's back end."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from stochpension.engine.checkpoints import code_digest
from stochpension.errors import InputError

CONNECT_SECONDS, WORKER_SECONDS = 10, 60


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


def dask_backend(client: Any) -> Any:
    from joblib._dask import DaskDistributedBackend

    class AlwaysRemote(DaskDistributedBackend):  # type: ignore[misc]
        def effective_n_jobs(self, n_jobs: int) -> int:
            return max(super().effective_n_jobs(n_jobs), 2)  # given one job, joblib would quietly work here instead

    return AlwaysRemote(client=client)
