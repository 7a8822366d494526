"""The members' accounts."""

import math

from stochpension.account.assumptions import DEPARTURES
from stochpension.account.job import Groups
from stochpension.account.summary import AccountSummary
from stochpension.membership.summary import MembershipSummary
from stochpension.report.chapter import RUNS_DRY, Chapter
from stochpension.report.document import Block, Section
from stochpension.report.sections.account import charts, tables
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary


def _sections(summary: Summary, groups: Groups, say: Voice) -> list[Section]:
    blocks: list[Block] = [
        say(
            "By law, an account pays its balance at retirement, divided by the divisor, every month for life. Heirs "
            "get what is left at death, and the pooled fund pays on once it is empty. The booked ledger is the "
            "member's statement, credited at the booking rate. The funded ledger has the same payments, but earns "
            "what the fund really earns."
        ),
        tables.member_table(summary, say),
        tables.whole_pension_table(summary, say),
        charts.depletion_chart(summary, groups, say),
        tables.ledger_table(summary, say),
        charts.balance_chart(summary, groups, say),
        say(
            "The gap is what the fund pays the member and their heirs, less what it receives, discounted at its own "
            "return. The natural gap arises even if accounts are credited that return, because pensions go on after "
            "the money is gone. The benefit and bequest differences come from crediting another rate."
        ),
        charts.gap_chart(summary, say),
        tables.gap_table(summary, say),
    ]
    blocks += [increases] if (increases := tables.increases_table(summary, say)).rows else []
    if len(summary[AccountSummary].members) > charts.MOST_CHARTED:
        blocks.insert(1, say("Charts show the first {count} members.", count=charts.MOST_CHARTED))
    return [Section("accounts", say("Individual accounts"), blocks)]


def _limits(summary: Summary, say: Voice) -> list[str]:
    items = []
    if not summary.has(MembershipSummary):
        items.append(say("The named members are examples, not a sample of the scheme."))
    if any(row.topic == DEPARTURES for row in summary.assumptions):
        items.append(say("This study departs from today's law. Assumptions lists how."))
    gaps = [member.gap.total for member in summary[AccountSummary].members.values()]
    spread = math.sqrt(summary.header.scenarios)  # from the mean's error to the draws' standard deviation
    if any((gap.mcse or 0) * spread > gap.upper - gap.lower > 0 for gap in gaps):
        items.append(say("A few extreme scenarios decide the mean gap, so it is unreliable. Read the bands instead."))
    return items


def _lead(summary: Summary, say: Voice) -> list[Block]:
    return [tables.headline_table(summary, say)]


CHAPTER = Chapter(AccountSummary, _sections, RUNS_DRY, tables.account_answers, _lead, _limits)
