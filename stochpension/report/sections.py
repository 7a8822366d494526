"""The report's contents, in order."""

from stochpension.report import account_charts as charts
from stochpension.report import account_tables as tables
from stochpension.report.answers import questions
from stochpension.report.assumptions import assumptions_section, limits
from stochpension.report.checks import checks_section
from stochpension.report.divisors import divisor_section
from stochpension.report.document import Answers, Block, Section
from stochpension.report.drivers import drivers_section
from stochpension.report.explorer import explorer
from stochpension.report.membership import membership_section
from stochpension.report.pool import pool_section
from stochpension.report.reforms import reform_section
from stochpension.report.valuations import valuation_section
from stochpension.report.voice import Voice
from stochpension.results.summary import Results


def build_sections(results: Results, say: Voice) -> list[Section]:
    summary = results.summary
    answer: list[Block] = [
        Answers(questions(summary, say)),
        tables.headline_table(summary, say),
        explorer(summary, say),
    ]
    sections = [
        Section("answer", say("The answer"), answer),
        Section("limits", say("What the figures do not say"), [limits(summary, say)]),
        *([membership_section(results, say)] if summary["membership"] else []),
        _accounts(results, say),
        divisor_section(summary, say),
        reform_section(summary, say),
        *([pool_section(summary["pool"], say)] if summary["pool"] else []),
        *([valuation_section(results, say)] if summary["valuations"] else []),
        drivers_section(results, say),
        *([checks_section(results, say)] if summary["checks"] else []),
        assumptions_section(summary, say),
    ]
    return [section for section in sections if section.blocks]


def _accounts(results: Results, say: Voice) -> Section:
    summary = results.summary
    blocks: list[Block] = [
        say(
            "By law, an account pays its balance at retirement, divided by the divisor, every month for life. Heirs "
            "get what is left at death, and the pooled fund pays on once it is empty. The booked ledger is the "
            "member's statement, credited at the booking rate. The funded ledger has the same payments, but earns "
            "what the fund really earns."
        ),
        tables.member_table(summary, say),
        tables.whole_pension_table(summary, say),
        charts.depletion_chart(results, say),
        tables.ledger_table(summary, say),
        charts.balance_chart(results, say),
        say(
            "The gap is what the fund pays the member and their heirs, less what it receives, discounted at its own "
            "return. The natural gap arises even if accounts are credited that return, because pensions go on after "
            "the money is gone. The benefit and bequest differences come from crediting another rate."
        ),
        charts.gap_chart(results, say),
        tables.gap_table(summary, say),
    ]
    if len(summary["members"]) > charts.MOST_CHARTED:
        blocks.insert(1, say("Charts show the first {count} members.", count=charts.MOST_CHARTED))
    return Section("accounts", say("Individual accounts"), blocks)
