"""Whatever is wrong with a study is found here, before any scenario is drawn."""

from collections.abc import Sequence

from stochpension.account.job import Job
from stochpension.account.model import Accounts
from stochpension.account.variants import Variants, prepared_variants
from stochpension.pool.steering import steered
from stochpension.runs.sections import SECTIONS, RunSection
from stochpension.scenarios.world import World
from stochpension.study import Study


def complete(study: Study) -> Study:
    for section in SECTIONS:
        study = section.complete(study)
    return study


def prepare(study: Study) -> Accounts:
    return Accounts.of(steered(World.of(complete(study))))


def prepare_variants(accounts: Accounts) -> Variants:
    return prepared_variants(accounts, complete)


def prepare_jobs(accounts: Accounts, sections: Sequence[RunSection] = SECTIONS) -> dict[RunSection, Job]:
    variants = prepare_variants(accounts)
    return {section: job for section in sections if (job := section.prepare(accounts, variants))}
