"""When a run gains from a second process. This imports little, so that both can start together."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from stochpension.engine.blocks import LONG, Runner
from stochpension.engine.helper import started
from stochpension.scenarios.seeds import BLOCK_SIZE
from stochpension.study import Study
from stochpension.text.files import snapshot

MOST_BYTES = 2**20  # of input files, which both processes would read


@contextmanager
def helped(study: Study, runner: Runner) -> Iterator[Runner]:
    if runner.helper or runner.workers < 2 or not _gains(study):
        yield runner
    else:
        with started("stochpension.runs.running") as helper:
            yield replace(runner, helper=helper)


def _gains(study: Study) -> bool:
    """A shorter run ends before the process is ready. A longer one has stages that need every worker."""
    simulation = study.simulation
    return (
        study.pool.enabled
        and BLOCK_SIZE <= simulation.scenarios < LONG * BLOCK_SIZE
        and not (simulation.precision or simulation.gap_precision)
        and sum(len(snapshot(path).contents) for path in study.files().values()) <= MOST_BYTES
    )
