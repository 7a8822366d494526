"""The `[pool]` table with its defaults filled in, and their sources."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from stochpension.account.settings import AccountSettings, pension_increase
from stochpension.china import history, schemes
from stochpension.errors import InputError, warn
from stochpension.population.resolve import filled_population, population_assumptions
from stochpension.scenarios.world import World
from stochpension.study import Study
from stochpension.study.changes import dotted
from stochpension.study.pool import Base, Pool
from stochpension.study.provenance import Assumption, Default
from stochpension.study.rules import Indexation, Retirement
from stochpension.text.sentences import sentence

TOPIC = sentence("Pooled fund")
FACTORS = ("coverage", "retiree_coverage", "wage_factor", "pension_factor")
_LABELS = {
    "base.year": sentence("Base year"),
    "base.contributions": sentence("Contributions in the base year, yuan"),
    "base.subsidy": sentence("Fiscal subsidy in the base year, yuan"),
    "base.expenditure": sentence("Spending in the base year, yuan"),
    "base.reserve": sentence("Reserve at its end, yuan"),
    "base.active": sentence("Members at work"),
    "base.retirees": sentence("Retirees"),
    "base.gdp": sentence("GDP in the base year, yuan"),
    "subsidy": sentence("The subsidy goes on"),
    "employer_rate": sentence("Employers' rate"),
    "increase.wages": sentence("Pension increase, as a share of wage growth"),
    "increase.prices": sentence("Pension increase, as a share of inflation"),
    "increase.path": sentence("Pension increase, by year"),
    "increase.fixed": sentence("Pension increase, fixed part"),
    "unemployment": sentence("Unemployment"),
    "compliance": sentence("Compliance"),
    "women_retiring_at_55": sentence("Share of women whose age was 55"),
    "coverage_change": sentence("Coverage against the base year's"),
    "award_factor": sentence("New pensions over the formula's"),
    "levy_rate": sentence("Central adjustment levy"),
}


@dataclass(frozen=True)
class BaseYear:
    """The accounts that a fund is calibrated to, in yuan and persons."""

    year: int
    contributions: float
    subsidy: float
    expenditure: float
    reserve: float
    active: float
    retirees: float
    gdp: float


@dataclass(frozen=True)
class PoolSettings:
    account: AccountSettings
    retirement: Retirement
    years: range
    view: str
    subsidy: bool
    base: BaseYear
    increase: Indexation
    unemployment: float
    compliance: float
    women_retiring_at_55: float
    award_factor: float
    levy_rate: float
    coverage_change: Mapping[int, float]
    given_factors: Mapping[str, float]  # those of `FACTORS` that are not calibrated
    given_rates: Mapping[str, float]  # in place of the law's, by its names

    @classmethod
    def of(cls, world: World) -> "PoolSettings":
        pool, own_rate = _filled(world.study.pool), world.study.account.contribution_rate
        rates = {"employer_rate": pool.employer_rate, "employee_rate": own_rate, "account_rate": own_rate}
        return cls(
            account=AccountSettings.of(world),
            retirement=world.study.retirement,
            years=range(world.start_year, world.start_year + pool.horizon),
            base=BaseYear(**dict(pool.base)),
            coverage_change=pool.coverage_change or {},
            given_factors={name: getattr(pool, name) for name in pool.given(*FACTORS)},
            given_rates={name: rate for name, rate in rates.items() if rate is not None},
            **{key: getattr(pool, key) for key in ("view", "increase", *_defaults()) if "." not in key},
        )


def default_base() -> Base:
    return Base(year=history.LAST_YEAR, gdp=schemes.gdp(history.LAST_YEAR), **schemes.enterprise_accounts())


def is_the_nations(study: Study) -> bool:
    """Whether a study has the default accounts and population."""
    return _filled(study.pool).base == default_base() and study.population.file is None


@cache
def _defaults() -> dict[str, Default]:
    share = round(history.pension_increase_share(), 3)
    accounts = sentence("The enterprise scheme's accounts: Ministry of Finance.")
    heads = sentence(
        "The Ministry of Human Resources' counts for all urban schemes, less the public sector's share of 2022."
    )
    sources = dict.fromkeys(("active", "retirees"), ("assumed", heads)) | {
        "gdp": ("observed", sentence("National Bureau of Statistics."))
    }
    return {
        **{f"base.{key}": Default(value, *sources.get(key, ("observed", accounts))) for key, value in default_base()},  # type: ignore[arg-type]
        "subsidy": Default(
            True, "assumed", sentence("It keeps its share of GDP, which moves with wages and the labour force.")
        ),
        "increase.wages": Default(
            share, "fitted", sentence("The increases of 2016-2025 against the previous year's wage growth.")
        ),
        "unemployment": Default(0.05, "assumed", sentence("As in Deng and Yang (2018).")),
        "compliance": Default(
            0.8, "assumed", sentence("As in Deng and Yang (2018), and as the 2019 CASS projection implies.")
        ),
        "women_retiring_at_55": Default(
            0.2, "assumed", sentence("No count is at hand; Deng and Yang (2018) call it a small share.")
        ),
        "award_factor": Default(
            1.0,
            "assumed",
            sentence("New pensions follow the law. Older ones are higher, for reasons that do not recur."),
        ),
        "levy_rate": Default(0.045, "observed", sentence("The rate of 2021, the levy's last year: State Council.")),
    }


def _filled(pool: Pool) -> Pool:
    defaults = _defaults()
    if pool.base.year not in (None, history.LAST_YEAR) and (
        missing := [key for key, value in pool.base if value is None]
    ):
        raise InputError(f"pool.base: for a year other than {history.LAST_YEAR}, also give {', '.join(missing)}.")
    return pool.filled({key: default.value for key, default in defaults.items() if "." not in key}).but(
        base=pool.base.filled(dict(default_base())),
        increase=pool.increase or pension_increase(Study()),
    )


def complete_pool(study: Study) -> Study:
    pool = _filled(study.pool)
    if pool.coverage_change and min(pool.coverage_change) <= (pool.base.year or 0):
        raise InputError(
            f"pool.coverage_change: it is a multiple of the coverage of {pool.base.year}, so its years must be later."
        )
    if pool.unemployment != _defaults()["unemployment"].value and not (pool.coverage or pool.retiree_coverage):
        warn(
            "pool.unemployment has no effect alone, since coverage is calibrated to the head counts. "
            "Change it in a reform, or give pool.coverage."
        )
    if pool.compliance != _defaults()["compliance"].value and not pool.wage_factor:
        warn(
            "pool.compliance is offset by the calibration, which finds the same contributions from a higher or lower "
            "base. To see the effect of a change in it, make it a reform, or give pool.wage_factor."
        )
    return study.but(pool=pool, population=filled_population(study.population))


def pool_assumptions(study: Study) -> list[Assumption]:
    values, defaults = dotted(_filled(study.pool).model_dump(exclude_none=True)), _defaults()
    return population_assumptions(study.population) + [
        Assumption.of(TOPIC, label, f"pool.{key}", values[key], defaults.get(key))
        for key, label in _LABELS.items()
        if key in values and (values[key] or key in defaults or key == "employer_rate")
    ]
