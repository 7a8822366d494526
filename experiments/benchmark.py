"""Measure the product's speed as ratios, side by side: python -m experiments.benchmark"""

import time

import numpy as np

from stochpension.account.calculator import calculate
from stochpension.engine.accounts import survival_of
from stochpension.engine.model import prepare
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
    plan, parts = model.plans[0], [model.generator.draw(block) for block in blocks(1, 10_000)]
    rates = {name: np.hstack([getattr(part.rates, name) for part in parts]) for name in list(vars(parts[0].rates))[1:]}
    survivals = [survival_of(plan, part) for part in parts]
    survival = type(survivals[0])(survivals[0].months, np.hstack([each.staying for each in survivals]))

    def fresh_rates():  # so that neither side reuses monthly factors
        return type(parts[0].rates)(model.study.simulation.start_year, **rates)

    ours = best_time(lambda: calculate(plan.terms, fresh_rates(), survival, np.array([[plan.divisor]])))
    return ours, best_time(lambda: reference_account(plan.terms, fresh_rates(), survival, plan.divisor))


if __name__ == "__main__":
    ours, loop = account_calculator()
    print(f"Account calculator {ours * 1000:.0f} ms, NumPy loop {loop * 1000:.0f} ms: {loop / ours:.1f} times as fast")
