"""The whole trade-off over divisors, reforms and stresses."""

from typing import Any

from stochpension.account.model import Accounts
from stochpension.account.variants import Variants, comparison_sample
from stochpension.divisors.curves import curve_divisors, curves
from stochpension.divisors.solver import solve_divisors
from stochpension.divisors.table import break_even_returns, replacement_table
from stochpension.divisors.variants import MAIN_QUANTITIES, compare_accounts
from stochpension.engine.blocks import Draws, Runner
from stochpension.study.schema import Simulation


def divisor_analysis(
    accounts: Accounts, variants: Variants, members: dict[str, Any], base: Draws, simulation: Simulation, runner: Runner
) -> dict[str, Any]:
    """`members` and `base` are the study's own summary and draws. Curves and solutions use `simulation`."""
    sample = comparison_sample(accounts.study)
    own = [member["divisor"] for member in members.values()]
    work = curve_divisors(accounts, own)
    points = curves(accounts, work, simulation, runner, "Divisors")
    solved = solve_divisors(accounts, simulation, runner)
    break_even = break_even_returns(accounts, sample, own)
    stresses = compare_accounts(accounts, variants.stresses, base, runner, "Stresses")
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
        "divisor_table": replacement_table(accounts, sample, runner),
        "reforms": compare_accounts(accounts, variants.reforms, base, runner, "Reforms"),
        "stresses": stresses,
    }
