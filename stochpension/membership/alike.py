"""A large membership's own results. Rows with the same dates and rules share one pass of the calculator."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from stochpension.account.calculator.ledgers import GAP_PARTS, LEDGERS
from stochpension.account.calculator.terms import Holders
from stochpension.account.draws import Account
from stochpension.account.opening import Replayed
from stochpension.account.plans import Plan, with_credits
from stochpension.account.settings import AccountSettings
from stochpension.engine.blocks import Draws, Runner, joined
from stochpension.membership.entries import Entry, last_year
from stochpension.membership.row_results import ROW_QUANTITIES, row_statistics
from stochpension.membership.tally import MOST_DRAWS_AT_ONCE, MOST_PIECES, Tally, summed, with_groups
from stochpension.numerics.arrays import Floats
from stochpension.risk.quantities import STATISTICS
from stochpension.scenarios.generator import Scenarios
from stochpension.scenarios.seeds import blocks

MOST_ALIKE = 128
RISKS = 3  # at which a group is valued if its rows have more: results are smooth in it, so a parabola fits
_BY_SURVIVAL = (
    *(f"gap.{part}" for part in (*GAP_PARTS, "total")),
    *(f"depletion_probability.{name}" for name in LEDGERS),
    *("paid_in", "paid_out.pensions", "share_outliving"),
)


def tallied_alike(tally: Tally, entries: Sequence[Entry], runner: Runner, label: str, stage: str) -> Draws:
    """As `tallied` with `each_row`, but without divisors and luck."""
    shared = {id(entry.plan): entry.plan for entry in entries}
    keys = {at: _all_but_amounts(plan, tally.settings) for at, plan in shared.items()}
    groups: dict[Hashable, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(keys[id(entry.plan)] or entry.row, []).append(entry)
    most = max(min(MOST_ALIKE, MOST_DRAWS_AT_ONCE // tally.sample.scenarios), 1)
    parts = [group[first : first + most] for group in groups.values() for first in range(0, len(group), most)]
    step = -(-len(parts) // MOST_PIECES)
    work = [_Groups(parts[first : first + step]) for first in range(0, len(parts), step)]
    sums, rows = list[Draws](), np.empty((len(entries), len(ROW_QUANTITIES), len(STATISTICS)))
    numbers = np.sort([entry.row for entry in entries])
    for piece, found in runner.each(label, partial(_piece, tally, last_year(entries)), work, stage):
        rows[np.searchsorted(numbers, [entry.row for group in piece.groups for entry in group])] = found.pop("rows")
        sums = [summed([*sums, found])]
    return sums[0] | {"rows": rows}


@dataclass(frozen=True)
class _Groups:
    groups: Sequence[Sequence[Entry]]

    @property
    def size(self) -> int:
        return sum(map(len, self.groups))


def _all_but_amounts(plan: Plan, settings: AccountSettings) -> Hashable:
    """None where a member's divisor rests on their own amounts."""
    terms, career = plan.terms, plan.career
    shape = np.append(career.credits(terms.start), career.last_wage) / career.wage
    rules = (plan.retiree, career.divisor, terms.payout, terms.is_lump_sum, plan.member.relative_risk)
    flags = (plan.is_retired, plan.has_account_pension)
    return None if settings.divisor.protect_balances else (*rules, *flags, shape.round(12).tobytes())


def _piece(tally: Tally, until: int, work: _Groups) -> Draws:
    generator, places = tally.settings.world.until(until), {label: at for at, label in enumerate(tally.labels)}
    totals, statistics = list[Draws](), []
    for group in work.groups:
        draws = joined([_valued(tally.settings, group, generator.draw(block)) for block in blocks(tally.sample)])
        weights = np.array([entry.weight for entry in group])
        in_group = np.zeros((len(places), len(group)))
        for column, entry in enumerate(group):
            in_group[[places[label] for label in entry.labels if label in places], column] = entry.weight
        amounts = with_groups({name: draws[name] for name in _BY_SURVIVAL}, group[0].plan.is_retired)
        own = {name: (in_group if name.startswith("by_group") else weights) @ each for name, each in amounts.items()}
        totals = [summed([*totals, own])]
        statistics.append(row_statistics(draws, tally.sample))
    return totals[0] | {"rows": np.concatenate(statistics)}


def _valued(settings: AccountSettings, group: Sequence[Entry], scenarios: Scenarios) -> Draws:
    """Each (rows, scenarios)."""
    plan = replace(with_credits(group[0].plan), depleted_at={})
    states = [
        entry.holding.state if entry.holding else Replayed(entry.plan.terms.opening, entry.plan.depleted_at)
        for entry in group
    ]
    amounts = [
        [entry.wage / plan.career.wage, *(each or 0.0 for each in vars(state.opening).values())]
        for entry, state in zip(group, states, strict=True)
    ]
    holders, draws = Holders(*np.array(amounts).T[:, :, None]), Draws()
    for earnings, weights in _risks(settings, [entry.earnings for entry in group]):
        account = Account(settings, replace(plan, earnings=earnings), scenarios)
        own = account.account_draws(account.value(account.own_divisor(), holders), holders)
        reaching = account.survival.reaching(len(plan.terms.credits))
        own["share_outliving"] = own["depletion_probability.booked"] * reaching
        weighted = {name: weights * own[name] + draws.get(name, 0.0) for name in _BY_SURVIVAL}
        draws = {name: own[name] for name in ROW_QUANTITIES} | weighted
    for row, state in enumerate(states):
        for ledger, age in state.depleted_at.items():
            draws[f"depletion_age.{ledger}"][row] = age
    return draws


def _risks(settings: AccountSettings, earnings: Sequence[float | None]) -> Iterator[tuple[float | None, Floats]]:
    """The earnings at which to value the rows, each with the rows' weights on it, (rows, 1)."""
    if settings.gradient is None or earnings[0] is None:
        yield None, np.ones((len(earnings), 1))
        return
    logs = np.log(np.clip(np.array(earnings), settings.gradient.floor, settings.gradient.ceiling))
    nodes = np.unique(logs)
    nodes = nodes if len(nodes) <= RISKS else np.linspace(nodes[0], nodes[-1], RISKS)
    for node in nodes:
        others = nodes[nodes != node]
        yield float(np.exp(node)), np.prod((logs[:, None] - others) / (node - others), axis=1, keepdims=True)
