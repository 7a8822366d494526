"""Simulate the economy from a resolved `[economy]` table."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from stochpension.china import history
from stochpension.economy import dynamics
from stochpension.economy.fitting import MOST_LAGS, ARFit, VARFit
from stochpension.economy.rates import Rates
from stochpension.economy.years import in_years, step_path
from stochpension.errors import InputError, located
from stochpension.numerics.arrays import Floats
from stochpension.numerics.caching import cached_property
from stochpension.numerics.recursion import autoregress
from stochpension.study.economy import Economy, Process, Variable

# Standard normals of a stream's name and a shape, with the scenario axis added.
Normals = Callable[[str, tuple[int, ...]], Floats]
# Wages come last, since their default correlations depend on whether they are real or nominal.
DRIVERS = ("inflation", "return", "wage")


@dataclass(frozen=True)
class EconomyModel:
    economy: Economy
    start_year: int
    previous_wage_growth: float  # nominal, in the year before; the first booking rate rests on it
    fits: Mapping[str, ARFit] = field(default_factory=dict)  # by driver
    var: VARFit | None = None

    @cached_property
    def key(self) -> Hashable:
        """Equal for models that give the same paths."""
        residuals = tuple(fit.residuals.to_numpy().tobytes() for fit in self.fits.values())
        return self.economy.model_dump_json(), self.start_year, self.previous_wage_growth, residuals

    def simulate(self, normals: Normals, years: int, imported: Mapping[str, Floats] | None = None) -> Rates:
        """`imported` rates, by name and (years, scenarios), replace the model's for as many years as they have."""
        variables, imported = self.economy.variables, imported or {}

        def unless_imported(name: str, rates: Floats) -> Floats:
            given = imported.get(name, rates[:0])[:years]
            rates[: len(given)] = self._shifted(variables[name], given) if len(given) else given
            if not rates.min() > -1:
                raise InputError(f"economy.{name}: a simulated rate is -100% or less. Lower its sd, spread or shift.")
            return rates

        economy, (inflation, fund_return, wages) = self.economy, self._processes(normals, years)
        inflation, fund_return = unless_imported("inflation", inflation), unless_imported("return", fund_return)
        wage_growth = unless_imported(
            "wage_growth", wages if economy.wage_growth else (1 + wages) * (1 + inflation) - 1
        )
        deposit = unless_imported("deposit", self._given("deposit", economy.deposit, inflation.shape))
        booking = unless_imported("booking", self._booking(wage_growth, fund_return, deposit, normals))
        booking = self._towards_return(booking, fund_return)
        return Rates(self.start_year, inflation, wage_growth, fund_return, booking, deposit)

    def takes_from_file(self, name: str) -> bool:
        """A variable that the study fixes, or ties to the return, is not imported, so reforms and stresses apply."""
        variable = self.economy.variables[name]
        if name == "deposit":
            return variable.fixed == history.deposit()[history.LAST_YEAR]  # its default
        return variable.is_modelled and getattr(variable, "spread", None) is None

    def central(self, years: int, imported: Mapping[str, Floats] | None = None) -> Rates:
        """The one path without randomness."""
        plain = replace(self, economy=self.economy.model_copy(update={"innovations": None}))
        return plain.simulate(lambda _, shape: np.zeros((*shape, 1)), years, imported)

    def crashed(self, rates: Rates, year: int) -> Rates:
        """The rates with the study's crash, if it has one, in that year."""
        crash, spread = self.economy.fund_return.at_retirement, self.economy.booking.spread
        if crash is None:
            return rates
        fund_return = rates.fund_return.copy()
        fund_return[year - rates.first_year] = crash
        if spread is None:  # the rate credited takes its share of the crash, if it has one
            change = self._towards_return(np.zeros_like(fund_return), fund_return - rates.fund_return)
            booking: Floats = rates.booking + change
        else:
            booking = self._towards_return(self._credited(fund_return + spread, rates.deposit), fund_return)
        return replace(rates, fund_return=fund_return, booking=booking)

    @property
    def long_run_return(self) -> float:
        """What a divisor assumes by default. It does not foresee a shift or a crash."""
        earned = self.economy.fund_return
        if earned.path is not None:
            return earned.path[max(earned.path)]
        return (earned.mean if earned.fixed is None else earned.fixed) or 0.0

    @cached_property
    def _mixing(self) -> Floats:
        pairs = self.economy.correlation
        matrix = np.eye(3)
        matrix[np.tril_indices(3, -1)] = (pairs.inflation_return, pairs.inflation_wage, pairs.wage_return)
        try:
            return np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError:
            raise InputError(
                "economy.correlation: no three variables can have these correlations. Weaken one."
            ) from None

    def _innovations(self, normals: Normals, years: int) -> Floats:
        """(drivers, years, scenarios). A fixed variable still lends its normals, so the others' paths stay the same."""
        independent = [normals(driver, (years,)) for driver in DRIVERS]
        shocks = np.zeros((3, *independent[0].shape))
        for row, column in zip(*np.tril_indices(3), strict=True):
            shocks[row] += self._mixing[row, column] * independent[column]
        if self.economy.innovations == "t":
            return dynamics.heavy_tailed(shocks, self.economy.degrees_of_freedom or 0.0)
        if self.economy.innovations == "bootstrap":
            return np.array(
                [
                    dynamics.resampled(each, self.fits[driver].residuals.to_numpy())
                    for driver, each in zip(DRIVERS, shocks, strict=True)
                ]
            )
        return shocks

    def _processes(self, normals: Normals, years: int) -> list[Floats]:
        uncertain, processes = bool(self.economy.parameter_uncertainty), list(self.economy.processes.values())
        # Each driver's parameter normals: its centre, its sd, then its coefficients.
        drawn = np.array([normals(f"{driver}.parameters", (2 + MOST_LAGS * uncertain,)) for driver in DRIVERS])
        link = self.economy.correlation.long_run or 0.0
        drawn[1, 0] = link * drawn[0, 0] + np.sqrt(1 - link**2) * drawn[1, 0]
        innovations, centres, recent = self._innovations(normals, years), [], []
        for place, process in enumerate(processes):
            centre, departures_before = centred(process, drawn[place, 0], years)
            centres.append(centre)
            recent.append(departures_before)
            innovations[place] *= (process.sd or 0.0) * (
                np.exp(drawn[place, 1] / np.sqrt(2 * self._years_fitted(place))) if uncertain else 1.0
            )
        if self.var:
            transition = (
                dynamics.drawn_transition(self.var.transition, self.var.errors, drawn[:, 2:])
                if uncertain
                else self.var.transition[:, :, None]
            )
            moving = np.array([process.is_modelled for process in processes])
            departures = list(
                dynamics.vector_autoregress(transition * moving[:, None], np.concatenate(recent), innovations)
            )
        else:
            coefficients = [
                dynamics.drawn_ar(process.lags, drawn[place, 2:], self._years_fitted(place))
                if uncertain
                else np.array(process.lags)[:, None]
                for place, process in enumerate(processes)
            ]
            departures = [autoregress(*each) for each in zip(coefficients, recent, innovations, strict=True)]
        return [
            self._shifted(process, np.expm1(path + centre))
            if process.is_modelled
            else self._given(name, process, path.shape)
            for (name, process), path, centre in zip(self.economy.processes.items(), departures, centres, strict=True)
        ]

    def _years_fitted(self, place: int) -> int:
        return len(self.fits[DRIVERS[place]].residuals)

    def _booking(self, wage_growth: Floats, fund_return: Floats, deposit: Floats, normals: Normals) -> Floats:
        rule = self.economy.booking
        if not rule.is_modelled:
            return self._given("booking", rule, wage_growth.shape)
        if rule.spread is not None:
            return self._credited(fund_return + rule.spread, deposit)
        intercept, slope, mean_sd, sd = (getattr(rule, key) for key in rule.WAGE_RULE_KEYS)
        rates = sd * normals("booking", (len(deposit),)) + (intercept + mean_sd * normals("booking.parameters", (1,)))
        rates[0] += slope * self.previous_wage_growth
        rates[1:] += slope * wage_growth[:-1]
        return self._credited(rates, deposit)

    def _towards_return(self, booking: Floats, fund_return: Floats) -> Floats:
        if (share := self.economy.booking.return_share) is None:
            return booking
        years = range(self.start_year, self.start_year + len(booking))
        return booking + in_years(share, 0.0, years) * (fund_return - booking)

    def _credited(self, rates: Floats, deposit: Floats) -> Floats:
        rates = self._shifted(self.economy.booking, rates)
        return np.maximum(rates, deposit) if self.economy.booking.floored else rates

    def _shifted(self, variable: Variable, rates: Floats) -> Floats:
        if variable.shift is None:
            return rates
        return (
            rates + step_path({0: 0.0, **variable.shift}, range(self.start_year, self.start_year + len(rates)))[:, None]
        )

    def _given(self, name: str, variable: Variable, shape: tuple[int, ...]) -> Floats:
        if variable.path is None:
            return self._shifted(variable, np.full(shape, variable.fixed, dtype=np.float64))
        with located(f"economy.{name}.path"):
            by_year = step_path(variable.path, range(self.start_year, self.start_year + shape[0]))
        return self._shifted(variable, np.repeat(by_year[:, None], shape[1], axis=1))


def centred(process: Process, normals: Floats, years: int) -> tuple[Floats, Floats]:
    """Each scenario's centre, by year if it moves, and the latest rates' departures from it."""
    centre = before = np.log1p(process.mean or 0.0) + (process.mean_sd or 0.0) * normals
    if process.level is not None:
        before = np.full_like(centre, np.log1p(process.level))
        centre = centre + np.outer((process.level_ar or 0.0) ** np.arange(1, years + 1), before - centre)
    return centre, np.log1p([process.last or 0.0, *(process.earlier or ())])[: len(process.lags), None] - before
