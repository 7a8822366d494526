"""A calibrated fund, and its flows in a block of scenarios."""

import math
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from stochpension.account.divisor_rules import DivisorSettings
from stochpension.economy.rates import Rates
from stochpension.economy.years import in_years
from stochpension.engine.blocks import Draws
from stochpension.errors import InputError, located
from stochpension.numerics.arrays import Floats
from stochpension.numerics.caching import PEOPLE, cached_property
from stochpension.pool.calculator.cohorts import Cohorts
from stochpension.pool.calendar import ENTRY_AGE, calendar_of
from stochpension.pool.calibration import Calibrated, Profiles, calibrate
from stochpension.pool.demography import Demography, demography
from stochpension.pool.judgements import PROFILE_STEPS, Judged, Positions
from stochpension.pool.opening import own_profile
from stochpension.pool.plausibility import check_calibration, check_members
from stochpension.pool.pricing import Pricing
from stochpension.pool.projection import Projection
from stochpension.pool.scheme import Scheme
from stochpension.pool.settings import PoolSettings
from stochpension.population.model import OLDEST
from stochpension.population.projection import URBAN
from stochpension.population.resolve import PopulationModel, PopulationSettings
from stochpension.readers.population import read_members
from stochpension.scenarios.generator import Generator, Scenarios
from stochpension.scenarios.seeds import MORTALITY_STREAMS, Block
from stochpension.scenarios.world import World

_UNREFORMABLE = (
    "pool.base",
    "pool.horizon",
    "pool.pension_factor",
    "pool.retiree_coverage",
    "pool.women_retiring_at_55",
    "pool.members_file",
    "pool.profile_years",
    "pool.base_drift",
    "pool.trends_fade",
    "pool.judgements.age_profile",
    "population.file",
)


