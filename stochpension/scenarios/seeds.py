"""Random numbers by block and by driver."""

from dataclasses import dataclass

import numpy as np

from stochpension.arrays import Floats

# Both of these decide every seeded result: append to STREAMS, and never change BLOCK_SIZE.
BLOCK_SIZE = 1000
STREAMS = ("mortality", "inflation", "wage", "return", "booking", "fertility")


@dataclass(frozen=True)
class Block:
    """A run of consecutive scenarios with random streams of its own."""

    seed: int
    number: int
    size: int

    @property
    def scenarios(self) -> slice:
        return slice(self.number * BLOCK_SIZE, self.number * BLOCK_SIZE + self.size)

    def generator(self, stream: str) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(self.number, STREAMS.index(stream))))

    def normals(self, stream: str, shape: tuple[int, ...]) -> Floats:
        """Standard normals, (*shape, scenarios).

        A whole block is drawn, year by year, so more scenarios or a longer horizon leave earlier draws alone.
        """
        return self.generator(stream).standard_normal((*shape, BLOCK_SIZE))[..., : self.size]


def blocks(seed: int, scenarios: int) -> list[Block]:
    return [
        Block(seed, number, min(BLOCK_SIZE, scenarios - first))
        for number, first in enumerate(range(0, scenarios, BLOCK_SIZE))
    ]
