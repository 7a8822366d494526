"""The sections of a run, in the order of the report."""

from collections.abc import Callable
from dataclasses import dataclass

from stochpension.account.job import Job
from stochpension.account.model import Accounts
from stochpension.account.section import prepare_accounts
from stochpension.account.settings import complete_accounts
from stochpension.account.variants import Variants
from stochpension.checks.drivers import prepare_drivers
from stochpension.checks.section import prepare_checks
from stochpension.divisors.section import prepare_divisors
from stochpension.membership.section import prepare_membership
from stochpension.nation.section import prepare_nation
from stochpension.pool.section import prepare_pool
from stochpension.pool.settings import complete_pool
from stochpension.report.chapter import Chapter
from stochpension.report.sections import (
    account,
    checks,
    divisors,
    drivers,
    incidence,
    membership,
    nation,
    pool,
    valuation,
)
from stochpension.study import Study
from stochpension.valuation.schemes import prepare_schemes
from stochpension.valuation.section import prepare_valuations
from stochpension.valuation.settings import complete_valuation


@dataclass(frozen=True, eq=False)
class RunSection:
    prepare: Callable[[Accounts, Variants], Job | None] = lambda *_: None  # None if the study leaves it out
    chapter: Chapter | None = None
    complete: Callable[[Study], Study] = lambda study: study  # fills in the defaults of its own tables
    goes_aside: bool = False  # to the second process, where no member is valued. About half of the work does


SECTIONS = (
    RunSection(prepare_membership, membership.CHAPTER),
    RunSection(prepare_nation, nation.CHAPTER),
    RunSection(prepare_accounts, account.CHAPTER, complete_accounts),
    RunSection(prepare_divisors, divisors.CHAPTER),
    RunSection(prepare_pool, pool.CHAPTER, complete_pool, goes_aside=True),
    RunSection(prepare_schemes, goes_aside=True),
    RunSection(chapter=incidence.CHAPTER),
    RunSection(prepare_valuations, valuation.CHAPTER, complete_valuation),
    RunSection(prepare_drivers, drivers.CHAPTER),
    RunSection(prepare_checks, checks.CHAPTER, goes_aside=True),
)
CHAPTERS = tuple(section.chapter for section in SECTIONS if section.chapter)
