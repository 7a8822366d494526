"""Rolling-origin forecasts of mortality, scored against what followed."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from pydantic import Field
from scipy.special import exprel

from stochpension.errors import InputError
from stochpension.mortality.building import build
from stochpension.mortality.paths import MortalityPaths
from stochpension.numerics.arrays import Floats, Ints
from stochpension.numerics.records import Record
from stochpension.numerics.scores import MOST_YEARS_AHEAD, Score, Scores, origins
from stochpension.readers.mortality import MortalityData
from stochpension.study.mortality import Mortality

AGE = 60
ANNUITY_INTEREST = 0.03
MEASURES = ("life_expectancy", "annuity", "log_death_rate")


class Backtest(Record):
    origins: int | None = None  # absent from bundled results
    failed_origins: list[int] = Field(default_factory=list)
    fallback_origins: list[int] = Field(default_factory=list)  # fitted, but by a simpler route
    life_expectancy: Score
    life_expectancy_by_decade: dict[str, Score] = Field(default_factory=dict)  # of the origin
    annuity: Score
    log_death_rate: Score


def plain_lee_carter(settings: Mortality) -> Mortality:
    """The textbook model: a known drift, from the fitted rates."""
    return Mortality(model="lc", jump_off="fitted", drift_uncertainty=False, wander_sd=0, clip=settings.clip)


def backtest(
    settings: Mortality,
    populations: Mapping[str, MortalityData],
    scenarios: int,
    seed: int,
    fewest_years: int | None = None,
) -> Backtest:
    """`settings` are complete. Life expectancy and the annuity are on each year's own rates, over the ages given."""
    first = next(iter(populations.values()))
    years = first.years[np.isfinite(first.rates).any(axis=0)] if len(first.years) else first.years
    if len(years) < 4 or not len(starts := origins(years, fewest_years)):
        raise InputError(f"{first.source}: {len(years)} years are too few to fit on some and forecast the rest.")
    if first.ages[-1] < AGE + 10:
        raise InputError(f"{first.source}: a backtest needs ages to {AGE + 10} at least.")
    scores, failed, generator = {name: Scores() for name in MEASURES}, {}, np.random.default_rng(seed)
    fell_back: list[int] = []
    decades: dict[str, Scores] = defaultdict(Scores)
    for origin in starts.tolist():
        ahead = years[(years > origin) & (years <= origin + MOST_YEARS_AHEAD)]
        try:
            projection = build(settings, {sex: data.until(origin) for sex, data in populations.items()}).projection
        except InputError as error:
            failed[origin] = str(error)
            continue
        fell_back += [origin] * bool(projection.fallbacks)
        if len(ahead):
            paths = projection.sample(int(ahead[-1]), scenarios, generator)
            for sex, data in populations.items():
                _score(scores, paths, sex, data.from_age(AGE), ahead, origin, generator)
                decades[f"{origin // 10}0s"].rows.append(scores["life_expectancy"].rows[-1])
    if len(failed) == len(starts):
        raise InputError(f"no origin could be fitted. At {starts[0]}: {failed[starts[0]]}")
    summaries = {name: each.summary() for name, each in scores.items()}
    by_decade = {name: each.summary() for name, each in decades.items()}
    return Backtest(
        origins=len(starts),
        failed_origins=sorted(failed),
        fallback_origins=fell_back,
        life_expectancy_by_decade=by_decade,
        **summaries,
    )


def _score(
    scores: dict[str, Scores],
    paths: MortalityPaths,
    sex: str,
    data: MortalityData,
    years: Ints,
    origin: int,
    generator: np.random.Generator,
) -> None:
    columns = years - data.years[0]
    forecast, observed = paths.force(sex, data.ages, years[:, None]), data.rates[:, columns].T[:, :, None]
    if data.exposure is not None:  # the outcome has the luck of its own deaths
        expected = forecast * np.nan_to_num(data.exposure[:, columns]).T[:, :, None]
        forecast *= np.maximum(1 + generator.standard_normal(forecast.shape) / np.sqrt(expected + 1), 0.01)
    for name, interest in (("life_expectancy", 0.0), ("annuity", ANNUITY_INTEREST)):
        scores[name].add(years - origin + 0.0, _annuity(forecast, interest), _annuity(observed, interest)[:, 0])
    for row in range(0, min(len(data.ages), 31), 10):
        with np.errstate(divide="ignore"):
            scores["log_death_rate"].add(years - origin + 0.0, np.log(forecast[:, row]), np.log(observed[:, row, 0]))


def _annuity(force: Floats, interest: float) -> Floats:
    """1 a year, paid continuously while alive, to the end of the last age. `force` is (years, ages, scenarios)."""
    value = np.zeros_like(force[:, 0])
    for row in range(force.shape[1] - 1, -1, -1):
        decay = force[:, row] + np.log1p(interest)
        value = (exprel(-decay) if force.shape[2] == 1 else -np.expm1(-decay) / decay) + np.exp(-decay) * value
    return value
