"""Each row's own results, and the luck of its deaths."""

import math

import numpy as np

from stochpension.account.calculator.ledgers import GAP_PARTS, Outcome, yearly_ledgers
from stochpension.account.draws import BY_LEDGER, Account
from stochpension.account.summarising import undated
from stochpension.engine.blocks import Draws
from stochpension.membership.entries import Entry
from stochpension.numerics.arrays import Floats
from stochpension.risk.statistics import statistics_rows
from stochpension.scenarios.seeds import Block
from stochpension.study.schema import Simulation

ROW_QUANTITIES = (
    *BY_LEDGER,
    *(f"gap.{part}" for part in GAP_PARTS),
    "gap.total",
    "real_pension",
    "replacement_rate",
    "paid_in",
)
MOST_LIVES_DRAWN = 8  # for one row; a larger group's luck is scaled up from this many


def row_draws(entry: Entry, account: Account, outcome: Outcome, block: Block, most_lives: int) -> Draws:
    """Each of `ROW_QUANTITIES` for one person, and the `luck` of the whole row, as (scenarios,)."""
    own, terms, lives = account.account_draws(outcome), account.plan.terms, min(math.ceil(entry.weight), most_lives)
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


def row_statistics(draws: Draws, sample: Simulation) -> Floats:
    """(rows, `ROW_QUANTITIES`, statistics)."""
    return np.stack([statistics_rows(draws[name], sample, undated(draws, name)) for name in ROW_QUANTITIES], axis=1)
