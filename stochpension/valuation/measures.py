"""A liability under its standard names, at the study's discount rate and over a grid of fixed ones."""

from typing import Any

import numpy as np

from stochpension.engine.blocks import Draws
from stochpension.numerics.arrays import Floats
from stochpension.pool.calculator.reserve import mid_year_discount
from stochpension.risk.quantities import Quantity
from stochpension.risk.statistics import quantity_rows
from stochpension.study.schema import Simulation
from stochpension.valuation.calculator.diagram import accumulation
from stochpension.valuation.summary import AtRate

SHIFTS = (-0.01, 0.0, 0.01, 0.02)  # from the stated rate


def present_values(cash: Draws, interest: Floats, at_mid_year: bool) -> Draws:
    """`cash` and `interest` are (years, scenarios)."""
    discount = mid_year_discount(interest) if at_mid_year else 1 / accumulation(interest)
    return {name: (each * discount[: len(each)]).sum(axis=0) for name, each in cash.items()}


def measures_of(
    cash: Draws, interest: Floats, at_mid_year: bool, stated_rate: float, sample: Simulation
) -> dict[str, Any]:
    """Fields of `ValuedGroup`."""

    def valued(rates: Floats) -> dict[str, Quantity]:
        values = present_values(cash, rates, at_mid_year)
        return dict(zip(values, quantity_rows(np.array(list(values.values())), sample), strict=True))

    rates = [round(stated_rate + shift, 6) for shift in SHIFTS]
    return valued(interest) | {
        "by_discount_rate": [AtRate(rate=rate, **valued(np.full_like(interest, rate))) for rate in rates]
    }
