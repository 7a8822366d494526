"""Each member's results over a range of divisors, on the same scenarios."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from stochpension.account.draws import Account
from stochpension.account.model import Accounts
from stochpension.account.summarising import summarise_rows
from stochpension.engine.blocks import Draws, Runner, within
from stochpension.numerics.records import Record
from stochpension.scenarios.seeds import Block
from stochpension.study.schema import Simulation

DEFAULT_DIVISORS = range(80, 301, 10)
MOST_DRAWS_HELD = 16_000_000  # numbers, over all quantities; a larger job takes several passes
_QUANTITIES = 23

Point = TypeVar("Point", bound=Record)
Work = Mapping[int, Sequence[float]]  # divisors, by the member's place


def curve_divisors(accounts: Accounts, own: Sequence[float]) -> dict[int, Sequence[float]]:
    chosen = accounts.study.compare.divisors
    return {place: chosen or sorted({*map(float, DEFAULT_DIVISORS), divisor}) for place, divisor in enumerate(own)}


def curves(
    accounts: Accounts,
    work: Work,
    simulation: Simulation,
    runner: Runner,
    label: str,
    kind: type[Point],
    only: Collection[str] | None = None,
) -> dict[int, list[Point]]:
    """A point for each divisor, with the member's quantities or `only` some of them."""
    points: dict[int, list[Point]] = {place: [] for place in work}
    rows_held = max(1, MOST_DRAWS_HELD // (simulation.scenarios * (_QUANTITIES if only is None else len(only))))
    for part in _passes(work, rows_held):
        draws = runner.collect(label, partial(_curve_block, accounts, part, only), simulation)
        for place, divisors in part.items():
            summaries = summarise_rows(within(draws, place), simulation)
            points[place] += [
                kind.model_validate(point | {"divisor": divisor})
                for divisor, point in zip(divisors, summaries, strict=True)
            ]
        del draws
    return points


def _passes(work: Work, rows_held: int) -> Iterator[dict[int, list[float]]]:
    rows = [(place, divisor) for place, divisors in work.items() for divisor in divisors]
    for first in range(0, len(rows), rows_held):
        part: dict[int, list[float]] = {}
        for place, divisor in rows[first : first + rows_held]:
            part.setdefault(place, []).append(divisor)
        yield part


def _curve_block(accounts: Accounts, work: Work, only: Collection[str] | None, block: Block) -> Draws:
    scenarios = accounts.generator.draw(block)
    return {
        f"{place}:{name}": rows
        for place, divisors in work.items()
        for name, rows in Account(accounts.settings, accounts.plans[place], scenarios)
        .draws(np.array(divisors)[:, None])
        .items()
        if only is None or name in only
    }
