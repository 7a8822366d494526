"""The study that a function or a command is given."""

from os import PathLike
from pathlib import Path

from stochpension.errors import InputError
from stochpension.study import Study, load_study


def open_study(study: Study | str | Path | None, scenarios: int | None, seed: int | None) -> Study:
    if isinstance(study, dict):
        raise InputError("a dict of tables is not a study yet. Pass Study.from_dict(tables).")
    if not isinstance(study, Study | str | PathLike | None):
        raise InputError(
            f"a study is a Study or the path of its file, not {type(study).__name__}. Give a table as data, such as "
            'data={"membership.file": table}.'
        )
    if not isinstance(study, Study):
        study = Study() if study is None else load_study(study)
    return study.with_options("simulation", scenarios=scenarios, seed=seed)
