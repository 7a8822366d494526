"""Commands that start from saved results."""

from pathlib import Path
from typing import Annotated

import typer

from stochpension.api.arguments import parsed
from stochpension.cli.language import voice
from stochpension.cli.output import Json, show
from stochpension.errors import InputError
from stochpension.text.files import user_path

CHART_FORMATS = ("svg", "png")


def report(
    folder: Annotated[Path, typer.Argument(help="The folder that a run wrote.", metavar="DIR")],
    out: Annotated[Path | None, typer.Option(help="Write to this folder, and leave DIR as it is.")] = None,
    charts: Annotated[str | None, typer.Option(help="Also write each chart as a file.", metavar="svg|png")] = None,
    as_json: Json = False,
) -> None:
    """Rebuild the report, the brief and the workbook from saved results, by default in the same language.

    Example: stochpension report results --lang zh --charts svg
    """
    from stochpension.api.loading import load_results, report_language
    from stochpension.runs.saving import save_report

    folder = user_path(folder)
    say = voice(otherwise=report_language(folder))
    chart_format = None if charts is None else parsed("charts", _chart_format, charts)
    results = load_results(folder)
    files = save_report(results.typed, results.groups, user_path(out or folder), say, chart_format)
    lines = [say("Report: {path}", path=files[0]), *map(str, files[1:])]
    show(as_json, {"language": say.language, "files": [str(file) for file in files]}, *lines)


def compare(
    before: Annotated[Path, typer.Argument(help="The folder of the first run.")],
    after: Annotated[Path, typer.Argument(help="The folder of the second.")],
    as_json: Json = False,
) -> None:
    """Show what changed between two saved runs, and whether by more than Monte Carlo error.

    Example: stochpension compare results results_reformed
    """
    from stochpension.api.loading import load_results
    from stochpension.report.compare import comparison_blocks
    from stochpension.results.compare import compare_results

    say = voice()
    comparison = compare_results(load_results(before), load_results(after))
    show(as_json, comparison.as_json(), *comparison_blocks(comparison, say))


def _chart_format(text: str) -> str:
    if text.lower() not in CHART_FORMATS:
        raise InputError(f"charts cannot be written as '{text}'. Choose from: {', '.join(CHART_FORMATS)}.")
    return text.lower()
