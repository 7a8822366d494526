"""The record of how a file was read, which `check` shows."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from stochpension.errors import warn
from stochpension.study.fields import Source

Input = Source | Path


@dataclass
class Reading:
    source: Source
    facts: dict[str, Any] = field(default_factory=dict)
    columns: list[dict[str, Any]] = field(default_factory=list)
    skipped: list[dict[str, Any]] = field(default_factory=list)
    totals: list[dict[str, Any]] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)

    def skip(self, sheet: str, what: str, which: object, why: str) -> None:
        """`what` is a sheet, a row or a column."""
        self.skipped.append({"sheet": sheet, "what": what, "which": which, "why": why})

    def assume(self, message: str) -> None:
        if message not in self.assumed:
            self.assumed.append(message)
            warn(f"{self.source}: {message}")

    def place(self, sheet: str = "", *rows: int) -> str:
        """A workbook has rows, and a text file lines."""
        parts = [str(self.source), *([f"sheet '{sheet}'"] if sheet else [])]
        if rows:
            parts.append(f"{'row' if sheet else 'line'}{'s' * (len(rows) > 1)} {' and '.join(map(str, rows))}")
        return ", ".join(parts)


def setting(key: str, example: str) -> str:
    """An option, as a message names it."""
    if key in ("select", "columns") and re.search(r"[ ()<>&|;]", example):
        example = f'"{example}"'
    return f"--{key.replace('_', '-')} {example} (for a run, the file's key '{key}' in the study)"
