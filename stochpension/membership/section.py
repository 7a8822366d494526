"""A membership's total, and each row's results."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from stochpension.account.job import Job, Part, draws_dataset
from stochpension.account.model import Accounts
from stochpension.account.precision import Valued
from stochpension.account.summarising import undated
from stochpension.account.variants import Variants
from stochpension.engine.blocks import Draws, Runner, joined
from stochpension.membership.rows import ROW_QUANTITIES, Entry, plan_membership, rows_block
from stochpension.membership.summary import MembershipSummary, Spreads, Tails
from stochpension.numerics.records import nested
from stochpension.risk.intervals import quantity
from stochpension.risk.quantities import STATISTICS, statistics_of
from stochpension.risk.statistics import tail_risk, timing_rows
from stochpension.scenarios.generator import Generator
from stochpension.scenarios.seeds import blocks
from stochpension.study.schema import Simulation

MOST_ROWS_AT_ONCE, MOST_DRAWS_AT_ONCE = 100, 400_000
_SUMMED = tuple(name for name in ROW_QUANTITIES if name.startswith(("gap", "paid_in", "depletion_probability")))


@dataclass(frozen=True)
class _Rows:
    entries: Sequence[Entry]

    @property
    def size(self) -> int:
        return len(self.entries)


def prepare_membership(accounts: Accounts, _: Variants) -> Job | None:
    if accounts.study.membership.file is None:
        return None
    entries, generator = plan_membership(accounts)

    def simulate(_: Valued, runner: Runner) -> Part:
        summary, totals, rows = membership_summary(accounts, entries, generator, runner)
        return Part(summary, {"membership": draws_dataset(totals), "membership_rows": rows})

    return Job(simulate, is_long=True)


def membership_summary(
    accounts: Accounts, entries: list[Entry], generator: Generator, runner: Runner
) -> tuple[MembershipSummary, Draws, xr.Dataset]:
    """The summary of the total, its draws, and the rows' statistics. No row's draws outlive its own summary."""
    simulation = accounts.study.simulation
    sample = simulation.at_most(accounts.study.membership.scenarios)
    step = max(min(MOST_ROWS_AT_ONCE, MOST_DRAWS_AT_ONCE // sample.scenarios), 1)
    work = [_Rows(entries[first : first + step]) for first in range(0, len(entries), step)]
    totals, statistics = {name: np.zeros(sample.scenarios) for name in (*_SUMMED, "luck")}, []
    for _, sums in runner.each("Members", partial(_value_rows, accounts, generator, sample), work, stage="members"):
        statistics.append(sums.pop("rows"))
        for name, values in sums.items():
            totals[name] += values
    weights = np.array([entry.weight for entry in entries])
    for name in totals:
        totals[name] /= weights.sum() if "probability" in name else 1.0
    totals["gap_with_luck"] = totals["gap.total"] + totals["luck"]
    systematic, with_luck = tail_risk(np.array([totals["gap.total"], totals["gap_with_luck"]]), sample)
    summary = MembershipSummary(
        rows=len(entries),
        people=float(weights.sum()),
        scenarios=sample.scenarios,
        tail=Tails(systematic=systematic, with_luck=with_luck),
        sd=Spreads(systematic=float(totals["gap.total"].std()), luck=float(totals["luck"].std())),
        **nested({name: quantity(values, sample) for name, values in totals.items()}),
    )
    labels = {"row": [entry.row for entry in entries], "quantity": list(ROW_QUANTITIES), "statistic": list(STATISTICS)}
    columns = {"name": ("row", [entry.plan.name for entry in entries]), "weight": ("row", weights)}
    return summary, totals, xr.Dataset({"results": (tuple(labels), np.concatenate(statistics)), **columns}, labels)


def _value_rows(accounts: Accounts, generator: Generator, sample: Simulation, rows: _Rows) -> Draws:
    """The rows' weighted sums by scenario, and as `rows` their statistics, (rows, quantities, statistics)."""
    draws = joined([rows_block(accounts, generator, rows.entries, block) for block in blocks(sample)])
    weights = np.array([entry.weight for entry in rows.entries])
    sums = {name: (weights[:, None] * draws[name]).sum(axis=0) for name in _SUMMED} | {
        "luck": draws["luck"].sum(axis=0)
    }
    found = [
        [list(statistics_of(each).values()) for each in timing_rows(draws[name], sample, undated(draws, name))]
        for name in ROW_QUANTITIES
    ]
    return sums | {"rows": np.array(found, dtype=np.float64).transpose(1, 0, 2)}
