"""Reforms and stresses beside the study itself, on the same scenarios."""

from functools import partial

from stochpension.account.draws import BY_LEDGER, account_block, central_gaps
from stochpension.account.model import Accounts
from stochpension.account.precision import Valued
from stochpension.account.summarising import profile, summarise_rows
from stochpension.account.variants import comparison_sample, identity
from stochpension.divisors.curves import Work, curves
from stochpension.divisors.summary import AccountVariant, Difference, StressPoint, VariedMember
from stochpension.engine.blocks import Runner
from stochpension.numerics.records import nested
from stochpension.risk.statistics import quantity_rows

_STRESSED = (*BY_LEDGER, "gap.total", "real_pension", "replacement_rate")
_DIFFERENCED = (
    "depletion_probability.booked",
    "depletion_probability.funded",
    "gap.total",
    "real_pension",
    "replacement_rate",
    "paid_in",
    "paid_out.pensions",
    "paid_out.bequests",
)


def compare_accounts(
    valued: Valued, name: str, variant: Accounts, runner: Runner, work: Work | None = None
) -> AccountVariant:
    """The variant's members, with their differences taken within each scenario. A stress has `work` for its curves."""
    study, label = valued.accounts.study, "Stresses" if work else "Reforms"
    sample = comparison_sample(study)
    base = {key: valued.draws[key][:, : sample.scenarios] for key in _DIFFERENCED}
    draws = runner.collect(label, partial(account_block, variant), sample)
    changes = {key: draws[key] - base[key] for key in _DIFFERENCED}
    changes["pension_ratio"] = draws["real_pension"] / base["real_pension"] - 1
    differences = {key: quantity_rows(rows, sample) for key, rows in changes.items()}
    figures = summarise_rows(draws, sample)
    for place, curve in stress_curves(variant, work or {}, runner).items():
        figures[place]["curve"] = curve
    central = central_gaps(variant)
    members = {
        plan.name: VariedMember(
            **dict(profile(plan, draws["divisor_used"][place])),
            **figures[place],
            central_gap=central[place],
            difference=Difference(**nested({key: rows[place] for key, rows in differences.items()})),
        )
        for place, plan in enumerate(variant.plans)
    }
    return AccountVariant(**dict(identity(study, name, variant.study)), members=members)


def stress_curves(accounts: Accounts, work: Work, runner: Runner) -> dict[int, list[StressPoint]]:
    return curves(accounts, work, comparison_sample(accounts.study), runner, "Stresses", StressPoint, _STRESSED)
