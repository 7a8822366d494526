"""The default of every economic key, with its source."""

import math
from collections.abc import Mapping
from functools import lru_cache

from stochpension.china import history
from stochpension.economy.estimates import Frozen
from stochpension.economy.fitting import ARFit, BookingFit, MovingMeanFit, fit_booking
from stochpension.study.economy import Process
from stochpension.study.provenance import Default
from stochpension.text.sentences import Sentence, sentence

SLOWEST_LEVEL = 0.95  # the most persistence that a moving mean is given
DIGITS = 5  # so that a saved study's figures equal the defaults on any machine

_LONG_RUN = {
    "inflation": (
        Default(0.02, "assumed", sentence("Near the 1998-2025 mean of 1.7%; today's flat prices are taken to pass.")),
        Default(0.005, "assumed", sentence("Puts the long-run rate between 1.2% and 2.8% nine times in ten.")),
    ),
    "real_wage_growth": (
        Default(
            0.025,
            "assumed",
            sentence(
                "Real growth has fallen from 13% to 2.6% and 4.2% in the last two years, and slows further as incomes "
                "catch up. The fitted mean, about 9%, cannot last a lifetime."
            ),
        ),
        Default(0.005, "assumed", sentence("Puts the long-run rate between 1.7% and 3.3% nine times in ten.")),
    ),
    "wage_growth": (
        Default(0.0455, "assumed", sentence("The assumed real growth, compounded with the assumed inflation.")),
        Default(0.007, "assumed", sentence("The uncertainties of real growth and inflation together.")),
    ),
    "return": (
        Default(0.03, "assumed", sentence("The whole reserve earned 2.5-3.2% in 2011-2016, and 2.8% in 2025.")),
        Default(
            0.0075,
            "assumed",
            sentence("Spans a reserve left in deposits (about 1.8%) and one mostly entrusted (about 4.3%)."),
        ),
    ),
}

# Deposits: the yield of 2025. The funds: somewhat below their past means of 5.1% and 7.4%, as rates have fallen.
ASSET_RETURNS = {"deposits": 0.019, "entrusted": 0.045, "nssf": 0.06}


def process_defaults(
    variable: str, process: Process, fit: ARFit, start_year: int, in_var: bool = False
) -> dict[str, Default]:
    """All of a process's keys but its latest rates."""
    source = sentence(
        "VAR(1) on {years}, refitted by every run." if in_var else "Autoregression on {years}, refitted by every run.",
        years=fit.years,
    )
    mean, mean_sd = _LONG_RUN[variable]
    if isinstance(fit, MovingMeanFit):
        source = sentence(
            "Autoregression about a smoothly moving mean on {years}, refitted by every run.", years=fit.years
        )
    if mix := getattr(process, "mix", None):
        reason = sentence("The mix of deposits at 1.9%, the entrusted fund at 4.5% and the social security fund at 6%.")
        mean = Default(
            round(sum(share * ASSET_RETURNS[asset] for asset, share in mix.items()), DIGITS), "assumed", reason
        )
    defaults = {"mean": mean, "mean_sd": mean_sd, "sd": Default(round(fit.sd, DIGITS), "fitted", source)}
    if isinstance(fit, MovingMeanFit):
        defaults |= _level_defaults(fit, mean.value if process.mean is None else process.mean, start_year - 1, source)
    lags = tuple(round(coefficient, DIGITS) for coefficient in fit.ar)
    return defaults if in_var else defaults | {"ar": Default(lags[0] if len(lags) == 1 else lags, "fitted", source)}


def _level_defaults(fit: MovingMeanFit, mean: float, year: int, source: Sentence) -> dict[str, Default]:
    """The moving mean goes on at its present pace, which slows as it nears the long-run rate."""
    known = min(max(year, fit.levels.index[0]), fit.levels.index[-1])
    distance, slope = fit.levels[known] - math.log1p(mean), fit.slopes[known]
    pace = -slope / distance if distance else 0.0
    ar = Default(round(float(1 - pace), DIGITS), "fitted", sentence("The moving mean goes on at its present pace."))
    if not 1 - SLOWEST_LEVEL < pace < 1:
        reason = sentence("Its present pace would miss the long-run rate, so it takes the nearest that does not.")
        ar = Default(0.0 if pace >= 1 else SLOWEST_LEVEL, "assumed", reason)
    level = math.expm1(math.log1p(mean) + distance * ar.value ** max(year - known, 0))
    return {"level": Default(round(level, DIGITS), "fitted", source), "level_ar": ar}


def correlation_defaults(fits: Mapping[str, ARFit]) -> dict[str, Default]:
    defaults = {
        "long_run": Default(
            0.67, "assumed", sentence("A point more of long-run inflation adds a point to the long-run return.")
        )
    }
    for first, second in (("inflation", "wage"), ("inflation", "return"), ("wage", "return")):
        correlation = fits[first].correlation(fits[second])
        defaults[f"{first}_{second}"] = (
            Default(0.0, "assumed", sentence("The two series have too few years in common."))
            if math.isnan(correlation)
            else Default(
                round(correlation, DIGITS),
                "fitted",
                sentence("Residuals of the two fits, over the years that both have."),
            )
        )
    return defaults


def booking_defaults(series: Mapping[str, history.Series]) -> dict[str, Default]:
    booking = series["booking"]
    fit = _booking_fit(tuple(booking.items()), tuple((history.wage_growth() | series["wage_growth"]).items()))
    source = sentence(
        "Least squares on the rates of {years}, against the previous year's wage growth.",
        years=f"{min(booking)}-{max(booking)}",
    )
    level_source = sentence(
        "The line's standard error at the long-run wage growth, with how far its value there has moved as each year "
        "was added."
    )
    return {
        "intercept": Default(round(fit.intercept, DIGITS), "fitted", source),
        "slope": Default(round(fit.slope, DIGITS), "fitted", source),
        "mean_sd": Default(round(math.hypot(fit.level_error, fit.revisions), DIGITS), "fitted", level_source),
        "sd": Default(round(fit.sd, DIGITS), "fitted", source),
        "floored": Default(True, "observed", sentence("Social Insurance Law, article 14; 人社部发〔2017〕31号.")),
    }


@lru_cache(maxsize=4)
def _booking_fit(booking: Frozen, wage_growth: Frozen) -> BookingFit:
    return fit_booking(dict(booking), dict(wage_growth), _LONG_RUN["wage_growth"][0].value)


def deposit_default() -> Default:
    source = sentence("The People's Bank of China's one-year benchmark has not moved since 2015, and is held there.")
    return Default(history.deposit()[history.LAST_YEAR], "assumed", source)
