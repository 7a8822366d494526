"""The rules of a study's accounts, with their defaults filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from stochpension.account.automatic import linked_delays
from stochpension.account.calculator.gradient import Gradient
from stochpension.account.calculator.terms import Payout
from stochpension.account.divisor_rules import DivisorSettings
from stochpension.china import history, law
from stochpension.china.provinces import Province
from stochpension.economy.past import past_before
from stochpension.economy.rates import Rates
from stochpension.economy.years import in_years
from stochpension.numerics.arrays import Floats, Ints
from stochpension.numerics.caching import cached_property
from stochpension.numerics.months import phased
from stochpension.scenarios.steering import Steering
from stochpension.scenarios.world import World
from stochpension.study import Study
from stochpension.study.members import Member
from stochpension.study.provenance import Default, values_of
from stochpension.study.rules import Benefits, Indexation
from stochpension.text.sentences import sentence

USUAL_TRANSITIONAL_RATE = 0.012
LINKED_YEARS = 75
SETTLED_AFTER = 30  # years, by which the central path is at its long-run rates
YEARS_FROM_RETIREMENT = 5  # of the default members who are near it


@dataclass(frozen=True)
class BenefitRules:
    transitional_rate: float
    benefit_base: float  # over the average contribution base
    multiplier: float | Mapping[int, float] | None

    @classmethod
    def of(cls, study: Study) -> "BenefitRules":
        return cls(**dict(_filled_benefits(study)))


@dataclass(frozen=True)
class AccountSettings:
    world: World
    benefits: BenefitRules
    past_benefits: BenefitRules  # of pensions already awarded
    divisor: DivisorSettings
    indexation: Indexation
    increase: Indexation  # of the whole pension
    bears_increases: bool
    gradient: Gradient | None

    @classmethod
    def of(cls, world: World) -> "AccountSettings":
        rules = world.study.account
        return cls(
            world=world,
            benefits=BenefitRules.of(world.study),
            past_benefits=BenefitRules.of(world.unreformed),
            divisor=DivisorSettings.of(
                rules.divisor, world.generator.long_run_return, _priced_increase(world), world.start_year
            ),
            indexation=rules.indexation,
            increase=pension_increase(world.study),
            bears_increases=rules.bears_increases,
            gradient=_gradient(world.study),
        )

    @cached_property
    def increase_key(self) -> tuple[str, str, bool]:
        return self.increase.model_dump_json(), self.indexation.model_dump_json(), self.bears_increases

    def payout(self, retirement: int) -> Payout:
        """For someone who retires in that month."""
        rules, share = self.world.study.account, self._payout_share(retirement)
        stops = rules.stops_when_empty if self._payout_share(retirement, years=0) else "never"
        return Payout(
            inherited_before_retirement=share * rules.inherited_before_retirement + (1 - share),
            inherited_after_retirement=share * rules.inherited_after_retirement + (1 - share),
            stops_when_empty=None if stops == "never" else stops,
        )

    def gains_share(self, retirement: int) -> float:
        """The part of the balances of those who die at work that goes to the survivors."""
        return self._payout_share(retirement) if self.world.study.account.inheritance_gains else 0.0

    def _payout_share(self, retirement: int, years: float | None = None) -> float:
        rules = self.world.study.account
        first_year = rules.first_year or (self.world.start_year if rules.phase_in else None)
        return phased(retirement, first_year, rules.phase_in or 0.0 if years is None else years)

    def award_multiplier(self, years: range) -> Floats:
        """By the year of retirement, (years, 1)."""
        return in_years(self.benefits.multiplier, 1.0, years)

    def linked_delay(self, retirement: int) -> int:
        """The months that the link to life expectancy adds, on the central path: an account has one date."""
        since = retirement // 12 - self.world.start_year
        return int(self._central_delays[min(since, LINKED_YEARS - 1)]) if since >= 0 else 0

    @cached_property
    def _central_delays(self) -> Ints:
        world, share = self.world, self.world.study.automatic.retirement_link
        years = range(world.start_year, world.start_year + LINKED_YEARS)
        if not share:
            return np.zeros(len(years), np.int64)
        central = replace(world.generator, last_year=max(years[-1], world.first_automatic_year)).central()
        return linked_delays(central, share, world.first_automatic_year, years)[:, 0]

    def benefit_rules(self, retirement: int, province: Province | None, paid_years: float) -> tuple[float, float]:
        """The benefit base at the start year's wages, and the transitional rate, for that retirement month.

        A province keeps its distance from the national figures, so that a change to those moves it too.
        """
        world, past = self.world, self.world.past
        rules = self.past_benefits if retirement + 1 < world.start else self.benefits
        # The benefit base has fallen against the contribution base, so earlier awards had a higher one.
        # Awards from before the history starts take its first year's ratio.
        first_year, last_year = min(past.series["benefit_base"]), world.start_year - 1
        award_year = min(max(retirement // 12, first_year), last_year)
        then, now = (
            past.at("benefit_base", year) / past.at("contribution_base", year) for year in (award_year, last_year)
        )
        base = rules.benefit_base * world.average_base * (then / now)
        if retirement + 1 >= world.start:
            base *= self.award_multiplier(range(retirement // 12, retirement // 12 + 1)).item()
        if province is None:
            return base, rules.transitional_rate
        year, own_base, _ = province.benefit_base(min(award_year, history.LAST_YEAR))
        rate = max(province.rate_after(paid_years) + rules.transitional_rate - USUAL_TRANSITIONAL_RATE, 0.0)
        return base * own_base / past.at("benefit_base", year), rate

    def increases(
        self, rates: Rates, steering: Steering | None, wages_times: Floats | float = 1.0
    ) -> tuple[Floats, Floats]:
        """Each January's increase on the whole pension, and that charged to the account, each (years, scenarios)."""
        granted = self.world.increases(self.increase, rates, wages_times)
        granted = steering.slid(granted) if steering else granted
        charged = self.world.increases(self.indexation, rates)
        charged = np.maximum(charged, granted) if self.bears_increases else charged
        return (steering.braked(granted), steering.braked(charged)) if steering else (granted, charged)


