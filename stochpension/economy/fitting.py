"""Estimates from yearly series. Processes are in log(1 + rate)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats

MOST_LAGS = 3
YEARS_FOR_EACH_LAG = 4
YEARS_FOR_A_MOVING_MEAN = 12
YEARS_FOR_A_LINE = 5


@dataclass(frozen=True)
class ARFit:
    ar: tuple[float, ...]
    sd: float
    mean: float  # of the logs observed
    residuals: pd.Series  # by year

    @property
    def years(self) -> str:
        return f"{self.residuals.index[0] - len(self.ar)}-{self.residuals.index[-1]}"

    def correlation(self, other: "ARFit") -> float:
        """Between the two fits' innovations, over the years that both have."""
        return float(self.residuals.corr(other.residuals, min_periods=4))

    def diagnostics(self) -> dict[str, float]:
        """The p-values are of the residuals having no autocorrelation (Ljung-Box) and being normal (Jarque-Bera)."""
        from statsmodels.stats.diagnostic import acorr_ljungbox
        from statsmodels.stats.stattools import jarque_bera

        lags = len(self.ar) + max(min(len(self.residuals) // 5, 5), 1)
        _, normal, skewness, kurtosis = jarque_bera(self.residuals.to_numpy())
        uncorrelated = acorr_ljungbox(self.residuals.to_numpy(), [lags], model_df=len(self.ar)).lb_pvalue.item()
        return {
            "ljung_box_p": uncorrelated,
            "jarque_bera_p": float(normal),
            "skewness": float(skewness),
            "kurtosis": float(kurtosis),
        }


@dataclass(frozen=True)
class MovingMeanFit(ARFit):
    """`ar` and `sd` are of the departures from a mean that moves smoothly."""

    levels: pd.Series  # that mean, by year
    slopes: pd.Series  # its change into the next year


@dataclass(frozen=True)
class VARFit:
    transition: Floats  # (variables, variables): this year's row on last year's column
    errors: Floats  # their standard errors
    equations: tuple[ARFit, ...]  # each with its own lag's coefficient


@dataclass(frozen=True)
class BookingFit:
    """A line in last year's wage growth."""

    intercept: float
    slope: float
    sd: float
    level_error: float  # standard error of the line at the wage growth asked for
    revisions: float  # the standard deviation of its value there, over the fits to each earlier year


def fit_ar(rates: Mapping[int, float], order: int | str = 1) -> ARFit:
    """`order` is a number of lags, or `aic` or `bic` to choose it."""
    from statsmodels.tsa.ar_model import AutoReg, ar_select_order

    series = np.log1p(pd.Series(rates).sort_index())
    most = min(MOST_LAGS, len(series) // YEARS_FOR_EACH_LAG - 1)
    if most < (order if isinstance(order, int) else 1) or not series.std() > 1e-9:
        raise InputError(
            f"{len(series)} years of it are too few or too alike to fit. Give more years, or a lower order."
        )
    if isinstance(order, str):
        order = len(ar_select_order(series.to_numpy(), most, ic=order, trend="c").ar_lags or [1])
    fit = AutoReg(series.to_numpy(), lags=order, trend="c").fit()
    sd = float(np.sqrt(fit.resid @ fit.resid / (fit.nobs - len(fit.params))))
    return ARFit(tuple(fit.params[1:].tolist()), sd, float(series.mean()), pd.Series(fit.resid, series.index[order:]))


def fit_moving_mean(rates: Mapping[int, float]) -> MovingMeanFit:
    """A smooth trend plus an AR(1), by maximum likelihood."""
    from statsmodels.tsa.statespace.structural import UnobservedComponents

    series = np.log1p(pd.Series(rates).sort_index())
    if not (scale := float(series.diff().std())) > 1e-9:
        raise InputError(f"{len(series)} years of it are too alike to fit. Give more years.")
    model = UnobservedComponents(
        series.to_numpy() / scale, level=True, trend=True, stochastic_trend=True, autoregressive=1
    )
    # Nelder-Mead, since the trend's variance is often zero, where gradients fail.
    fit = model.fit([0.01, 0.5, 0.2], method="nm", maxiter=2000, xtol=1e-6, disp=False, cov_type="none")
    (_, variance, ar), (levels, slopes, departures) = fit.params, scale * fit.smoothed_state
    return MovingMeanFit(
        (float(ar),),
        scale * float(np.sqrt(variance)),
        float(series.mean()),
        pd.Series(departures[1:] - ar * departures[:-1], series.index[1:]),
        pd.Series(levels, series.index),
        pd.Series(slopes, series.index),
    )


def fit_var(series: Sequence[Mapping[int, float]]) -> VARFit:
    """A VAR(1), over the years that all have."""
    from statsmodels.tsa.vector_ar.var_model import VAR

    logs = np.log1p(pd.DataFrame([dict(each) for each in series]).T.dropna().sort_index())
    if len(logs) < YEARS_FOR_EACH_LAG * len(series):
        raise InputError(f"a VAR needs {YEARS_FOR_EACH_LAG * len(series)} years of all three series, not {len(logs)}.")
    fit = VAR(logs.to_numpy()).fit(1)
    if not fit.is_stable():
        raise InputError('the fitted VAR does not settle down. Set model = "ar".')
    equations = tuple(
        ARFit(
            (fit.coefs.item(0, row, row),),
            fit.sigma_u.item(row, row) ** 0.5,
            logs[row].mean(),
            pd.Series(fit.resid[:, row], logs.index[1:]),
        )
        for row in range(len(series))
    )
    return VARFit(fit.coefs[0], fit.stderr[1:].T, equations)


def fit_booking(booking: Mapping[int, float], wage_growth: Mapping[int, float], at_growth: float) -> BookingFit:
    from statsmodels.regression.linear_model import OLS

    years = [year for year in sorted(booking) if year - 1 in wage_growth]
    if len(years) < YEARS_FOR_A_LINE:
        raise InputError(
            f"the booking rule needs {YEARS_FOR_A_LINE} years with the previous year's wage growth, not {len(years)}."
        )
    rates, growth = [booking[year] for year in years], [[1.0, wage_growth[year - 1]] for year in years]
    fits = [OLS(rates[:count], growth[:count]).fit() for count in range(YEARS_FOR_A_LINE, len(years) + 1)]
    fit, revisions = fits[-1], np.std([each.params @ [1.0, at_growth] for each in fits])
    level_error = fit.get_prediction([[1.0, at_growth]]).se_mean[0]
    return BookingFit(*map(float, (*fit.params, np.sqrt(fit.scale), level_error, revisions)))
