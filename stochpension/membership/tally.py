"""Weighted sums over many members on shared scenarios: in all, by divisor and by group."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from stochpension.account.calculator.ledgers import GAP_PARTS, LEDGERS, Outcome
from stochpension.account.draws import Account
from stochpension.account.plans import with_credits
from stochpension.account.settings import AccountSettings
from stochpension.engine.blocks import Draws, Runner, joined
from stochpension.membership.entries import Entry, Label, last_year
from stochpension.membership.row_results import MOST_LIVES_DRAWN, row_draws, row_statistics
from stochpension.numerics.arrays import Floats
from stochpension.scenarios.seeds import Block, blocks
from stochpension.study.schema import Simulation

MOST_ROWS_AT_ONCE, MOST_DRAWS_AT_ONCE = 100, 400_000
MOST_PIECES = 100  # each has a few megabytes of sums, which a checkpoint keeps
MULTIPLIERS = np.round(np.geomspace(0.5, 4, 13), 3)


@dataclass(frozen=True)
class Tally:
    """What to sum. Chances are weighted by the people who have an account pension, and are not yet divided by them.

    Names that begin `by_divisor` have a row for each of `divisors` and then of `MULTIPLIERS`; `by_group`, for each of
    `labels`; and `by_both`, for each label and then divisor, already averaged over the scenarios.
    """

    settings: AccountSettings
    sample: Simulation
    divisors: tuple[float, ...] = ()
    labels: Sequence[Label] = ()
    each_row: bool = False  # adds `luck`, and as `rows` their statistics, (rows, quantities, statistics)
    most_lives: int = MOST_LIVES_DRAWN


@dataclass(frozen=True)
class _Rows:
    entries: Sequence[Entry]

    @property
    def size(self) -> int:
        return len(self.entries)


def tallied(tally: Tally, entries: Sequence[Entry], runner: Runner, label: str, stage: str | None = None) -> Draws:
    step = max(_rows_at_once(tally), -(-len(entries) // MOST_PIECES))
    work = [_Rows(entries[first : first + step]) for first in range(0, len(entries), step)]
    return summed([sums for _, sums in runner.each(label, partial(_piece, tally, last_year(entries)), work, stage)])


def _rows_at_once(tally: Tally) -> int:
    return max(min(MOST_ROWS_AT_ONCE, MOST_DRAWS_AT_ONCE // tally.sample.scenarios), 1)


def summed(parts: Sequence[Draws]) -> Draws:
    return {
        name: np.concatenate([part[name] for part in parts])
        if name == "rows"
        else reduce(np.add, (part[name] for part in parts))
        for name in parts[0]
    }


def _piece(tally: Tally, until: int, rows: _Rows) -> Draws:
    """No row's draws outlive its own statistics."""
    parts, step = list[Draws](), _rows_at_once(tally)
    for first in range(0, rows.size, step):
        by_block = [_block(tally, until, rows.entries[first : first + step], block) for block in blocks(tally.sample)]
        sums = joined([each for each, _ in by_block])
        sums |= {name: each.sum(axis=-1) / tally.sample.scenarios for name, each in sums.items() if "by_both" in name}
        if tally.each_row:
            draws = joined([each for _, each in by_block])
            sums |= {"luck": draws["luck"].sum(axis=0), "rows": row_statistics(draws, tally.sample)}
        parts = [summed([*parts, sums])]
    return parts[0]


def _block(tally: Tally, until: int, entries: Sequence[Entry], block: Block) -> tuple[Draws, Draws]:
    scenarios, places = (
        tally.settings.world.until(until).draw(block),
        {label: at for at, label in enumerate(tally.labels)},
    )
    sums: dict[str, Floats] = {}
    rows = []
    for entry in entries:
        account = Account(tally.settings, with_credits(entry.plan), scenarios)
        outcome = account.value(_divisors(tally, account))
        own = _amounts(account, outcome, tally)
        groups = [places[label] for label in entry.labels if label in places]
        for name, values in own.items():
            if name.startswith(("by_group", "by_both")):
                sums.setdefault(name, np.zeros((len(places), *values.shape)))[groups] += entry.weight * values
            else:
                sums[name] = sums.get(name, 0.0) + entry.weight * values
        rows += [row_draws(entry, account, outcome.first(), block, tally.most_lives)] if tally.each_row else []
    return sums, {name: np.array([row[name] for row in rows]) for name in (rows[0] if rows else ())}


def _divisors(tally: Tally, account: Account) -> Floats:
    own = account.own_divisor()
    if not tally.divisors or account.plan.is_retired:
        return own
    return np.vstack([own, np.array(tally.divisors)[:, None] + 0 * own, MULTIPLIERS[:, None] * own])


def _amounts(account: Account, outcome: Outcome, tally: Tally) -> Draws:
    """One person's."""
    plan = account.plan
    chances = {name: outcome.ledgers[name].depletion_probability * plan.has_account_pension for name in LEDGERS}
    gap, paid_in = outcome.gap["total"], outcome.contributions + plan.terms.opening.funded
    own = {f"gap.{part}": outcome.gap[part][0] for part in (*GAP_PARTS, "total")}
    own |= {f"depletion_probability.{name}": chance[0] for name, chance in chances.items()}
    outliving = chances["booked"][0] * account.survival.reaching(len(plan.terms.credits))
    amounts = with_groups(
        own | {"share_outliving": outliving, "paid_in": paid_in, "paid_out.pensions": outcome.pensions[0]},
        plan.is_retired,
    )
    if tally.divisors:
        shape = (len(tally.divisors) + len(MULTIPLIERS), len(paid_in))
        for name, values in (("gap", gap), *chances.items()):
            amounts[f"by_divisor:{name}"] = np.broadcast_to(values[-shape[0] :], shape)
            amounts[f"by_both:{name}"] = amounts[f"by_divisor:{name}"].sum(axis=1, keepdims=True)
    return amounts


def with_groups(amounts: Draws, is_retired: bool) -> Draws:
    """Adds those that are also summed by group."""
    return amounts | {
        "by_group:gap": amounts["gap.total"],
        "by_group:depletion_probability": amounts["depletion_probability.booked"],
        "by_group:gap_at_work": amounts["gap.total"] * (not is_retired),
        "by_group:pensions": amounts["paid_out.pensions"],
        "by_group:pensions_at_work": amounts["paid_out.pensions"] * (not is_retired),
        "by_group:paid_in_at_work": amounts["paid_in"] * (not is_retired),
    }
