"""A script that turns the workbook on standard input into JSON.

It runs as a process of its own, because calamine answers some damaged files by aborting, which nothing can catch.
"""

import datetime
import io
import json
import sys
from contextlib import suppress

MOST_CELLS = 20_000_000
MOST_MEMORY = 3 * 2**30


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else repr(cell)
    return cell.strftime("%Y-%m-%d") if isinstance(cell, datetime.date) else str(cell)


def main() -> None:
    from python_calamine import CalamineWorkbook

    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets, cells = {}, 0
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        if sheet.end is not None:
            cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
            if cells > MOST_CELLS:
                sys.exit("Cell limit exceeded")
            sheets[name] = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main()
