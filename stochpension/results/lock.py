"""One command at a time in a results folder."""

import os
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from stochpension.errors import InputError

LOCK, OWNER = ".stochpension.lock", ".stochpension-owner"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system frees the lock if the process dies. A folder made for a command that wrote nothing is removed."""
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / LOCK)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"{folder} is in use by {_owner(folder)}. Wait for it to end, or choose another folder with --out."
        ) from None
    try:
        command = " ".join([Path(sys.argv[0]).name, *sys.argv[1:]])
        started = time.strftime("%Y-%m-%d %H:%M")
        owner = f"'{command}' (process {os.getpid()} on {socket.gethostname()}, since {started})"
        (folder / OWNER).write_text(owner, encoding="utf-8", errors="replace")
        yield
    finally:
        with suppress(OSError):
            (folder / OWNER).unlink()
        lock.release()
        with suppress(OSError):
            if is_new and {path.name for path in folder.iterdir()} <= {LOCK}:
                (folder / LOCK).unlink(missing_ok=True)
                folder.rmdir()


def _owner(folder: Path) -> str:
    try:
        return (folder / OWNER).read_text(encoding="utf-8", errors="replace") or "another command"
    except OSError:
        return "another command"
