"""Results to standard output; progress, warnings and errors to standard error."""

import io
import json
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, TextIO

import typer

from stochpension.cli.language import voice
from stochpension.errors import InputError, InputWarning
from stochpension.report.document import Block, Points, Table
from stochpension.report.messages import error_line, term, warning_line

Json = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]


def friendly(command: Callable[..., None]) -> Callable[..., None]:
    """Bad input ends with its message and exit code 2; each warning is one line."""

    @wraps(command)
    def guarded(**options: Any) -> None:
        shown, say = set(), voice()  # a warning may come from another thread, which has no voice

        def show_once(message: Warning | str, *_: Any, **__: Any) -> None:
            if str(message) not in shown:
                shown.add(str(message))
                print(warning_line(str(message), say), file=sys.stderr)

        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = show_once
            try:
                command(**options)
            except InputError as error:
                print(error_line(str(error), say), file=sys.stderr)
                raise typer.Exit(2) from None
            except MemoryError:
                message = "there is not enough memory. Lower --scenarios or --jobs, or use fewer members."
                print(error_line(message, say), file=sys.stderr)
                raise typer.Exit(2) from None

    return guarded


@contextmanager
def creating(path: Path) -> Iterator[TextIO]:
    """A new text file, which never replaces an old one and is removed if it is not finished."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            try:
                yield file
                file.flush()
            except BaseException:
                with suppress(OSError):
                    file.close()
                path.unlink()
                raise
    except OSError as error:
        raise InputError(f"cannot write {path} ({error.strerror}). Choose another name.") from None


def tolerate_any_console() -> None:
    """A character that the console lacks is escaped, not fatal."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(as_json: bool, result: Mapping[str, Any], *blocks: Block) -> None:
    if as_json:
        print(json.dumps(result, indent=1, allow_nan=False, default=lambda record: record.as_json()))
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table as RichTable

    console = Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 120)
    for block in blocks:
        if isinstance(block, Table):
            table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, show_header=any(block.header))
            for column, heading in enumerate(block.header):
                table.add_column(heading, justify="left" if column < block.text_columns else "right", overflow="fold")
            for row in block.rows:
                table.add_row(*(cell.replace("–", "-") for cell in row))
            console.print(block.title, style="bold")
            console.print(table)
            console.print(f"{block.note}\n" if block.note else "", style="dim")
        elif isinstance(block, Points):
            console.print("\n".join(block.items) + "\n")
        else:
            console.print(block, soft_wrap=True)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=Console(stderr=True), redirect_stdout=False, refresh_per_second=2)
    tasks: dict[str, Any] = {}
    say = voice()

    lock = threading.Lock()  # sections run side by side

    def advance(label: str, done: int, total: int) -> None:
        with lock:
            if label not in tasks:
                bar.start()
                tasks[label] = bar.add_task(term(label, say))
            if done < total and bar.tasks[tasks[label]].finished:  # a label can cover several passes
                bar.reset(tasks[label])
            bar.update(tasks[label], completed=done, total=total)

    try:
        yield advance
    finally:
        if tasks:
            bar.stop()
