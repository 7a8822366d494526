"""Finished blocks on disk, so that a killed run can go on."""

import hashlib
import json
import shutil
import zipfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from stochpension.errors import InputError, warn
from stochpension.numerics.arrays import Numbers
from stochpension.study import Study
from stochpension.text.files import snapshot
from stochpension.version import __version__

FOLDER = ".stochpension-checkpoint"
_OWNER, _STAMP = "owner.json", "_stamp"


def code_digest() -> str:
    """With the package's own source and figures, since two checkouts can share a version number."""
    return f"{__version__}+{_source_digest()}, numpy {np.__version__}"


@cache
def _source_digest() -> str:
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for path in sorted(path for suffix in ("py", "toml", "csv", "json") for path in package.rglob(f"*.{suffix}")):
        if "papers" not in path.relative_to(package).parts:
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


@dataclass(frozen=True)
class Checkpoints:
    folder: Path
    fingerprint: str
    resuming: bool

    @classmethod
    def open(cls, results: Path, study: Study, resume: bool) -> "Checkpoints":
        inputs = {key: snapshot(path).checksum for key, path in study.files().items()}
        described = json.dumps([study.to_dict(), inputs], sort_keys=True, default=str)
        owner = {"format": 1, "study": hashlib.sha256(described.encode()).hexdigest(), "version": code_digest()}
        checkpoints = cls(results / FOLDER, json.dumps(owner), resume)
        if resume:
            checkpoints._check(owner)
        return checkpoints

    def has(self, stage: str, number: int) -> bool:
        return self.resuming and self._path(stage, number).exists()

    def load(self, stage: str, number: int) -> dict[str, Numbers] | None:
        path = self._path(stage, number)
        try:
            with np.load(path, allow_pickle=False) as saved:  # the archive checks each array against its CRC
                draws = dict(saved)
            if draws.pop(_STAMP).item() == self._stamp(stage, number, draws):
                return draws
        except (OSError, ValueError, KeyError, EOFError, TypeError, RuntimeError, zipfile.BadZipFile):
            pass
        warn("a damaged checkpoint was found, and its block is run again.")
        return None

    def save(self, stage: str, number: int, draws: dict[str, Numbers]) -> None:
        """A failure only costs the means to resume, so it does not end the run."""
        path = self._path(stage, number)
        try:
            if not self._is_ours():
                self.clear()
                self.folder.mkdir(parents=True)
                (self.folder / _OWNER).write_text(self.fingerprint, encoding="utf-8")
            with path.with_suffix(".part").open("wb") as file:
                np.savez(file, allow_pickle=False, **draws, **{_STAMP: np.array(self._stamp(stage, number, draws))})
            path.with_suffix(".part").replace(path)
        except OSError as error:
            warn(f"cannot keep checkpoints in {self.folder} ({error.strerror}), so this run cannot be resumed.")

    def clear(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _check(self, owner: dict[str, object]) -> None:
        if not self.folder.exists():
            warn(f"{self.folder.parent} has no checkpoint, so the run starts from the beginning.")
            return
        try:
            found = dict(json.loads((self.folder / _OWNER).read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            warn("the checkpoint is damaged, so the run starts from the beginning.")
            self.clear()
            return
        for key, other in (
            ("version", "another version of stochpension"),
            ("study", "another study, or other options or input files"),
        ):
            if found.get(key) != owner[key]:
                raise InputError(
                    f"the checkpoint in {self.folder.parent} is from {other}. Repeat that command, or leave out "
                    "--resume."
                )

    def _is_ours(self) -> bool:
        return (self.folder / _OWNER).exists() and (self.folder / _OWNER).read_bytes() == self.fingerprint.encode()

    def _path(self, stage: str, number: int) -> Path:
        return self.folder / f"{hashlib.sha256(stage.encode()).hexdigest()[:12]}-{number}.npz"

    def _stamp(self, stage: str, number: int, draws: dict[str, Numbers]) -> str:
        return json.dumps([self.fingerprint, stage, number, sorted(draws)])
