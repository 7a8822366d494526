"""Estimates from yearly series."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.ar_model import AutoReg


@dataclass(frozen=True)
class ARFit:
    """An AR(1) in log(1 + rate)."""

    ar: float
    sd: float
    residuals: pd.Series  # by year

    @property
    def years(self) -> str:
        return f"{self.residuals.index[0] - 1}-{self.residuals.index[-1]}"

    def correlation(self, other: "ARFit") -> float:
        """Between the two fits' innovations, over the years that both have."""
        return float(self.residuals.corr(other.residuals))


@dataclass(frozen=True)
class BookingFit:
    """A line in last year's wage growth."""

    intercept: float
    slope: float
    sd: float
    level_error: float  # standard error of the line at the wage growth asked for


def fit_ar(rates: Mapping[int, float]) -> ARFit:
    series = np.log1p(pd.Series(rates).sort_index())
    fit = AutoReg(series.to_numpy(), lags=1, trend="c").fit()
    return ARFit(float(fit.params[1]), float(np.sqrt(fit.ssr / fit.df_resid)), pd.Series(fit.resid, series.index[1:]))


def fit_booking(booking: Mapping[int, float], wage_growth: Mapping[int, float], at_growth: float) -> BookingFit:
    fit = OLS(list(booking.values()), [[1.0, wage_growth[year - 1]] for year in booking]).fit()
    level_error = fit.get_prediction([[1.0, at_growth]]).se_mean[0]
    return BookingFit(float(fit.params[0]), float(fit.params[1]), float(np.sqrt(fit.scale)), float(level_error))
