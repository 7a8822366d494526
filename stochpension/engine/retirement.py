"""Retirement ages under a study's `[retirement]` table. Ages are in months."""

import math

from stochpension.china import law
from stochpension.study.rules import Retirement

OLDEST_RETIREMENT = 12 * law.DIVISOR_AGES[-1]


def retirement_age(
    rules: Retirement, category: str, born: int, entry: int, start: int, own_age: int | None = None
) -> int:
    """`entry` and `start` are months. Someone who has retired by `start` is beyond any reform."""
    age = law.retirement_age(category, born) if own_age is None else own_age
    if born + age < start:
        return age
    months_away = born + age - start + 1
    phased = min(1.0, months_away / (12 * rules.phase_in)) if rules.phase_in else 1.0
    chosen = age + math.floor(12 * phased * (rules.later + rules.flexible) + 0.5)
    chosen = min(chosen, max(age, OLDEST_RETIREMENT))
    if chosen < age:
        chosen = max(chosen, min(age, law.age_before_delay(category)), start - born)
        while chosen < age and born + chosen - entry < 12 * law.minimum_years(born + chosen):
            chosen += 1
    return chosen
