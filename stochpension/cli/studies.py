"""Commands that start from a study."""

from pathlib import Path
from typing import Annotated

import typer

from stochpension.cli.files import ReadingOptions, reads_files
from stochpension.cli.language import voice
from stochpension.cli.output import Json, creating, progress_bar, show
from stochpension.report.document import Points
from stochpension.text.files import user_path
from stochpension.text.parsing import plain

StudyFile = Annotated[Path | None, typer.Argument(help="A study file. The default is China today.", show_default=False)]
Scenarios = Annotated[int | None, typer.Option(help="How many scenarios, in place of the study's.")]
Seed = Annotated[int | None, typer.Option(help="The random seed, in place of the study's.")]
Jobs = Annotated[int, typer.Option(help="Parallel workers; -1 is one for each core. Results do not depend on it.")]
Reforms = Annotated[str | None, typer.Option(help="Names, with commas; + combines them; or none.", metavar="LIST")]
Stresses = Reforms


def listed(text: str | None) -> list[str] | None:
    """The items of an option such as `a,b`."""
    if text is None:
        return None
    return [] if text.lower() == "none" else [item.strip() for item in plain(text).split(",") if item.strip()]


@reads_files
def run(
    reading: ReadingOptions,
    study: StudyFile = None,
    out: Annotated[Path, typer.Option(help="The folder for the results.")] = Path("results"),
    members: Annotated[
        Path | None,
        typer.Option(
            help="A membership file, in place of the study's members. --sheet and the rest say how to read it."
        ),
    ] = None,
    scenarios: Scenarios = None,
    seed: Seed = None,
    jobs: Jobs = -1,
    precision: Annotated[
        str | None,
        typer.Option(
            help="Add scenarios until each depletion probability's Monte Carlo error is at most this.", metavar="VALUE"
        ),
    ] = None,
    gap_precision: Annotated[
        str | None,
        typer.Option(help="The same for each gap, as a share of what the account pays out.", metavar="VALUE"),
    ] = None,
    antithetic: Annotated[bool | None, typer.Option(help="Draw scenarios in mirror-image pairs.")] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from where the same command was stopped.")] = False,
    scheduler: Annotated[
        str | None, typer.Option(help="A Dask scheduler, on a trusted network.", metavar="tcp://HOST:PORT")
    ] = None,
    as_json: Json = False,
) -> None:
    """Simulate a study and write the risk report.

    Example: stochpension run study.toml --out results --scenarios 20000
    """
    from stochpension.api.opening import open_study
    from stochpension.engine.blocks import Runner
    from stochpension.runs.helping import helped

    say = voice()
    opened = open_study(study, scenarios, seed).with_options(
        "simulation", precision=precision, gap_precision=gap_precision, antithetic=antithetic
    )
    for source in reading.sources([members] if members else None):
        opened = opened.but(members=None).with_options("membership", file=source.model_dump(exclude_none=True))
    with progress_bar() as progress, helped(opened, Runner(jobs, progress)) as runner:
        # Only now, so that a second process imports at the same time.
        from stochpension.api.running import run_and_save
        from stochpension.report.contents import answers
        from stochpension.report.sections.account import tables as account_tables
        from stochpension.runs.sections import CHAPTERS

        summary = run_and_save(opened, user_path(out), runner, say, resume, scheduler).typed
    table = account_tables.headline_table(summary, say)
    show(
        as_json,
        summary.document,
        Points(answers(CHAPTERS, summary, say)),
        table,
        say("Report: {path}", path=out / "report.html"),
    )


def init(
    file: Annotated[Path, typer.Argument(help="The study file to write.")] = Path("study.toml"), as_json: Json = False
) -> None:
    """Write a commented study to edit.

    Example: stochpension init my_study.toml
    """
    from stochpension.study.files import TEMPLATE

    say = voice()
    template = TEMPLATE if say.language == "en" else TEMPLATE.with_suffix(f".{say.language}.toml")
    with creating(file) as study:
        study.write(template.read_text(encoding="utf-8"))
    show(as_json, {"file": str(file)}, say("Wrote {file}. Edit it, then: stochpension run {file}", file=file))
