"""The series that the economy is fitted to, bundled or the user's, and the fits."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from stochpension.china import figures, history
from stochpension.economy.fitting import YEARS_FOR_A_MOVING_MEAN, ARFit, VARFit, fit_ar, fit_moving_mean, fit_var
from stochpension.economy.paths import DRIVERS
from stochpension.errors import located
from stochpension.readers.economy import read_series
from stochpension.study.economy import Economy, Process

FIRST_FITTED_YEAR = 1998  # the wage series has a break there, and the inflation of the mid-1990s was another regime

Frozen = tuple[tuple[int, float], ...]


@dataclass(frozen=True)
class Estimates:
    series: Mapping[str, history.Series]  # by name in a study
    own: frozenset[str]  # the names that come from the user's file
    fits: Mapping[str, ARFit]  # by driver
    var: VARFit | None


def estimate(economy: Economy) -> Estimates:
    series = {
        "inflation": history.inflation(),
        "wage_growth": history.wage_growth(),
        "return": history.reserve_return(),
    }
    series = {
        name: {year: rate for year, rate in rates.items() if year >= FIRST_FITTED_YEAR}
        for name, rates in series.items()
    }
    series["booking"] = figures.yearly("booking")
    if mix := economy.fund_return.mix:
        series["return"] = history.mixed_return({str(asset): share for asset, share in mix.items()})
    own = read_series(economy.file) if economy.file else {}
    series |= own
    prices = series["inflation"]
    series["real_wage_growth"] = {
        year: (1 + rate) / (1 + prices[year]) - 1 for year, rate in series["wage_growth"].items() if year in prices
    }
    names = frozenset(own) | ({"real_wage_growth"} if {"inflation", "wage_growth"} & set(own) else set())
    processes = economy.processes
    if economy.model == "var":
        with located("economy.model"):
            var = _var(tuple(tuple(series[name].items()) for name in processes))
        return Estimates(series, names, dict(zip(DRIVERS, var.equations, strict=True)), var)
    fits = {}
    for driver, (name, process) in zip(DRIVERS, processes.items(), strict=True):
        with located(f"economy.{name}"):
            fits[driver] = fit_process(series[name], process, may_move=driver == "wage")
    return Estimates(series, names, fits, None)


def fit_process(rates: history.Series, process: Process, may_move: bool) -> ARFit:
    """Keys that describe a process about one mean choose that model, unless the moving mean's own are beside them."""
    moves = (
        may_move and len(rates) >= YEARS_FOR_A_MOVING_MEAN and not process.given("ar", "sd", "last", "earlier", "order")
    )
    if moves or process.given(*Process.LEVEL_KEYS):
        return _moving_mean(tuple(rates.items()))
    return _ar(tuple(rates.items()), process.order or 1)


@lru_cache(maxsize=32)
def _moving_mean(rates: Frozen) -> ARFit:
    return fit_moving_mean(dict(rates))


@lru_cache(maxsize=32)
def _ar(rates: Frozen, order: int | str) -> ARFit:
    return fit_ar(dict(rates), order)


@lru_cache(maxsize=4)
def _var(series: tuple[Frozen, ...]) -> VARFit:
    return fit_var([dict(rates) for rates in series])