@dataclass(frozen=True)
class Fund:
    world: World
    population: PopulationModel
    bridge: Demography  # from the base year to the start, on the central path
    calibrated: Calibrated
    profiles: Profiles | None = None  # None where the age profile is not a judgement
    decades: range | None = None  # of births, by which to add up flows in place of the classes

    @classmethod
    def of(cls, world: World) -> "Fund":
        settings = PoolSettings.of(world)
        start_year, base_year = world.start_year, settings.base.year
        if base_year >= start_year:
            raise InputError(
                f"pool.base: the fund's accounts are for {base_year}, so start_year must be later. Give earlier ones."
            )
        population, years = PopulationModel.of(world.study.population, base_year), range(base_year, start_year)
        with located("the pooled fund"):
            fertility = population.past_fertility(years)
            bridge = demography(population, population.people, world.generator.central(), years, fertility)
        calendar = calendar_of(settings.retirement.model_dump_json(), base_year, start_year, settings.years[-1])
        scheme, file = Scheme(settings, calendar), world.study.pool.members_file
        if file:
            members = read_members(file, base_year, ENTRY_AGE, OLDEST)
            scheme = replace(scheme, own_profile=own_profile(scheme, members, population.people[URBAN]))
        calibrated = calibrate(scheme, settings.base, population.people, bridge)
        check_calibration(calibrated, population.people.sum())
        if file:
            check_members(calibrated, members.sum(), population.people[URBAN])
        profiles = None if file else Profiles(calibrated, population.people, bridge)
        return cls(world, population, bridge, calibrated, profiles)

    def varied(self, world: World) -> "Fund":
        """The fund under a reform, which acts from the start year: the calibration and the opening rights stay."""
        old, new = self.world.study, world.study
        for key in _UNREFORMABLE:
            if attrgetter(key)(old) != attrgetter(key)(new):
                raise InputError(
                    f"a reform or stress cannot change {key}. Change it in the study, and compare two runs."
                )
        scheme, settings = self.scheme, PoolSettings.of(world)
        factors = replace(scheme.factors, **settings.given_factors)
        calendar = calendar_of(
            new.retirement.model_dump_json(), self.population.base_year, self.years[0], self.years[-1]
        )
        calibrated = replace(
            self.calibrated, scheme=replace(scheme, settings=settings, calendar=calendar, factors=factors)
        )
        population = replace(self.population, settings=PopulationSettings.of(new.population))
        return replace(self, world=world, population=population, calibrated=calibrated)

    def holding(self, judgement_set: str) -> "Fund":
        scheme = replace(self.scheme, settings=replace(self.settings, held_set=judgement_set))
        return replace(self, calibrated=replace(self.calibrated, scheme=scheme))

    @property
    def years(self) -> range:
        return self.settings.years

    @property
    def scheme(self) -> Scheme:
        return self.calibrated.scheme

    @property
    def settings(self) -> PoolSettings:
        return self.scheme.settings

    @property
    def divisor_rule(self) -> DivisorSettings:
        return self.settings.account.divisor

    @cached_property
    def generator(self) -> Generator:
        """The accounts' scenarios, far enough to price the last cohort's divisor where that needs them."""
        lifetime = 90 if self.divisor_rule.varies_by_scenario else 0
        return self.world.until(self.years[-1] + lifetime)

    @cached_property
    def pricing(self) -> Pricing:
        return Pricing(self.scheme.calendar, self.divisor_rule, self.years, self.generator.central())

    @cached_property
    def cohorts(self) -> Cohorts:
        cohorts = self.scheme.cohorts(self.years)
        if self.decades is None:
            return cohorts
        # Those born earlier count with the first decade, and those born later are a class of their own.
        places = (self.scheme.calendar.born - self.decades[0]) // 10
        return cohorts._replace(member_class=np.clip(places, 0, len(self.decades)))

    @property
    def contribution_rate(self) -> float:
        """In the first year, and in the study's view."""
        names = ("employer_rate", "employee_rate") if self.settings.view == "whole" else ("employer_rate",)
        return sum(self.scheme.rate(name, self.years).item(0) for name in names)

    def increase_since(self, year: int) -> float:
        """What a pension of 1 in that year has become in the first year."""
        past, first = self.world.past, self.world.economy.central(1)
        increases = [
            *past.over("pension_increase", range(year + 1, self.years[0])),
            self.world.increases(self.settings.increase, first).item(),
        ]
        return math.prod(1 + increase for increase in increases)

    def shares_people_with(self, other: "Fund") -> bool:
        return (
            self.years == other.years
            and all(
                getattr(self.world.study, table) == getattr(other.world.study, table)
                for table in ("mortality", "population")
            )
            and self.population.base_year == other.population.base_year
        )

    def people(self, scenarios: Scenarios, normals: Floats) -> Demography:
        fertility = self.population.fertility(self.years, normals)
        return demography(self.population, self.bridge.projected.closing, scenarios, self.years, fertility)

    def people_in(self, scenarios: Scenarios, block: Block, part: slice) -> Demography:
        """`scenarios` are that part of the block. The first block's are kept, since most sections use them."""

        def projected() -> Demography:
            return self.people(scenarios, block.normals("fertility", (len(self.years),))[:, part])

        if (
            block.number
            or block.redrawn & {*MORTALITY_STREAMS, "fertility"}
            or self.world.study.mortality != self.world.unreformed.mortality
        ):
            return projected()
        first = replace(block, redrawn=frozenset(), size=0), part.start, part.stop
        key = (
            self.world.mortality.key,
            first,
            self.years,
            repr(self.population.settings),
            self.bridge.projected.closing.tobytes(),
        )
        return PEOPLE.recall(key, projected, lambda found: found.staying.nbytes + found.projected.urban.nbytes)

    def rates(self, scenarios: Scenarios, years: int) -> Rates:
        return self.world.economy.crashed(scenarios.rates, self.years[0]).first(years)

    def judged(self, scenarios: int, positions: Positions | None = None) -> Judged:
        """Without `positions` the judgements are central. A set that the study holds comes before either."""
        held = self.settings.held_set
        if positions is None or held:
            positions = Positions.of_set(held or "central", scenarios, self.scheme.factors.pension_factor)
        return Judged(positions, self.settings.spreads)

    def projection(self, scenarios: Scenarios, years: int, positions: Positions | None = None) -> Projection:
        judged = self.judged(scenarios.rates.scenarios, positions)
        calibrations, places = [self.calibrated], np.zeros_like(judged.profile)
        if self.profiles and (judged.profile != PROFILE_STEPS.index(0)).any():
            calibrations, places = self._calibrations, judged.profile
        return Projection(calibrations, places, judged, self.rates(scenarios, years), scenarios, self.pricing)

    @cached_property
    def _calibrations(self) -> list[Calibrated]:
        """Under each age profile, with this fund's rules."""
        scheme, given = self.scheme, self.settings.given_factors
        return [
            replace(
                each,
                scheme=replace(
                    scheme,
                    settings=replace(scheme.settings, profile_years=each.scheme.settings.profile_years),
                    factors=replace(each.scheme.factors, **given),
                ),
            )
            for each in (self.profiles.calibrations if self.profiles else ())
        ]

    def flows(self, scenarios: Scenarios, people: Demography, positions: Positions | None = None) -> Draws:
        """Yuan and persons by (year, scenario), before the view is chosen and interest is earned."""
        projection, totals = self.projection(scenarios, len(self.years), positions), people.projected.totals
        base_year_economy = (
            12 * self.world.past.at("contribution_base", self.bridge.years[0])
        ) * self.bridge.projected.totals["labour_force"][0]
        growth = projection.average_base * totals["labour_force"] / base_year_economy
        accounts = self.calibrated.base
        subsidy = accounts.subsidy * growth * projection.judged.ramp("subsidy", len(self.years))
        subsidy *= in_years(self.settings.subsidy_change, 1.0, self.years)
        return projection.flows(self.cohorts, people, subsidy * self.settings.subsidy, self.decades) | {
            "subsidy": subsidy,
            "gdp": accounts.gdp * growth,
            "population": totals["population"],
            "urban_share": totals["urban"] / totals["population"],
            "fertility": people.fertility,
        }

    def central(self, positions: Positions | None = None) -> Draws:
        """The flows in the one scenario without randomness."""
        return self.flows(self.generator.central(), self.central_people, positions)

    @cached_property
    def central_people(self) -> Demography:
        return self.people(self.generator.central(), np.zeros((len(self.years), 1)))
