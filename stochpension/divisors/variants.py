"""Reforms and stresses beside the study itself, on the same scenarios."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from stochpension.account.draws import account_block
from stochpension.account.model import Accounts
from stochpension.account.section import nested, profile, summarise_rows
from stochpension.account.variants import comparison_sample, identity
from stochpension.engine.blocks import Draws, Runner
from stochpension.risk.statistics import quantity_rows

MAIN_QUANTITIES = (
    *(
        f"{name}.{ledger}"
        for name in ("depletion_probability", "depletion_age", "never_depleted")
        for ledger in ("booked", "funded")
    ),
    *("gap.total", "real_pension", "replacement_rate"),
)
_DIFFERENCED = (
    *("depletion_probability.booked", "depletion_probability.funded", "gap.total", "real_pension", "replacement_rate"),
    *("paid_in", "paid_out.pensions", "paid_out.bequests"),
)


def compare_accounts(
    accounts: Accounts, variants: Mapping[str, Accounts], base: Draws, runner: Runner, label: str
) -> dict[str, Any]:
    """Each variant's members, with a `difference` from the `base` draws taken within each scenario."""
    sample, compared = comparison_sample(accounts.study), {}
    base = {name: base[name][:, : sample.scenarios] for name in _DIFFERENCED}
    for name, variant in variants.items():
        draws = runner.collect(label, partial(account_block, variant), sample)
        changes = {key: draws[key] - base[key] for key in _DIFFERENCED}
        changes["pension_ratio"] = draws["real_pension"] / base["real_pension"] - 1
        differences = {key: quantity_rows(rows, sample) for key, rows in changes.items()}
        members = {
            plan.name: profile(plan, draws["divisor_used"][place])
            | figures
            | {"difference": nested({key: rows[place] for key, rows in differences.items()})}
            for place, (plan, figures) in enumerate(zip(variant.plans, summarise_rows(draws, sample), strict=True))
        }
        compared[name] = identity(accounts.study, name, variant.study) | {"members": members}
    return compared