def pension_increase(study: Study) -> Indexation:
    usual, rule = round(history.pension_increase_share(), 3), study.pool.increase
    if rule and isinstance(rule.wages, dict) and min(rule.wages) > study.simulation.start_year:
        return rule.but(wages={study.simulation.start_year: usual, **rule.wages})
    return rule or Indexation(wages=usual)


def _priced_increase(world: World) -> float:
    """The long-run increase that a priced divisor allows for."""
    if not world.study.account.bears_increases:
        return 0.0
    rates, parts = world.economy.central(SETTLED_AFTER), (pension_increase(world.study), world.study.account.indexation)
    return max(world.increases(each, rates).item(-1) for each in parts)


def _gradient(study: Study) -> Gradient | None:
    if (ratio := study.mortality.income_gradient or 1.0) == 1:
        return None
    floor, ceiling = (limit * history.official_wage_ratio() for limit in law.parameter("base_limits").values[-1])
    return Gradient(
        ratio, floor, ceiling, tuple(study.nation.bases), tuple(group.share for group in study.nation.earnings)
    )


def complete_accounts(study: Study) -> Study:
    members = None if study.membership.file else study.members or default_members(study.simulation.start_year)
    return study.but(benefits=_filled_benefits(study), members=members)


def default_members(start_year: int) -> tuple[Member, ...]:
    """In each category: a new entrant, and someone five years short of the age before the delay."""
    members = []
    for stage, category in product(("entrant", "near_retirement"), law.EMPLOYEE_CATEGORIES):
        age = 22 if stage == "entrant" else law.age_before_delay(category) // 12 - YEARS_FROM_RETIREMENT
        members.append(Member(name=f"{category}_{stage}", category=category, born=f"{start_year - 1 - age}-12"))
    return tuple(members)


def benefit_defaults(start_year: int) -> dict[str, Default]:
    past = past_before(start_year)
    base = past.at("benefit_base", start_year - 1) / past.at("contribution_base", start_year - 1)
    return {
        "transitional_rate": Default(
            USUAL_TRANSITIONAL_RATE, "assumed", sentence("The middle of the provinces' 1.0% to 1.4%.")
        ),
        "benefit_base": Default(
            round(base, 4),
            "observed",
            sentence("The provinces' latest benefit bases, weighted by members; taken to move with wages."),
        ),
    }


def _filled_benefits(study: Study) -> Benefits:
    defaults = benefit_defaults(study.simulation.start_year)
    return study.benefits.filled(values_of(defaults))
