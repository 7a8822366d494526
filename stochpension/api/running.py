"""The main job."""

from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path

from stochpension.api.opening import open_study
from stochpension.api.results import Results
from stochpension.api.sources import Data, with_data
from stochpension.engine.blocks import Runner
from stochpension.engine.checkpoints import Checkpoints
from stochpension.engine.cluster import connected
from stochpension.errors import InputError
from stochpension.report.voice import Voice
from stochpension.runs.helping import helped
from stochpension.runs.running import run_study
from stochpension.runs.saving import claimed_for, save_results
from stochpension.study import Study
from stochpension.text.files import read_once, user_path


def run(
    study: Study | str | Path | None = None,
    *,
    data: Mapping[str, Data] | None = None,
    out: str | Path | None = None,
    scenarios: int | None = None,
    seed: int | None = None,
    jobs: int = -1,
    lang: str = "en",
    resume: bool = False,
    scheduler: str | None = None,
) -> Results:
    """Run a study, or a study file; with neither, China today. With `out`, also write the report there.

    `data` gives DataFrames or paths in place of the study's files, such as `{"membership.file": table}`.
    """
    folder = None if out is None else user_path(out)
    with opened(study, data, scenarios, seed) as own:
        return run_and_save(own, folder, Runner(jobs), Voice(lang), resume, scheduler)


def run_and_save(
    study: Study, out: Path | None, runner: Runner, say: Voice, resume: bool = False, scheduler: str | None = None
) -> Results:
    if resume and out is None:
        raise InputError("a run resumes from the checkpoint in its folder. Give 'out'.")
    with (
        read_once(study.files().values()) as inputs,
        claimed_for(study, out) if out else nullcontext(),
        helped(study, runner) as runner,
    ):
        checkpoints = Checkpoints.open(out, study, resume) if out else None
        with connected(scheduler) if scheduler else nullcontext() as cluster:
            study, summary, groups = run_study(study, replace(runner, checkpoints=checkpoints, cluster=cluster))
        if out and checkpoints:
            save_results(study, summary, groups, inputs, out, say, runner.helper)
            checkpoints.clear()
    return Results(study, summary.document, groups, inputs)


def opened(
    study: Study | str | Path | None, data: Mapping[str, Data] | None, scenarios: int | None, seed: int | None
) -> AbstractContextManager[Study]:
    return with_data(open_study(study, scenarios, seed), data)
