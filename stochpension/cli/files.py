"""The options that say how to read a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stochpension.errors import InputError
from stochpension.text.parsing import plain

if TYPE_CHECKING:
    from stochpension.study.fields import Source

Sheet = Annotated[str | None, typer.Option(help="A sheet's name, or a range of years such as 2003-2021.")]
Columns = Annotated[str | None, typer.Option(help="The columns in order, such as age,male_qx,-; - leaves one out.")]
Unit = Annotated[str | None, typer.Option(help="decimal, percent or permille; persons, thousands or 万人.")]
Measure = Annotated[str | None, typer.Option(help="What unnamed values are: population, exposure, deaths, mx or qx.")]
Decimal = Annotated[str | None, typer.Option(help="The decimal mark, point or comma, where 1.234 is ambiguous.")]
Select = Annotated[list[str] | None, typer.Option(help="Keep the rows with this value.", metavar="KEY=VALUE")]
YearOffset = Annotated[int | None, typer.Option(help="Added to the file's years, such as -1 for a yearbook's edition.")]


def sources(
    files: Sequence[Path] | None,
    sheet: str | None,
    columns: str | None,
    unit: str | None,
    measure: str | None,
    decimal: str | None,
    select: list[str] | None,
    year_offset: int | None,
) -> list["Source"]:
    """The options apply to every file."""
    from stochpension.study.fields import Source
    from stochpension.study.schema import explained

    pairs = [plain(each).partition("=") for each in select or ()]
    if not all(key and value for key, _, value in pairs) or len({key for key, _, _ in pairs}) < len(pairs):
        raise InputError("--select: write KEY=VALUE, such as location=India, once for each column.")
    keys: dict[str, Any] = {"sheet": sheet, "columns": columns, "unit": unit, "measure": measure, "decimal": decimal}
    keys |= {"select": {key.strip(): value.strip() for key, _, value in pairs} or None, "year_offset": year_offset}
    if not files and (given := [key for key, value in keys.items() if value is not None]):
        raise InputError(f"--{given[0].replace('_', '-')} says how to read a file. Name the file too.")
    with explained():
        # The path stays as it was typed, since messages repeat it.
        return [Source(path=file, **keys).model_copy(update={"path": file}) for file in files or ()]
