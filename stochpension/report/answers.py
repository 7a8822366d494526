"""The report's first screen."""

from stochpension.report import account_tables
from stochpension.report.account_tables import Summary
from stochpension.report.closing import closing_answers
from stochpension.report.membership import membership_answer
from stochpension.report.pool_tables import pool_answer
from stochpension.report.valuation_tables import valuation_answer
from stochpension.report.voice import Voice


def questions(summary: Summary, say: Voice) -> dict[str, list[str]]:
    """Each question that the run can answer, with its sentences."""
    accounts = account_tables.answers(summary, say)
    if membership := summary["membership"]:
        total, shown = membership_answer(membership, say), len(summary["members"])
        if shown < membership["rows"]:
            total = say.paragraph(
                total, say("What follows on accounts is for the first {shown} rows only.", shown=shown)
            )
        accounts.insert(0, total)
    schemes = [pool_answer(summary["pool"], say)] if summary["pool"] else []
    if summary["valuations"]:
        schemes.append(valuation_answer(summary, say))
    asked = {
        say("Will the account run dry, and what does that cost the fund?"): accounts,
        say("Which divisor or reform closes the gap?"): closing_answers(summary, say),
        say("When does the fund run out, and what do the schemes owe?"): schemes,
    }
    return {question: sentences for question, sentences in asked.items() if sentences}


def answers(summary: Summary, say: Voice) -> list[str]:
    return [sentence for sentences in questions(summary, say).values() for sentence in sentences]
