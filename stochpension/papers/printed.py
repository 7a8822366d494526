"""The papers' printed figures, kept as text so that their precision is known."""

import csv
from pathlib import Path

# A wheel carries `data/papers` inside this package. A checkout has it at the top level.
_PACKAGED = Path(__file__).with_name("data")
FOLDER = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "data" / "papers"


def rows(name: str) -> list[dict[str, str]]:
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def figures(name: str) -> dict[str, str]:
    """Single figures from a paper's text."""
    return {row["figure"]: row["printed"] for row in rows(name)}
