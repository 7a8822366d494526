"""A study with every default filled in, its models fitted and its members planned."""

from dataclasses import dataclass

from stochpension.economy.past import past_before
from stochpension.economy.resolve import resolve_economy
from stochpension.engine.account_assumptions import account_assumptions
from stochpension.engine.members import Plan, default_members, plan_member
from stochpension.errors import located
from stochpension.mortality.resolve import resolve_mortality
from stochpension.provenance import Assumption
from stochpension.scenarios.generator import Generator
from stochpension.study import Study


@dataclass(frozen=True)
class Model:
    study: Study
    generator: Generator
    plans: tuple[Plan, ...]
    assumptions: tuple[Assumption, ...]


def prepare(study: Study) -> Model:
    """Everything that can be wrong with a study is found here, before any scenario is drawn."""
    start_year = study.simulation.start_year
    economy, economic_assumptions = resolve_economy(study.economy, start_year)
    mortality, mortality_assumptions = resolve_mortality(study.mortality)
    members = study.members or default_members(start_year)
    first_growth = economy.central(1).wage_growth.item()
    average_base = past_before(start_year).at("contribution_base", start_year - 1) * (1 + first_growth)
    plans = []
    for member in members:
        with located(f"member '{member.name}'"):
            plans.append(plan_member(member, start_year, average_base))
    generator = Generator(economy, mortality, max(plan.terms.last_month for plan in plans) // 12)
    central = generator.central()
    for plan in plans:
        with located(f"member '{plan.name}'"):
            central.force(plan.sex, plan.area, *plan.terms.diagonal()[:2])
    return Model(
        study.but(economy=economy.economy, mortality=mortality.settings, members=members),
        generator,
        tuple(plans),
        (*mortality_assumptions, *economic_assumptions, *account_assumptions(start_year, average_base)),
    )
