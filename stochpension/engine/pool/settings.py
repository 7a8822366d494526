"""The defaults of the `[pool]` table, with their sources."""

from stochpension.china import history, schemes
from stochpension.errors import InputError, warn
from stochpension.study import Study
from stochpension.study.changes import dotted
from stochpension.study.pool import Base, Pool
from stochpension.study.provenance import Assumption, Default
from stochpension.study.rules import Indexation
from stochpension.text.sentences import sentence

TOPIC = sentence("Pooled fund")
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


def default_base() -> Base:
    return Base(year=history.LAST_YEAR, gdp=schemes.gdp(history.LAST_YEAR), **schemes.enterprise_accounts())


def is_the_nations(study: Study) -> bool:
    """Whether a resolved study has the default accounts and population."""
    return study.pool.base == default_base() and study.population.file is None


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


def resolve_pool(pool: Pool) -> tuple[Pool, list[Assumption]]:
    defaults = _defaults()
    if pool.base.year not in (None, history.LAST_YEAR) and (
        missing := [key for key, value in pool.base if value is None]
    ):
        raise InputError(f"pool.base: for a year other than {history.LAST_YEAR}, also give {', '.join(missing)}.")
    pool = pool.filled({key: default.value for key, default in defaults.items() if "." not in key}).but(
        base=pool.base.filled(dict(default_base())),
        increase=pool.increase or Indexation(wages=defaults["increase.wages"].value),
    )
    if pool.coverage_change and min(pool.coverage_change) <= (pool.base.year or 0):
        raise InputError(
            f"pool.coverage_change: it is a multiple of the coverage of {pool.base.year}, so its years must be later."
        )
    if pool.unemployment != defaults["unemployment"].value and not (pool.coverage or pool.retiree_coverage):
        warn(
            "pool.unemployment has no effect alone, since coverage is calibrated to the head counts. "
            "Change it in a reform, or give pool.coverage."
        )
    values = dotted(pool.model_dump(exclude_none=True))
    return pool, [
        Assumption.of(TOPIC, label, f"pool.{key}", values[key], defaults.get(key))
        for key, label in _LABELS.items()
        if key in values and (values[key] or key in defaults or key == "employer_rate")
    ]
