import socket
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from numpy.testing import assert_array_equal

import stochpension
from stochpension import InputError, InputWarning
from stochpension.engine import cluster as cluster_module
from stochpension.engine.blocks import Runner
from stochpension.engine.cluster import connected
from stochpension.runs.preparing import prepare
from tests.engine.test_long_runs import MEMBER, SMALL, collected, started
from tests.helpers import study_of

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(tmp_path):
    """A scheduler on this machine with one worker, and the means to add more."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:

        def add_worker(*options):
            own = ("--no-nanny", "--nthreads", 1, "--local-directory", tmp_path, *options)
            return stack.enter_context(started("dask", "worker", address, *LOOPBACK, *own))

        scheduler = stack.enter_context(started("dask", "scheduler", "--port", port, *LOOPBACK))
        worker = add_worker()
        client = stack.enter_context(connected(address))
        yield SimpleNamespace(address=address, scheduler=scheduler, worker=worker, client=client, add_worker=add_worker)


def run_until(cluster, mishap):
    model = prepare(study_of(MEMBER, 40_000))
    return model, collected(model, Runner(1, lambda _, done, __: done == 5000 and mishap(), cluster=cluster.client))


@pytest.mark.slow
def test_a_dask_cluster_gives_the_local_result_even_if_a_worker_is_killed(tmp_path, cluster):
    cluster.add_worker()
    cluster.client.wait_for_workers(2, timeout=60)
    model, draws = run_until(cluster, cluster.worker.kill)
    assert_array_equal(draws, collected(model, Runner(1)))
    assert cluster.worker.poll() is not None and len(cluster.client.nthreads()) == 1

    def tasks_done():
        return sum(cluster.client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    (tmp_path / "s.toml").write_text(SMALL)
    before = tasks_done()
    remote = stochpension.run(tmp_path / "s.toml", scenarios=20_000, scheduler=cluster.address)
    assert remote.summary == stochpension.run(tmp_path / "s.toml", scenarios=20_000).summary
    assert tasks_done() == before + 20


@pytest.mark.slow
def test_a_lost_worker_a_late_one_with_other_code_and_a_lost_scheduler_each_end_in_a_message(cluster, monkeypatch):
    with monkeypatch.context() as impatient:
        impatient.setattr(cluster_module, "WORKER_SECONDS", 2)
        with pytest.warns(InputWarning, match="waits"), pytest.raises(InputError, match=r"no worker is left.*--resume"):
            run_until(cluster, cluster.worker.kill)
    cluster.add_worker("--preload", "import stochpension.version as own\nown.__version__ = '0.0.1'")
    cluster.client.wait_for_workers(1, timeout=60)
    with pytest.raises(InputError, match=r"a worker that joined has 0\.0\.1.*--resume"):
        run_until(cluster, None)
    cluster.scheduler.kill()
    with pytest.raises(InputError, match=r"scheduler has stopped.*--resume"):
        run_until(cluster, None)
