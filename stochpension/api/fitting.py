"""Fit a mortality model, and forecast from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from stochpension.api.arguments import MODELS, Rate, Span, span, whole, word
from stochpension.api.result import Result
from stochpension.api.sources import Data, mortality_file
from stochpension.errors import InputError, located, suggest, warn
from stochpension.mortality.fitting import MortalityFit, fit_model
from stochpension.mortality.forecast import forecast_rates
from stochpension.mortality.indices import random_walk
from stochpension.numerics.arrays import Floats
from stochpension.readers.words import SEXES, word_of
from stochpension.report.commands.fits import fits_table
from stochpension.report.document import Block, Chart
from stochpension.report.voice import Voice
from stochpension.text.parsing import parse_fraction, plain

LONGEST_FORECAST = 150
INTERVAL = 0.9


@dataclass(frozen=True, eq=False, repr=False)
class FittedMortality(Result):
    """log m(x, t) = ax + sum of bx * kt + gc, under StMoMo's constraints."""

    model: str
    log_likelihood: float | None  # full Poisson; this and the next three are None for rates without exposures
    deviance: float | None
    aic: float | None
    bic: float | None
    parameters: int  # their effective number
    converged: bool
    _fit: MortalityFit
    _sex: str

    @property
    def ax(self) -> pd.Series:
        """By age. It is zero in a model without one."""
        return pd.Series(self._fit.estimates.ax, self._ages, name="ax", copy=True)

    @property
    def bx(self) -> pd.DataFrame:
        """By age, with a column for each term from 1."""
        return pd.DataFrame(self._fit.estimates.bx, self._ages, self._terms, copy=True)

    @property
    def kt(self) -> pd.DataFrame:
        """By year, with a column for each term from 1."""
        return pd.DataFrame(self._fit.estimates.kt.T, self._years, self._terms, copy=True)

    @property
    def gc(self) -> "pd.Series | None":
        """By year of birth. None in a model without a cohort effect."""
        if (effects := self._fit.estimates.gc) is None:
            return None
        born = pd.Index(self._years[0] - self._ages[-1] + np.arange(len(effects)), name="cohort")
        return pd.Series(effects, born, name="gc", copy=True)

    @property
    def rates(self) -> pd.DataFrame:
        """The fitted central death rates, ages by years."""
        return self._grid(np.exp(self._fit.estimates.log_rates()))

    @property
    def residuals(self) -> pd.DataFrame:
        """Deviance residuals, ages by years; NaN where a cell has no weight."""
        return self._grid(np.where(self._fit.cells.weight > 0, self._fit.residuals(), np.nan))

    def forecast(self, horizon: int = 30, *, interval: Rate = INTERVAL, drift_uncertainty: bool = True) -> pd.DataFrame:
        """Central death rates for `horizon` more years: `mean`, `median`, `lower` and `upper` by year and age.

        It starts from the fitted rates. The period indices are correlated random walks with drift, and a cohort effect
        reverts. The band is exact, so it has no Monte Carlo error.
        """
        horizon = whole("horizon", horizon, 1, LONGEST_FORECAST)
        with located("interval"):
            level = parse_fraction(interval, largest=1.0)
        if not 0 < level < 1:
            raise InputError(f"interval must be above 0 and below 1, such as 0.9, not {interval}.")
        if not self.converged:
            raise InputError(
                f"the {self.model} fit has not converged, so it cannot be forecast. Choose another model, or ages and "
                "years with more deaths."
            )
        return forecast_rates(self._fit, horizon, level, bool(drift_uncertainty))

    @property
    def _ages(self) -> pd.Index:
        return pd.Index(self._fit.data.ages, name="age")

    @property
    def _years(self) -> pd.Index:
        return pd.Index(self._fit.data.years, name="year")

    @property
    def _terms(self) -> pd.Index:
        return pd.RangeIndex(1, len(self._fit.estimates.kt) + 1, name="term")

    def _grid(self, cells: Floats) -> pd.DataFrame:
        return pd.DataFrame(cells, self._ages, self._years)

    def _gist(self) -> str:
        parts = [self.model, f"ages {self._ages[0]}-{self._ages[-1]}", f"years {self._years[0]}-{self._years[-1]}"]
        parts += [] if self.log_likelihood is None else [f"log-likelihood {self.log_likelihood:,.2f}"]
        return ", ".join(parts if self.converged else [*parts, "not converged"])

    def _blocks(self, say: Voice) -> list[Block]:
        return [fits_table([self.summary], say)]

    def _charts(self, say: Voice) -> list[Chart]:
        from stochpension.report.commands.forecasts import forecast_chart

        charts = sorted(diagnostic_charts(self, say), key=lambda chart: chart.key != "parameters")
        if self.converged:
            charts.append(forecast_chart(self._grid(self._fit.data.rates), self.forecast(), INTERVAL, say))
        return charts


