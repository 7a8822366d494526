"""A membership file's rows, planned."""

import math
from collections.abc import Hashable
from functools import lru_cache

from stochpension.account.calculator.terms import Opening
from stochpension.account.entitlement import check_base, official_wage
from stochpension.account.model import Accounts
from stochpension.account.opening import Replayed
from stochpension.account.plans import Plan, plan_member, state_of
from stochpension.china.provinces import province_named
from stochpension.errors import InputError, warn, warnings_held
from stochpension.membership.entries import Entry, Holding, Label
from stochpension.readers.members import Row, read_membership, refuse_faults
from stochpension.study.members import Member

MOST_EXACT_ROWS = 300  # beyond this, like rows are planned and valued together


def plan_membership(accounts: Accounts) -> list[Entry]:
    """All bad rows are named together."""
    assert accounts.study.membership.file is not None
    file, first_age = read_membership(accounts.study.membership.file), accounts.world.mortality.first_age
    entries, faults, planned = [], dict(file.faults), dict[Hashable, Entry]()
    may_share = len(file.rows) > MOST_EXACT_ROWS and not accounts.settings.divisor.protect_balances
    with warnings_held() as flagged:
        for row in file.rows:
            try:
                key = _all_but_amounts(row.member) if may_share else row.number
                if key in planned:
                    entries.append(_like(planned[key], row, accounts))
                else:
                    entries.append(planned.setdefault(key, _entry(row, accounts, first_age)))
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
    return Entry.of(row.number, row.weight, plan, {"earnings": _earnings_group(plan, plan.career.wage, accounts)})


def _earnings_group(plan: Plan, wage: float, accounts: Accounts) -> str:
    nation, base = accounts.study.nation, wage / accounts.world.average_base
    distances = [abs(math.log(each / base)) for each in nation.bases]
    return "resident" if plan.career.is_resident else nation.earnings[distances.index(min(distances))].name


def _all_but_amounts(member: Member) -> Hashable:
    """A legal index ties the past's level to the wage, so beside one the wage is no mere amount."""
    values = dict(vars(member), name=None, earnings=repr(member.earnings))
    amounts = ("balance", "funded_balance", "pension", *(() if member.contribution_index else ("wage", "wage_index")))
    return tuple((values | {key: values[key] and 1.0 for key in amounts}).values())


def _like(other: Entry, row: Row, accounts: Accounts) -> Entry:
    """Credits, and a balance that is rebuilt from them, are in proportion to the wage."""
    plan, member, world = other.plan, row.member, accounts.world
    scale = (member.wage or member.wage_index or 1.0) / (plan.member.wage or plan.member.wage_index or 1.0)
    wage = scale * plan.career.wage
    check_base(
        member,
        wage,
        wage / official_wage(world, province_named(member.province) if member.province else None),
        world.start,
    )
    if member.balance is None:
        amounts = (each and scale * each for each in vars(plan.terms.opening).values())
        state = Replayed(Opening(*amounts), plan.depleted_at)
    else:
        state = state_of(member, plan.career, world)
    labels = _with_earnings(other.labels, _earnings_group(plan, wage, accounts))
    return Entry(row.number, row.weight, plan, labels, Holding(member, wage, state))


@lru_cache(maxsize=1024)
def _with_earnings(labels: tuple[Label, ...], group: str) -> tuple[Label, ...]:
    """Cached so that a million rows share a few."""
    return (*labels[:-1], ("earnings", group))
