"""Replace a folder's results all at once, and never a file that the product did not write."""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from stochpension.errors import InputError

MANIFEST = ".stochpension.json"
SCRATCH = ".stochpension-writing-"
_SWAPPING = "swapping.json"  # in a scratch folder for as long as the results may be a mix of old and new


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder in which writing these files would destroy something of the user's."""
    with _writing_to(folder):
        if blocker := next((path for path in (folder, *folder.parents) if path.is_file()), None):
            raise InputError(f"{blocker} is a file, not a folder. Choose another place for the results.")
        recover(folder)
        written = _manifest(folder)
        for name in names:
            if os.path.lexists(folder / name) and not _is_ours(folder / name, written):
                raise InputError(
                    f"{folder / name} was not written by stochpension, or has been changed since, and would be "
                    "overwritten. Move it, or choose another folder with --out."
                )


@contextmanager
def replacing(folder: Path, outdated: Iterable[str] = ()) -> Iterator[Path]:
    """A scratch folder whose files replace those in `folder` if all goes well. The product's `outdated` files go."""
    with _writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=SCRATCH, dir=folder))
        try:
            (scratch / "new").mkdir()
            yield scratch / "new"
            _swap(scratch, folder, outdated)
        finally:
            _undo(scratch, folder)


def recover(folder: Path) -> None:
    """Put back the earlier results if a run was killed while replacing them."""
    for scratch in folder.glob(f"{SCRATCH}*"):
        _undo(scratch, folder)


def is_unchanged(path: Path) -> bool | None:
    """Whether a file is as the product wrote it; None if that cannot be told."""
    checksum = _manifest(path.parent).get(path.name)
    try:
        return None if checksum is None else digest(path) == checksum
    except OSError:
        return None


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"cannot write to {folder} ({error.strerror or error}). Earlier results are untouched. "
            "Close any of them that are open, and check the space and permissions."
        ) from None


def _swap(scratch: Path, folder: Path, outdated: Iterable[str]) -> None:
    new, written = {path.name: digest(path) for path in (scratch / "new").iterdir()}, _manifest(folder)
    for name in new:
        if os.path.lexists(folder / name) and not _is_ours(folder / name, written | {name: new[name]}, written):
            raise InputError(f"{folder / name} is not stochpension's, and would be overwritten. Move it and run again.")
    gone = [name for name in outdated if name not in new and _is_ours(folder / name, written)]
    kept = {name: checksum for name, checksum in written.items() if name not in gone}
    (scratch / "new" / MANIFEST).write_text(json.dumps({"format": 1, "files": kept | new}), encoding="utf-8")
    names = [*new, MANIFEST]
    for name in (*names, *gone):
        if name not in gone:
            _flush(scratch / "new" / name)
        if (folder / name).exists():
            _keep_a_copy(folder / name, scratch / name)
    (scratch / "names").write_text(json.dumps([*names, *gone]), encoding="utf-8")
    (scratch / "names").replace(scratch / _SWAPPING)
    for name in names:
        (scratch / "new" / name).replace(folder / name)
    for name in gone:
        (folder / name).unlink()
    (scratch / _SWAPPING).unlink()


def _undo(scratch: Path, folder: Path) -> None:
    if (scratch / _SWAPPING).exists():
        for name in (Path(each).name for each in json.loads((scratch / _SWAPPING).read_text(encoding="utf-8"))):
            if (scratch / "new" / name).exists():
                continue  # it was never moved
            if (scratch / name).exists():
                _keep_a_copy(scratch / name, scratch / "restored")
                (scratch / "restored").replace(folder / name)
                (scratch / "restored").unlink(missing_ok=True)
            else:
                (folder / name).unlink(missing_ok=True)
    shutil.rmtree(scratch, ignore_errors=True)


def _keep_a_copy(path: Path, copy: Path) -> None:
    try:
        copy.hardlink_to(path)
    except OSError:  # some file systems have no links
        shutil.copyfile(path, copy)


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _is_ours(path: Path, *manifests: dict[str, str]) -> bool:
    return (
        path.is_file() and not path.is_symlink() and digest(path) in [manifest.get(path.name) for manifest in manifests]
    )


def _manifest(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}  # then no file is known to be the product's, and none is overwritten
