"""Published figures that ship with the package. `docs/data.md` lists their publishers."""

import csv
import json
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent


@cache
def rows(name: str) -> tuple[dict[str, str], ...]:
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


def yearly(series: str) -> dict[int, float]:
    """One series of `yearly.csv`, by year."""
    return dict(_series(series))


@cache
def _series(series: str) -> dict[int, float]:
    values = {int(row["year"]): float(row["value"]) for row in rows("yearly") if row["series"] == series}
    if not values:
        raise KeyError(series)
    return values


def read_json(name: str) -> dict[str, Any]:
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))
