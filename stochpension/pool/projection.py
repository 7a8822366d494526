"""A calibrated scheme in some scenarios, each with its own judgements."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from stochpension.account.automatic import coefficients, linked_delays
from stochpension.account.calculator.mechanisms import BRAKE_SHARE
from stochpension.account.retirement import OLDEST_RETIREMENT
from stochpension.china import history
from stochpension.economy.rates import Rates
from stochpension.economy.years import step_path
from stochpension.engine.blocks import Draws
from stochpension.numerics.arrays import Floats, Ints
from stochpension.numerics.caching import cached_property
from stochpension.numerics.months import month_of
from stochpension.pool.calculator.balancing import Balancing, steer
from stochpension.pool.calculator.cohorts import CLASSES, FLOWS, Cohorts, Paths, project_cohorts
from stochpension.pool.calibration import PENSIONS, POOLED_SPENDING, SPENDING, Calibrated, waived_in
from stochpension.pool.demography import Demography
from stochpension.pool.judgements import Judged
from stochpension.pool.pricing import Pricing
from stochpension.pool.scheme import Scheme, yearly_rate
from stochpension.scenarios.generator import Scenarios
from stochpension.scenarios.world import World


@dataclass(frozen=True)
class Projection:
    """Arrays are (years, scenarios), and money is in yuan a year."""

    calibrations: Sequence[Calibrated]  # they differ in their age profiles alone
    places: Ints  # each scenario's among them
    judged: Judged
    rates: Rates
    scenarios: Scenarios
    pricing: Pricing

    @property
    def scheme(self) -> Scheme:
        return self.calibrations[0].scheme

    @property
    def years(self) -> range:
        return range(self.rates.first_year, self.rates.first_year + len(self.rates.booking))

    @cached_property
    def average_base(self) -> Floats:
        """The nation's."""
        return 12 * self._world.average_base * self.rates.wage_level

    @cached_property
    def own_base(self) -> Floats:
        """A contributor's."""
        return self.scheme.region_wage * self._pay * self.average_base

    @cached_property
    def benefit_base(self) -> Floats:
        settings = self.scheme.settings
        change = step_path({0: 1.0, **settings.benefit_base_change}, self.years)[:, None]
        return self.scheme.region_wage * settings.account.benefits.benefit_base * change * self.average_base

    @property
    def monthly_income(self) -> Floats:
        """On which death benefits are paid."""
        return self.scheme.region_wage * self.average_base / 12 * history.disposable_income_ratio()

    @property
    def employer_rate(self) -> Floats:
        """Of the whole base: all contributions but those to accounts, after flexible workers' lower rate."""
        employer, employee = (self.scheme.rate(name, self.years) for name in ("employer_rate", "employee_rate"))
        return (employer + employee) * self.scheme.full_rate_share - employee

    def paths(self, staying: Floats, urban: Floats) -> Paths:
        """Under the scenarios' steering, if they have one."""
        scheme, settings, years, steering = self.scheme, self.scheme.settings, self.years, self.scenarios.steering
        increase, account_increase = settings.account.increases(self.rates, steering, self.judged.multiple("increase"))
        scale = self._award_scale * settings.account.award_multiplier(years)
        delay = self._delay()
        divisor, statutory_divisor = self.pricing.divisors(self.scenarios, delay)
        return Paths(
            credit=self.own_base * scheme.rate("account_rate", years),
            wage_index=self._pay / scheme.official_wage(years),
            benefit_base=self.benefit_base * scale * (steering.level(len(years)) if steering else 1.0),
            coefficient=self._coefficient() * np.ones_like(increase),
            booking=steering.braked(self.rates.booking) if steering else self.rates.booking,
            earning=self.rates.fund_return,
            increase=increase,
            account_increase=account_increase,
            coverage=self._by_scenario(lambda each: each.scheme.coverage),
            coverage_level=scheme.coverage_level(years) * self.judged.ramp("coverage", len(years)),
            early=self.judged.share("early_retirement", settings.early_retirement),
            divisor=divisor,
            statutory_divisor=statutory_divisor,
            delay=np.zeros(divisor[:, 0].shape, np.int64) if delay is None else delay,
            staying=staying,
            urban=urban,
        )

    def flows(self, cohorts: Cohorts, people: Demography, subsidy: Floats, decades: range | None) -> Draws:
        """If the scenarios lack the steering that the study needs, it is found, and given as `slide` and `step`."""
        scheme, settings, years = self.scheme, self.scheme.settings, self.years
        paths, opening = self.paths(people.staying, people.projected.urban), self._by_scenario(lambda c: c.state)
        steering = {}
        if self._world.study.automatic.follows_the_fund and self.scenarios.steering is None:
            own = paths._replace(account_increase=self._world.increases(settings.account.indexation, self.rates))
            projected, steering["slide"], steering["step"] = steer(cohorts, own, opening, self._balancing(subsidy))
        else:
            projected = project_cohorts(cohorts, paths, opening)[0]
        by_class = dict(zip(FLOWS, projected.swapaxes(0, 1), strict=True))
        by_class["death_benefits"] = by_class.pop("grant_months") * self.monthly_income
        flows = {name: each.sum(axis=0) for name, each in by_class.items()}
        if decades:
            flows |= self._by_decade({name: each[: len(decades)] for name, each in by_class.items()})
        else:
            paid = np.sum([by_class[name] for name in (SPENDING if settings.view == "whole" else POOLED_SPENDING)], 0)
            flows |= {f"class.{name}": paid[place] for place, name in enumerate(CLASSES)}
        bases = flows["contributors"] * self.own_base
        # A flexible worker's base counts in part, so that contributions are the full rate on the payroll.
        payroll = bases * scheme.full_rate_share
        return (
            flows
            | steering
            | {
                "payroll": payroll,
                "official_payroll": bases / paths.wage_index,
                "benefit_base": self.benefit_base,
                "employer_contributions": bases * self.employer_rate - waived_in(settings, years),
                "member_contributions": bases * scheme.rate("employee_rate", years),
                "other_income": bases * self._other_income_rate,
                "return": self.rates.fund_return,
                "price_level": self.rates.price_level,
            }
        )

    def _by_decade(self, flows: dict[str, Floats]) -> Draws:
        rate = self.employer_rate + self.scheme.rate("employee_rate", self.years)
        return {
            "by_decade.pensions": np.sum([flows[name] for name in PENSIONS], axis=0),
            "by_decade.bequests": flows["bequests"] + flows["death_benefits"],
            "by_decade.paid": flows["contributors"] * self.own_base * rate,
        }

    @property
    def _world(self) -> World:
        return self.scheme.settings.account.world

    @property
    def _other_income_rate(self) -> float:
        settings = self.scheme.settings
        base_year = range(settings.base.year, settings.base.year + 1)
        rate = yearly_rate("employer_rate", base_year) + yearly_rate("employee_rate", base_year)
        return rate.item() * self.scheme.full_rate_share * settings.other_income

    def _balancing(self, subsidy: Floats) -> Balancing:
        world, settings = self._world, self.scheme.settings
        rate = self.employer_rate + self.scheme.rate("employee_rate", self.years) + self._other_income_rate
        return Balancing(
            first_year=world.first_automatic_year - self.years[0],
            slides=world.study.automatic.slide,
            brakes=world.study.automatic.brake,
            largest_cut=world.study.automatic.largest_cut or BRAKE_SHARE,
            bears_increases=settings.account.bears_increases,
            reserve=self.calibrations[0].reserve,
            divisor=self.pricing.in_force(self.pricing.central)[:, 0].copy(),
            per_contributor=self.own_base * rate,
            subsidy=subsidy - waived_in(settings, self.years),
            monthly_income=self.monthly_income,
        )

    def _coefficient(self) -> Floats | float:
        if not self._world.study.automatic.coefficient:
            return 1.0
        return coefficients(self.scenarios, self._world.first_automatic_year, self.years)

    def _delay(self) -> Ints | None:
        """From the link to life expectancy, (cohorts, scenarios)."""
        share, calendar = self._world.study.automatic.retirement_link, self.scheme.calendar
        if not share or self._world.first_automatic_year >= self.years[-1]:
            return None
        due = calendar.retirement[:, 6]
        by_year = linked_delays(self.scenarios, share, self._world.first_automatic_year, self.years)
        room = np.maximum(month_of(0, 7) + 12 * calendar.born + OLDEST_RETIREMENT - due, 0)
        delay = np.minimum(by_year[np.clip(due // 12 - self.years[0], 0, len(self.years) - 1)], room[:, None])
        return delay * (due // 12 >= self.years[0])[:, None] + np.zeros(self.rates.scenarios, np.int64)

    @cached_property
    def _pay(self) -> Floats:
        """A contributor's base over the region's average."""
        level = self.scheme.drift(self.years) * self.judged.ramp("contribution_base", len(self.years))
        return level * self._by_scenario(lambda each: each.scheme.factors.wage_factor)

    @property
    def _award_scale(self) -> Floats | float:
        """New basic and transitional pensions over the formula's."""
        settings = self.scheme.settings
        if settings.award_factor is not None:
            return settings.award_factor
        residual = self._by_scenario(lambda each: each.scheme.factors.pension_factor) - 1
        kept = self.judged.share("residual_kept", settings.residual_kept)
        fading = np.maximum(1 - (np.array(self.years)[:, None] - settings.base.year) / settings.residual_years, 0)
        scale: Floats = 1 + residual * (kept + (1 - kept) * fading)
        return scale

    def _by_scenario(self, value: Callable[[Calibrated], Floats | float]) -> Floats:
        """With a last axis for the scenarios."""
        return np.stack([np.asarray(value(each)) for each in self.calibrations], axis=-1).take(self.places, axis=-1)
