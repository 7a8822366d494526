"""A run's files, read back."""

import json
import re
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from stochpension.api.results import Results
from stochpension.errors import InputError, located, warn
from stochpension.report.contents import build_sections
from stochpension.report.voice import Voice
from stochpension.results.compare import draws_give_the_summary
from stochpension.results.folder import find, is_unchanged, read_whole
from stochpension.results.netcdf import read_groups
from stochpension.results.summary import check_format
from stochpension.runs.sections import CHAPTERS
from stochpension.study import Study
from stochpension.study.files import LARGEST_STUDY, parse_study
from stochpension.text.files import read_bytes, read_text, user_path

_MEND = "Restore it from a copy, or repeat the run into a new folder."
_HEADER = {"version": str, "scenarios": int, "seed": int, "antithetic": bool, "inputs": dict, "members": dict}


def load_results(folder: str | Path) -> Results:
    """Open the results that a run saved. Nothing is simulated, and no input file is read."""
    folder = user_path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the folder that a run wrote, which holds summary.json.")
    results, edited = read_whole(folder, partial(_read, folder))
    for name in edited:
        warn(f"{folder / name} has been changed since the run, and may no longer describe it.")
    return results


def _read(folder: Path) -> tuple[Results, list[str]]:
    """Also the files that have been edited."""
    summary, draws = _summary(_present(folder, "summary.json")), _present(folder, "draws.nc")
    vouched = {name: is_unchanged(folder, name) for name in ("summary.json", "draws.nc", "study.toml")}
    # HDF5 does not notice changed numbers, and can crash on a damaged file.
    if vouched["draws.nc"] is False:
        raise InputError(f"{draws} is damaged, or is not the file that this run wrote. {_MEND}")
    results = Results(_study(folder), summary, read_groups(draws))
    if not (vouched["summary.json"] and vouched["draws.nc"]):
        _check_whole(results, folder, members_only=bool(vouched["draws.nc"]))
    return results, [name for name, unchanged in vouched.items() if unchanged is False]


def report_language(folder: Path) -> str:
    """The language of the folder's report, or English if it has none."""
    try:
        with find(folder, "report.html").open("rb") as page:
            return "zh" if re.search(rb'<html lang="zh', page.read(200)) else "en"
    except OSError:
        return "en"


def _present(folder: Path, name: str) -> Path:
    if not (path := find(folder, name)).is_file():
        raise InputError(f"{path} is missing. If this is the folder that a run wrote, restore it or repeat the run.")
    return path


def _not_a_number(name: str) -> None:
    raise ValueError(name)


def _summary(path: Path) -> dict[str, Any]:
    raw = read_bytes(path)
    try:
        summary: dict[str, Any] = json.loads(raw, parse_constant=_not_a_number)
    except (ValueError, RecursionError):
        raise InputError(f"{path} is damaged: it is not valid JSON. {_MEND}") from None
    check_format(path, summary.get("format") if isinstance(summary, dict) else None)
    for key, kind in _HEADER.items():
        if not isinstance(summary.get(key), kind):
            raise InputError(f"{path} is damaged: it has no '{key}'. {_MEND}")
    return summary


def _study(folder: Path) -> Study:
    path = _present(folder, "study.toml")
    try:
        with located(str(path)):
            return parse_study(read_text(path, LARGEST_STUDY), folder)
    except InputError as error:
        raise InputError(f"{error}\nThe results need the study that the run wrote. {_MEND}") from None


def _check_whole(results: Results, folder: Path, members_only: bool) -> None:
    """Files that no checksum vouches for are whole if they agree, and a report can be put together from them."""
    try:
        if list(results.draws["member"].to_numpy()) != list(results.summary["members"]):
            raise ValueError("their members differ")
        if not draws_give_the_summary(results.typed, results.groups, members_only):
            raise ValueError("the draws do not give the summary's means")
        build_sections(CHAPTERS, results.typed, results.groups, Voice())
    except (LookupError, TypeError, ValueError, AttributeError, StopIteration) as error:
        raise InputError(
            f"{folder / 'summary.json'} and draws.nc are damaged, or are from different runs ({_fault(error)}). "
            "Restore them from a copy, or repeat the run into a new folder."
        ) from None


def _fault(error: Exception) -> str:
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        return f"'{first['loc'][-1]}' is {'missing' if first['type'] == 'missing' else 'not as it should be'}"
    return f"{error} is missing" if isinstance(error, KeyError) else str(error)
