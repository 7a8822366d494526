"""Whether values make sense, whichever file or study they come from."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from stochpension.errors import InputError, warn
from stochpension.numerics.arrays import Floats, Ints
from stochpension.readers.reading import setting
from stochpension.study.economy import Economy
from stochpension.study.members import Member

WAGES = (100, 1e6)  # yuan a month
SMALLEST_BALANCE = 500  # yuan; a file whose largest is below this is more likely in 万元
USUAL_RATE, IMPOSSIBLE_RATE = 0.2, 0.3  # for the median of a series; China's wages grew 15% a year at their fastest
DEATH_RATE_RANGE = (1 / 15, 15.0)  # against `_usual_force`, and wide enough for any nation's since 1950
OLDEST_MEAN_AGE = 105  # at death


def member_fault(member: Member) -> str | None:
    if member.wage is None or WAGES[0] <= member.wage <= WAGES[1]:
        return None
    return (
        f"wage: {member.wage:,.10g} yuan a month is no real wage. Check its unit and decimal mark; "
        "a multiple of the average is a 'wage_index'."
    )


def check_balances(place: str, members: Iterable[Member]) -> None:
    largest = max((member.balance or 0.0 for member in members if not member.is_resident), default=0.0)
    if 0 < largest < SMALLEST_BALANCE:
        warn(f"{place}: no balance is above {largest:g} yuan. If they are in 万元, head the column balance(万元).")


def check_rates(place: str, rates: ArrayLike, mend: str, unit_is_stated: bool = True) -> None:
    """Per cent figures below 1 pass for decimals, but then most years are extraordinary."""
    known = np.abs(np.asarray(rates, dtype=np.float64))
    typical = float(np.median(known[np.isfinite(known)])) if np.isfinite(known).any() else 0.0
    message = f"{place}: its typical rate is {typical:.0%} a year. If {typical:g}% is meant, {mend}"
    if typical >= IMPOSSIBLE_RATE and not unit_is_stated:
        raise InputError(f"{message} If not, state the unit as decimal.")
    if typical >= USUAL_RATE:
        warn(message)


def check_economy(economy: Economy) -> None:
    for name, variable in economy.variables.items():
        given = [variable.fixed, getattr(variable, "mean", None), *(variable.path or {}).values()]
        check_rates(
            f"economy.{name}", [rate for rate in given if rate is not None], "write it with its sign, in quotes."
        )


def check_death_rates(source: str, ages: Ints, force: Floats) -> None:
    """`force` is (ages, years). Rates in another unit, or that are not rates of death, are far from any people's."""
    ratio = _against_usual(ages, force)
    if ratio is not None and not DEATH_RATE_RANGE[0] <= ratio <= DEATH_RATE_RANGE[1]:
        warn(
            f"{source}: its rates are implausible as death rates: {ratio:.2g} times the usual ones at these ages. "
            f"Check what they are, and their unit: {setting('unit', 'permille, percent or decimal')}."
        )


def are_yearly_probabilities(ages: Ints, probabilities: Floats) -> bool:
    """Of probabilities at every fifth age. Over five years they are well above one usual year's, in any country."""
    adult = (ages >= 50) & (probabilities < 1)
    ratio = _against_usual(ages[adult], -np.log1p(-probabilities[adult])[:, None])
    return ratio is not None and ratio < 1.2


def check_life_expectancy(source: str, age: int, expectancy: float, last_age: int) -> None:
    if age <= 90 and age + expectancy > OLDEST_MEAN_AGE:
        cause = (
            f"The rate of its last age, {last_age}, is used for all older ages. Add them"
            if last_age < 90
            else "Check its unit"
        )
        warn(f"{source}: its life expectancy at {age} is {expectancy:.0f} years, which is implausible. {cause}.")


def check_sexes(years: Ints, ages: Ints, male: Floats, female: Floats) -> None:
    """Projected death rates, (years, ages)."""
    crossed = (male < female) & (male[0] > female[0])
    if crossed.any():
        year, age = np.argwhere(crossed)[0]
        warn(
            f"mortality: the sexes cross. On the central path men's death rate at {ages[age]} falls below women's in "
            f'{years[year]}. The model "li-lee" holds them together.'
        )


def _usual_force(ages: Ints) -> Floats:
    """Gompertz-Makeham, with a life expectancy at birth of about 75."""
    return np.minimum(0.001 + 3e-5 * 1.1**ages, 1.0)


def _against_usual(ages: Ints, force: Floats) -> float | None:
    ratios = (force / _usual_force(ages)[:, None])[(ages >= 20) & (ages < 100)]
    usable = ratios[np.isfinite(ratios) & (ratios > 0)]
    return float(np.median(usable)) if len(usable) else None
