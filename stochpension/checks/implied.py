"""What the economic assumptions imply together, which no one of them shows."""

from collections.abc import Mapping

from stochpension.numerics.arrays import Floats
from stochpension.numerics.records import SectionSummary
from stochpension.scenarios.generator import Generator

YEARS = 50


class Implied(SectionSummary):
    """Long-run rates are the central path's last. The others are over the first `years` of the fans' scenarios."""

    KEY = "implied"

    years: int
    long_run_booking: float
    mean_booking: float
    mean_return: float
    years_on_floor: float  # the share in which the booking rate is the deposit rate
    years_of_falling_wages: float
    long_run_wages_less_return: float


def implied(generator: Generator, rates: Mapping[str, Floats]) -> Implied:
    """`rates` are by name, (years, scenarios)."""
    central, rates = generator.central().rates, {name: each[:YEARS] for name, each in rates.items()}
    return Implied(
        years=len(rates["booking"]),
        long_run_booking=central.booking.item(-1),
        mean_booking=rates["booking"].mean(),
        mean_return=rates["return"].mean(),
        years_on_floor=(rates["booking"] == rates["deposit"]).mean(),
        years_of_falling_wages=(rates["wage_growth"] < 0).mean(),
        long_run_wages_less_return=central.wage_growth.item(-1) - central.fund_return.item(-1),
    )
