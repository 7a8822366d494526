"""A recomputed paper as tables to read."""

import math
from collections.abc import Iterator

from stochpension.papers.cells import Cell
from stochpension.papers.results import Comparison, Paper
from stochpension.report.document import Block, Points, Table

_FIGURES = ["Printed", "Computed", "Difference"]
LEGEND = (
    "A cell agrees when it is out by less than one unit of its last printed digit; a count must be exact.\n"
    "An overview shows each table's largest difference, leaving out the cells that are listed with a reason."
)


def blocks(key: str, paper: Paper, all_cells: bool) -> Iterator[Block]:
    header = ["Table", "Cells", "Agree", "Printed", "Computed", "Largest difference"]
    yield Table(f"{paper.citation} [{key}]", header, [_overview(table) for table in paper.tables])
    if all_cells:
        for table in paper.tables:
            rows = [[cell.row, cell.column, cell.status, *_figures(cell)] for cell in table.cells]
            yield Table(table.title, ["Row", "Column", "Status", *_FIGURES], rows, text_columns=3)
    yield from _disagreements(paper)
    if paper.omissions:
        yield Points(["Not computed", *(f"- {part.title}. {part.reason}" for part in paper.omissions)])


def _overview(table: Comparison) -> list[str]:
    figures = ["", "", ""] if (furthest := table.furthest) is None else _figures(furthest)
    return [table.title, str(len(table.cells)), str(table.count("agrees")), *figures]


def _disagreements(paper: Paper) -> Iterator[Block]:
    """Many cells share a reason, so the reasons are numbered and given once."""
    for status, title in (("misprint", "Misprints"), ("differs", "Differences"), ("UNEXPLAINED", "UNEXPLAINED")):
        numbers: dict[str, int] = {}
        rows = []
        for table in paper.tables:
            for cell in table.cells:
                if cell.status == status:
                    number = str(numbers.setdefault(cell.reason, len(numbers) + 1)) if cell.reason else "none"
                    rows.append([table.title.partition(":")[0], f"{cell.row}: {cell.column}", *_figures(cell), number])
        if rows:
            yield Table(title, ["Where", "Cell", *_FIGURES, "Reason"], rows, text_columns=2)
        if numbers:
            yield Points([f"{number}. {reason}" for reason, number in numbers.items()])


def _figures(cell: Cell) -> list[str]:
    low, high = cell.printed.bounds
    # Two digits more than were printed, but for a count.
    decimals = 0 if isinstance(cell.computed, int) else cell.printed.decimals + 2
    return [
        _number(low, cell.printed.decimals) if low == high else cell.printed.text,
        _number(cell.computed, decimals),
        f"{cell.difference:z,.{decimals}f}" if math.isfinite(cell.difference) else "",
    ]


def _number(value: float, decimals: int) -> str:
    return "never" if math.isinf(value) else f"{value:z,.{decimals}f}"
