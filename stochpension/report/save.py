"""A run's files."""

import json
import shutil
from pathlib import Path

from stochpension.report.folder import digest, replacing
from stochpension.report.membership import write_rows
from stochpension.report.netcdf import write_groups
from stochpension.report.page import render_report
from stochpension.report.sections import build_sections
from stochpension.report.voice import Voice
from stochpension.report.workbook import write_workbook
from stochpension.risk.results import Results
from stochpension.study import dump_study
from stochpension.study.changes import with_files

FILES = ("report.html", "summary.json", "draws.nc", "tables.xlsx", "study.toml")
ROWS_FILE = "members.csv"


def save_results(results: Results, folder: Path, say: Voice) -> None:
    sections = build_sections(results, say)
    with replacing(folder, outdated=[ROWS_FILE]) as new:
        (new / "report.html").write_text(render_report(sections, results.summary, say), encoding="utf-8")
        (new / "summary.json").write_text(json.dumps(results.summary, indent=1, allow_nan=False), encoding="utf-8")
        (new / "study.toml").write_text(_portable_study(results, new), encoding="utf-8")
        write_workbook(new / "tables.xlsx", results, sections, say)
        if results.summary["membership"]:
            write_rows(new / ROWS_FILE, results)
        write_groups(new / "draws.nc", results.groups)


def _portable_study(results: Results, folder: Path) -> str:
    """Input files are copied beside the study, so that the folder repeats the run wherever it is moved."""

    def copied(path: str) -> str:
        name = f"input-{digest(Path(path))[:12]}{Path(path).suffix}"
        shutil.copyfile(path, folder / name)
        return name

    tables = with_files(results.study.to_dict(), copied)
    return "# Every default is filled in. To repeat the run: stochpension run study.toml\n" + dump_study(tables)
