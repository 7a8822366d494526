"""The evidence behind the bands: backtests and diagnostics."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from stochpension.china import figures, history
from stochpension.economy.backtest import backtest_series
from stochpension.economy.paths import DRIVERS, EconomyModel
from stochpension.engine.blocks import Runner
from stochpension.engine.model import Model
from stochpension.engine.pool.model import Fund
from stochpension.errors import InputError
from stochpension.mortality.backtest import backtest, plain_lee_carter
from stochpension.mortality.fitting import MortalityFit
from stochpension.mortality.resolve import completed
from stochpension.readers.economy import read_series
from stochpension.readers.mortality import MortalityData
from stochpension.risk.attribution import attribution, check_sample, tornado
from stochpension.study.mortality import Mortality


def model_checks(model: Model, fund: Fund | None, runner: Runner) -> dict[str, Any]:
    mortality, sample = model.generator.mortality, check_sample(model)
    own = None
    if not mortality.projection.is_static:
        # On all the years that there are, and without the bootstrap, which would be repeated at every origin.
        settings = mortality.settings.but(years=mortality.data.years, bootstrap=None, refits=None)
        try:
            own = compared_backtest(
                settings, completed(settings, mortality.data)[2], model.study.checks.scenarios, sample.seed
            )
        except InputError as error:
            own = {"error": str(error)}
    return {
        "backtest": own,
        "other_backtests": json.loads((figures.FOLDER / "backtests.json").read_text(encoding="utf-8")),
        "economy_backtests": economy_backtests(model.generator.economy, model.study.checks.scenarios, sample.seed),
        "economy_fits": economy_fits(model.generator.economy),
        "mortality_fits": [
            {"model": name, "sex": sex, "parameters": fit.parameters, "converged": fit.converged} | fit.statistics()
            for name, fits in mortality.built.fits.items()
            for sex, fit in fits.by_sex.items()
        ],
        "attribution": attribution(model, fund, runner),
        "tornado": tornado(model, fund, runner),
    }


def compared_backtest(
    settings: Mortality,
    populations: Mapping[str, MortalityData],
    scenarios: int,
    seed: int,
    fewest_years: int | None = None,
) -> dict[str, Any]:
    """The model's backtest, with plain Lee-Carter's beside it."""
    own, plain = (
        backtest(each, populations, scenarios, seed, fewest_years) for each in (settings, plain_lee_carter(settings))
    )
    return {
        "model": settings.model or "mix",
        "coverage_90": own["life_expectancy"]["coverage_90"],
        **own,
        "plain_lee_carter": plain,
    }


def economy_backtests(model: EconomyModel, scenarios: int, seed: int) -> dict[str, Any]:
    """On all the years that there are, since twenty go to the first fit."""
    series = {"inflation": history.inflation(), "wage_growth": history.wage_growth()}
    series |= read_series(model.economy.file) if model.economy.file else {}
    processes = {"inflation": model.economy.inflation, "wage_growth": model.economy.wages}
    return {
        name: backtest_series(series[name], process.mean_sd or 0.0, scenarios, seed)
        for name, process in processes.items()
    }


def economy_fits(model: EconomyModel) -> dict[str, Any]:
    return {
        name: {"years": fit.years, "ar": list(fit.ar), "sd": fit.sd, "historical_mean": float(np.expm1(fit.mean))}
        | fit.diagnostics()
        for name, fit in zip(model.processes, (model.fits[driver] for driver in DRIVERS), strict=True)
    }


def fit_dataset(fit: MortalityFit, common: MortalityFit | None = None) -> xr.Dataset:
    """A fit's parameters and residuals, for charts. Li-Lee's `common` trend comes first among the indices."""
    terms = [each.estimates for each in (common, fit) if each]
    ages, years, estimates = fit.data.ages, fit.data.years, fit.estimates
    arrays = {
        "ax": xr.DataArray(estimates.ax, {"age": ages}),
        "bx": xr.DataArray(np.hstack([term.bx for term in terms]), dims=("age", "term")),
        "kt": xr.DataArray(np.vstack([term.kt for term in terms]), dims=("term", "year")),
        "residual": xr.DataArray(np.where(fit.cells.weight > 0, fit.residuals(), np.nan), {"age": ages, "year": years}),
    }
    if estimates.gc is not None:
        arrays["gc"] = xr.DataArray(estimates.gc, {"cohort": years[0] - ages[-1] + np.arange(len(estimates.gc))})
    return xr.Dataset(arrays)
