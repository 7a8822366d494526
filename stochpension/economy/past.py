"""The years before a run starts."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from stochpension.china import history
from stochpension.economy.defaults import booking_defaults, correlation_defaults, deposit_default, process_defaults
from stochpension.economy.estimates import estimate
from stochpension.economy.paths import EconomyModel
from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats
from stochpension.study.economy import Economy, Process
from stochpension.study.provenance import values_of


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
    estimates = estimate(Economy())

    tables = {
        name: values_of(process_defaults(name, Process(), fit, history.LAST_YEAR + 1))
        | {"last": estimates.series[name][history.LAST_YEAR]}
        for name, fit in zip(("inflation", "return", "real_wage_growth"), estimates.fits.values(), strict=True)
    }
    tables |= {
        "booking": values_of(booking_defaults(estimates.series)),
        "deposit": {"fixed": deposit_default().value},
        "correlation": values_of(correlation_defaults(estimates.fits)),
    }
    return EconomyModel(Economy.model_validate(tables), history.LAST_YEAR + 1, history.wage_growth()[history.LAST_YEAR])
