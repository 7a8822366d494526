"""What every subject draws from: the fitted mortality and economy, and their past."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from stochpension.economy.past import Past, past_before
from stochpension.economy.paths import EconomyModel
from stochpension.economy.rates import Rates
from stochpension.economy.resolve import resolve_economy
from stochpension.economy.years import in_years
from stochpension.errors import InputError, warn, warnings_held
from stochpension.mortality.resolve import MortalityModel, resolve_mortality
from stochpension.numerics.arrays import Floats
from stochpension.numerics.caching import cached_property
from stochpension.numerics.months import LIMIT_AGE, month_of
from stochpension.readers.economy import read_scenarios
from stochpension.readers.sense import check_economy
from stochpension.scenarios.generator import Generator
from stochpension.scenarios.steering import Steerer
from stochpension.study import Study
from stochpension.study.provenance import Assumption
from stochpension.study.rules import Indexation


@dataclass(frozen=True)
class World:
    study: Study  # with the defaults of its mortality and economy filled in
    unreformed: Study  # the rules of pensions already awarded, which no reform changes
    generator: Generator
    average_base: float  # the mean monthly contribution base in the start year, yuan
    assumptions: tuple[Assumption, ...]
    # Gives a world's slide and brake. They follow the fund, which this package cannot see.
    steerer_of: Callable[["World"], Steerer] | None = None

    @classmethod
    def of(cls, study: Study) -> "World":
        start_year = study.simulation.start_year
        check_economy(study.economy)
        if (study.automatic.first_year or start_year) < start_year:
            raise InputError(f"automatic.first_year: the rules cannot begin before start_year, {start_year}.")
        economy, economic_assumptions = resolve_economy(study.economy, start_year)
        mortality, mortality_assumptions = resolve_mortality(study.mortality)
        study = study.but(economy=economy.economy, mortality=mortality.settings)
        imported = {name: rates for name, rates in _imported(study).items() if economy.takes_from_file(name)}
        last_base = past_before(start_year).at("contribution_base", start_year - 1)
        average_base = last_base * (1 + economy.central(1).wage_growth.item())
        generator = Generator(economy, mortality, start_year, imported)
        return cls(study, study, generator, average_base, (*mortality_assumptions, *economic_assumptions))

    def varied(self, study: Study) -> "World":
        """A changed study with the same past: today's average wage stays, whatever happens to wage growth."""
        with warnings_held():  # the study itself has given them
            varied = World.of(study)
        return replace(varied, unreformed=self.unreformed, average_base=self.average_base, steerer_of=self.steerer_of)

    @property
    def economy(self) -> EconomyModel:
        return self.generator.economy

    @property
    def mortality(self) -> MortalityModel:
        return self.generator.mortality

    @property
    def start_year(self) -> int:
        return self.study.simulation.start_year

    @property
    def start(self) -> int:
        """The month of the valuation date."""
        return month_of(self.start_year)

    @property
    def past(self) -> Past:
        return past_before(self.start_year)

    def until(self, last_year: int) -> Generator:
        return replace(self.generator, last_year=last_year, steerer=self._steerer)

    @cached_property
    def _steerer(self) -> Steerer | None:
        return self.steerer_of(self) if self.steerer_of and self.study.automatic.follows_the_fund else None

    @property
    def first_automatic_year(self) -> int:
        return self.study.automatic.first_year or self.start_year

    def wage_level(self, year: int) -> float:
        """Wages in a past year against the start year's; 1 from the start year on. Before history, as at its start."""
        year = max(year, min(self.past.series["contribution_base"]))
        return self.past.at("contribution_base", year) / self.average_base if year < self.start_year else 1.0

    def increases(self, indexation: Indexation, rates: Rates, wages_times: Floats | float = 1.0) -> Floats:
        """Each January's increase, (years, scenarios): on the previous year's rates, and never a cut."""
        years = range(rates.first_year, rates.first_year + len(rates.inflation))
        last_inflation = self.study.economy.inflation.last
        inflation, wage_growth = (np.roll(each, 1, axis=0) for each in (rates.inflation, rates.wage_growth))
        inflation[0] = self.past.at("inflation", years[0] - 1) if last_inflation is None else last_inflation
        wage_growth[0] = self.economy.previous_wage_growth
        increase = in_years(indexation.prices, 0.0, years) * inflation
        shares = in_years(indexation.wages, 0.0, years)
        # `wages_times` is a judgement, which a path's first change ends.
        unchanged = np.logical_and.accumulate(shares == shares[0])
        increase = increase + shares * np.where(unchanged, wages_times, 1.0) * wage_growth
        increase += indexation.fixed + in_years(indexation.path, 0.0, years)
        return np.maximum(np.minimum(increase, wage_growth) if indexation.at_most_wages else increase, 0.0)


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
