"""Rolling-origin forecasts of wages and prices, scored against what followed."""

from collections.abc import Callable, Mapping

import numpy as np

from stochpension.china import history
from stochpension.economy.defaults import process_defaults
from stochpension.economy.estimates import estimate, fit_process
from stochpension.economy.fitting import YEARS_FOR_A_MOVING_MEAN, fit_ar
from stochpension.economy.paths import centred
from stochpension.numerics.arrays import Ints
from stochpension.numerics.records import Record
from stochpension.numerics.recursion import autoregress
from stochpension.numerics.scores import MOST_YEARS_AHEAD, Score, Scores, origins
from stochpension.study.economy import Economy, Process
from stochpension.study.provenance import values_of


class SeriesBacktest(Record):
    origins: int
    rate: Score  # each year's own
    mean_rate: Score  # from the origin to that year, which is what compounds


def backtest_series(rates: Mapping[int, float], mean_sd: float, scenarios: int, seed: int) -> SeriesBacktest:
    """An AR(1) that centres on the fitted years' mean: today's assumed means were not known at the time."""

    def about_past_mean(known: history.Series) -> Process:
        fit = fit_ar(known)
        return Process.model_construct(mean=np.expm1(fit.mean), mean_sd=mean_sd, ar=fit.ar, sd=fit.sd)

    years = np.array(sorted(rates))
    return _scored(rates, origins(years)[origins(years) - years[0] >= 7], about_past_mean, scenarios, seed)


def backtest_wages(given: Process, scenarios: int, seed: int) -> SeriesBacktest:
    """China's real wage growth as a run would have modelled it in each year, but with today's long-run rate."""

    def resolved(known: history.Series) -> Process:
        defaults = process_defaults("real_wage_growth", given, fit_process(known, given, True), max(known) + 1)
        return given.filled(values_of(defaults))

    rates = estimate(Economy()).series["real_wage_growth"]
    return _scored(rates, origins(np.array(sorted(rates)), YEARS_FOR_A_MOVING_MEAN), resolved, scenarios, seed)


def _scored(
    rates: Mapping[int, float], starts: Ints, fitted: Callable[[history.Series], Process], scenarios: int, seed: int
) -> SeriesBacktest:
    scores, generator = {"rate": Scores(), "mean_rate": Scores()}, np.random.default_rng(seed)
    for origin in starts.tolist():
        process = fitted({year: rate for year, rate in rates.items() if year <= origin})
        outcomes = np.log1p([rates[year] for year in sorted(rates) if origin < year <= origin + MOST_YEARS_AHEAD])
        ahead = np.arange(1.0, len(outcomes) + 1)
        centre, recent = centred(
            process.model_copy(update={"last": rates[origin]}), generator.standard_normal(scenarios), len(outcomes)
        )
        innovations = (process.sd or 0.0) * generator.standard_normal((len(outcomes), scenarios))
        paths = centre + autoregress(np.array(process.lags)[:, None], recent, innovations)
        scores["rate"].add(ahead, paths, outcomes)
        scores["mean_rate"].add(ahead, np.cumsum(paths, axis=0) / ahead[:, None], np.cumsum(outcomes) / ahead)
    return SeriesBacktest(origins=len(starts), rate=scores["rate"].summary(), mean_rate=scores["mean_rate"].summary())
