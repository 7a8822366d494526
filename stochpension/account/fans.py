"""Each member's balances and survival by year, for fan charts."""

from functools import partial

import numpy as np
import xarray as xr

from stochpension.account.calculator.ledgers import LEDGERS, yearly_ledgers
from stochpension.account.draws import Account
from stochpension.account.model import Accounts
from stochpension.engine.blocks import Draws, Runner, prefixed, within
from stochpension.risk.fans import FAN_SCENARIOS, fan, yearly_fan
from stochpension.scenarios.seeds import Block


def member_fans(accounts: Accounts, runner: Runner) -> dict[str, xr.Dataset]:
    sample = accounts.study.simulation.at_most(FAN_SCENARIOS)
    paths, groups = runner.collect("Paths", partial(_path_block, accounts), sample), {}
    for place, plan in enumerate(accounts.plans):
        own = within(paths, place)
        ages = plan.terms.age_at_payment(np.arange(0, 12 * len(own["alive"]), 12, dtype=np.float64))
        balances = {ledger: yearly_fan(own[ledger], sample) for ledger in LEDGERS}
        groups[f"member_{place}"] = xr.Dataset(balances | {"alive": fan(own["alive"], sample.interval, age=ages)})
    return groups


def _path_block(accounts: Accounts, block: Block) -> Draws:
    scenarios = accounts.generator.draw(block)
    paths: Draws = {}
    for place, plan in enumerate(accounts.plans):
        paths |= prefixed(place, _member_paths(Account(accounts.settings, plan, scenarios)))
    return paths


def _member_paths(account: Account) -> Draws:
    """Balances each 1 January in start-year prices; survival each twelve months from the first payment."""
    terms, rates = account.plan.terms, account.rates
    ledgers = yearly_ledgers(terms, rates, account.survival, account.outcome, account.pension_level)
    paths = {name: path / rates.price_level[: len(path)] for name, path in ledgers.balances.items()}
    alive = account.survival.alive(len(terms.credits))[::12]
    return paths | {"alive": np.broadcast_to(alive, (len(alive), rates.scenarios)).copy()}
