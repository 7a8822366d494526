"""Measure the product's speed as ratios, side by side: python -m experiments.benchmark"""

import time

import numpy as np

from stochpension.account.calculator import calculate
from stochpension.engine.accounts import Account
from stochpension.engine.blocks import Runner
from stochpension.engine.model import prepare
from stochpension.risk.curves import curves
from stochpension.scenarios.seeds import blocks
from stochpension.study import Study
from tests.reference import reference_account


def best_time(work, repeats=3):
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def account_calculator():
    """A new entrant over 10,000 scenarios. The loop takes them all at once, which is its fastest."""
    model = prepare(Study())
    plan, parts = model.plans[0], [model.generator.draw(block) for block in blocks(model.study.simulation)]
    rates = {name: np.hstack([getattr(part.rates, name) for part in parts]) for name in list(vars(parts[0].rates))[1:]}
    survivals = [Account(model, plan, part).survival for part in parts]
    survival = type(survivals[0])(survivals[0].months, np.hstack([each.staying for each in survivals]))

    def fresh_rates():  # so that neither side reuses monthly factors
        return type(parts[0].rates)(model.study.simulation.start_year, **rates)

    ours = best_time(lambda: calculate(plan.terms, fresh_rates(), survival, np.array([[plan.career.divisor]])))
    return ours, best_time(lambda: reference_account(plan.terms, fresh_rates(), survival, plan.career.divisor))


def many_divisors():
    """One member's curve over 10,000 scenarios: drawing them, the calculator and the summaries."""
    model = prepare(Study())

    def curve(divisors):
        return best_time(lambda: curves(model, {0: divisors}, model.study.simulation, Runner(1), ""))

    return curve(np.linspace(80, 300, 200).tolist()), curve([139.0])


if __name__ == "__main__":
    ours, loop = account_calculator()
    print(f"Account calculator {ours * 1000:.0f} ms, NumPy loop {loop * 1000:.0f} ms: {loop / ours:.1f} times as fast")
    many, one = many_divisors()
    print(f"200 divisors {many * 1000:.0f} ms, one {one * 1000:.0f} ms: {many / one:.1f} times the cost")
