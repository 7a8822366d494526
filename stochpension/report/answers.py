"""The report's first screen."""

from stochpension.report import account_tables
from stochpension.report.account_tables import Summary
from stochpension.report.pool_tables import pool_answer
from stochpension.report.voice import Voice


def answers(summary: Summary, say: Voice) -> list[str]:
    return account_tables.answers(summary, say) + ([pool_answer(summary["pool"], say)] if summary["pool"] else [])
