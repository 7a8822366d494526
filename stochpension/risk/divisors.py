"""The whole trade-off over divisors, reforms and stresses."""

from dataclasses import dataclass
from typing import Any

from stochpension.engine.blocks import Draws, Runner
from stochpension.engine.model import Model
from stochpension.risk.curves import curve_divisors, curves
from stochpension.risk.divisor_table import break_even_returns, replacement_table, table_year
from stochpension.risk.solver import solve_divisors
from stochpension.risk.variants import MAIN_QUANTITIES, compare_accounts, comparison_sample
from stochpension.study.schema import Simulation


@dataclass(frozen=True)
class Variants:
    reforms: dict[str, Model]
    stresses: dict[str, Model]

    @classmethod
    def of(cls, model: Model) -> "Variants":
        """Prepared before anything runs, so that a mistake in one is found at once."""
        table_year(model)
        return cls(model.variants("reforms"), model.variants("stresses"))


def divisor_analysis(
    model: Model, variants: Variants, members: dict[str, Any], base: Draws, simulation: Simulation, runner: Runner
) -> dict[str, Any]:
    """`members` and `base` are the study's own summary and draws. Curves and solutions use `simulation`."""
    sample = comparison_sample(model)
    own = [member["divisor"] for member in members.values()]
    work = curve_divisors(model, own)
    points = curves(model, work, simulation, runner, "Divisors")
    solved = solve_divisors(model, simulation, runner)
    break_even = break_even_returns(model, sample, own)
    stresses = compare_accounts(model, variants.stresses, base, runner, "Stresses")
    for name, variant in variants.stresses.items():
        stressed = curves(variant, work, sample, runner, "Stresses", MAIN_QUANTITIES)
        for place, member in enumerate(stresses[name]["members"].values()):
            member["curve"] = stressed[place]
    return {
        "members": {
            name: member | {"curve": points[place], "solved": solved[place], "break_even_return": break_even[place]}
            for place, (name, member) in enumerate(members.items())
        },
        "curve_scenarios": simulation.scenarios,
        "comparison_scenarios": sample.scenarios,
        "divisor_table": replacement_table(model, sample, runner),
        "reforms": compare_accounts(model, variants.reforms, base, runner, "Reforms"),
        "stresses": stresses,
    }
