"""The typed result of comparing two runs."""

from typing import Any

from stochpension.numerics.records import Record
from stochpension.text.sentences import Sentence


class RunFacts(Record):
    version: str
    scenarios: int
    seed: int
    antithetic: bool
    start_year: int


class Change(Record):
    key: str
    before: Any  # None for a side that lacks the key
    after: Any


class AssumptionChange(Change):
    """Each side is its `value` and `kind`."""

    topic: Sentence
    label: Sentence


class Subject(Record):
    section: str
    subject: str | None  # the member or the valuation within it


class Mean(Record):
    mean: float | None
    mcse: float | None


class ResultChange(Subject):
    quantity: str
    before: Mean
    after: Mean
    difference: float | None
    mcse: float | None
    paired: bool
    exceeds_error: bool | None


class Comparison(Record):
    format: int
    before: RunFacts
    after: RunFacts
    study: list[Change]
    inputs: list[Change]
    assumptions: list[AssumptionChange]
    only_before: list[Subject]
    only_after: list[Subject]
    standard_errors: int
    results: list[ResultChange]
