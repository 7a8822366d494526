"""Fill the `[economy]` table's gaps with defaults, and say where each value comes from."""

from dataclasses import replace
from typing import TypeVar

from stochpension.china.history import LAST_YEAR
from stochpension.economy.defaults import (
    DIGITS,
    booking_defaults,
    correlation_defaults,
    deposit_default,
    process_defaults,
)
from stochpension.economy.estimates import Estimates, estimate
from stochpension.economy.past import past_before
from stochpension.economy.paths import EconomyModel
from stochpension.errors import warn
from stochpension.study.economy import Economy, Process, Variable
from stochpension.study.fields import Table
from stochpension.study.provenance import Assumption, Default, values_of
from stochpension.study.schema import explained
from stochpension.text.sentences import sentence

T = TypeVar("T", bound=Table)

NAMES = {
    "inflation": sentence("Inflation"),
    "real_wage_growth": sentence("Real wage growth"),
    "wage_growth": sentence("Wage growth"),
    "return": sentence("Fund's return"),
    "booking": sentence("Booking rate"),
    "deposit": sentence("Deposit rate"),
    "correlation": sentence("Correlations"),
    "": sentence("Economic model"),
}
_LABELS = {
    "fixed": sentence("Fixed rate"),
    "path": sentence("Rates by year"),
    "shift": sentence("Added by year"),
    "at_retirement": sentence("In the year of retirement"),
    "mean": sentence("Long-run rate"),
    "mean_sd": sentence("Uncertainty of the long-run rate (sd)"),
    "ar": sentence("Persistence"),
    "sd": sentence("Yearly innovation (sd)"),
    "last": sentence("Rate in the year before"),
    "earlier": sentence("Rates before that"),
    "level": sentence("Moving mean in the year before"),
    "level_ar": sentence("Persistence of the moving mean"),
    "order": sentence("Order"),
    "mix": sentence("Asset mix"),
    "file": sentence("Series fitted"),
    "scenarios_file": sentence("Imported scenarios"),
    "model": sentence("Model"),
    "innovations": sentence("Innovations"),
    "degrees_of_freedom": sentence("Degrees of freedom"),
    "parameter_uncertainty": sentence("Uncertain dynamics"),
    "intercept": sentence("Rate when wages do not grow"),
    "slope": sentence("Slope on last year's wage growth"),
    "spread": sentence("Spread over the return"),
    "return_share": sentence("Share credited at the return"),
    "floored": sentence("Floored at the deposit rate"),
    "inflation_wage": sentence("Inflation and wage innovations"),
    "inflation_return": sentence("Inflation and return innovations"),
    "wage_return": sentence("Wage and return innovations"),
    "long_run": sentence("Long-run inflation and return"),
}
_PUBLISHERS = {
    "inflation": sentence("Consumer prices: National Bureau of Statistics; World Bank from 2015."),
    "real_wage_growth": sentence("Urban non-private wages over consumer prices: National Bureau of Statistics."),
    "wage_growth": sentence("Urban non-private wages: National Bureau of Statistics."),
    "return": sentence("Interest and investment income over the mean reserve: Ministry of Finance."),
}
_NOT_FROM_OWN_SERIES = sentence("The default for China. The study's own series sets only the dynamics.")
_OPTIONS = ("file", "scenarios_file", "model", "innovations", "degrees_of_freedom", "parameter_uncertainty")


def resolve_economy(economy: Economy, start_year: int) -> tuple[EconomyModel, list[Assumption]]:
    estimates = estimate(economy)
    tails = Default(5.0, "assumed", sentence("Heavy tails that still have a finite kurtosis."))
    economy = economy.filled({"degrees_of_freedom": tails.value} if economy.innovations == "t" else {})
    assumptions = []
    for key in economy.given(*_OPTIONS):
        value, default = getattr(economy, key), tails if key == "degrees_of_freedom" else None
        shown = getattr(value, "name", value)
        assumptions.append(Assumption.of(NAMES[""], _LABELS[key], f"economy.{key}", shown, default))

    def resolve(name: str, table: T, defaults: dict[str, Default]) -> T:
        if not isinstance(table, Variable) or table.is_modelled:
            with explained(f"economy.{name}"):
                table = table.filled(values_of(defaults))
        assumptions.extend(
            Assumption.of(NAMES[name], _LABELS[key], f"economy.{name}.{key}", value, defaults.get(key))
            for key, value in table.model_dump(exclude_none=True).items()
        )
        return table

    def process(name: str, driver: str, table: Process) -> Process:
        defaults = process_defaults(name, table, estimates.fits[driver], start_year, estimates.var is not None)
        lags = len(table.lags if table.ar is not None else estimates.fits[driver].ar)
        if table.is_modelled and name in estimates.own and not getattr(table, "mix", None):
            defaults["mean"] = replace(defaults["mean"], source=_NOT_FROM_OWN_SERIES)
            if table.mean is None:
                warn(
                    f"economy.{name}: your series sets the dynamics, but the long-run rate stays at the default for "
                    f"China, {defaults['mean'].value:.2%}. Give 'mean' to choose it."
                )
        if table.is_modelled:
            defaults["last"] = _observed(name, start_year - 1, start_year, estimates)
            if lags > 1:
                earlier = [_observed(name, start_year - back, start_year, estimates) for back in range(2, lags + 1)]
                defaults["earlier"] = replace(earlier[0], value=tuple(each.value for each in earlier))
        return resolve(name, table, defaults)

    unfloored = {"floored": Default(False, "assumed", sentence("A spread over the return is credited as it is."))}
    resolved = economy.but(
        inflation=process("inflation", "inflation", economy.inflation),
        **{economy.wage_variable: process(economy.wage_variable, "wage", economy.wages)},
        fund_return=process("return", "return", economy.fund_return),
        booking=resolve(
            "booking",
            economy.booking,
            booking_defaults(estimates.series) if economy.booking.spread is None else unfloored,
        ),
        deposit=resolve("deposit", economy.deposit, {"fixed": deposit_default()}),
        correlation=resolve("correlation", economy.correlation, correlation_defaults(estimates.fits)),
    )

    def last(name: str, process: Process) -> float:
        return _observed(name, start_year - 1, start_year, estimates).value if process.last is None else process.last

    previous = last(economy.wage_variable, resolved.wages)
    if economy.wage_growth is None:
        previous = (1 + previous) * (1 + last("inflation", resolved.inflation)) - 1
    return EconomyModel(resolved, start_year, previous, estimates.fits, estimates.var), assumptions


def _observed(name: str, year: int, start_year: int, estimates: Estimates) -> Default:
    if name in estimates.own and year in estimates.series[name]:
        return Default(round(estimates.series[name][year], DIGITS), "given", sentence("From the study's own series."))
    rate = round(past_before(start_year).at(name, year), DIGITS)
    if year > LAST_YEAR:
        return Default(rate, "assumed", sentence("Not yet observed: the default model's central path."))
    if name == "return" and year < LAST_YEAR:
        return Default(rate, "assumed", sentence("From the reserve's return as rebuilt for past years."))
    return Default(rate, "observed", _PUBLISHERS[name])
