"""Replace a folder's results all at once, and never a file that the product did not write.

New files are written to WRITING, and the old ones are moved to OLD. Renaming WRITING to NEW then decides the swap, and
the new files move in. So the folder never holds files of two runs, and whatever stops the swap, one whole run is the
folder together with NEW if that exists, or else with OLD. Recovery only moves that run's files back in.
"""

import hashlib
import json
import os
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import TypeVar

from stochpension.errors import InputError, warn, warnings_held
from stochpension.results.lock import locked

MANIFEST = ".stochpension.json"
WRITING, OLD, NEW = ".stochpension-writing", ".stochpension-old", ".stochpension-new"
UNSAVED = "unsaved-results"
MOST_READS = 40
_NEVER_EDITED = "draws.nc"  # so one that has changed is damaged, and need not stop a run

T = TypeVar("T")


def find(folder: Path, name: str) -> Path:
    """Where the folder's one whole run has this file, even in the middle of a swap."""
    aside = folder / (NEW if (folder / NEW).is_dir() else OLD) / name
    return aside if aside.exists() else folder / name


def read_whole(folder: Path, read: Callable[[], T]) -> T:
    """Repeats `read` if a swap went on meanwhile. It takes no lock, so that it works in a folder that is read-only."""
    for _ in range(MOST_READS):
        before = _state(folder)
        try:
            result = read()
        except InputError:
            if _state(folder) == before:
                raise
        else:
            if _state(folder) == before:
                return result
        time.sleep(0.05)
    raise InputError(f"{folder} keeps changing, since another command is saving there. Try again when it has ended.")


def is_unchanged(folder: Path, name: str) -> bool | None:
    """Whether a file is as the product wrote it; None if that cannot be told."""
    checksum = _manifest(find(folder, MANIFEST)).get(name)
    try:
        return None if checksum is None else digest(find(folder, name)) == checksum
    except OSError:
        return None


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def claimed(folder: Path, names: Iterable[str]) -> Iterator[None]:
    """The folder, for this command alone, once it is known that these files can be written there."""
    with ExitStack() as stack:
        with _writing_to(folder):
            if blocker := next((path for path in (folder, *folder.parents) if path.is_file()), None):
                raise InputError(f"{blocker} is a file, not a folder. Choose another place for the results.")
            stack.enter_context(locked(folder))
            _settle(folder)
            _check_replaceable(folder, names)
            (folder / WRITING).mkdir()
            (folder / WRITING).rmdir()
        yield


@contextmanager
def replacing(folder: Path, outdated: Iterable[str] = ()) -> Iterator[Path]:
    """In a `claimed` folder: a place for files that replace its own if all goes well. Its `outdated` ones go."""
    with _writing_to(folder):
        (folder / WRITING).mkdir()  # not tempfile's, whose owner-only permissions the files would keep on Windows
        try:
            yield folder / WRITING
            displaced = _seal(folder, outdated)
        except BaseException:
            shutil.rmtree(folder / WRITING, ignore_errors=True)
            raise
    try:
        _swap(folder, displaced)
    except (OSError, InputError) as error:
        _recover(folder, error)


def _seal(folder: Path, outdated: Iterable[str]) -> list[str]:
    """Finishes the new files with their manifest, and names the old files that must give way."""
    new, written = {path.name: digest(path) for path in (folder / WRITING).iterdir()}, _manifest(folder / MANIFEST)
    gone = [name for name in outdated if name not in new and _is_ours(folder / name, written)]
    kept = {name: checksum for name, checksum in written.items() if name not in gone}
    for name in new:
        _flush(folder / WRITING / name)
    unfinished = folder / WRITING / f"{MANIFEST}.part"
    unfinished.write_text(json.dumps({"format": 1, "files": kept | new}), encoding="utf-8")
    _flush(unfinished)
    unfinished.replace(folder / WRITING / MANIFEST)
    return [*new, *gone]


