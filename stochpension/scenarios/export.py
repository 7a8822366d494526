"""Economic scenarios as CSV, one row for each scenario and year."""

from dataclasses import replace
from typing import TextIO

import numpy as np
import pandas as pd

from stochpension.numerics.months import LIMIT_AGE
from stochpension.readers.economy import SCENARIO_RATES
from stochpension.scenarios.generator import Generator
from stochpension.scenarios.seeds import blocks
from stochpension.study.schema import Simulation


def write_scenarios(file: TextIO, generator: Generator, simulation: Simulation) -> None:
    """For a whole lifetime, so that any study with the same start can import them."""
    generator = replace(generator, last_year=simulation.start_year + LIMIT_AGE)
    for block in blocks(simulation):
        rates = generator.draw(block).rates.by_variable()
        index = pd.MultiIndex.from_product(
            [np.arange(block.size) + block.scenarios.start + 1, generator.years], names=["scenario", "year"]
        )
        table = pd.DataFrame({name: rates[name].T.ravel() for name in SCENARIO_RATES}, index)
        table.to_csv(file, header=not block.number, lineterminator="\n")
