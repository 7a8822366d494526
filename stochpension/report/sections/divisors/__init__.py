"""Divisors, and the accounts under reforms and stresses."""

from stochpension.account.job import Groups
from stochpension.divisors.summary import DivisorSummary
from stochpension.report.chapter import CLOSES_THE_GAP, Chapter
from stochpension.report.document import Block, Section
from stochpension.report.sections.divisors.closing import closing_answers
from stochpension.report.sections.divisors.curves import divisor_section
from stochpension.report.sections.divisors.explorer import explorer_of
from stochpension.report.sections.divisors.reforms import reform_section
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary


def _sections(summary: Summary, _: Groups, say: Voice) -> list[Section]:
    return [divisor_section(summary[DivisorSummary], say), reform_section(summary[DivisorSummary], say)]


def _lead(summary: Summary, say: Voice) -> list[Block]:
    return [explorer_of(summary[DivisorSummary], summary.header.start_year, say)]


CHAPTER = Chapter(DivisorSummary, _sections, CLOSES_THE_GAP, closing_answers, _lead)
