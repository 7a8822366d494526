"""What recomputing a paper gives, and its JSON form."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, get_args

from stochpension.papers.cells import Cell, Status


@dataclass(frozen=True)
class Comparison:
    """One table, or one group of figures from the text."""

    key: str
    title: str
    cells: Sequence[Cell]

    def count(self, status: Status) -> int:
        return sum(cell.status == status for cell in self.cells)

    @property
    def furthest(self) -> Cell | None:
        """The cell with the largest difference, among those with no reason to differ."""
        plain = [cell for cell in self.cells if cell.reason is None]
        return max(plain, key=lambda cell: abs(cell.difference), default=None)


@dataclass(frozen=True)
class Omission:
    """A table that the inputs do not allow."""

    key: str
    title: str
    reason: str


@dataclass(frozen=True)
class Paper:
    citation: str
    parts: Sequence[Comparison | Omission]

    @property
    def tables(self) -> list[Comparison]:
        return [part for part in self.parts if isinstance(part, Comparison)]

    @property
    def omissions(self) -> list[Omission]:
        return [part for part in self.parts if isinstance(part, Omission)]

    def summary(self) -> dict[str, Any]:
        """Strict JSON. Null stands for never, and for a difference from it."""
        return {
            "citation": self.citation,
            "tables": {table.key: _table(table) for table in self.tables},
            "not_computed": {part.key: {"title": part.title, "reason": part.reason} for part in self.omissions},
        }


def _table(table: Comparison) -> dict[str, Any]:
    furthest = table.furthest
    return {
        "title": table.title,
        "counts": {status: table.count(status) for status in get_args(Status)},
        "largest_difference": None if furthest is None else _finite(abs(furthest.difference)),
        "cells": [_cell(cell) for cell in table.cells],
    }


def _cell(cell: Cell) -> dict[str, Any]:
    low, high = cell.printed.bounds
    return {
        "row": cell.row,
        "column": cell.column,
        "printed": _finite(low) if low == high else [low, high],
        "computed": _finite(cell.computed),
        "difference": _finite(cell.difference),
        "tolerance": cell.printed.tolerance,
        "status": cell.status,
        "reason": cell.reason,
    }


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
