"""The nation's part of `summary.json`."""

from stochpension.membership.summary import Totals
from stochpension.numerics.records import Record, SectionSummary
from stochpension.risk.quantities import Quantity


class Unsplit(Record):
    depletion_probability: Quantity  # of the booked ledger
    gap: Quantity


class NationSummary(Totals, SectionSummary):
    KEY = "nation"

    without_splits: dict[str, Unsplit]  # without `earnings`, `careers` or `both`
