"""The pooled fund."""

from stochpension.account.job import Groups
from stochpension.pool.summary import PoolSummary
from stochpension.report.chapter import RUNS_OUT, Chapter
from stochpension.report.document import Block, Section
from stochpension.report.sections.pool import charts, tables
from stochpension.report.sections.pool.provinces import provinces_table
from stochpension.report.voice import Voice
from stochpension.results.summary import Summary


def _sections(summary: Summary, _: Groups, say: Voice) -> list[Section]:
    pool = summary[PoolSummary]
    blocks: list[Block] = [
        tables.pool_answer(pool, say),
        tables.views_table(pool, say),
        charts.risk_chart(pool, say),
        charts.money_chart(pool, say),
        charts.people_chart(pool, say),
        tables.years_table(pool, say),
    ]
    blocks += [footing] if (footing := tables.footing_table(pool, say)).rows else []
    if pool.reforms or pool.stresses:
        blocks.append(tables.pool_variants_table(pool, say))
    if pool.provinces:
        blocks.append(provinces_table(pool.provinces, pool.years[0].year, say))
    return [Section("pool", say("The pooled fund"), [*blocks, tables.calibration_table(pool, say)])]


def _answers(summary: Summary, say: Voice) -> list[str]:
    pool = summary[PoolSummary]
    return list(filter(None, [tables.pool_answer(pool, say), tables.pool_footing(pool, say)]))


def _limits(summary: Summary, say: Voice) -> list[str]:
    kinds, items = summary.kinds, []
    if kinds["pool.base.reserve"] == "observed":
        items.append(say("The fund is the enterprise employees' scheme, without the public sector or residents."))
    rests_on = say(
        "The fund's dates depend heavily on the subsidy, on pension increases and on the level of new pensions."
        if any(kinds[key] == "given" for key in ("pool.subsidy", "pool.increase.wages", "pool.award_factor"))
        else "The fund's dates depend heavily on the subsidy going on, on pensions rising more slowly than "
        "wages, and on new pensions following the legal formula."
    )
    return [*items, rests_on, say("The age profile of the fund's members is derived, not published.")]


CHAPTER = Chapter(PoolSummary, _sections, RUNS_OUT, _answers, limits=_limits)
