"""Who gains and who loses under each reform, beside the fund."""

from collections.abc import Mapping
from typing import TypeVar

from stochpension.account.job import Groups
from stochpension.account.summary import AccountSummary
from stochpension.membership.summary import MembershipSummary, Totals
from stochpension.nation.summary import NationSummary
from stochpension.pool.summary import FundRisk, FundVariant, PoolSummary
from stochpension.report.chapter import Chapter
from stochpension.report.document import Block, Section, Table
from stochpension.report.sections.shown import shown
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary

T = TypeVar("T")


def totals_in(summary: Summary) -> Totals | None:
    """The user's membership, or else the nation's, if reforms are valued for it. Older results lack the shares."""
    totals: Totals | None = summary[NationSummary] if summary.has(NationSummary) else None
    totals = summary[MembershipSummary] if summary.has(MembershipSummary) else totals
    sexes = [group for reform in (totals.reforms if totals else {}).values() for group in reform.groups["sex"].values()]
    return totals if sexes and sexes[0].lifetime_share else None


def _names(say: Voice) -> dict[str, str]:
    return {
        "male": say("Men"),
        "female": say("Women"),
        "retired": say("Already retired"),
        "resident": say("Residents"),
        "low": say("Low base"),
        "middle": say("Middle base"),
        "high": say("High base"),
        "steady": say("Steady career"),
        "flexible": say("Flexible work"),
        "broken": say("Broken career"),
    }


def group_name(kind: str, name: str, say: Voice) -> str:
    return _names(say).get(name) or (say("Born in the {decade}s", decade=name[:-1]) if kind == "cohort" else name)


def in_order(groups: Mapping[str, T], say: Voice) -> list[tuple[str, T]]:
    known = list(_names(say))
    return sorted(groups.items(), key=lambda item: known.index(item[0]) if item[0] in known else -1)


def _sections(summary: Summary, _: Groups, say: Voice) -> list[Section]:
    totals, pool = totals_in(summary), summary[PoolSummary] if summary.has(PoolSummary) else None
    blocks: list[Block] = [_incidence_table(totals, pool, say)] if totals else []
    blocks += _delay_explained(totals, pool, say) if pool else []
    if pool and pool.compared_with and (risks := _risk_table(pool, pool.compared_with, say)).rows[1:]:
        blocks.append(risks)
    blocks += [_crossed_table(pool, say)] if pool and pool.crossed else []
    return [Section("incidence", say("Who gains and who loses"), blocks)]


def _incidence_table(totals: Totals, pool: PoolSummary | None, say: Voice) -> Table:
    first, signed = next(iter(totals.reforms.values())), say.signed(say.percent)
    columns = [
        (kind, name) for kind in ("cohort", "sex", "earnings") for name, _ in in_order(first.groups.get(kind, {}), say)
    ]
    rows = [
        [
            say.variant(name, reform),
            *([say.centre(pool.reforms[name].difference.actuarial_balance, signed)] if pool else []),
            *(say.centre(reform.groups[kind][group].lifetime_share, signed) for kind, group in columns),
        ]
        for name, reform in shown(totals.reforms).items()
    ]
    header = ["", *([say("Fund's gain")] if pool else []), *(group_name(*column, say) for column in columns)]
    note = say(
        "For today's members: the change in the value of all pensions and bequests still to come, less all "
        "contributions, over the value of the pensions. The fund's gain is in points of payroll, to its horizon, "
        "and counts later members. So a later retirement can gain for both: years of work are not priced, and the "
        "larger pensions partly fall after the horizon. A few typical members stand for each decade, so those "
        "columns are rough by about three points."
    )
    return Table(say("The change in lifetime value, by group"), header, rows, note)


def _delay_explained(totals: Totals | None, pool: PoolSummary, say: Voice) -> list[Block]:
    fund, members = pool.reforms.get("no_delay"), totals.reforms.get("no_delay") if totals else None
    if not (fund and members and not fund.own and (years := fund.difference.depletion_year)):
        return []
    if years.mean >= 0 or members.difference.gap.total.mean >= 0:
        return []
    return [
        say(
            "Undoing the delay shrinks the accounts' gap, and yet costs the fund {years} years. The gap is a present "
            "value of the accounts alone: an earlier retirement has a smaller balance and a larger divisor, which is "
            "nearer to the months really lived. The fund's date is a matter of cash. It loses the contributions and "
            "pays the whole pension at once, while the saving from smaller pensions comes over decades.",
            years=say.age(-years.mean, years.mcse),
        )
    ]


def _risk_table(pool: PoolSummary, own: FundRisk, say: Voice) -> Table:
    def row(name: str, case: FundRisk | FundVariant) -> list[str]:
        balance, level = case.actuarial_balance, case.pension_level or own.pension_level
        return [
            name,
            say.estimate(balance, say.percent),
            f"{balance.upper - balance.lower:.0%}",
            say.estimate(level, say.percent),
            f"{(level.upper - level.lower) / level.mean:.0%}",
        ]

    reacting = {
        name: each
        for name, each in pool.reforms.items()
        if any(key.startswith("automatic.") or value == "swedish" for key, value in each.changes.items())
    }
    rows = [row(say("This study"), own), *(row(say.variant(name, each), each) for name, each in reacting.items())]
    header = [
        "",
        say("Fund's actuarial balance"),
        say("Width of its band"),
        say("Pension level in {year}", year=own.year),
        say("Width, over its mean"),
    ]
    note = say(
        "A rule that reacts moves risk from the fund to pensions. A link to the retirement age moves it to years of "
        "work."
    )
    return Table(say("How automatic rules move risk"), header, rows, note)


def _crossed_table(pool: PoolSummary, say: Voice) -> Table:
    rows = [
        [
            say.variant(name, reform),
            *(
                say.centre(each.difference.actuarial_balance, say.signed(say.percent))
                for each in (reform, *(pool.crossed[f"{name}+{stress}"] for stress in pool.stresses))
            ),
        ]
        for name, reform in shown(pool.reforms).items()
    ]
    header = ["", say("No stress"), *(say.variant(*stress) for stress in pool.stresses.items())]
    note = say("The change in the actuarial balance, against the same stress without the reform.")
    return Table(say("The fund's gain under each stress"), header, rows, note)


CHAPTER = Chapter(AccountSummary, _sections)
