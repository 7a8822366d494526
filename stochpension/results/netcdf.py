"""`draws.nc`: groups of labelled arrays, laid out for arviz."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from stochpension.errors import InputError
from stochpension.results.summary import RESULTS_FORMAT, check_format


class _Forgiving(io.FileIO):
    """Keeps the first failed write to itself, because HDF5 crashes the interpreter after seeing one."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        left = memoryview(data).cast("B")
        size = len(left)
        try:
            while len(left) and not self.failure:
                left = left[super().write(left) :]
        except OSError as error:
            self.failure = error
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
            return size or 0


def write_groups(path: Path, groups: Mapping[str, xr.Dataset]) -> None:
    tree = xr.DataTree.from_dict({"/": xr.Dataset(attrs={"format": RESULTS_FORMAT}), **groups})
    with _Forgiving(path, "w+") as file:
        try:
            tree.to_netcdf(file, engine="h5netcdf")
        finally:
            if file.failure:
                raise file.failure


def read_groups(path: Path) -> dict[str, xr.Dataset]:
    """Whole and in memory, so that the file is closed and can be replaced."""
    try:
        with path.open("rb") as file, xr.open_datatree(file, engine="h5netcdf") as tree:
            found = np.asarray(tree.attrs.get("format")).tolist()
            groups = {name: group.to_dataset().load().drop_encoding() for name, group in tree.children.items()}
    except (OSError, ValueError, LookupError, RuntimeError, TypeError):
        raise InputError(
            f"{path} is damaged or cannot be read. Restore it from a copy, or repeat the run into a new folder."
        ) from None
    check_format(path, found)
    return groups
