"""From the `[mortality]` table to a fitted projection, and where each choice comes from."""

from dataclasses import dataclass

from stochpension.china import mortality as china
from stochpension.errors import InputError, located, warn
from stochpension.language import sentence
from stochpension.months import parse_range
from stochpension.mortality.lee_carter import fit_lee_carter
from stochpension.mortality.projection import Projection, lee_carter_projection, static_projection
from stochpension.provenance import Assumption, Default
from stochpension.readers.mortality import MortalityData, MortalityFile, read_mortality
from stochpension.study.mortality import Mortality

SEXES = ("male", "female")
TOPIC = sentence("Mortality")
_LABELS = {
    "file": sentence("Death rates"),
    "model": sentence("Model"),
    "years": sentence("Years used"),
    "ages": sentence("Ages used"),
    "area": sentence("Area"),
    "jump_off": sentence("Projected from"),
    "drift_uncertainty": sentence("Uncertain drift"),
    "area_ratios": sentence("Urban and rural ratios"),
    "multiplier": sentence("Death rates multiplied by"),
    "extra_improvement": sentence("Extra yearly improvement"),
}
_UN_DEFAULTS = {
    "years": Default(
        china.FITTED_YEARS,
        "assumed",
        sentence("The pandemic is taken as a passing shock: 2020-2023 are left out, and are simulated like any year."),
    ),
    "ages": Default(
        china.FITTED_AGES,
        "assumed",
        sentence("The open group at 100 is left out. A Kannisto curve closes a projected table to 110."),
    ),
    "area_ratios": Default(
        True,
        "fitted",
        sentence(
            "Area-to-national death rates by sex and age in the 2010 and 2020 censuses (National Bureau of "
            "Statistics), held for all years. Refit: experiments/derive_area_ratios.py."
        ),
    ),
}
_PROJECTION_DEFAULTS = {
    "drift_uncertainty": Default(
        True, "assumed", sentence("A drift estimated from few years is itself uncertain, so each scenario draws one.")
    ),
}


@dataclass(frozen=True)
class MortalityModel:
    settings: Mortality
    data: MortalityFile
    projection: Projection

    @property
    def sexes(self) -> tuple[str, ...]:
        return tuple(self.projection.schedules)

    @property
    def expectancy_age(self) -> int:
        """The age at which life expectancy is shown."""
        return max(60, *(schedule.first_age for schedule in self.projection.schedules.values()))

    def has(self, sex: str) -> bool:
        """Whether there are rates for `male`, `female` or `unisex`, which needs both."""
        return "both" in self.sexes or set(SEXES if sex == "unisex" else [sex]) <= set(self.sexes)

    def schedule_for(self, sex: str) -> str:
        """A table without sexes serves both."""
        if sex not in self.sexes and "both" not in self.sexes:
            raise InputError(f"{self.data.source} has no {sex} rates. Add them, or remove its 'sex' column.")
        return sex if sex in self.sexes else "both"


def resolve_mortality(settings: Mortality) -> tuple[MortalityModel, list[Assumption]]:
    with located("mortality"):
        data = read_mortality([settings.file]) if settings.file else china.death_rates()
        defaults = _defaults(settings, data)
        settings = settings.filled({key: default.value for key, default in defaults.items()})
        model = MortalityModel(settings, data, _project(settings, data))
    values = settings.model_dump(exclude_none=True)
    if settings.file:
        values["file"] = settings.file.name
    else:
        source = sentence("UN World Population Prospects 2024 (CC BY 3.0 IGO): smoothed estimates, not counts.")
        defaults["file"] = Default("UN WPP 2024", "observed", source)
        values["file"] = defaults["file"].value
    return model, [
        Assumption.of(TOPIC, label, f"mortality.{key}", values[key], defaults.get(key))
        for key, label in _LABELS.items()
        if key in values
    ]


def _defaults(settings: Mortality, data: MortalityFile) -> dict[str, Default]:
    as_given = {"area_ratios": Default(False, "assumed", sentence("Your own rates are used as given."))}
    defaults = dict(as_given if settings.file else _UN_DEFAULTS)
    if settings.model == "static":
        return defaults
    counted = "deaths" in data.rows
    method = sentence("Lee-Carter by sex, with a random walk in its index. Refit: stochpension fit.")
    if counted:
        jump_off = Default("fitted", "assumed", sentence("One year's counts are noisy, so the fitted rates are used."))
    else:
        jump_off = Default("observed", "assumed", sentence("The last fitted year's own rates, so there is no jump."))
    model = Default("lc" if counted else "lc-svd", "fitted", method)
    return defaults | _PROJECTION_DEFAULTS | {"model": model, "jump_off": jump_off}


def _project(settings: Mortality, data: MortalityFile) -> Projection:
    years, ages = (None if span is None else parse_range(span) for span in (settings.years, settings.ages))
    sexes = [sex for sex in SEXES if sex in data.choices("sex")] or ["both"]
    populations = {sex: data.population(sex, settings.area, years, ages) for sex in sexes}
    if settings.model == "static":
        for table in populations.values():
            _check_static(table, year_chosen=years is not None)
        return static_projection(populations)
    fits = {sex: fit_lee_carter(population, str(settings.model)) for sex, population in populations.items()}
    for sex, fit in fits.items():
        if not fit.converged:
            raise InputError(f"the fit for {sex} has not converged. Choose ages and years with more deaths.")
    return lee_carter_projection(fits, str(settings.jump_off), bool(settings.drift_uncertainty))


def _check_static(table: MortalityData, year_chosen: bool) -> None:
    if len(table.years) > 1 and not year_chosen:
        last = table.years[-1]
        raise InputError(f'{table.source} has several years. Choose one, such as years = "{last}-{last}".')
    if table.ages[-1] < 95 and table.rates[-1, -1] < 1:
        warn(f"{table.source} ends at age {table.ages[-1]}. That age's rate is used for all older ages.")
