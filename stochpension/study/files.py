"""A study's TOML form."""

import re
import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from stochpension.errors import InputError, located
from stochpension.study.schema import Study
from stochpension.text.files import MB, read_text

TEMPLATE = Path(__file__).with_name("template.toml")
LARGEST_STUDY = 16 * MB
# Strings and comments are matched first, so that only the spaces between keys and values change.
_ODD_SPACE = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*)|[\xa0\u2002-\u200b\u202f\u3000\ufeff]""")


def load_study(path: str | Path) -> Study:
    """Read a study file. Paths inside it are relative to it."""
    path = Path(path)
    text = read_text(path, LARGEST_STUDY)
    with located(str(path)):
        return parse_study(text, path.parent)


def parse_study(text: str, folder: Path | None = None) -> Study:
    try:
        tables = tomllib.loads(_ODD_SPACE.sub(lambda match: match[1] or " ", text))
    except RecursionError:
        raise InputError("its brackets are nested too deeply for a study.") from None
    except ValueError as error:
        raise InputError(
            f'this is not valid TOML: {error}. Text, months and percentages need plain quotes ("1975-01", "8%"), '
            "and paths need forward slashes."
        ) from None
    return Study.from_dict(tables, folder)


def dump_study(tables: dict[str, Any]) -> str:
    """The TOML text of `Study.to_dict()`."""
    return tomli_w.dumps(tables)
