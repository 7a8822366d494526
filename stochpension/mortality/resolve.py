"""From the `[mortality]` table to a fitted projection, and where each choice comes from."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from stochpension.china import mortality as china
from stochpension.errors import InputError, located, warn
from stochpension.mortality.building import Built, build
from stochpension.mortality.defaults import LABELS, UN_FILE, mortality_defaults
from stochpension.mortality.lifetable import life_expectancies
from stochpension.mortality.projection import Projection
from stochpension.mortality.sexes import ALL_AGES
from stochpension.readers.mortality import MortalityData, MortalityFile, read_mortality
from stochpension.readers.sense import check_life_expectancy, check_sexes
from stochpension.study.mortality import Mortality
from stochpension.study.provenance import Assumption, Default, values_of
from stochpension.text.files import snapshot
from stochpension.text.parsing import parse_range
from stochpension.text.sentences import sentence

SEXES = ("male", "female")
TOPIC = sentence("Mortality")
YEARS_CHECKED = 100  # as far as a new entrant can live
_STRESSES = ("multiplier", "extra_improvement")


@dataclass(frozen=True)
class MortalityModel:
    settings: Mortality
    data: MortalityFile
    built: Built
    fit_key: Hashable  # equal for models with the same projection

    @property
    def key(self) -> Hashable:
        """The same, under the same stresses."""
        return self.fit_key, self.settings.multiplier, self.settings.extra_improvement

    @property
    def projection(self) -> Projection:
        return self.built.projection

    @property
    def sexes(self) -> tuple[str, ...]:
        return tuple(self.projection.schedules)

    @property
    def first_age(self) -> int:
        return max(schedule.first_age for schedule in self.projection.schedules.values())

    @property
    def expectancy_age(self) -> int:
        """The age at which life expectancy is shown."""
        return max(60, self.first_age)

    def has(self, sex: str) -> bool:
        """Whether there are rates for `male`, `female` or `unisex`, which needs both."""
        return "both" in self.sexes or set(SEXES if sex == "unisex" else [sex]) <= set(self.sexes)

    def schedule_for(self, sex: str) -> str:
        """A table without sexes serves both."""
        if not self.has(sex):
            raise InputError(f"{self.data.source} has no {sex} rates. Add them, or remove its 'sex' column.")
        return sex if sex in self.sexes else "both"


def resolve_mortality(settings: Mortality) -> tuple[MortalityModel, list[Assumption]]:
    stresses = {key: getattr(settings, key) for key in _STRESSES}
    with located("mortality"):
        contents = tuple(snapshot(file.path).checksum for file in settings.files)
        model, defaults = _fitted(settings.model_dump_json(exclude=set(_STRESSES), exclude_none=True), contents)
    model = replace(model, settings=model.settings.but(**stresses))
    _give_warnings(model)
    values = model.settings.model_dump(exclude_none=True) | {
        "file": ", ".join(file.name for file in settings.files) or UN_FILE.value
    }
    rows = [
        Assumption.of(TOPIC, label, f"mortality.{key}", values[key], UN_FILE if key == "file" else defaults.get(key))
        for key, label in LABELS.items()
        if key in values
    ]
    if settings.bootstrap:
        rows.append(
            Assumption(
                TOPIC,
                sentence("Refits that failed"),
                "",
                model.built.failed_refits,
                "fitted",
                sentence("They are left out."),
            )
        )
    return model, rows


def completed(
    settings: Mortality, data: MortalityFile, sex: str | None = None
) -> tuple[Mortality, dict[str, Default], dict[str, MortalityData]]:
    """The settings with their defaults, those defaults, and the data of each sex or of the one chosen."""
    sexes = [sex] if sex else [each for each in SEXES if each in data.choices("sex")] or ["both"]
    defaults = mortality_defaults(settings, data, len(sexes))
    settings = settings.filled(values_of(defaults))
    years, ages = (None if span is None else parse_range(span) for span in (settings.years, settings.ages))
    return settings, defaults, {each: data.population(each, settings.area, years, ages) for each in sexes}


@lru_cache(maxsize=8)
def _fitted(settings_json: str, checksums: tuple[str, ...]) -> tuple[MortalityModel, Mapping[str, Default]]:
    """Reforms and stresses share one fit. The file's contents are part of the key, so an edited file is refitted."""
    given = Mortality.model_validate_json(settings_json)
    data = read_mortality(given.files) if given.file else china.death_rates()
    settings, defaults, populations = completed(given, data)
    for table in populations.values():
        if settings.model == "static" and len(table.years) > 1 and settings.years is None:
            raise InputError(
                f'{table.source} has several years. Choose one, such as years = "{table.years[-1]}-{table.years[-1]}".'
            )
    return MortalityModel(
        settings, data, build(settings, populations), (settings.model_dump_json(), checksums)
    ), defaults


def _give_warnings(model: MortalityModel) -> None:
    if model.settings.youngest is not None and set(model.built.fits) <= set(ALL_AGES):
        warn("mortality.youngest has no effect on Lee-Carter or Li-Lee, which fit every age. Use 'ages'.")
    for fallback in model.projection.fallbacks:
        warn(f"mortality: {fallback}")
    if failed := model.built.failed_refits:
        warn(f"{failed} bootstrap refits failed and are left out, so the bands may be too narrow.")
    projection, first_year = model.projection, max(model.projection.jump_off_year, 0)
    for sex, schedule in projection.schedules.items():
        ages = schedule.first_age + np.arange(len(schedule.level))
        force = projection.central_far_ahead.force(sex, ages, np.full_like(ages, first_year))[:, 0]
        if force[-1] > 0:
            check_life_expectancy(model.data.source, ages[0], life_expectancies(force).item(0), ages[-1])
        if (last_age := schedule.first_age + len(schedule.level) - 1) < 95 and schedule.level.item(-1) < 0:
            warn(f"{model.data.source} ends at age {last_age}. That age's rate is used for all older ages.")
    if set(SEXES) <= set(model.sexes) and not projection.is_static:
        years, ages = first_year + np.arange(YEARS_CHECKED), np.maximum([60, 70, 80], model.first_age)
        check_sexes(
            years, ages, *(projection.central_far_ahead.force(sex, ages, years[:, None])[..., 0] for sex in SEXES)
        )
