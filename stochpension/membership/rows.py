"""A membership file's rows: planned, and each with its own results and the luck of its deaths."""

import math

import numpy as np

from stochpension.account.calculator.ledgers import GAP_PARTS, Outcome, yearly_ledgers
from stochpension.account.draws import BY_LEDGER, Account
from stochpension.account.model import Accounts
from stochpension.account.plans import plan_member
from stochpension.engine.blocks import Draws
from stochpension.errors import InputError, warn, warnings_held
from stochpension.membership.entries import Entry
from stochpension.numerics.arrays import Floats
from stochpension.readers.members import Row, read_membership, refuse_faults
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


def plan_membership(accounts: Accounts) -> list[Entry]:
    """All bad rows are named together."""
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
    return entries


def _entry(row: Row, accounts: Accounts, first_age: int) -> Entry:
    plan = plan_member(row.member, accounts.settings)
    accounts.world.mortality.schedule_for(plan.retiree.sex)
    if (plan.terms.start - plan.terms.born - 1) // 12 < first_age:
        raise InputError(f"born: the mortality table starts at age {first_age}. Add younger ages to it.")
    nation = accounts.study.nation
    nearest = np.abs(np.log(np.array(nation.bases) * accounts.world.average_base / plan.career.wage)).argmin()
    earnings = "resident" if plan.career.is_resident else nation.earnings[nearest].name
    return Entry.of(row.number, row.weight, plan, {"earnings": earnings})


def row_draws(entry: Entry, account: Account, outcome: Outcome, block: Block) -> Draws:
    """Each of `ROW_QUANTITIES` for one person, and the `luck` of the whole row, as (scenarios,)."""
    own, terms, lives = account.draws_of(outcome), account.plan.terms, min(math.ceil(entry.weight), MOST_LIVES_DRAWN)
    expected, luck = outcome.gap["total"][0] + terms.opening.funded, np.zeros(block.size)
    for fate in block.fates(entry.row, lives):
        luck += (
            yearly_ledgers(terms, account.rates, account.survival, outcome, account.pension_level, fate).cost - expected
        )
    # Copies, since a view would keep every divisor's draws alive.
    return {name: own[name][0].copy() for name in ROW_QUANTITIES} | {"luck": _scaled(luck, entry.weight, lives)}


def _scaled(luck: Floats, people: float, lives: int) -> Floats:
    """Independent lives' variances add up, so this has the right variance for any number of people."""
    return luck * math.sqrt(people / lives) if lives else luck
