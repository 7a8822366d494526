"""The years before a run starts."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from stochpension.arrays import Floats
from stochpension.china import history
from stochpension.economy.defaults import SERIES, booking_defaults, deposit_default, process_defaults
from stochpension.economy.paths import EconomyModel
from stochpension.errors import InputError
from stochpension.study.economy import Booking, Correlations, Economy, Process, Return, Variable


@dataclass(frozen=True)
class Past:
    """Published series, continued along the default models' central path if the run starts after they end."""

    series: dict[str, history.Series]

    def at(self, variable: str, year: int) -> float:
        values = self.series[variable]
        if year not in values:
            raise InputError(f"the history of {variable.replace('_', ' ')} starts in {min(values)}, after {year}.")
        return values[year]

    def over(self, variable: str, years: range) -> Floats:
        return np.array([self.at(variable, year) for year in years])


@cache
def past_before(start_year: int) -> Past:
    series = {
        "inflation": history.inflation(),
        "wage_growth": history.wage_growth(),
        "real_wage_growth": history.real_wage_growth(),
        "return": history.fund_return(),
        "booking": history.booking(),
        "deposit": dict(history.deposit()),
        "contribution_base": history.contribution_base(),
        "benefit_base": history.benefit_base(),
        "pension_increase": history.pension_increase(),
    }
    unobserved = range(history.LAST_YEAR + 1, start_year)
    if unobserved:
        for variable, rates in _default_model().central(len(unobserved)).by_variable().items():
            series[variable].update(zip(unobserved, rates[:, 0].tolist(), strict=True))
        growth = series["wage_growth"]
        for year in unobserved:
            for base in (series["contribution_base"], series["benefit_base"]):
                base[year] = base[year - 1] * (1 + growth[year])
            series["pension_increase"][year] = history.pension_increase_share() * growth[year - 1]
    return Past(series)


def _default_model() -> EconomyModel:
    def process(variable: str) -> Process:
        keys = {key: default.value for key, default in process_defaults(variable).items()}
        return Process(**keys, last=SERIES[variable]()[history.LAST_YEAR])

    economy = Economy(
        inflation=process("inflation"),
        real_wage_growth=process("real_wage_growth"),
        fund_return=Return(**dict(process("return"))),
        booking=Booking(**{key: default.value for key, default in booking_defaults().items()}),
        deposit=Variable(fixed=deposit_default().value),
        correlation=Correlations(inflation_wage=0, inflation_return=0, wage_return=0, long_run=0),
    )
    return EconomyModel(economy, history.LAST_YEAR + 1, history.wage_growth()[history.LAST_YEAR])
