"""A calibrated fund, and its flows in a block of scenarios."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter

import numpy as np

from stochpension.account.divisor_rules import DivisorSettings, Retiree, rule_divisor
from stochpension.china import law
from stochpension.economy.rates import Rates
from stochpension.engine.blocks import Draws
from stochpension.errors import InputError, located
from stochpension.mortality.paths import MortalityPaths
from stochpension.mortality.resolve import SEXES
from stochpension.numerics.arrays import Floats
from stochpension.numerics.months import month_of
from stochpension.pool.calculator.cohorts import CLASSES, FLOWS, Cohorts, Paths, project_cohorts
from stochpension.pool.calendar import calendar_of
from stochpension.pool.calibration import SPENDING, Calibrated, calibrate
from stochpension.pool.demography import Demography, demography
from stochpension.pool.plausibility import check_calibration
from stochpension.pool.scheme import Scheme, yearly_rate
from stochpension.pool.settings import PoolSettings
from stochpension.population.projection import URBAN
from stochpension.population.resolve import PopulationModel, PopulationSettings
from stochpension.scenarios.generator import Generator, Scenarios
from stochpension.scenarios.seeds import Block
from stochpension.scenarios.world import World

SLICE = 125  # scenarios at a time, so that the arrays by year and age stay small
PRICED_EVERY = 5  # a divisor that depends on the scenario is priced for one cohort in this many, and interpolated
_UNREFORMABLE = (
    "pool.base",
    "pool.horizon",
    "pool.pension_factor",
    "pool.retiree_coverage",
    "pool.women_retiring_at_55",
    "population.file",
)


@dataclass(frozen=True)
class Fund:
    world: World
    population: PopulationModel
    bridge: Demography  # from the base year to the start, on the central path
    calibrated: Calibrated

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
        calibrated = calibrate(Scheme(settings, calendar), settings.base, population.people, bridge)
        check_calibration(calibrated, population.people.sum())
        return cls(world, population, bridge, calibrated)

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
        return Fund(
            world, replace(self.population, settings=PopulationSettings.of(new.population)), self.bridge, calibrated
        )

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
        lifetime = 80 if self.divisor_rule.reset_every else 0
        return self.world.until(self.years[-1] + lifetime)

    @cached_property
    def cohorts(self) -> Cohorts:
        return self.scheme.cohorts(self.years)

    def statutory_rate(self, name: str, years: range) -> Floats:
        """The study's rate, or else the law's, (years, 1)."""
        own = self.settings.given_rates.get(name)
        return yearly_rate(name, years) if own is None else np.full((len(years), 1), own)

    @property
    def contribution_rate(self) -> float:
        """In the first year, and in the study's view."""
        names = ("employer_rate", "employee_rate") if self.settings.view == "whole" else ("employer_rate",)
        return sum(self.statutory_rate(name, self.years).item(0) for name in names)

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

    def rates(self, scenarios: Scenarios, years: int) -> Rates:
        return self.world.economy.crashed(scenarios.rates, self.years[0]).first(years)

    def yearly_base(self, rates: Rates) -> Floats:
        """The nation's average contribution base."""
        return 12 * self.world.average_base * rates.wage_level

    def paths(self, rates: Rates, scenarios: Scenarios, staying: Floats, urban: Floats) -> Paths:
        account, scheme, base = self.settings.account, self.scheme, self.yearly_base(rates)
        return Paths(
            scheme.pay * base * self.statutory_rate("account_rate", range(self.years[0], self.years[0] + len(base))),
            scheme.region_wage * account.benefits.benefit_base * base,
            rates.booking,
            rates.fund_return,
            self.world.increases(self.settings.increase, rates),
            account.account_increases(rates),
            self.divisors(scenarios),
            staying,
            urban,
        )

    def flows(self, scenarios: Scenarios, people: Demography) -> Draws:
        """Yuan and persons by (year, scenario), before the view is chosen and interest is earned."""
        scheme = self.scheme
        rates = self.rates(scenarios, len(self.years))
        base, paths = (
            self.yearly_base(rates),
            self.paths(rates, scenarios, people.staying[URBAN], people.projected.urban),
        )
        by_class = project_cohorts(self.cohorts, paths, scheme.rules(reformed=True), self.calibrated.state)[0]
        flows = dict(zip(FLOWS, by_class.sum(axis=0), strict=True))
        paid = [FLOWS.index(name) for name in (SPENDING if self.settings.view == "whole" else SPENDING[:2])]
        flows |= {f"class.{name}": by_class[place, paid].sum(axis=0) for place, name in enumerate(CLASSES)}
        payroll = flows["contributors"] * scheme.pay * base
        accounts, labour = self.calibrated.base, people.projected.totals["labour_force"]
        base_year_economy = (
            12
            * self.world.past.at("contribution_base", self.bridge.years[0])
            * self.bridge.projected.totals["labour_force"][0]
        )
        growth = base * labour / base_year_economy
        return flows | {
            "payroll": payroll,
            "benefit_base": paths.benefit_base,
            "employer_contributions": payroll * self.statutory_rate("employer_rate", self.years),
            "member_contributions": payroll * self.statutory_rate("employee_rate", self.years),
            "subsidy": accounts.subsidy * growth,
            "gdp": accounts.gdp * growth,
            "return": rates.fund_return,
            "price_level": rates.price_level,
            "population": people.projected.totals["population"],
            "urban_share": people.projected.totals["urban"] / people.projected.totals["population"],
            "fertility": people.fertility,
        }

    def central(self) -> Draws:
        """The flows in the one scenario without randomness."""
        scenarios = self.generator.central()
        return self.flows(scenarios, self.people(scenarios, np.zeros((len(self.years), 1))))

    def divisors(self, scenarios: Scenarios) -> Floats:
        divisors = self._priced(scenarios) if self.divisor_rule.reset_every else self._fixed_divisors
        return divisors * np.full(scenarios.rates.scenarios, self.divisor_rule.multiplier)

    @cached_property
    def _fixed_divisors(self) -> Floats:
        if self.divisor_rule.rule == "statutory":
            return self.scheme.calendar.divisor[:, None]
        return self._priced(self.generator.central())

    def _priced(self, scenarios: Scenarios) -> Floats:
        calendar, rule = self.scheme.calendar, self.divisor_rule
        divisors = np.repeat(calendar.divisor[:, None], scenarios.rates.scenarios, axis=1)
        awarded = (calendar.retirement[:, -1] >= month_of(self.years[0])) & (
            calendar.retirement[:, 0] < month_of(self.years.stop)
        )
        for category in range(len(law.EMPLOYEE_CATEGORIES)):
            places = np.flatnonzero(awarded & (calendar.category == category))
            if not len(places):
                continue
            priced = np.union1d(places[:: PRICED_EVERY if rule.reset_every else 1], places[-1:])
            retirees = [
                Retiree(SEXES[calendar.sex[k]], "urban", month_of(calendar.born[k], 7), calendar.retirement[k, 6])
                for k in priced
            ]
            weights = np.array([np.interp(places, priced, row) for row in np.eye(len(priced))]).T
            divisors[places] = weights @ np.array([rule_divisor(rule, retiree, scenarios) for retiree in retirees])
        return divisors


def project_funds(funds: Sequence[Fund], block: Block) -> Iterator[list[Draws]]:
    """For each slice of the block, every fund's flows. Funds share what they can."""
    drawn: list[Scenarios] = []
    paths: dict[tuple[int, int], MortalityPaths] = {}
    for place, fund in enumerate(funds):
        same = place and fund.world is funds[place - 1].world
        source = id(fund.generator.mortality.projection), fund.generator.last_year
        drawn.append(drawn[-1] if same else fund.generator.draw(block, paths.get(source)))
        paths[source] = drawn[-1].mortality
    normals = block.normals("fertility", (max(len(fund.years) for fund in funds),))
    for first in range(0, block.size, SLICE):
        part, results = slice(first, first + SLICE), []
        shared: Demography | None = None
        for fund, scenarios in zip(funds, drawn, strict=True):
            scenarios = scenarios.part(part)
            sharing = fund.shares_people_with(funds[0])
            people = shared if shared and sharing else fund.people(scenarios, normals[: len(fund.years), part])
            shared = shared or people
            results.append(fund.flows(scenarios, people))
            del people  # large, and the next is built before this name is rebound
        yield results
