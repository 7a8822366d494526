"""The report's contents, in order."""

from collections.abc import Sequence

from stochpension.account.job import Groups
from stochpension.report.chapter import Chapter
from stochpension.report.document import Answers, Points, Section
from stochpension.report.sections.assumptions import assumptions_section
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary


def build_sections(chapters: Sequence[Chapter], summary: Summary, groups: Groups, say: Voice) -> list[Section]:
    present = [chapter for chapter in chapters if summary.has(chapter.needs)]
    lead = [block for chapter in present for block in chapter.lead(summary, say)]
    sections = [
        Section("answer", say("The answer"), [Answers(questions(present, summary, say)), *lead]),
        Section("limits", say("What the figures do not say"), [limits(present, summary, say)]),
        *(section for chapter in present for section in chapter.sections(summary, groups, say)),
        assumptions_section(summary, say),
    ]
    return [section for section in sections if section.blocks]


def questions(chapters: Sequence[Chapter], summary: Summary, say: Voice) -> dict[str, list[str]]:
    """Each question that the run can answer, with its sentences."""
    asked: dict[str, list[str]] = {}
    for chapter in chapters:
        if chapter.question and summary.has(chapter.needs):
            asked.setdefault(say.stored(chapter.question), []).extend(chapter.answers(summary, say))
    return asked


def answers(chapters: Sequence[Chapter], summary: Summary, say: Voice) -> list[str]:
    return [sentence for sentences in questions(chapters, summary, say).values() for sentence in sentences]


def limits(chapters: Sequence[Chapter], summary: Summary, say: Voice) -> Points:
    items = [
        say(
            "The bands show how much the future can differ under this model. They rest on long-run rates that are "
            "judgement, and leave out changes in the law."
        )
    ]
    for chapter in chapters:
        items += chapter.limits(summary, say) if summary.has(chapter.needs) else []
    return Points(items)
