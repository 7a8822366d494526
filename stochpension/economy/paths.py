"""Simulate the economy from a resolved `[economy]` table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stochpension.arrays import Floats
from stochpension.errors import InputError, located
from stochpension.rates import Rates
from stochpension.study.economy import Economy, Process, Variable

DRIVERS = ("inflation", "wage", "return", "booking")


@dataclass(frozen=True)
class EconomyModel:
    economy: Economy
    start_year: int
    previous_wage_growth: float  # nominal, in the year before; the first booking rate rests on it

    def simulate(self, normals: Mapping[str, Floats]) -> Rates:
        """Each driver's normals are (1 + years, scenarios); the first row draws the long-run centre."""
        economy = self.economy
        shocks = self._correlated(normals)
        inflation = self._process("inflation", economy.inflation, shocks["inflation"])
        if economy.wage_growth is not None:
            wage_growth = self._process("wage_growth", economy.wage_growth, shocks["wage"])
        else:
            assert economy.real_wage_growth is not None
            real = self._process("real_wage_growth", economy.real_wage_growth, shocks["wage"])
            wage_growth = (1 + real) * (1 + inflation) - 1
        fund_return = self._process("return", economy.fund_return, shocks["return"])
        deposit = self._given("deposit", economy.deposit, inflation.shape)
        booking = self._booking(wage_growth, fund_return, deposit, normals["booking"])
        for name, rates in (
            ("inflation", inflation),
            ("wage_growth", wage_growth),
            ("return", fund_return),
            ("booking", booking),
        ):
            if not rates.min() > -1:
                raise InputError(f"economy.{name}: a simulated rate is -100% or less. Lower its sd, spread or shift.")
        return Rates(self.start_year, inflation, wage_growth, fund_return, booking, deposit)

    def crashed(self, rates: Rates, year: int) -> Rates:
        """The rates with the study's crash, if it has one, in that year."""
        crash, spread = self.economy.fund_return.at_retirement, self.economy.booking.spread
        if crash is None:
            return rates
        fund_return = rates.fund_return.copy()
        fund_return[year - rates.first_year] = crash
        booking = rates.booking if spread is None else self._credited(fund_return + spread, rates.deposit)
        return replace(rates, fund_return=fund_return, booking=booking)

    @property
    def long_run_return(self) -> float:
        """What a divisor assumes by default. It does not foresee a shift or a crash."""
        earned = self.economy.fund_return
        if earned.path is not None:
            return earned.path[max(earned.path)]
        rate = earned.mean if earned.fixed is None else earned.fixed
        assert rate is not None
        return rate

    def central(self, years: int) -> Rates:
        """The one path without randomness."""
        return self.simulate(dict.fromkeys(DRIVERS, np.zeros((1 + years, 1))))

    @cached_property
    def _mixing(self) -> Floats:
        pairs = self.economy.correlation
        matrix = np.array(
            [
                [1, pairs.inflation_return, pairs.inflation_wage],
                [pairs.inflation_return, 1, pairs.wage_return],
                [pairs.inflation_wage, pairs.wage_return, 1],
            ],
            dtype=np.float64,
        )
        try:
            return np.linalg.cholesky(matrix).astype(np.float64)
        except np.linalg.LinAlgError:
            raise InputError(
                "economy.correlation: no three variables can have these correlations. Weaken one."
            ) from None

    def _correlated(self, normals: Mapping[str, Floats]) -> dict[str, Floats]:
        """A fixed variable still lends its normals, so that fixing it leaves the others' paths alone."""
        mixing, long_run = self._mixing, self.economy.correlation.long_run
        assert long_run is not None
        prices, wage, earned = normals["inflation"], normals["wage"], normals["return"]
        # Wages come last, since their default correlations depend on whether they are real or nominal.
        return_shocks = mixing[1, 0] * prices + mixing[1, 1] * earned
        wage_shocks = mixing[2, 0] * prices + mixing[2, 1] * earned + mixing[2, 2] * wage
        wage_shocks[0] = wage[0]
        return_shocks[0] = long_run * prices[0] + np.sqrt(1 - long_run**2) * earned[0]
        return {"inflation": prices, "wage": wage_shocks, "return": return_shocks}

    def _process(self, name: str, process: Process, shocks: Floats) -> Floats:
        if not process.is_modelled:
            return self._given(name, process, shocks[1:].shape)
        mean, mean_sd, ar, sd, last = (getattr(process, key) for key in Process.MODEL_KEYS)
        centre = np.log1p(mean) + mean_sd * shocks[0]
        logs = sd * shocks
        logs[0] = np.log1p(last) - centre
        for year in range(1, len(logs)):
            logs[year] += ar * logs[year - 1]
        return self._shifted(process, np.expm1(logs[1:] + centre))

    def _booking(self, wage_growth: Floats, fund_return: Floats, deposit: Floats, normals: Floats) -> Floats:
        rule = self.economy.booking
        if not rule.is_modelled:
            return self._given("booking", rule, wage_growth.shape)
        if rule.spread is not None:
            return self._credited(fund_return + rule.spread, deposit)
        intercept, slope, mean_sd, sd = (getattr(rule, key) for key in rule.WAGE_RULE_KEYS)
        last_years = np.concatenate([np.full_like(wage_growth[:1], self.previous_wage_growth), wage_growth[:-1]])
        return self._credited(intercept + mean_sd * normals[0] + slope * last_years + sd * normals[1:], deposit)

    def _credited(self, rates: Floats, deposit: Floats) -> Floats:
        rates = self._shifted(self.economy.booking, rates)
        return np.maximum(rates, deposit) if self.economy.booking.floored else rates

    def _shifted(self, variable: Variable, rates: Floats) -> Floats:
        if variable.shift is None:
            return rates
        years = range(self.start_year, self.start_year + len(rates))
        return rates + step_path({0: 0.0, **variable.shift}, years)[:, None]

    def _given(self, name: str, variable: Variable, shape: tuple[int, ...]) -> Floats:
        if variable.path is None:
            return self._shifted(variable, np.full(shape, variable.fixed, dtype=np.float64))
        with located(f"economy.{name}.path"):
            by_year = step_path(variable.path, range(self.start_year, self.start_year + shape[0]))
        return self._shifted(variable, np.repeat(by_year[:, None], shape[1], axis=1))


def step_path(values: Mapping[int, float], years: range) -> Floats:
    """Each value holds from its year until the next one listed."""
    listed = sorted(values)
    if listed[0] > years[0]:
        raise InputError(f"it starts in {listed[0]}, but {years[0]} is needed. Add a value for {years[0]}.")
    by_year: Floats = np.array([values[year] for year in listed])[np.searchsorted(listed, years, side="right") - 1]
    return by_year
