"""The options that say how to read a file."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stochpension.errors import InputError
from stochpension.text.parsing import plain

if TYPE_CHECKING:
    from stochpension.study.fields import Source

_HELP = {
    "sheet": "A sheet's name, or a range of years such as 2003-2021.",
    "columns": "The columns in order, such as age,male_qx,-; - leaves one out.",
    "unit": "decimal, percent or permille; persons, thousands or 万人.",
    "measure": "What unnamed values are: population, exposure, deaths, mx or qx.",
    "decimal": "The decimal mark, point or comma, where 1.234 is ambiguous.",
    "select": "Keep the rows with this value.",
    "year_offset": "Added to the file's years, such as -1 for a yearbook's edition.",
}
_TYPES: dict[str, Any] = {"select": list[str] | None, "year_offset": int | None}


@dataclass(frozen=True)
class ReadingOptions:
    options: dict[str, Any]

    def sources(self, files: Sequence[Path] | None) -> list["Source"]:
        """The options apply to every file."""
        from stochpension.study.fields import Source
        from stochpension.study.schema import explained

        pairs = [plain(each).partition("=") for each in self.options["select"] or ()]
        if not all(key and value for key, _, value in pairs) or len({key for key, _, _ in pairs}) < len(pairs):
            raise InputError("--select: write KEY=VALUE, such as location=India, once for each column.")
        keys = self.options | {"select": {key.strip(): value.strip() for key, _, value in pairs} or None}
        if not files and (given := [key for key, value in keys.items() if value is not None]):
            raise InputError(f"--{given[0].replace('_', '-')} says how to read a file. Name the file too.")
        with explained():
            # The path stays as it was typed, since messages repeat it.
            return [Source(path=file, **keys).model_copy(update={"path": file}) for file in files or ()]


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the reading options, in place of its first parameter."""

    @wraps(command)
    def with_options(**given: Any) -> None:
        command(ReadingOptions({name: given.pop(name) for name in _HELP}), **given)

    _, *parameters = inspect.signature(command).parameters.values()
    for name, text in _HELP.items():
        described = typer.Option(help=text, metavar="KEY=VALUE" if name == "select" else None)
        option: Any = Annotated[_TYPES.get(name, str | None), described]
        parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=option))
    with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options
