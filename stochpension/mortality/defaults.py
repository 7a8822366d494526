"""The default of every mortality key, with its source."""

from stochpension.china import figures
from stochpension.china import mortality as china
from stochpension.mortality.sexes import ALL_AGES
from stochpension.readers.mortality import MortalityFile
from stochpension.study.mortality import Mortality
from stochpension.study.provenance import Default
from stochpension.text.sentences import sentence

OLDEST_FITTED = 99

LABELS = {
    "file": sentence("Death rates"),
    "model": sentence("Model"),
    "mix": sentence("Weights by model"),
    "years": sentence("Years used"),
    "ages": sentence("Ages used"),
    "area": sentence("Area"),
    "youngest": sentence("First fitted age"),
    "clip": sentence("Edge cohorts left out"),
    "jump_off": sentence("Projected from"),
    "arima": sentence("ARIMA order"),
    "drift_uncertainty": sentence("Uncertain drift"),
    "wander_sd": sentence("Wandering of the drift (sd)"),
    "wander_ar": sentence("Its persistence"),
    "lasting_sd": sentence("Lasting noise (sd)"),
    "passing_sd": sentence("Passing noise (sd)"),
    "shared_trend": sentence("Share of improvement that ages have in common"),
    "trend_ar": sentence("Persistence of today's improvement"),
    "shock_probability": sentence("Chance of a shock"),
    "shock_size": sentence("Size of a shock"),
    "bootstrap": sentence("Bootstrap"),
    "refits": sentence("Refits"),
    "area_ratios": sentence("Urban and rural ratios"),
    "income_gradient": sentence("Death rates on the lowest base over the highest"),
    "multiplier": sentence("Death rates multiplied by"),
    "extra_improvement": sentence("Extra yearly improvement"),
}
UN_FILE = Default(
    "UN WPP 2024",
    "observed",
    sentence("UN World Population Prospects 2024 (CC BY 3.0 IGO): smoothed estimates, not counts."),
)
_CHOSEN = sentence("By backtests on 13 countries, leaving one out at a time. Refit: experiments/countries.py.")
_FILTERED = Default("lc-filtered", "fitted", _CHOSEN)
_GRADIENT = Default(
    1.5,
    "assumed",
    sentence(
        "Studies of China find 1.4 to 2.6 between the extremes of education or status. Members differ less than the "
        "whole people do. It fades from age 60 to nothing at 100."
    ),
)
_UN = {
    "years": Default(
        china.FITTED_YEARS,
        "assumed",
        sentence("The pandemic is taken as a passing shock: 2020-2023 are left out, and are simulated like any year."),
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


def mortality_defaults(settings: Mortality, data: MortalityFile, sexes: int) -> dict[str, Default]:
    defaults = (
        {"area_ratios": Default(False, "assumed", sentence("Your own rates are used as given."))}
        if settings.file
        else dict(_UN)
    )
    youngest, oldest = data.rows.age.min(), data.rows.age.max()
    if youngest < OLDEST_FITTED < oldest and (settings.model != "static" or not settings.file):
        reason = sentence("Older ages are few, or an open group. A Kannisto curve closes a projected table to 110.")
        defaults["ages"] = Default(f"{youngest}-{OLDEST_FITTED}", "assumed", reason)
    if settings.model == "static":
        return defaults
    if not settings.mix:
        method = sentence("Lee-Carter, with a trend common to both sexes where there are two. Refit: stochpension fit.")
        defaults["model"] = Default("li-lee" if sexes > 1 else "lc", "fitted", method)
    if settings.is_filtered and not settings.mix:
        defaults["model"] = _FILTERED
        defaults |= {} if settings.file else {"income_gradient": _GRADIENT}
    if set(settings.mix or [settings.model or "lc"]) - set(ALL_AGES):
        defaults["youngest"] = Default(55, "assumed", sentence("These models are made for pension ages."))
    if settings.bootstrap:
        defaults["refits"] = Default(200, "assumed", sentence("Enough that no one refit weighs on a band."))
    if settings.shock_probability:
        defaults["shock_size"] = Default(0.12, "assumed", sentence("About the rise at older ages in the UK in 2020."))
    if "deaths" in data.rows and settings.is_filtered and not settings.mix:
        reason = sentence("The last year's level, without the noise of single ages or of one bad winter.")
        defaults["jump_off"] = Default("filtered", "assumed", reason)
    elif "deaths" in data.rows:
        defaults["jump_off"] = Default(
            "smoothed", "assumed", sentence("The last year's own level, without the noise of single ages.")
        )
    else:
        defaults["jump_off"] = Default(
            "observed", "assumed", sentence("The last fitted year's own rates, so there is no jump.")
        )
    wander = figures.read_json("wander")
    source = sentence(
        "By likelihood, on 13 countries since 1950 (Human Mortality Database). Refit: experiments/derive_wander.py."
    )
    keys = wander if settings.is_filtered else ("wander_sd", "wander_ar")
    defaults |= {key: Default(wander[key], "fitted", source) for key in keys}
    if settings.is_filtered:
        defaults |= {
            key: Default(value, "fitted", _CHOSEN) for key, value in figures.read_json("countries")["trend"].items()
        }
    return defaults | {
        "drift_uncertainty": Default(
            True,
            "assumed",
            sentence("A drift estimated from few years is itself uncertain, so each scenario draws one."),
        ),
    }
