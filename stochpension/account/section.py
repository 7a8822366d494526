"""The accounts in a run."""

from stochpension.account.fans import member_fans
from stochpension.account.job import Job, Part, draws_dataset
from stochpension.account.model import Accounts
from stochpension.account.precision import DETAIL_SCENARIOS, Valued
from stochpension.account.summary import AccountSummary
from stochpension.account.variants import Variants
from stochpension.engine.blocks import Draws, Runner


def prepare_accounts(accounts: Accounts, _: Variants) -> Job:
    return Job(_simulate, accounts.assumptions)


def _simulate(valued: Valued, runner: Runner) -> Part:
    scenarios, by_group = valued.accounts.study.simulation.scenarios, dict[str, Draws]()
    for name, rows in valued.draws.items():
        by_group.setdefault("posterior" if rows.shape[-1] == scenarios else "details", {})[name] = rows
    groups = {name: draws_dataset(draws, member=list(valued.members)) for name, draws in by_group.items()}
    summary = AccountSummary(members=valued.members, detail_scenarios=min(scenarios, DETAIL_SCENARIOS))
    return Part(summary, groups | member_fans(valued.accounts, runner))
