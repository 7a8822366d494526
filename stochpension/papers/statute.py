"""The statutory divisors, regenerated from the assumptions that they were made on."""

from stochpension.china import law
from stochpension.numerics.months import month_of
from stochpension.papers.cells import cell
from stochpension.papers.results import Comparison, Paper
from stochpension.papers.yearly import yearly_divisor
from stochpension.readers.mortality import MortalityFile

IN_FORCE = month_of(2006)
EMPTY_AT_AGE = 75
INTEREST = 0.04


def reproduce(_census: MortalityFile | None) -> Paper:
    cells = [
        cell(
            f"age {age}",
            "divisor",
            f"{law.divisor(12 * age, IN_FORCE):g}",
            round(yearly_divisor(EMPTY_AT_AGE - age, INTEREST)),
        )
        for age in law.DIVISOR_AGES
    ]
    title = f"Divisors that last to {EMPTY_AT_AGE} at {INTEREST:.0%}, months"
    return Paper("State Council (2005), document 38: the divisor table", [Comparison("divisors", title, cells)])
