"""A run's files, read back."""

import json
import re
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from stochpension.api.results import Results
from stochpension.errors import InputError, warn
from stochpension.report.contents import build_sections
from stochpension.report.voice import Voice
from stochpension.results.folder import is_unchanged
from stochpension.results.netcdf import read_groups
from stochpension.results.summary import check_format
from stochpension.runs.sections import CHAPTERS
from stochpension.study import Study, load_study
from stochpension.text.files import read_bytes, user_path

_MEND = "Restore it from a copy, or repeat the run."
_HEADER = {"version": str, "scenarios": int, "seed": int, "antithetic": bool, "inputs": dict, "members": dict}


def load_results(folder: str | Path) -> Results:
    """Open the results that a run saved. Nothing is simulated, and no input file is read."""
    folder = user_path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the folder that a run wrote, which holds summary.json.")
    summary = _summary(_present(folder / "summary.json"))
    draws = _present(folder / "draws.nc")
    # HDF5 does not notice changed numbers, and can crash on a damaged file.
    if is_unchanged(draws) is False:
        raise InputError(f"{draws} is damaged, or is not the file that this run wrote. {_MEND}")
    results = Results(_study(_present(folder / "study.toml")), summary, read_groups(draws))
    if not (is_unchanged(folder / "summary.json") and is_unchanged(draws)):
        _check_whole(results, folder)
    for name in ("summary.json", "study.toml"):
        if is_unchanged(folder / name) is False:
            warn(f"{folder / name} has been changed since the run, and may no longer describe it.")
    return results


def report_language(folder: Path) -> str:
    """The language of the folder's report, or English if it has none."""
    try:
        with (folder / "report.html").open("rb") as page:
            return "zh" if re.search(rb'<html lang="zh', page.read(200)) else "en"
    except OSError:
        return "en"


def _present(path: Path) -> Path:
    if not path.is_file():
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


def _study(path: Path) -> Study:
    try:
        return load_study(path)
    except InputError as error:
        raise InputError(f"{error}\nThe results need the study that the run wrote. {_MEND}") from None


def _check_whole(results: Results, folder: Path) -> None:
    """Files that no checksum vouches for are whole if a report can be put together from them."""
    try:
        if list(results.draws["member"].to_numpy()) != list(results.summary["members"]):
            raise ValueError("their members differ")
        build_sections(CHAPTERS, results.typed, results.groups, Voice())
    except (LookupError, TypeError, ValueError, AttributeError, StopIteration) as error:
        raise InputError(
            f"{folder / 'summary.json'} and draws.nc are damaged, or are from different runs ({_fault(error)}). "
            "Restore them from a copy, or repeat the run."
        ) from None


def _fault(error: Exception) -> str:
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        return f"'{first['loc'][-1]}' is {'missing' if first['type'] == 'missing' else 'not as it should be'}"
    return f"{error} is missing" if isinstance(error, KeyError) else str(error)
