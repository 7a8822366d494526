"""Fill the `[economy]` table's gaps with defaults, and say where each value comes from."""

from typing import TypeVar

from stochpension.china.history import LAST_YEAR
from stochpension.economy.defaults import (
    DIGITS,
    booking_defaults,
    correlation_defaults,
    deposit_default,
    process_defaults,
)
from stochpension.economy.past import past_before
from stochpension.economy.paths import EconomyModel
from stochpension.language import sentence
from stochpension.provenance import Assumption, Default
from stochpension.study.economy import Economy, Process, Variable
from stochpension.study.fields import Table

T = TypeVar("T", bound=Table)

NAMES = {
    "inflation": sentence("Inflation"),
    "real_wage_growth": sentence("Real wage growth"),
    "wage_growth": sentence("Wage growth"),
    "return": sentence("Fund's return"),
    "booking": sentence("Booking rate"),
    "deposit": sentence("Deposit rate"),
    "correlation": sentence("Correlations"),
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
    "intercept": sentence("Rate when wages do not grow"),
    "slope": sentence("Slope on last year's wage growth"),
    "spread": sentence("Spread over the return"),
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


def resolve_economy(economy: Economy, start_year: int) -> tuple[EconomyModel, list[Assumption]]:
    assumptions: list[Assumption] = []

    def resolve(name: str, table: T, defaults: dict[str, Default]) -> T:
        if not isinstance(table, Variable) or table.is_modelled:
            table = table.filled({key: default.value for key, default in defaults.items()})
        assumptions.extend(
            Assumption.of(NAMES[name], _LABELS[key], f"economy.{name}.{key}", value, defaults.get(key))
            for key, value in table.model_dump(exclude_none=True).items()
        )
        return table

    def process(name: str, table: Process | None) -> Process:
        return resolve(name, table or Process(), process_defaults(name) | {"last": _last(name, start_year)})

    wage = "real_wage_growth" if economy.wage_growth is None else "wage_growth"
    unfloored = {"floored": Default(False, "assumed", sentence("A spread over the return is credited as it is."))}
    resolved = economy.but(
        inflation=process("inflation", economy.inflation),
        **{wage: process(wage, getattr(economy, wage))},
        fund_return=process("return", economy.fund_return),
        booking=resolve(
            "booking", economy.booking, booking_defaults() if economy.booking.spread is None else unfloored
        ),
        deposit=resolve("deposit", economy.deposit, {"fixed": deposit_default()}),
        correlation=resolve("correlation", economy.correlation, correlation_defaults(wage)),
    )
    return EconomyModel(resolved, start_year, _previous_wage_growth(resolved, start_year)), assumptions


def _last(name: str, start_year: int) -> Default:
    rate = round(past_before(start_year).at(name, start_year - 1), DIGITS)
    if start_year - 1 > LAST_YEAR:
        return Default(rate, "assumed", sentence("Not yet observed: the default model's central path."))
    if name == "return" and start_year - 1 < LAST_YEAR:
        return Default(rate, "assumed", sentence("From the reserve's return as rebuilt for past years."))
    return Default(rate, "observed", _PUBLISHERS[name])


def _previous_wage_growth(economy: Economy, start_year: int) -> float:
    def last(name: str, process: Process | None) -> float:
        if process is None or process.last is None:
            return float(_last(name, start_year).value)
        return process.last

    if economy.wage_growth is not None:
        return last("wage_growth", economy.wage_growth)
    return (1 + last("real_wage_growth", economy.real_wage_growth)) * (1 + last("inflation", economy.inflation)) - 1
