"""`draws.nc`: groups of labelled arrays, laid out for arviz."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from stochpension.risk.results import RESULTS_FORMAT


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
