"""A run's files."""

import json
from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import Any

from stochpension.account.job import Groups
from stochpension.engine.helper import Helper, Progress
from stochpension.errors import InputError, warn
from stochpension.membership.summary import MembershipSummary
from stochpension.report.brief import write_brief
from stochpension.report.contents import build_sections
from stochpension.report.document import Section
from stochpension.report.figures import charts_in, standalone
from stochpension.report.page import render_report
from stochpension.report.voice import Voice
from stochpension.report.workbook import write_workbook
from stochpension.results.folder import claimed, replacing
from stochpension.results.netcdf import write_groups
from stochpension.results.summary import Summary
from stochpension.results.tables import write_rows
from stochpension.runs.sections import CHAPTERS
from stochpension.study import Study, dump_study
from stochpension.study.changes import with_files
from stochpension.text.files import Snapshot, snapshot

REPORT_FILES = ("report.html", "tables.xlsx", "brief.docx")
FILES = (*REPORT_FILES, "summary.json", "draws.nc", "study.toml")
ROWS_FILE = "members.csv"
_CHART = "chart-"


def claimed_for(study: Study, folder: Path) -> AbstractContextManager[None]:
    return claimed(folder, (*FILES, ROWS_FILE) if study.membership.file else FILES)


def save_results(
    study: Study,
    summary: Summary,
    groups: Groups,
    inputs: Mapping[Path, Snapshot],
    folder: Path,
    say: Voice,
    helper: Helper | None = None,
) -> None:
    """Into a folder that is `claimed_for` the study. An input that is not among `inputs` is read from its path."""
    page = helper.submit(partial(_page, summary.document, groups, say)) if helper else None
    sections = build_sections(CHAPTERS, summary, groups, say)
    in_use = tuple(f"input-{checksum[:12]}" for checksum in summary.header.inputs.values())
    earlier = [path.name for pattern in (f"{_CHART}*", "input-*") for path in folder.glob(pattern)]
    with replacing(folder, outdated=[ROWS_FILE, *(name for name in earlier if not name.startswith(in_use))]) as new:
        (new / "summary.json").write_text(json.dumps(summary.document, indent=1, allow_nan=False), encoding="utf-8")
        (new / "study.toml").write_text(_portable_study(study, summary, inputs, new), encoding="utf-8")
        if summary.has(MembershipSummary):
            write_rows(new / ROWS_FILE, groups["membership_rows"])
        write_groups(new / "draws.nc", groups)
        _write_report(new, summary, sections, say, page)


def save_report(
    summary: Summary, groups: Groups, folder: Path, say: Voice, chart_format: str | None = None
) -> list[Path]:
    """The page, the workbook and the brief alone, and with a `chart_format` each chart as a file."""
    sections = build_sections(CHAPTERS, summary, groups, say)
    charts = {f"{_CHART}{key}.{chart_format}": chart for key, chart in charts_in(sections).items() if chart_format}
    with claimed(folder, (*REPORT_FILES, *charts)):
        if _holds_another_run(folder, summary):
            raise InputError(
                f"{folder} holds another run, whose report would be lost. Choose another folder with --out."
            )
        with replacing(folder) as new:
            for name, chart in charts.items():
                standalone(chart).savefig(new / name)
            _write_report(new, summary, sections, say)
    return [folder / name for name in (*REPORT_FILES, *charts)]


def _write_report(
    folder: Path, summary: Summary, sections: Sequence[Section], say: Voice, page: "Future[str] | None" = None
) -> None:
    write_workbook(folder / "tables.xlsx", summary, sections, say)
    write_brief(folder / "brief.docx", summary, sections, say)
    text = page.result() if page else render_report(sections, summary.header, say)
    (folder / "report.html").write_text(text, encoding="utf-8")


def _page(document: dict[str, Any], groups: Groups, say: Voice, _: Progress) -> str:
    summary = Summary(document)
    return render_report(build_sections(CHAPTERS, summary, groups, say), summary.header, say)


def _holds_another_run(folder: Path, summary: Summary) -> bool:
    try:
        return (folder / "draws.nc").exists() and json.loads((folder / "summary.json").read_bytes()) != summary.document
    except (OSError, ValueError):
        return False


def _portable_study(study: Study, summary: Summary, inputs: Mapping[Path, Snapshot], folder: Path) -> str:
    """Input files are copied beside the study, so that the folder repeats the run wherever it is moved."""
    checksums = {path: summary.header.inputs.get(key, "") for key, path in study.files().items()}

    def copied(given: str) -> str:
        path = Path(given)
        name = f"input-{checksums[path][:12]}{path.suffix}"
        used = inputs.get(path) or (snapshot(path) if path.is_file() else None)
        if used and used.checksum == checksums[path]:
            (folder / name).write_bytes(used.contents)
        else:
            warn(
                f"{path} has changed or gone since the run. To repeat it, put the original beside the study as {name}."
            )
        return name

    tables = with_files(study.to_dict(), copied)
    return "# Every default is filled in. To repeat the run: stochpension run study.toml\n" + dump_study(tables)
