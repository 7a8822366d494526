"""A whole membership on shared scenarios, a group of rows at a time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from stochpension.account.calculator.ledgers import GAP_PARTS, yearly_ledgers
from stochpension.account.draws import BY_LEDGER, Account
from stochpension.account.model import Accounts
from stochpension.account.plans import Plan, plan_member, with_credits
from stochpension.engine.blocks import Draws
from stochpension.errors import InputError, warn, warnings_held
from stochpension.numerics.arrays import Floats
from stochpension.readers.members import Row, read_membership, refuse_faults
from stochpension.scenarios.generator import Generator
from stochpension.scenarios.seeds import Block

ROW_QUANTITIES = (
    *BY_LEDGER,
    *(f"gap.{part}" for part in GAP_PARTS),
    "gap.total",
    "real_pension",
    "replacement_rate",
    "paid_in",
)
MOST_LIVES_DRAWN = 8  # for one row; a larger group's luck is scaled up from this many
_NO_CREDITS = np.zeros(0)


@dataclass(frozen=True)
class Entry:
    row: int
    weight: float
    plan: Plan  # without its monthly credits, which would be most of a large file's memory


def plan_membership(accounts: Accounts) -> tuple[list[Entry], Generator]:
    """Every row, and scenarios long enough for the youngest. All bad rows are named together."""
    assert accounts.study.membership.file is not None
    file, first_age = read_membership(accounts.study.membership.file), accounts.world.mortality.first_age
    entries, faults = [], dict(file.faults)
    with warnings_held() as flagged:
        for row in file.rows:
            try:
                entries.append(_entry(row, accounts, first_age))
            except InputError as error:
                faults[row.number] = str(error)
    refuse_faults(file.place, faults)
    if not sum(entry.weight for entry in entries):
        raise InputError(f"{file.place}: every weight is zero.")
    if flagged:
        warn(f"{file.place}: warnings on its rows: {len(flagged)}. The first is for {flagged[0]}")
    return entries, accounts.world.until(max(entry.plan.terms.last_month for entry in entries) // 12)


def _entry(row: Row, accounts: Accounts, first_age: int) -> Entry:
    plan = plan_member(row.member, accounts.settings)
    accounts.world.mortality.schedule_for(plan.retiree.sex)
    if (plan.terms.start - plan.terms.born - 1) // 12 < first_age:
        raise InputError(f"born: the mortality table starts at age {first_age}. Add younger ages to it.")
    return Entry(row.number, row.weight, replace(plan, terms=replace(plan.terms, credits=_NO_CREDITS)))


def rows_block(accounts: Accounts, generator: Generator, entries: Sequence[Entry], block: Block) -> Draws:
    """Each of `ROW_QUANTITIES` for one person, and the `luck` of the whole row, as (rows, scenarios)."""
    scenarios = generator.draw(block)
    draws = {
        name: np.empty((len(entries), block.size), bool if "never" in name else float)
        for name in (*ROW_QUANTITIES, "luck")
    }
    for place, entry in enumerate(entries):
        account = Account(accounts.settings, with_credits(entry.plan), scenarios)
        outcome = account.value(account.own_divisor())
        own = account.draws_of(outcome)
        for name in ROW_QUANTITIES:
            draws[name][place] = own[name][0]
        lives = min(math.ceil(entry.weight), MOST_LIVES_DRAWN)
        expected, luck = outcome.gap["total"][0] + entry.plan.terms.opening.funded, np.zeros(block.size)
        for fate in block.fates(entry.row, lives):
            luck += (
                yearly_ledgers(
                    account.plan.terms, account.rates, account.survival, outcome, account.pension_level, fate
                ).cost
                - expected
            )
        draws["luck"][place] = _scaled(luck, entry.weight, lives)
    return draws


def _scaled(luck: Floats, people: float, lives: int) -> Floats:
    """Independent lives' variances add up, so this has the right variance for any number of people."""
    return luck * math.sqrt(people / lives) if lives else luck
