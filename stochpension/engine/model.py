"""A study with every default filled in, its models fitted and its members planned."""

from dataclasses import dataclass, replace

from stochpension.account.calculator.benefits import increases
from stochpension.economy.past import past_before
from stochpension.economy.paths import step_path
from stochpension.economy.rates import Rates
from stochpension.economy.resolve import resolve_economy
from stochpension.engine.careers import Setting
from stochpension.engine.divisors import complete_rule, rule_divisor
from stochpension.engine.members import Plan, default_members, plan_member
from stochpension.engine.pool.settings import resolve_pool
from stochpension.engine.reformed import reformed_study, warn_of_idle_keys
from stochpension.engine.rule_assumptions import benefit_defaults, rule_assumptions
from stochpension.engine.valuation.settings import resolve_valuation
from stochpension.errors import InputError, located, warn, warnings_held
from stochpension.mortality.resolve import resolve_mortality
from stochpension.numerics.arrays import Floats
from stochpension.numerics.months import LIMIT_AGE
from stochpension.population.resolve import resolve_population
from stochpension.readers.economy import read_scenarios
from stochpension.readers.members import read_membership, refuse_faults
from stochpension.scenarios.generator import Generator
from stochpension.study import Study
from stochpension.study.members import Member
from stochpension.study.provenance import Assumption
from stochpension.study.rules import DivisorRule, Indexation
from stochpension.study.schema import DEFAULT_MEMBERS


@dataclass(frozen=True)
class Model:
    study: Study
    generator: Generator
    setting: Setting
    plans: tuple[Plan, ...]
    assumptions: tuple[Assumption, ...]
    pool_assumptions: tuple[Assumption, ...]
    valuation_assumptions: tuple[Assumption, ...]

    @property
    def divisor_rule(self) -> DivisorRule:
        return complete_rule(self.study.account.divisor, self.generator.long_run_return)

    def increases(self, indexation: Indexation, rates: Rates) -> Floats:
        """Each January's increase under that rule, (years, scenarios)."""
        years, inflation = (
            range(rates.first_year, rates.first_year + len(rates.inflation)),
            self.study.economy.inflation.last,
        )
        if inflation is None:
            inflation = self.setting.past.at("inflation", years[0] - 1)
        last_year = (inflation, self.generator.economy.previous_wage_growth)
        set_rates = indexation.fixed + step_path({0: 0.0, **(indexation.path or {})}, years)
        return increases(rates, last_year, set_rates, indexation.prices, indexation.wages)

    def varied(self, study: Study) -> "Model":
        """A changed study with the same past: today's average wage stays, whatever happens to wage growth."""
        with warnings_held():  # the study itself has given them
            return prepare(study, self.setting)

    def variants(self, kind: str) -> dict[str, "Model"]:
        """The study under each of its `reforms` or `stresses`."""
        models = {}
        for name in self.study.names_of(kind):
            try:
                with located(f"{kind}.{name}"):
                    models[name] = model = self.varied(reformed_study(self.study, self.assumptions, name))
                warn_of_idle_keys(f"{kind}.{name}", self.study, model.study, model.generator.imported)
            except InputError as error:
                if getattr(self.study.compare, kind) is not None or name in getattr(self.study, kind):
                    raise
                warn(f"a built-in comparison does not fit this study and is left out. {error}")
        return models


def prepare(study: Study, unreformed: Setting | None = None) -> Model:
    """Whatever is wrong with a study is found here, before any scenario is drawn."""
    start_year = study.simulation.start_year
    economy, economic_assumptions = resolve_economy(study.economy, start_year)
    mortality, mortality_assumptions = resolve_mortality(study.mortality)
    population, population_assumptions = resolve_population(study.population)
    pool, pool_assumptions = resolve_pool(study.pool)
    valuation, valuation_assumptions = resolve_valuation(study.valuation)
    study = study.but(
        population=population,
        pool=pool,
        valuation=valuation,
        economy=economy.economy,
        mortality=mortality.settings,
        benefits=study.benefits.filled({key: default.value for key, default in benefit_defaults(start_year).items()}),
        members=None if study.membership.file else study.members or default_members(start_year),
    )
    if unreformed:
        setting = replace(unreformed, study=study)
    else:
        last_base = past_before(start_year).at("contribution_base", start_year - 1)
        setting = Setting(study, last_base * (1 + economy.central(1).wage_growth.item()), study.benefits)
    plans = (
        _first_rows(setting) if study.membership.file else [_planned(member, setting) for member in study.members or ()]
    )
    imported = {name: rates for name, rates in _imported(study).items() if economy.takes_from_file(name)}
    generator = Generator(economy, mortality, max(plan.terms.last_month for plan in plans) // 12, imported)
    assumptions = (
        *mortality_assumptions,
        *economic_assumptions,
        *rule_assumptions(setting, any(plan.career.is_resident for plan in plans)),
    )
    model = Model(
        study,
        generator,
        setting,
        tuple(plans),
        assumptions,
        (*population_assumptions, *pool_assumptions),
        tuple(valuation_assumptions),
    )
    _check_members(model)
    return model


def _planned(member: Member, setting: Setting) -> Plan:
    with located(f"member '{member.name}'"):
        return plan_member(member, setting)


def _first_rows(setting: Setting) -> list[Plan]:
    """The rows of a membership file that the report shows in full. After one bad row it tries all, to name the rest."""
    assert setting.study.membership.file is not None
    file = read_membership(setting.study.membership.file)
    plans, faults = [], dict(file.faults)
    for row in file.rows:
        try:
            plans.append(plan_member(row.member, setting))
        except InputError as error:
            faults[row.number] = str(error)
        if len(plans) == DEFAULT_MEMBERS and not faults:
            break
    refuse_faults(file.place, faults)
    return plans


def _check_members(model: Model) -> None:
    central = model.generator.central()
    for plan in model.plans:
        career, retiree = plan.career, plan.retiree
        with located(f"member '{plan.name}'"):
            central.force(retiree.sex, retiree.area, *plan.terms.diagonal()[:2])
            if model.divisor_rule.rule != "statutory" and not plan.is_retired:
                rule_divisor(model.divisor_rule, retiree, central)
        if not career.is_eligible:
            warn(
                f"member '{plan.name}' has {career.years:.1f} contribution years, short of the minimum of "
                f"{career.minimum_years:g}. They get no basic pension here; the account is valued as if paid monthly."
            )


def _imported(study: Study) -> dict[str, Floats]:
    path, simulation = study.economy.scenarios_file, study.simulation
    if path is None:
        return {}
    rates = read_scenarios(path, simulation.start_year)
    years, scenarios = next(iter(rates.values())).shape
    if scenarios < simulation.scenarios or simulation.precision or simulation.gap_precision:
        raise InputError(f"{path} has {scenarios:,} scenarios. Ask for no more, and for no precision.")
    if years < LIMIT_AGE - 20:
        warn(f"{path} ends in {simulation.start_year + years - 1}. Any later year comes from the study's own model.")
    return rates
