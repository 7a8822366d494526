"""What one subject puts into the report."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from stochpension.account.job import Groups
from stochpension.numerics.records import SectionSummary
from stochpension.report.document import Block, Section
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary
from stochpension.text.sentences import Sentence, sentence

RUNS_DRY = sentence("Will the account run dry, and what does that cost the fund?")
CLOSES_THE_GAP = sentence("Which divisor or reform closes the gap?")
RUNS_OUT = sentence("When does the fund run out, and what do the schemes owe?")


def _nothing(_summary: Summary, _say: Voice) -> list[Any]:
    return []


@dataclass(frozen=True)
class Chapter:
    needs: type[SectionSummary]  # a run without it has no such chapter
    sections: Callable[[Summary, Groups, Voice], list[Section]]
    question: Sentence | None = None  # in "The answers in full"
    answers: Callable[[Summary, Voice], list[str]] = _nothing
    lead: Callable[[Summary, Voice], list[Block]] = _nothing  # beneath the answers
    limits: Callable[[Summary, Voice], list[str]] = _nothing
