"""Fitted models in, scenarios out."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from stochpension.china.mortality import area_ratio
from stochpension.economy.paths import EconomyModel
from stochpension.economy.rates import Rates
from stochpension.mortality.paths import MortalityPaths
from stochpension.mortality.resolve import MortalityModel
from stochpension.numerics.arrays import Floats, Ints
from stochpension.numerics.caching import SCENARIOS, cached_property
from stochpension.scenarios.seeds import ECONOMIC_STREAMS, MORTALITY_STREAMS, Block
from stochpension.scenarios.steering import Steerer, Steering

SETTLED_YEARS = 10


@dataclass(frozen=True)
class Scenarios:
    """The paths of one block."""

    rates: Rates
    mortality: MortalityPaths
    model: MortalityModel
    steering: Steering | None = None
    # Equal keys mean equal paths. A copy with other paths has none, so nothing is recalled for it.
    rates_key: Hashable = field(default=None, init=False)
    mortality_key: Hashable = field(default=None, init=False)

    def known_by(self, rates_key: Hashable, mortality_key: Hashable) -> "Scenarios":
        vars(self).update(rates_key=rates_key, mortality_key=mortality_key)
        return self

    def part(self, scenarios: slice) -> "Scenarios":
        steering = self.steering.part(scenarios) if self.steering else None
        part = Scenarios(self.rates.part(scenarios), self.mortality.part(scenarios), self.model, steering)
        keys = (self.rates_key, self.mortality_key)
        return part.known_by(*(key and (key, scenarios.start, scenarios.stop) for key in keys))

    def force(self, sex: str, area: str, ages: Ints, years: Ints) -> Floats:
        """The yearly force of mortality at ages and years that broadcast together, with scenarios last."""
        return self._adjusted(self.mortality, sex, area, ages, years, stressed_to=years)

    def expected_force(self, sex: str, area: str, ages: Ints, years: Ints, known_to: int | None) -> Floats:
        """The same, as projected from each scenario's mortality up to a year, or else from the data alone."""
        if known_to is None:
            central = self.model.projection.central_far_ahead
            return self._adjusted(central, sex, area, ages, years, stressed_to=np.zeros_like(years))
        return self._adjusted(self.mortality.as_known_in(known_to), sex, area, ages, years, np.minimum(years, known_to))

    def _adjusted(
        self, paths: MortalityPaths, sex: str, area: str, ages: Ints, years: Ints, stressed_to: Ints
    ) -> Floats:
        settings = self.model.settings
        stressed_years = stressed_to - self.rates.first_year + 1
        stress = (settings.multiplier or 1.0) * (1 - (settings.extra_improvement or 0.0)) ** np.maximum(
            stressed_years, 0
        )
        factor = np.where(stressed_years > 0, stress, 1.0)
        return paths.force(self.model.schedule_for(sex), ages, years, factor * self.area_ratio(sex, area, ages))

    def area_ratio(self, sex: str, area: str, ages: Ints) -> Floats:
        """The area's death rates over the model's."""
        return (
            area_ratio(area, sex)[ages]
            if self.model.settings.area_ratios and area != "national"
            else np.ones(ages.shape)
        )


@dataclass(frozen=True)
class Generator:
    economy: EconomyModel
    mortality: MortalityModel
    last_year: int
    imported: Mapping[str, Floats] = field(default_factory=dict)  # rates by name, (years, scenarios)
    steerer: Steerer | None = None

    @property
    def years(self) -> range:
        return range(self.economy.start_year, self.last_year + 1)

    @property
    def long_run_return(self) -> float:
        """The economy's, or else the geometric mean of the imported returns' last years."""
        if "return" not in self.imported:
            return self.economy.long_run_return
        return round(float(np.expm1(np.log1p(self.imported["return"][-SETTLED_YEARS:]).mean())), 5)

    def draw(self, block: Block) -> Scenarios:
        """Reforms that leave the economy or mortality alone share their paths."""
        economy, mortality = block.for_streams(ECONOMIC_STREAMS), block.for_streams(MORTALITY_STREAMS)
        rates_key = None if self.imported else (self.economy.key, self.last_year, economy)
        paths_key = (self.mortality.fit_key, self.last_year, mortality)
        rates = SCENARIOS.recall(rates_key, partial(self._rates, block), lambda found: 9 * found.booking.nbytes)
        paths = SCENARIOS.recall(paths_key, partial(self._mortality, block), lambda found: found.nbytes)
        scenarios = Scenarios(rates, paths, self.mortality, self.steerer.of(block) if self.steerer else None)
        return scenarios.known_by(
            rates_key, (self.mortality.key, mortality, self.economy.start_year)
        )  # a stress's start

    def _rates(self, block: Block) -> Rates:
        imported = {name: rates[:, block.scenarios] for name, rates in self.imported.items()}
        return self.economy.simulate(block.normals, len(self.years), imported)

    def _mortality(self, block: Block) -> MortalityPaths:
        projection = self.mortality.projection
        (years, channels), parameters = projection.normals_shapes(self.last_year)
        shocks = int(projection.shock_probability > 0)
        yearly = block.normals("mortality", (years, channels - shocks))
        if shocks:  # drawn apart, so that a stress that adds shocks keeps the rest of each scenario
            yearly = np.concatenate([yearly, block.normals("mortality", (years, 1), apart=True)], axis=1)
        return projection.simulate(yearly, block.normals("mortality.parameters", parameters))

    def central(self) -> Scenarios:
        """The one scenario without randomness."""
        return self._central

    @cached_property
    def _central(self) -> Scenarios:
        medians = {name: np.median(rates, axis=1, keepdims=True) for name, rates in self.imported.items()}
        rates = self.economy.central(len(self.years), medians)
        steering = self.steerer.of(None) if self.steerer else None
        return Scenarios(rates, self.mortality.projection.central(self.last_year), self.mortality, steering)