def _swap(folder: Path, displaced: list[str]) -> None:
    _check_replaceable(folder, displaced, _manifest(folder / WRITING / MANIFEST))
    (folder / OLD).mkdir()
    for name in (*displaced, MANIFEST):
        if (folder / name).exists():
            if name == _NEVER_EDITED and not is_unchanged(folder, name):
                (folder / name).replace(_unused(folder, f"damaged-{name}"))
            else:
                (folder / name).replace(folder / OLD / name)
    (folder / WRITING).replace(folder / NEW)
    _settle(folder)


def _settle(folder: Path) -> None:
    """Ends a swap, forwards if it was decided and backwards if not. It can be stopped and repeated at any point."""
    decided = (folder / NEW).is_dir()
    aside = folder / (NEW if decided else OLD)
    if aside.is_dir():
        for path in sorted(aside.iterdir(), reverse=True):
            if os.path.lexists(folder / path.name):
                raise InputError(f"{folder / path.name} is in the way of the results in {aside}. Move it.")
            path.replace(folder / path.name)
        if decided and (folder / OLD).exists():
            shutil.rmtree(folder / OLD)
        aside.rmdir()
    if (folder / WRITING / MANIFEST).exists():
        kept = (folder / WRITING).replace(_unused(folder, UNSAVED))
        warn(f"finished results that could not be put in place are kept in {kept}.")
    elif (folder / WRITING).exists():
        shutil.rmtree(folder / WRITING)


def _recover(folder: Path, error: OSError | InputError) -> None:
    """Raises, unless the swap was decided and a second try completes it."""
    decided, cause = (folder / NEW).is_dir(), str(error)
    if isinstance(error, OSError):
        cause = f"cannot replace {folder / Path(error.filename or '').name} ({error.strerror}). Close it if it is open."
    place = _unused(folder, UNSAVED)
    try:
        with warnings_held():
            _settle(folder)
    except (OSError, InputError):
        which = "new results" if decided else f"earlier results, and the new ones in {folder / WRITING},"
        raise InputError(
            f"{cause} The {which} are safe. Then put them in place with: stochpension report {folder}"
        ) from None
    if not decided:
        raise InputError(f"{cause} Earlier results are untouched, and the new ones are kept in {place}.") from None


def _check_replaceable(folder: Path, names: Iterable[str], *new: dict[str, str]) -> None:
    written = _manifest(folder / MANIFEST)
    for path in (folder / name for name in names if os.path.lexists(folder / name)):
        if not _is_ours(path, written, *new) and not (path.name == _NEVER_EDITED and path.name in written):
            raise InputError(
                f"{path} was not written by stochpension, or has been changed since, and would be overwritten. "
                "Move it, or choose another folder with --out."
            )
        for marker in (f"~${path.name}", f".~lock.{path.name}#"):  # Excel's and LibreOffice's
            if (folder / marker).exists():
                raise InputError(f"{path} is open in a spreadsheet program. Close it, or else delete {marker}.")
        try:
            path.open("r+b").close()
        except OSError as error:
            raise InputError(
                f"cannot replace {path} ({error.strerror}). Close it if it is open, or choose another --out."
            ) from None


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"cannot write to {error.filename or folder} ({error.strerror or error}). No results are lost. "
            "Close any of them that are open, and check the space and permissions."
        ) from None


def _state(folder: Path) -> list[object]:
    names: list[object] = [_manifest(find(folder, MANIFEST))]
    for place in (folder / OLD, folder / NEW):
        try:
            names.append(sorted(place.iterdir()))
        except OSError:
            names.append(None)
    return names


def _unused(folder: Path, name: str) -> Path:
    names = (folder / (f"{name}-{number}" if number > 1 else name) for number in count(1))
    return next(path for path in names if not os.path.lexists(path))


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _is_ours(path: Path, *manifests: dict[str, str]) -> bool:
    return path.is_file() and not path.is_symlink() and digest(path) in [each.get(path.name) for each in manifests]


def _manifest(path: Path) -> dict[str, str]:
    try:
        return dict(json.loads(path.read_text(encoding="utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}  # then no file is known to be the product's, and none is overwritten
