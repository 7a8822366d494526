"""The report's first screen."""

from stochpension.report import account_tables
from stochpension.report.account_tables import Summary
from stochpension.report.membership import membership_answer
from stochpension.report.pool_tables import pool_answer
from stochpension.report.valuation_tables import valuation_answer
from stochpension.report.voice import Voice


def answers(summary: Summary, say: Voice) -> list[str]:
    sentences = account_tables.answers(summary, say)
    if summary["membership"]:
        sentences.insert(0, membership_answer(summary["membership"], say))
    if summary["pool"]:
        sentences.append(pool_answer(summary["pool"], say))
    if summary["valuations"]:
        sentences.append(valuation_answer(summary, say))
    return sentences
