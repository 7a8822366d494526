"""The functions behind `stochpension.__all__`."""

from pathlib import Path

from stochpension.engine.blocks import Runner
from stochpension.report.folder import check_folder
from stochpension.report.save import FILES, ROWS_FILE, save_results
from stochpension.report.voice import Voice
from stochpension.risk.results import Results
from stochpension.risk.run import run_study
from stochpension.study import Study, load_study


def run(
    study: Study | str | Path | None = None,
    *,
    out: str | Path | None = None,
    scenarios: int | None = None,
    seed: int | None = None,
    jobs: int = -1,
) -> Results:
    """Run a study, or a study file; with neither, China today. With `out`, also write the report there."""
    return run_and_save(open_study(study, scenarios, seed), None if out is None else Path(out), Runner(jobs))


def run_and_save(study: Study, out: Path | None, runner: Runner) -> Results:
    if out is not None:
        check_folder(out, (*FILES, ROWS_FILE) if study.membership.file else FILES)
    results = run_study(study, runner)
    if out is not None:
        save_results(results, out, Voice())
    return results


def open_study(study: Study | str | Path | None, scenarios: int | None, seed: int | None) -> Study:
    if not isinstance(study, Study):
        study = Study() if study is None else load_study(study)
    return study.with_options("simulation", scenarios=scenarios, seed=seed)
