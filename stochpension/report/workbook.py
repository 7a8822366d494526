"""`tables.xlsx`: the results and the numbers behind every chart."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from stochpension.report.document import Chart, Section, Table
from stochpension.report.voice import Voice
from stochpension.risk.results import Results

_SHARES = ("probability", "never", "rate", "share")


def write_workbook(path: Path, results: Results, sections: Sequence[Section], say: Voice) -> None:
    book = Workbook()
    book.remove(book.active)
    members = results.members.reset_index()
    note = say("Money is in yuan. Bands are equal-tailed, at {level:.0%}.", level=results.summary["interval"]["level"])
    _add_sheet(book, "members", say("The members"), note, members, [_format_of(name) for name in members["quantity"]])
    for section in sections:
        for chart in (block for block in section.blocks if isinstance(block, Chart)):
            data = chart.data.reset_index()
            _add_sheet(
                book,
                chart.key,
                chart.title,
                chart.note,
                data,
                [chart.number_format] * len(data),
                chart.data.index.nlevels,
            )
        if section.key == "assumptions":
            tables = [block for block in section.blocks if isinstance(block, Table)]
            rows = [[table.title, *row] for table in tables for row in table.rows]
            data = pd.DataFrame(rows, columns=[say("Topic"), *tables[0].header])
            _add_sheet(book, section.key, section.title, "", data, ["General"] * len(data))
    book.save(path)


def _format_of(quantity: str) -> str:
    if any(word in quantity for word in _SHARES):
        return "0.00%"
    return "0.00" if "age" in quantity or "year" in quantity else "#,##0"


def _add_sheet(
    book: Any, name: str, title: str, note: str, data: pd.DataFrame, row_formats: Sequence[str], labels: int = 0
) -> None:
    """The first `labels` columns name the rows, and keep the general format."""
    sheet = book.create_sheet(name)
    for row in (
        [title],
        [note],
        list(data.columns),
        *data.astype(object).where(data.notna(), None).to_numpy().tolist(),
    ):
        sheet.append(row)
    for place, row in enumerate(sheet.iter_rows(), -3):
        for column, cell in enumerate(row):
            if isinstance(cell.value, str):
                cell.data_type = "s"  # a name that starts with = stays text
                cell.quotePrefix = cell.value.startswith(("=", "+", "-", "@"))
            elif place >= 0 and column >= labels:
                cell.number_format = row_formats[place]
            if place in (-3, -1):
                cell.font = Font(bold=True)
    for column, heading in enumerate(data.columns, 1):
        numeric = pd.api.types.is_numeric_dtype(data[heading])
        sheet.column_dimensions[get_column_letter(column)].width = max(len(str(heading)) + 2, 16) if numeric else 32
    sheet.freeze_panes = "A4"
