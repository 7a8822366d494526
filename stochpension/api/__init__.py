"""The functions behind `stochpension.__all__`."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from stochpension.api.results import Results
from stochpension.engine.blocks import Runner
from stochpension.engine.checkpoints import Checkpoints
from stochpension.engine.cluster import connected
from stochpension.errors import InputError
from stochpension.report.voice import Voice
from stochpension.runs.running import run_study
from stochpension.runs.saving import check_room, save_results
from stochpension.study import Study, load_study
from stochpension.text.files import user_path


def run(
    study: Study | str | Path | None = None,
    *,
    out: str | Path | None = None,
    scenarios: int | None = None,
    seed: int | None = None,
    jobs: int = -1,
    lang: str = "en",
    resume: bool = False,
    scheduler: str | None = None,
) -> Results:
    """Run a study, or a study file; with neither, China today. With `out`, also write the report there."""
    folder = None if out is None else user_path(out)
    return run_and_save(open_study(study, scenarios, seed), folder, Runner(jobs), Voice(lang), resume, scheduler)


def run_and_save(
    study: Study, out: Path | None, runner: Runner, say: Voice, resume: bool = False, scheduler: str | None = None
) -> Results:
    if out is not None:
        check_room(out, bool(study.membership.file))
        runner = replace(runner, checkpoints=Checkpoints.open(out, study, resume))
    elif resume:
        raise InputError("a run resumes from the checkpoint in its folder. Give 'out'.")
    with connected(scheduler) if scheduler else nullcontext() as cluster:
        study, summary, groups = run_study(study, replace(runner, cluster=cluster))
    if out is not None and runner.checkpoints:
        save_results(study, summary, groups, out, say)
        runner.checkpoints.clear()
    return Results(study, summary.document, groups)


def open_study(study: Study | str | Path | None, scenarios: int | None, seed: int | None) -> Study:
    if isinstance(study, dict):
        raise InputError("a dict of tables is not a study yet. Pass Study.from_dict(tables).")
    if not isinstance(study, Study):
        study = Study() if study is None else load_study(study)
    return study.with_options("simulation", scenarios=scenarios, seed=seed)
