"""Users' text files, in whichever encoding they were saved."""

import codecs
from pathlib import Path

from stochpension.errors import InputError, warn

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}). Check the path.") from None


def read_text(path: Path) -> str:
    raw = read_bytes(path)
    marked = [encoding for mark, encoding in _MARKS if raw.startswith(mark)][:1]
    for encoding in marked or ["utf-8", "gb18030"]:
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            if encoding == "gb18030":
                warn(f"{path} is not UTF-8, so it is read as GBK. If its text looks wrong, save it as UTF-8.")
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path}: this is not text in UTF-8, UTF-16 or GBK. Save it as UTF-8.")
