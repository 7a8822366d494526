"""A study's TOML form."""

import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from stochpension.errors import InputError, located
from stochpension.study.schema import Study
from stochpension.textfile import read_text

TEMPLATE = Path(__file__).with_name("template.toml")


def load_study(path: str | Path) -> Study:
    """Read a study file. Paths inside it are relative to it."""
    path = Path(path)
    text = read_text(path)
    with located(str(path)):
        return parse_study(text, path.parent)


def parse_study(text: str, folder: Path | None = None) -> Study:
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f'this is not valid TOML: {error}. Text, months and percentages need plain quotes ("1975-01", "8%"), '
            "and paths need forward slashes."
        ) from None
    return Study.from_dict(tables, folder)


def dump_study(tables: dict[str, Any]) -> str:
    """The TOML text of `Study.to_dict()`."""
    return tomli_w.dumps(tables)
