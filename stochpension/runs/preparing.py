"""Whatever is wrong with a study is found here, before any scenario is drawn."""

from stochpension.account.model import Accounts
from stochpension.account.settings import complete_accounts
from stochpension.account.variants import Variants, variants_of
from stochpension.divisors.table import table_year
from stochpension.pool.settings import complete_pool
from stochpension.scenarios.world import World
from stochpension.study import Study
from stochpension.valuation.settings import complete_valuation


def complete(study: Study) -> Study:
    return complete_valuation(complete_pool(complete_accounts(study)))


def prepare(study: Study) -> Accounts:
    return Accounts.of(World.of(complete(study)))


def prepare_variants(accounts: Accounts) -> Variants:
    table_year(accounts)
    return Variants(variants_of(accounts, "reforms", complete), variants_of(accounts, "stresses", complete))
