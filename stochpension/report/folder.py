"""Replace a folder's results all at once, and never a file that the product did not write."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from stochpension.errors import InputError

MANIFEST = ".stochpension.json"


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder in which writing these files would destroy something of the user's."""
    if blocker := next((path for path in (folder, *folder.parents) if path.is_file()), None):
        raise InputError(f"{blocker} is a file, not a folder. Choose another place for the results.")
    written = _manifest(folder)
    for name in names:
        path = folder / name
        if path.exists() and (path.is_dir() or digest(path) not in written.get(name, [])):
            raise InputError(
                f"{path} was not written by stochpension, or has been changed since, and would be overwritten. "
                "Move it, or choose another folder with --out."
            )


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files replace those in `folder` if all goes well."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
        try:
            (scratch / "new").mkdir()
            yield scratch / "new"
            _swap(scratch, folder)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"cannot write to {folder} ({error.strerror or error}). Earlier results are untouched. "
            "Close any of them that are open, and check the space and permissions."
        ) from None


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _swap(scratch: Path, folder: Path) -> None:
    new = {path.name: path for path in (scratch / "new").iterdir()}
    check_folder(folder, new)
    written = _manifest(folder)
    # Both versions count as the product's own, whichever an interruption leaves in place.
    owned = {
        name: [digest(path), *([digest(folder / name)] if (folder / name).exists() else [])]
        for name, path in new.items()
    }
    (scratch / MANIFEST).write_text(json.dumps({"format": 1, "files": written | owned}), encoding="utf-8")
    (scratch / MANIFEST).replace(folder / MANIFEST)
    try:
        for name, path in new.items():
            if (folder / name).exists():
                (folder / name).replace(scratch / name)
            path.replace(folder / name)
    except BaseException:
        for name, path in new.items():
            if (scratch / name).exists():
                (scratch / name).replace(folder / name)
            elif not path.exists():
                (folder / name).unlink()
        raise


def _manifest(folder: Path) -> dict[str, list[str]]:
    try:
        return dict(json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}  # then no file is known to be the product's, and none is overwritten
