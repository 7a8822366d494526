"""Exact quantiles of many rows without sorting them: several times faster than `numpy.quantile`."""

import numpy as np

from stochpension.numerics.arrays import Flags, Floats
from stochpension.numerics.compiling import compiled

_BUCKETS = 1024


def row_quantiles(draws: Floats, shares: list[float], left_out: Flags | None = None) -> Floats:
    """For each row of (rows, scenarios): its count, mean and variance, then its quantiles, as (3 + shares, rows)."""
    draws = np.require(draws, np.float64, ["C", "W"])
    if not np.isfinite(draws.sum()):
        raise FloatingPointError("a scenario's result is not finite")
    skipped = np.zeros((0, 0), np.bool_) if left_out is None else np.require(left_out, np.bool_, ["C", "W"])
    return _describe(draws, np.array(shares), skipped).T


@compiled
def _describe(draws: Floats, shares: Floats, skipped: Flags) -> Floats:
    out = np.zeros((len(draws), 3 + len(shares)))
    for row in range(len(draws)):
        values = draws[row][~skipped[row]] if len(skipped) else draws[row]
        count = len(values)
        if not count:
            continue
        least, most, total = values[0], values[0], 0.0
        for value in values:
            least, most, total = min(least, value), max(most, value), total + value
        out[row] = least
        out[row, 0], out[row, 2] = count, 0.0
        if most - least < 1e-290:
            continue
        # Only the buckets that hold a wanted rank are sorted.
        mean, squares, scale = total / count, 0.0, (_BUCKETS - 1) / (most - least)
        sizes = np.zeros(_BUCKETS, np.int64)
        for value in values:
            sizes[int((value - least) * scale)] += 1
            squares += (value - mean) ** 2
        out[row, 1], out[row, 2] = mean, squares / (count - 1)
        ends, places = np.cumsum(sizes), shares * (count - 1)
        wanted = np.zeros(_BUCKETS, np.bool_)
        for place in places:
            for rank in (int(place), min(int(place) + 1, count - 1)):
                wanted[np.searchsorted(ends, rank, side="right")] = True
        kept, size = np.empty(count), 0
        for value in values:
            kept[size] = value
            size += wanted[int((value - least) * scale)]
            if size == count:
                break
        ordered, passed_over = np.sort(kept[:size]), np.cumsum(sizes * ~wanted)
        for column, place in enumerate(places):
            rank = int(place)
            at = rank - passed_over[np.searchsorted(ends, rank, side="right")]
            low, high = ordered[at], ordered[min(at + 1, size - 1)]
            out[row, 3 + column] = low + (place - rank) * (high - low)
    return out
