"""The evidence behind the bands: backtests and diagnostics."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from stochpension.account.model import Accounts
from stochpension.checks.attribution import attribution, check_sample, tornado
from stochpension.china import figures, history
from stochpension.economy.backtest import backtest_series
from stochpension.economy.paths import DRIVERS, EconomyModel
from stochpension.engine.blocks import Runner
from stochpension.errors import InputError
from stochpension.mortality.backtest import backtest, plain_lee_carter
from stochpension.mortality.resolve import completed
from stochpension.pool.fund import Fund
from stochpension.readers.economy import read_series
from stochpension.readers.mortality import MortalityData
from stochpension.study.mortality import Mortality


def model_checks(accounts: Accounts, fund: Fund | None, runner: Runner) -> dict[str, Any]:
    mortality, sample = accounts.world.mortality, check_sample(accounts)
    own = None
    if not mortality.projection.is_static:
        # On all the years that there are, and without the bootstrap, which would be repeated at every origin.
        settings = mortality.settings.but(years=mortality.data.years, bootstrap=None, refits=None)
        try:
            own = compared_backtest(
                settings, completed(settings, mortality.data)[2], accounts.study.checks.scenarios, sample.seed
            )
        except InputError as error:
            own = {"error": str(error)}
    return {
        "backtest": own,
        "other_backtests": json.loads((figures.FOLDER / "backtests.json").read_text(encoding="utf-8")),
        "economy_backtests": economy_backtests(accounts.world.economy, accounts.study.checks.scenarios, sample.seed),
        "economy_fits": economy_fits(accounts.world.economy),
        "mortality_fits": [
            {"model": name, "sex": sex, "parameters": fit.parameters, "converged": fit.converged} | fit.statistics()
            for name, fits in mortality.built.fits.items()
            for sex, fit in fits.by_sex.items()
        ],
        "attribution": attribution(accounts, fund, runner),
        "tornado": tornado(accounts, fund, runner),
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


def economy_backtests(fitted: EconomyModel, scenarios: int, seed: int) -> dict[str, Any]:
    """On all the years that there are, since twenty go to the first fit."""
    series = {"inflation": history.inflation(), "wage_growth": history.wage_growth()}
    series |= read_series(fitted.economy.file) if fitted.economy.file else {}
    processes = {"inflation": fitted.economy.inflation, "wage_growth": fitted.economy.wages}
    return {
        name: backtest_series(series[name], process.mean_sd or 0.0, scenarios, seed)
        for name, process in processes.items()
    }


def economy_fits(fitted: EconomyModel) -> dict[str, Any]:
    return {
        name: {"years": fit.years, "ar": list(fit.ar), "sd": fit.sd, "historical_mean": float(np.expm1(fit.mean))}
        | fit.diagnostics()
        for name, fit in zip(fitted.processes, (fitted.fits[driver] for driver in DRIVERS), strict=True)
    }
