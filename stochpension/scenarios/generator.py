"""Fitted models in, scenarios out."""

from dataclasses import dataclass

from stochpension.arrays import Floats, Ints
from stochpension.china.mortality import area_ratio
from stochpension.economy.paths import DRIVERS, EconomyModel
from stochpension.mortality.projection import MortalityPaths
from stochpension.mortality.resolve import MortalityModel
from stochpension.rates import Rates
from stochpension.scenarios.seeds import Block


@dataclass(frozen=True)
class Scenarios:
    """The paths of one block."""

    rates: Rates
    mortality: MortalityPaths
    model: MortalityModel

    def force(self, sex: str, area: str, ages: Ints, years: Ints) -> Floats:
        """The yearly force of mortality at each pair of age and year, (pairs, scenarios)."""
        force = self.mortality.force(self.model.schedule_for(sex), ages, years)
        if self.model.settings.area_ratios and area != "national":
            force *= area_ratio(area, sex)[ages, None]
        return force


@dataclass(frozen=True)
class Generator:
    economy: EconomyModel
    mortality: MortalityModel
    last_year: int

    @property
    def years(self) -> range:
        return range(self.economy.start_year, self.last_year + 1)

    def draw(self, block: Block) -> Scenarios:
        projection = self.mortality.projection
        return Scenarios(
            self.economy.simulate({driver: block.normals(driver, (1 + len(self.years),)) for driver in DRIVERS}),
            projection.simulate(block.normals("mortality", projection.normals_shape(self.last_year))),
            self.mortality,
        )

    def central(self) -> Scenarios:
        """The one scenario without randomness."""
        mortality = self.mortality.projection.central(self.last_year)
        return Scenarios(self.economy.central(len(self.years)), mortality, self.mortality)
