"""The default of every economic key, with its source."""

from collections.abc import Callable
from functools import cache

from stochpension.china import figures, history
from stochpension.economy.fitting import ARFit, fit_ar, fit_booking
from stochpension.language import sentence
from stochpension.provenance import Default

FIRST_FITTED_YEAR = 1998  # the wage series has a break there, and the inflation of the mid-1990s was another regime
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

SERIES: dict[str, Callable[[], history.Series]] = {
    "inflation": history.inflation,
    "real_wage_growth": history.real_wage_growth,
    "wage_growth": history.wage_growth,
    "return": history.reserve_return,
}


@cache
def _fit(variable: str) -> ARFit:
    return fit_ar({year: rate for year, rate in SERIES[variable]().items() if year >= FIRST_FITTED_YEAR})


def process_defaults(variable: str) -> dict[str, Default]:
    """All of an AR process's keys but `last`, which depends on the start year."""
    fit = _fit(variable)
    source = sentence("AR(1) on {years}, refitted by every run.", years=fit.years)
    mean, mean_sd = _LONG_RUN[variable]
    return {
        "mean": mean,
        "mean_sd": mean_sd,
        "ar": Default(round(fit.ar, DIGITS), "fitted", source),
        "sd": Default(round(fit.sd, DIGITS), "fitted", source),
    }


def correlation_defaults(wage_variable: str) -> dict[str, Default]:
    source = sentence("Residuals of the two AR(1) fits, over the years that both have.")
    pairs = {
        "inflation_wage": ("inflation", wage_variable),
        "inflation_return": ("inflation", "return"),
        "wage_return": (wage_variable, "return"),
    }
    fitted = {
        key: Default(round(_fit(first).correlation(_fit(second)), DIGITS), "fitted", source)
        for key, (first, second) in pairs.items()
    }
    long_run = sentence("A point more of long-run inflation adds a point to the long-run return.")
    return fitted | {"long_run": Default(0.67, "assumed", long_run)}


@cache
def booking_defaults() -> dict[str, Default]:
    fit = fit_booking(figures.yearly("booking"), history.wage_growth(), _LONG_RUN["wage_growth"][0].value)
    source = sentence("Least squares on the national rates of 2016-2025, against the previous year's wage growth.")
    level_source = sentence("The standard error of that line at the long-run wage growth.")
    return {
        "intercept": Default(round(fit.intercept, DIGITS), "fitted", source),
        "slope": Default(round(fit.slope, DIGITS), "fitted", source),
        "mean_sd": Default(round(fit.level_error, DIGITS), "fitted", level_source),
        "sd": Default(round(fit.sd, DIGITS), "fitted", source),
        "floored": Default(True, "observed", sentence("Social Insurance Law, article 14; 人社部发〔2017〕31号.")),
    }


def deposit_default() -> Default:
    source = sentence("The People's Bank of China's one-year benchmark has not moved since 2015, and is held there.")
    return Default(history.deposit()[history.LAST_YEAR], "assumed", source)
