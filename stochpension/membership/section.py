"""A membership file in a run."""

import numpy as np
import xarray as xr

from stochpension.account.job import Job, Part, draws_dataset
from stochpension.account.model import Accounts
from stochpension.account.variants import Variants
from stochpension.engine.blocks import Draws, Runner
from stochpension.membership.entries import Entry, sampled
from stochpension.membership.row_results import ROW_QUANTITIES
from stochpension.membership.rows import plan_membership
from stochpension.membership.summary import MembershipSummary, Spreads, Tails
from stochpension.membership.totals import totals_of
from stochpension.membership.variants import MOST_ROWS, compared_totals
from stochpension.risk.intervals import quantity
from stochpension.risk.quantities import STATISTICS
from stochpension.risk.statistics import tail_risk


def prepare_membership(accounts: Accounts, variants: Variants) -> Job | None:
    if accounts.study.membership.file is None:
        return None
    entries = plan_membership(accounts)

    def simulate(_: object, runner: Runner) -> Part:
        summary, totals, rows = membership_summary(accounts, variants, entries, runner)
        return Part(summary, {"membership": draws_dataset(totals), "membership_rows": rows})

    return Job(simulate, is_long=True)


def membership_summary(
    accounts: Accounts, variants: Variants, entries: list[Entry], runner: Runner
) -> tuple[MembershipSummary, Draws, xr.Dataset]:
    """The summary of the total, its draws, and the rows' statistics."""
    sample = accounts.study.simulation.at_most(accounts.study.membership.scenarios)
    fields, totals = totals_of(accounts, entries, sample, runner, "Members", each_row=True)
    statistics, totals["gap_with_luck"] = totals.pop("rows"), totals["gap.total"] + totals["luck"]
    systematic, with_luck = tail_risk(np.array([totals["gap.total"], totals["gap_with_luck"]]), sample)
    summary = MembershipSummary(
        **fields,
        **compared_totals(accounts, variants, sampled(entries, MOST_ROWS), totals["gap.total"], runner),
        luck=quantity(totals["luck"], sample),
        gap_with_luck=quantity(totals["gap_with_luck"], sample),
        tail=Tails(systematic=systematic, with_luck=with_luck),
        sd=Spreads(systematic=float(totals["gap.total"].std()), luck=float(totals["luck"].std())),
    )
    labels = {"row": [entry.row for entry in entries], "quantity": list(ROW_QUANTITIES), "statistic": list(STATISTICS)}
    columns = {
        "name": ("row", [entry.member.name for entry in entries]),
        "weight": ("row", [entry.weight for entry in entries]),
    }
    return summary, totals, xr.Dataset({"results": (tuple(labels), statistics), **columns}, labels)
