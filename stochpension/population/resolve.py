"""From the `[population]` table to a base population and its model, and where each value comes from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from stochpension.china import figures
from stochpension.economy.years import step_path
from stochpension.errors import InputError, located
from stochpension.numerics.arrays import Floats
from stochpension.population.model import OLDEST, birth_pattern, fertility_paths, logistic_share, participation
from stochpension.population.projection import URBAN, Vitals
from stochpension.readers.population import read_population
from stochpension.study.pool import Population
from stochpension.study.provenance import Assumption, Default, values_of
from stochpension.text.sentences import sentence

TOPIC = sentence("Population")
_REFIT = "experiments/derive_population.py"
_LABELS = {
    "fertility": sentence("Births for each woman, by year"),
    "fertility_last": sentence("Births for each woman in the year before"),
    "fertility_mean": sentence("Long-run births for each woman"),
    "fertility_ar": sentence("Persistence of fertility"),
    "fertility_sd": sentence("Yearly innovation in log fertility (sd)"),
    "sex_ratio": sentence("Boys born for each girl"),
    "urban_ceiling": sentence("Ceiling of the urban share"),
    "urban_speed": sentence("Speed of urbanisation"),
}


@cache
def _derived() -> dict[str, Any]:
    derived: dict[str, Any] = figures.read_json("demography")
    return derived


@cache
def participation_rates() -> Floats:
    """(sexes, ages), by age on 1 January."""
    middle_of_year = np.arange(OLDEST + 1) + 1.0
    return np.array([participation(middle_of_year, *_derived()["participation"][sex]) for sex in ("male", "female")])


def _defaults(settings: Population) -> dict[str, Default]:
    latest = sentence("It gives the 7.92 million births of 2025 (NBS). Refit: {script}.", script=_REFIT)
    births = sentence("Nearest to the UN's 2024 median and 80% band for China. Refit: {script}.", script=_REFIT)
    towns = sentence("A logistic curve through the urban shares of 2000-2025. Refit: {script}.", script=_REFIT)
    defaults = {
        "sex_ratio": Default(_derived()["sex_ratio"], "assumed", sentence("The mean of the UN's projection to 2100.")),
        **{f"urban_{key}": Default(value, "fitted", towns) for key, value in _derived()["urbanisation"].items()},
    }
    if settings.fertility is None:
        defaults |= {
            f"fertility_{key}": Default(_derived()["fertility"][key], "fitted", latest if key == "last" else births)
            for key in ("last", "mean", "ar", "sd")
        }
    return defaults


def filled_population(settings: Population) -> Population:
    return settings.filled(values_of(_defaults(settings)))


def population_assumptions(given: Population) -> list[Assumption]:
    settings, defaults = filled_population(given), _defaults(given)
    values = settings.model_dump(exclude_none=True)
    source = sentence(
        "The 2020 census, aged as in the UN's estimates and scaled to the official counts of 2024. No migration "
        "abroad. Refit: {script}.",
        script=_REFIT,
    )
    bundled = Default("NBS, UN WPP 2024", "fitted", source)
    name = settings.file.name if settings.file else bundled.value
    return [
        Assumption.of(TOPIC, sentence("Base population"), "population.file", name, bundled),
        *(
            Assumption.of(TOPIC, label, f"population.{key}", values[key], defaults.get(key))
            for key, label in _LABELS.items()
            if key in values
        ),
    ]


@dataclass(frozen=True)
class PopulationSettings:
    sex_ratio: float
    urban_ceiling: float
    urban_speed: float
    fertility: Mapping[int, float]  # by year; empty where it follows the model below
    fertility_last: float
    fertility_mean: float
    fertility_ar: float
    fertility_sd: float

    @classmethod
    def of(cls, given: Population) -> "PopulationSettings":
        model = filled_population(given.but(fertility=None)).model_dump(exclude={"file", "fertility"})
        return cls(fertility=given.fertility or {}, **model)


@dataclass(frozen=True)
class PopulationModel:
    settings: PopulationSettings
    base_year: int
    people: Floats  # (areas, sexes, ages) on 1 January of the base year

    @classmethod
    def of(cls, given: Population, base_year: int) -> "PopulationModel":
        settings = PopulationSettings.of(given)
        if given.file:
            return cls(settings, base_year, read_population(given.file, base_year, OLDEST))
        if str(base_year) not in (held := sorted({row["year"] for row in figures.rows("population")})):
            raise InputError(
                f"a base population is bundled for {', '.join(held)}, not {base_year}. Give population.file."
            )
        return cls(settings, base_year, _bundled(figures.FOLDER / "population.csv", base_year))

    def fertility(self, years: range, normals: Floats) -> Floats:
        """(years, scenarios), from normals of that shape."""
        own = self.settings
        if not own.fertility:
            return fertility_paths(own.fertility_last, own.fertility_mean, own.fertility_ar, own.fertility_sd, normals)
        with located("population.fertility"):
            return np.repeat(step_path(self.settings.fertility, years)[:, None], normals.shape[1], axis=1)

    def past_fertility(self, years: range) -> Floats:
        """(years, 1), from the base year to the start."""
        return step_path({0: self.settings.fertility_last, **self.settings.fertility}, years)[:, None]

    def vitals(self, people: Floats, years: range, staying: Sequence[Floats], fertility: Floats) -> Vitals:
        """The urban curve starts from `people`, those of the first year, so a reform of it makes no jump."""
        settings, mothers = self.settings, _derived()["fertility"]
        share_now = people[URBAN].sum() / people.sum()
        return Vitals(
            staying,
            fertility,
            np.tile(birth_pattern(mothers["mothers_age"], mothers["mothers_age_sd"]), (len(years), 1)),
            np.full(len(years), settings.sex_ratio, dtype=np.float64),
            logistic_share(share_now, settings.urban_ceiling, settings.urban_speed, np.arange(len(years)) + 1),
            np.array(_derived()["movement"]),
            participation_rates(),
        )


@cache
def _bundled(path: Path, year: int) -> Floats:
    return read_population(path, year, OLDEST)
