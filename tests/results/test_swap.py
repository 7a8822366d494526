"""The save is failed or killed at every file operation in turn, and again at every operation of what follows."""

import os
from contextlib import nullcontext, suppress
from itertools import count, product
from pathlib import Path

import pytest

from stochpension import InputError
from stochpension.results import folder as folder_module
from stochpension.results.folder import MANIFEST, UNSAVED, WRITING, claimed, find, is_unchanged, replacing

pytestmark = pytest.mark.filterwarnings("ignore::stochpension.InputWarning")
RUNS = {"old": ("a", "b", "outdated"), "new": ("a", "b", "added")}


class Killed(BaseException):
    pass


class Faults:
    """Counts the operations that change the disk. After a kill none happens, so no clean-up can help."""

    def __init__(self, monkeypatch):
        self.plan({})
        for owner, names in ((os, ("replace", "rename", "mkdir", "rmdir", "unlink", "fsync")), (Path, ("write_text",))):
            for name in names:
                monkeypatch.setattr(owner, name, self._guarded(getattr(owner, name)))
        monkeypatch.setattr(folder_module, "locked", lambda _: nullcontext())  # the system frees a dead process's

    def plan(self, faults):
        self.faults, self.done, self.dead = faults, 0, False

    def _guarded(self, operation):
        def guarded(*arguments, **options):
            self.done += 1
            fault = self.faults.get(self.done)
            self.dead |= fault == "kill"
            if self.dead:
                raise Killed
            if fault:
                raise PermissionError(13, "Permission denied", str(arguments[0]))
            return None if operation.__name__ == "fsync" else operation(*arguments, **options)

        return guarded


def save(folder, run):
    with claimed(folder, RUNS[run]), replacing(folder, outdated=["outdated"]) as new:
        for name in RUNS[run]:
            (new / name).write_text(run)


def recover(folder):
    with claimed(folder, ()):
        pass


def whole_run(folder):
    """The one run that a reader finds. Someone who opens the files themselves sees no other."""
    run = find(folder, "a").read_text()
    assert all(find(folder, name).read_text() == run and is_unchanged(folder, name) for name in RUNS[run])
    assert {path.read_text() for path in folder.glob("[abo]*")} <= {run}
    assert (folder / "notes").read_text() == "mine"
    return run


def attempt(folder, faults, plan):
    """Saves, and then recovers as the next command would. Gives the number of operations."""
    faults.plan({})
    folder.mkdir()
    (folder / "notes").write_text("mine")
    save(folder, "old")
    faults.plan(plan)
    try:
        save(folder, "new")
        outcome = "saved"
    except (InputError, Killed) as error:
        outcome = str(error)
    run = whole_run(folder)
    assert run == "new" if outcome == "saved" else run == "old" or "untouched" not in outcome
    finished = (folder / WRITING / MANIFEST).exists() or "kept in" in outcome
    faults.dead = False
    with suppress(InputError, Killed):
        recover(folder)
    operations = faults.done
    assert whole_run(folder) == run
    faults.plan({})
    recover(folder)
    assert {path.name for path in folder.iterdir()} - {UNSAVED} == {*RUNS[run], "notes", MANIFEST}
    assert not finished or [(folder / UNSAVED / name).read_text() for name in RUNS["new"]] == ["new"] * 3
    return operations


@pytest.mark.parametrize(("first", "second"), list(product(("fail", "kill"), repeat=2)))
def test_one_whole_run_is_always_found(tmp_path, monkeypatch, first, second):
    faults = Faults(monkeypatch)
    operations = attempt(tmp_path / "sound", faults, {})
    assert operations > 25
    for at in range(1, operations + 1):
        for then in count(at + 1):
            if attempt(tmp_path / f"{at}-{then}", faults, {at: first, then: second}) < then:
                break
