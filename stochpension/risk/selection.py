"""Exact quantiles of many rows without sorting them: several times faster than `numpy.quantile`."""

import numpy as np

from stochpension.numerics.arrays import Flags, Floats, Ints
from stochpension.numerics.compiling import in_place

_BUCKETS = 1024


def row_quantiles(draws: Floats, shares: list[float], left_out: Flags | None = None) -> Floats:
    """For each row of (rows, scenarios): its count, mean and variance, then its quantiles, as (3 + shares, rows)."""
    draws = np.require(draws, np.float64, ["C", "W"])
    if not np.isfinite(draws.sum()):
        raise FloatingPointError("a scenario's result is not finite")
    skipped = np.zeros((0, 0), np.bool_) if left_out is None else np.require(left_out, np.bool_, ["C", "W"])
    out, room = np.zeros((len(draws), 3 + len(shares))), np.empty((2, draws.shape[1] + 1))
    _describe(draws, np.array(shares), skipped, out, room, np.empty((2, _BUCKETS), np.int64))
    return out.T


@in_place
def _describe(draws: Floats, shares: Floats, skipped: Flags, out: Floats, room: Floats, buckets: Ints) -> None:
    for row in range(len(draws)):
        values, count = draws[row], draws.shape[1]
        if len(skipped):
            values, count = room[0], 0
            for s in range(draws.shape[1]):
                values[count] = draws[row, s]
                count += not skipped[row, s]
        if count:
            _describe_row(values[:count], shares, out[row], room[1], buckets[0], buckets[1])


@in_place
def _describe_row(values: Floats, shares: Floats, out: Floats, kept: Floats, sizes: Ints, wanted: Ints) -> None:
    """Only the buckets that hold a wanted rank are searched."""
    count, least, most, total = len(values), values[0], values[0], 0.0
    for s in range(count):
        least, most, total = min(least, values[s]), max(most, values[s]), total + values[s]
    for column in range(len(out)):
        out[column] = least
    out[0], out[2] = count, 0.0
    if most - least < 1e-290:
        return
    mean, squares, scale = total / count, 0.0, (_BUCKETS - 1) / (most - least)
    for bucket in range(_BUCKETS):
        sizes[bucket] = wanted[bucket] = 0
    for s in range(count):
        sizes[int((values[s] - least) * scale)] += 1
        squares += (values[s] - mean) ** 2
    out[1], out[2] = mean, squares / (count - 1)
    for column in range(len(shares)):
        rank, bucket, below = int(shares[column] * (count - 1)), 0, 0
        while below <= min(rank + 1, count - 1):
            below += sizes[bucket]
            wanted[bucket] |= below > rank
            bucket += 1
    size = 0
    for s in range(count):
        kept[size] = values[s]
        size += wanted[int((values[s] - least) * scale)]
    for column in range(len(shares)):
        place, bucket, below, passed_over = shares[column] * (count - 1), 0, 0, 0
        while below <= int(place):
            below, passed_over = below + sizes[bucket], passed_over + sizes[bucket] * (1 - wanted[bucket])
            bucket += 1
        at = int(place) - passed_over
        low, high = _select(kept[:size], at), _select(kept[:size], min(at + 1, size - 1))
        out[3 + column] = low + (place - int(place)) * (high - low)


@in_place
def _select(values: Floats, rank: int) -> float:
    """Hoare's selection. numba's own takes seconds to compile."""
    first, last = 0, len(values) - 1
    while first < last:
        pivot, left, right = values[rank], first, last
        while left <= right:
            while values[left] < pivot:
                left += 1
            while pivot < values[right]:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        first, last = left if right < rank else first, right if rank < left else last
    return values[rank]
