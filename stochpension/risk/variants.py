"""Reforms and stresses beside the study itself, on the same scenarios."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from stochpension.engine.accounts import account_block
from stochpension.engine.blocks import Draws, Runner
from stochpension.engine.model import Model
from stochpension.risk.members import nested, profile, summarise_rows
from stochpension.risk.statistics import quantity_rows
from stochpension.study.changes import dotted
from stochpension.study.schema import Simulation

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


def comparison_sample(model: Model) -> Simulation:
    simulation = model.study.simulation
    return simulation.but(scenarios=min(simulation.scenarios, model.study.compare.scenarios))


def compare_accounts(
    model: Model, variants: Mapping[str, Model], base: Draws, runner: Runner, label: str
) -> dict[str, Any]:
    """Each variant's members, with a `difference` from the `base` draws taken within each scenario."""
    sample, compared = comparison_sample(model), {}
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
        compared[name] = identity(model, name, variant) | {"members": members}
    return compared


def identity(model: Model, name: str, variant: Model) -> dict[str, Any]:
    """Whether the study itself defines the variant, and the keys that it changes."""
    study = model.study
    before, after = (dotted(each.to_dict()) for each in (study, variant.study))
    return {
        "own": any(part.strip() in study.reforms | study.stresses for part in (name, *name.split("+"))),
        "changes": {key: value for key, value in after.items() if before.get(key) != value},
    }
