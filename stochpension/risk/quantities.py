"""What is said of a result over the scenarios."""

from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer

from stochpension.numerics.records import Record

STATISTICS = ("mean", "mcse", "median", "lower", "upper")


class Quantity(Record):
    mean: float
    mcse: float | None  # of the mean; None where the draws are too few to say
    median: float
    lower: float
    upper: float


def statistics_of(quantity: Quantity | None) -> dict[str, float | None]:
    return dict.fromkeys(STATISTICS) if quantity is None else dict(quantity)


def _none_if_empty(given: Any) -> Any:
    return None if isinstance(given, dict) and given.get("mean", 0) is None else given


# The age or year of an event, over the scenarios that have it. If none does, each statistic is null in JSON.
Timing = Annotated[Quantity | None, BeforeValidator(_none_if_empty), PlainSerializer(statistics_of)]


class Interval(Record):
    kind: str
    level: float


class TailMeasure(Record):
    value: float
    mcse: float | None
    level: float


class TailRisk(Record):
    value_at_risk: TailMeasure
    expected_shortfall: TailMeasure
