"""A printed figure beside the computed one, and the status that follows from the two."""

import math
import re
from dataclasses import dataclass
from typing import Literal

Status = Literal["agrees", "misprint", "differs", "UNEXPLAINED"]


@dataclass(frozen=True)
class Figure:
    """As printed: a number, a range such as `10-11`, or `inf` for never."""

    text: str

    @property
    def bounds(self) -> tuple[float, float]:
        ends = re.split(r"(?<=\d)-", self.text)
        return float(ends[0]), float(ends[-1])

    @property
    def decimals(self) -> int:
        return len(self.text.rpartition(".")[2]) if "." in self.text else 0

    @property
    def tolerance(self) -> float:
        """One unit of the last printed digit, because the papers round up, down and to the nearest."""
        low, high = self.bounds
        return 10.0**-self.decimals if low == high and math.isfinite(low) else 0.0

    def difference(self, value: float) -> float:
        """The value less the figure, or less the nearer end of a range."""
        low, high = self.bounds
        return 0.0 if low <= value <= high else value - (low if value < low else high)

    def matches(self, value: float) -> bool:
        # Strictly within, so a count that is out by one does not pass; rounded, so floating point cannot let it.
        distance = round(abs(self.difference(value)), 9)
        return distance == 0 or distance < self.tolerance


@dataclass(frozen=True)
class Explanation:
    """Why a cell is expected to differ. `differs` is for a paper that can be compared with, but not reproduced."""

    reason: str
    kind: Literal["misprint", "differs"] = "misprint"
    replayed: float | None = None  # what making the same slip gives, where the slip is known


@dataclass(frozen=True)
class Cell:
    row: str
    column: str
    printed: Figure
    computed: float  # infinite for never
    explanation: Explanation | None = None

    @property
    def difference(self) -> float:
        return self.printed.difference(self.computed)

    @property
    def status(self) -> Status:
        if self.printed.matches(self.computed):
            return "agrees"
        if self.explanation is None or math.isnan(self.computed):
            return "UNEXPLAINED"
        replayed = self.explanation.replayed
        return self.explanation.kind if replayed is None or self.printed.matches(replayed) else "UNEXPLAINED"

    @property
    def reason(self) -> str | None:
        """The explanation, if it is needed and holds."""
        return self.explanation.reason if self.explanation and self.status == self.explanation.kind else None


def cell(row: str, column: str, printed: str, computed: float, explanation: Explanation | None = None) -> Cell:
    """A cell from a CSV file's own names and text."""
    return Cell(row.replace("_", " "), column.replace("_", " "), Figure(printed), computed, explanation)
