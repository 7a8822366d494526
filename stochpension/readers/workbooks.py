"""Excel workbooks, as text cells by sheet."""

import io
import json
import subprocess
import sys
import zipfile
from functools import lru_cache
from pathlib import Path

from stochpension.errors import InputError
from stochpension.readers import unpack
from stochpension.text.files import MB

SIGNATURES = {b"PK\x03\x04": "xlsx", b"\xd0\xcf\x11\xe0": "xls"}
LARGEST_UNPACKED = 512 * MB
MOST_SECONDS = 120
_DAMAGED = "this is not a workbook that can be read: it is damaged, has a password, or is another kind of file."
_MEND = "Open it in Excel and save it again, as xlsx or CSV."


@lru_cache(maxsize=1)
def read_workbook(raw: bytes) -> dict[str, list[list[str]]]:
    """The sheets that have cells. Formulas give their saved values, and are never evaluated."""
    if raw.startswith(b"PK"):
        _check_archive(raw)
    command = [sys.executable, "-P", str(Path(unpack.__file__))]
    try:
        done = subprocess.run(command, input=raw, capture_output=True, timeout=MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(f"it was not read within the limit of {MOST_SECONDS} seconds. {_MEND}") from None
    if any(sign in done.stderr for sign in (b"Cell limit exceeded", b"memory allocation")):
        raise InputError(
            f"its sheets reach beyond the limit of {unpack.MOST_CELLS:,} cells, or it is damaged. "
            "Copy the table alone to a new workbook."
        )
    if done.returncode:
        raise InputError(f"{_DAMAGED} {_MEND}")
    return json.loads(done.stdout)


def _check_archive(raw: bytes) -> None:
    too_large = InputError(f"unpacked, it is beyond the limit of {LARGEST_UNPACKED // MB} MB. Keep only the table.")
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
                raise too_large
            size = 0
            for part in archive.infolist():
                if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile
                part.file_size = 2 * LARGEST_UNPACKED + MB  # or zipfile would stop at a size that may be false
                with archive.open(part) as stream:
                    tail = b""
                    while chunk := stream.read(MB):
                        if (size := size + len(chunk)) > LARGEST_UNPACKED:
                            raise too_large
                        if b"<!ENTITY" in tail + chunk:
                            raise InputError(f"it declares XML entities, which are never expanded. {_MEND}")
                        tail = chunk[-8:]
    except InputError:
        raise
    except Exception:  # zipfile and zlib raise a dozen kinds on damaged input
        raise InputError(f"{_DAMAGED} {_MEND}") from None
