"""Rolling-origin forecasts of wages and prices, scored against what followed."""

from collections.abc import Mapping

import numpy as np

from stochpension.economy.fitting import fit_ar
from stochpension.numerics.records import Record
from stochpension.numerics.recursion import autoregress
from stochpension.numerics.scores import MOST_YEARS_AHEAD, Score, Scores, origins


class SeriesBacktest(Record):
    origins: int
    rate: Score  # each year's own
    mean_rate: Score  # from the origin to that year, which is what compounds


def backtest_series(rates: Mapping[int, float], mean_sd: float, scenarios: int, seed: int) -> SeriesBacktest:
    """An AR(1) that centres on the fitted years' mean: today's assumed means were not known at the time."""
    years, logs = np.array(sorted(rates)), np.log1p([rates[year] for year in sorted(rates)])
    scores, generator = {"rate": Scores(), "mean_rate": Scores()}, np.random.default_rng(seed)
    starts = [origin for origin in origins(years).tolist() if origin - years[0] >= 7]
    for origin in starts:
        fit = fit_ar({year: rates[year] for year in years[years <= origin].tolist()})
        outcomes = logs[years > origin][:MOST_YEARS_AHEAD]
        centre, ahead = fit.mean + mean_sd * generator.standard_normal(scenarios), np.arange(1.0, len(outcomes) + 1)
        innovations = fit.sd * generator.standard_normal((len(outcomes), scenarios))
        paths = centre + autoregress(np.array(fit.ar)[:, None], (logs[years == origin] - centre)[None], innovations)
        scores["rate"].add(ahead, paths, outcomes)
        scores["mean_rate"].add(ahead, np.cumsum(paths, axis=0) / ahead[:, None], np.cumsum(outcomes) / ahead)
    return SeriesBacktest(origins=len(starts), rate=scores["rate"].summary(), mean_rate=scores["mean_rate"].summary())
