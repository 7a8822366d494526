"""The evidence behind the bands: backtests and diagnostics."""

from collections.abc import Mapping

import numpy as np

from stochpension.account.job import Job, Part
from stochpension.account.model import Accounts
from stochpension.account.variants import Variants
from stochpension.checks.attribution import attribution, check_sample, tornado
from stochpension.checks.summary import CheckSummary, EconomyFit, FitStatistics, NoBacktest, OwnBacktest
from stochpension.china import figures, history
from stochpension.economy.backtest import SeriesBacktest, backtest_series
from stochpension.economy.paths import DRIVERS, EconomyModel
from stochpension.engine.blocks import Runner
from stochpension.errors import InputError, warnings_held
from stochpension.mortality.backtest import backtest, plain_lee_carter
from stochpension.mortality.resolve import completed
from stochpension.pool.fund import Fund
from stochpension.pool.section import optional_fund
from stochpension.readers.economy import read_series
from stochpension.readers.mortality import MortalityData
from stochpension.study.mortality import Mortality


def prepare_checks(accounts: Accounts, _: Variants) -> Job | None:
    if not accounts.study.checks.enabled:
        return None
    with warnings_held():  # the fund's own section gives them
        fund = optional_fund(accounts.world)
    return Job(lambda _, runner: Part(model_checks(accounts, fund, runner), {}))


def model_checks(accounts: Accounts, fund: Fund | None, runner: Runner) -> CheckSummary:
    mortality, sample = accounts.world.mortality, check_sample(accounts)
    own: OwnBacktest | NoBacktest | None = None
    if not mortality.projection.is_static:
        # On all the years that there are, and without the bootstrap, which would be repeated at every origin.
        settings = mortality.settings.but(years=mortality.data.years, bootstrap=None, refits=None)
        try:
            own = compared_backtest(
                settings, completed(settings, mortality.data)[2], accounts.study.checks.scenarios, sample.seed
            )
        except InputError as error:
            own = NoBacktest(error=str(error))
    economy = accounts.world.economy
    return CheckSummary(
        backtest=own,
        other_backtests={"countries": figures.read_json("countries")["scores"]} | figures.read_json("backtests"),
        economy_backtests=economy_backtests(economy, accounts.study.checks.scenarios, sample.seed),
        economy_fits=economy_fits(economy),
        mortality_fits=[
            FitStatistics(model=name, sex=sex, parameters=fit.parameters, converged=fit.converged, **fit.statistics())
            for name, fits in mortality.built.fits.items()
            for sex, fit in fits.by_sex.items()
        ],
        attribution=attribution(accounts, fund, runner),
        tornado=tornado(accounts, fund, runner),
    )


def compared_backtest(
    settings: Mortality,
    populations: Mapping[str, MortalityData],
    scenarios: int,
    seed: int,
    fewest_years: int | None = None,
) -> OwnBacktest:
    """The model's backtest, with plain Lee-Carter's beside it."""
    own, plain = (
        backtest(each, populations, scenarios, seed, fewest_years) for each in (settings, plain_lee_carter(settings))
    )
    return OwnBacktest(
        **dict(own), model=settings.model or "mix", coverage_90=own.life_expectancy.coverage_90, plain_lee_carter=plain
    )


def economy_backtests(fitted: EconomyModel, scenarios: int, seed: int) -> dict[str, SeriesBacktest]:
    """On all the years that there are, since twenty go to the first fit."""
    series = {"inflation": history.inflation(), "wage_growth": history.wage_growth()}
    series |= read_series(fitted.economy.file) if fitted.economy.file else {}
    processes = {"inflation": fitted.economy.inflation, "wage_growth": fitted.economy.wages}
    return {
        name: backtest_series(series[name], process.mean_sd or 0.0, scenarios, seed)
        for name, process in processes.items()
    }


def economy_fits(fitted: EconomyModel) -> dict[str, EconomyFit]:
    return {
        name: EconomyFit(
            years=fit.years, ar=list(fit.ar), sd=fit.sd, historical_mean=float(np.expm1(fit.mean)), **fit.diagnostics()
        )
        for name, fit in zip(fitted.economy.processes, (fitted.fits[driver] for driver in DRIVERS), strict=True)
    }