def fit_mortality(
    data: Data | None = None,
    model: str = "lc",
    *,
    sex: str | None = None,
    ages: Span | None = None,
    years: Span | None = None,
    area: str | None = None,
    clip: int = 0,
) -> FittedMortality:
    """Fit a mortality model, as `stochpension fit` does.

    `data` is a path or a DataFrame of deaths and exposures, mx or qx, by age and year; the default is the UN's rates
    for China. `ages` and `years` are "55-89", (55, 89) or range(55, 90). The `clip` oldest and youngest cohorts get no
    weight.
    """
    return fit_models(data, [model], sex=sex, ages=ages, years=years, area=area, clip=clip)[0]


def fit_models(
    data: Data | None,
    models: Sequence[str],
    *,
    sex: str | None,
    ages: Span | None,
    years: Span | None,
    area: str | None,
    clip: int,
) -> list[FittedMortality]:
    """Several, on one reading of the data."""
    names, clip = [plain(model).lower() for model in models], whole("clip", clip, 0, 20)
    for model in names:
        if model not in MODELS:
            raise InputError(f"--model: '{model}' is not a model. {suggest(model, MODELS)}")
    population = mortality_file(data).population(word(sex), word(area), span("years", years), span("ages", ages))
    if population.deaths is None and names != ["lc-svd"]:
        warn(
            f"{population.source}: without exposures, cells are weighted as in a stationary population, and there is "
            "no likelihood."
        )
    results = [_result(fit_model(population, model, clip), SEXES.get(word_of(sex or ""), "both")) for model in names]
    for result in results:
        if not result.converged:
            warn(f"the {result.model} fit has not converged, so its figures cannot be trusted.")
    return results


def diagnostic_charts(result: FittedMortality, say: Voice) -> list[Chart]:
    """Its residuals and parameters."""
    from stochpension.checks.drivers import fit_dataset  # a fit must not wait for matplotlib and xarray
    from stochpension.report.sections.checks.fits import fit_charts

    return fit_charts({result._sex: fit_dataset(result._fit)}, say)


def source_of(result: FittedMortality) -> str:
    return result._fit.data.source


def _result(fit: MortalityFit, sex: str) -> FittedMortality:
    estimates, data = fit.estimates, fit.data
    walk = random_walk(estimates.kt[0], fit.cells.years)
    arrays = {
        "ages": data.ages,
        "years": data.years,
        "ax": estimates.ax,
        "bx": estimates.bx.T.squeeze(),
        "kt": estimates.kt.squeeze(),
        "gc": estimates.gc,
    }
    headline: dict[str, Any] = {"model": fit.model, **fit.statistics(), "parameters": fit.parameters}
    summary = headline | {
        "observations": int((fit.cells.weight > 0).sum()),
        "converged": fit.converged,
        "drift": walk.central.item(0),
        "innovation_variance": walk.sd**2,
        **{name: values.tolist() for name, values in arrays.items() if values is not None},
    }
    return FittedMortality(summary, **headline, converged=fit.converged, _fit=fit, _sex=sex)
