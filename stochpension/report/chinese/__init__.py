"""The Chinese catalogue. Each line of this folder's TOML files is an English template and its translation."""

import tomllib
from functools import cache
from pathlib import Path


@cache
def catalogue() -> dict[str, str]:
    files = sorted(Path(__file__).parent.glob("*.toml"))
    return {key: text for file in files for key, text in tomllib.loads(file.read_text(encoding="utf-8")).items()}
