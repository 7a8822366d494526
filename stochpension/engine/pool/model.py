"""A calibrated fund, and its flows in a block of scenarios."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stochpension.arrays import Floats
from stochpension.china import law
from stochpension.engine.blocks import Draws
from stochpension.engine.divisors import Retiree, rule_divisor
from stochpension.engine.model import Model
from stochpension.engine.pool.calibration import SPENDING, Calibrated, calibrate
from stochpension.engine.pool.cohorts import calendar_of
from stochpension.engine.pool.demography import Demography, demography
from stochpension.engine.pool.scheme import Scheme, yearly_rate
from stochpension.errors import InputError, located
from stochpension.months import month_of
from stochpension.mortality.resolve import SEXES
from stochpension.pool.cohorts import CLASSES, FLOWS, Cohorts, Paths, project_cohorts
from stochpension.population.projection import URBAN
from stochpension.population.resolve import PopulationModel
from stochpension.scenarios.generator import Generator, Scenarios
from stochpension.scenarios.seeds import Block
from stochpension.study.rules import Indexation

SLICE = 125  # scenarios at a time, so that the arrays by year and age stay small
PRICED_EVERY = 5  # a divisor that depends on the scenario is priced for one cohort in this many, and interpolated


@dataclass(frozen=True)
class Fund:
    model: Model
    population: PopulationModel
    bridge: Demography  # from the base year to the start, on the central path
    calibrated: Calibrated

    @classmethod
    def of(cls, model: Model) -> "Fund":
        study = model.study
        start_year, base_year = study.simulation.start_year, study.pool.base.year or 0
        if base_year >= start_year:
            raise InputError(
                f"pool.base: the fund's accounts are for {base_year}, so start_year must be later. Give earlier ones."
            )
        population, years = PopulationModel.of(study.population, base_year), range(base_year, start_year)
        with located("the pooled fund"):
            fertility = np.full((len(years), 1), population.last_fertility())
            bridge = demography(population, population.people, model.generator.central(), years, fertility)
        calendar = calendar_of(
            study.retirement.model_dump_json(), base_year, start_year, start_year + study.pool.horizon - 1
        )
        return cls(
            model, population, bridge, calibrate(Scheme(study, calendar), study.pool.base, population.people, bridge)
        )

    @property
    def years(self) -> range:
        start_year = self.model.study.simulation.start_year
        return range(start_year, start_year + self.model.study.pool.horizon)

    @cached_property
    def generator(self) -> Generator:
        """The accounts' scenarios, far enough to price the last cohort's divisor where that needs them."""
        lifetime = 80 if self.model.divisor_rule.reset_every else 0
        return replace(self.model.generator, last_year=self.years[-1] + lifetime)

    @cached_property
    def cohorts(self) -> Cohorts:
        return self.calibrated.scheme.cohorts(self.years)

    @cached_property
    def statutory_rates(self) -> dict[str, Floats]:
        """Each (years, 1)."""
        rates = {name: yearly_rate(name, self.years) for name in ("account_rate", "employee_rate", "employer_rate")}
        if self.model.study.pool.employer_rate is not None:
            rates["employer_rate"][:] = self.model.study.pool.employer_rate
        return rates

    def shares_people_with(self, other: "Fund") -> bool:
        return (
            self.years == other.years
            and all(
                getattr(self.model.study, table) == getattr(other.model.study, table)
                for table in ("mortality", "population")
            )
            and self.population.base_year == other.population.base_year
        )

    def people(self, scenarios: Scenarios, normals: Floats) -> Demography:
        fertility = self.population.fertility(self.years, normals)
        return demography(self.population, self.bridge.projected.closing, scenarios, self.years, fertility)

    def flows(self, scenarios: Scenarios, people: Demography) -> Draws:
        """Yuan and persons by (year, scenario), before the view is chosen and interest is earned."""
        study, setting, scheme = self.model.study, self.model.setting, self.calibrated.scheme
        economy = self.model.generator.economy
        rates = economy.crashed(scenarios.rates, self.years[0]).first(len(self.years))
        base, statutory = 12 * setting.average_base * rates.wage_level, self.statutory_rates
        paths = Paths(
            scheme.pay * base * statutory["account_rate"],
            scheme.region_wage * (study.benefits.benefit_base or 0.0) * base,
            rates.booking,
            rates.fund_return,
            self.model.increases(study.pool.increase or Indexation(), rates),
            self.model.increases(study.account.indexation, rates),
            self._divisors(scenarios),
            people.staying[URBAN],
            people.projected.urban,
        )
        by_class = project_cohorts(self.cohorts, paths, scheme.rules(reformed=True), self.calibrated.state)[0]
        flows = dict(zip(FLOWS, by_class.sum(axis=0), strict=True))
        paid = [FLOWS.index(name) for name in (SPENDING if study.pool.view == "whole" else SPENDING[:2])]
        flows |= {f"class.{name}": by_class[place, paid].sum(axis=0) for place, name in enumerate(CLASSES)}
        payroll = flows["contributors"] * scheme.pay * base
        accounts, labour = self.calibrated.base, people.projected.totals["labour_force"]
        base_year_economy = (
            12
            * setting.past.at("contribution_base", self.bridge.years[0])
            * self.bridge.projected.totals["labour_force"][0]
        )
        growth = base * labour / base_year_economy
        return flows | {
            "payroll": payroll,
            "employer_contributions": payroll * statutory["employer_rate"],
            "member_contributions": payroll * statutory["employee_rate"],
            "subsidy": accounts.subsidy * growth,
            "gdp": accounts.gdp * growth,
            "return": rates.fund_return,
            "price_level": rates.price_level,
        }

    def central(self) -> Draws:
        """The flows in the one scenario without randomness."""
        scenarios = self.generator.central()
        return self.flows(scenarios, self.people(scenarios, np.zeros((len(self.years), 1))))

    def _divisors(self, scenarios: Scenarios) -> Floats:
        divisors = self._priced(scenarios) if self.model.divisor_rule.reset_every else self._fixed_divisors
        return np.broadcast_to(divisors, (len(divisors), scenarios.rates.scenarios)).copy()

    @cached_property
    def _fixed_divisors(self) -> Floats:
        if self.model.divisor_rule.rule == "statutory":
            return self.calibrated.scheme.calendar.divisor[:, None]
        return self._priced(self.generator.central())

    def _priced(self, scenarios: Scenarios) -> Floats:
        calendar, rule = self.calibrated.scheme.calendar, self.model.divisor_rule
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


def project_funds(funds: Sequence[Fund], block: Block) -> Iterator[list[tuple[Draws, Demography]]]:
    """For each slice of the block, every fund's flows and people. Funds share what they can."""
    drawn: list[Scenarios] = []
    for place, fund in enumerate(funds):
        same = place and fund.model is funds[place - 1].model
        drawn.append(drawn[-1] if same else fund.generator.draw(block))
    normals = block.normals("fertility", (max(len(fund.years) for fund in funds),))
    for first in range(0, block.size, SLICE):
        part, results = slice(first, first + SLICE), []
        shared: Demography | None = None
        for fund, scenarios in zip(funds, drawn, strict=True):
            scenarios = scenarios.part(part)
            sharing = fund.shares_people_with(funds[0])
            people = shared if shared and sharing else fund.people(scenarios, normals[: len(fund.years), part])
            shared = shared or people
            results.append((fund.flows(scenarios, people), people))
        yield results
