"""The rules of a study's accounts, with their defaults filled in."""

from dataclasses import dataclass
from itertools import product

from stochpension.account.calculator.terms import Payout
from stochpension.account.divisor_rules import DivisorSettings
from stochpension.china import law
from stochpension.economy.past import past_before
from stochpension.scenarios.world import World
from stochpension.study import Study
from stochpension.study.members import Member
from stochpension.study.provenance import Default
from stochpension.study.rules import Benefits, Indexation
from stochpension.text.sentences import sentence

YEARS_FROM_RETIREMENT = 5  # of the default members who are near it


@dataclass(frozen=True)
class BenefitRules:
    transitional_rate: float
    benefit_base: float  # over the average contribution base

    @classmethod
    def of(cls, study: Study) -> "BenefitRules":
        return cls(**dict(_filled_benefits(study)))


@dataclass(frozen=True)
class AccountSettings:
    world: World
    benefits: BenefitRules
    past_benefits: BenefitRules  # of pensions already awarded
    divisor: DivisorSettings
    payout: Payout
    indexation: Indexation

    @classmethod
    def of(cls, world: World) -> "AccountSettings":
        rules = world.study.account
        stops = None if rules.stops_when_empty == "never" else rules.stops_when_empty
        return cls(
            world=world,
            benefits=BenefitRules.of(world.study),
            past_benefits=BenefitRules.of(world.unreformed),
            divisor=DivisorSettings.of(rules.divisor, world.generator.long_run_return),
            payout=Payout(rules.inherited_before_retirement, rules.inherited_after_retirement, stops),
            indexation=rules.indexation,
        )

    def benefit_rules(self, retirement: int) -> tuple[float, float]:
        """The benefit base at the start year's wages, and the transitional rate, for that retirement month."""
        world, past = self.world, self.world.past
        rules = self.past_benefits if retirement + 1 < world.start else self.benefits
        # The benefit base has fallen against the contribution base, so earlier awards had a higher one.
        # Awards from before the history starts take its first year's ratio.
        first_year, last_year = min(past.series["benefit_base"]), world.start_year - 1
        then, now = (
            past.at("benefit_base", year) / past.at("contribution_base", year)
            for year in (min(max(retirement // 12, first_year), last_year), last_year)
        )
        return rules.benefit_base * world.average_base * (then / now), rules.transitional_rate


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
        "transitional_rate": Default(0.012, "assumed", sentence("The middle of the provinces' 1.0% to 1.4%.")),
        "benefit_base": Default(
            round(base, 4),
            "observed",
            sentence("The provinces' latest benefit bases, weighted by members; taken to move with wages."),
        ),
    }


def _filled_benefits(study: Study) -> Benefits:
    defaults = benefit_defaults(study.simulation.start_year)
    return study.benefits.filled({key: default.value for key, default in defaults.items()})
