import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.mlemodel import MLEModel

from stochpension import InputError, InputWarning
from stochpension.mortality.backtest import backtest
from stochpension.mortality.building import build
from stochpension.mortality.lifetable import life_expectancies
from stochpension.mortality.recent import TrendFilter
from stochpension.mortality.resolve import completed, resolve_mortality
from stochpension.readers.mortality import MortalityData, read_mortality
from stochpension.study import parse_study
from stochpension.study.mortality import Mortality
from tests.helpers import shared

AGES, YEARS = np.arange(40, 100), np.arange(1970, 2020)
FILTERED = Mortality(
    model="lc-filtered",
    jump_off="filtered",
    wander_ar=0.9,
    wander_sd=0.01,
    lasting_sd=0,
    passing_sd=0.02,
    shared_trend=0,
    trend_ar=0.95,
)


def yearly_changes(log_change, settings=FILTERED):
    """Of the central log rate at 70, from the last year on, for rates without noise."""
    rates = 3e-5 * 1.1 ** AGES[:, None] * np.exp(log_change)
    paths = build(settings, {"both": MortalityData("made up", AGES, YEARS, rates)}).projection.central(2219)
    return np.diff(np.log(paths.force("both", np.full(201, 70), np.arange(2019, 2220))[:, 0]))


def test_the_filter_agrees_with_statsmodels_also_over_missing_years():
    series = np.cumsum(np.random.default_rng(0).normal(-0.02, 0.02, 40))
    series[[7, 20, 21]] = np.nan
    model = MLEModel(series, k_states=3, k_posdef=2)
    model["design"], model["obs_cov"] = [[1, 0, 0]], [[0.02**2 + 1e-4]]
    model["transition"], model["selection"] = [[1, 1, 0.9], [0, 1, 0], [0, 0, 0.9]], [[1, 1], [0, 0], [1, 0]]
    model["state_cov"] = np.diag([0.01**2 * 0.19, 0.005**2])
    model.initialize_known(np.zeros(3), np.diag([10, 0.01, 0.01**2]))
    model.ssm.tolerance = 0
    reference = model.ssm.filter()
    level, drift, wandering = reference.filtered_state[:, -1]
    own = TrendFilter(0.9, 0.01, 0.005, 0.02)(
        np.nan_to_num(series)[None], np.where(np.isnan(series), np.inf, 1e-4)[None]
    )
    assert_allclose([own.level[0], own.change[0]], [level, drift + wandering], rtol=1e-6)
    assert_allclose(own.deviance, -2 * reference.llf - 37 * np.log(2 * np.pi), rtol=1e-6)


def test_a_steady_trend_goes_on_unchanged():
    assert_allclose(yearly_changes(-0.015 * (YEARS - 1970)), -0.015, atol=1e-4)


def test_a_faster_recent_trend_starts_the_projection_and_fades_to_the_long_run():
    changes = yearly_changes(-0.01 * (YEARS - 1970) - 0.02 * np.maximum(YEARS - 2000, 0))
    long_run = -0.01 - 0.02 * 19 / 49
    assert -0.03 < changes[0] < -0.025 and changes[-1] == pytest.approx(long_run, abs=1e-4)
    assert_allclose((changes[1:20] - changes[-1]) / (changes[:19] - changes[-1]), 0.95, atol=1e-3)


def test_ages_start_from_their_shared_improvement():
    by_age = np.where(AGES < 55, -0.03, -0.01)
    changes = yearly_changes(by_age[:, None] * (YEARS - 1970), FILTERED.but(shared_trend=1.0))
    assert changes[0] == pytest.approx(0.95 * by_age.mean() + 0.05 * by_age[30], abs=0.0015)  # smoothing blurs the step
    assert changes[-1] == pytest.approx(by_age[30], abs=5e-4)


@pytest.mark.parametrize(("sex", "low", "high"), [("male", 78.1, 84.7), ("female", 82.3, 88.1)])
def test_chinas_median_for_2050_is_inside_the_uns_80_per_cent_band(sex, low, high):
    central = resolve_mortality(Mortality())[0].projection.central(2050)
    assert low < life_expectancies(central.force(sex, np.arange(111), np.full(111, 2050))).item(0) < high


def test_a_small_population_is_fitted_at_every_origin_and_the_fallback_is_reported():
    iceland = shared("data/hmd/iceland.csv")
    result = backtest(*completed(Mortality(years="1950-1980"), read_mortality([iceland]))[::2], 20, 1)
    assert (result.failed_origins, result.fallback_origins) == ([], [1972])
    with pytest.warns(InputWarning, match="closing curve replaces"):
        resolve_mortality(Mortality(file=iceland, years="1950-1972"))


def test_li_lee_falls_back_where_a_sexs_own_term_does_not_converge():
    with pytest.warns(InputWarning, match="female term did not converge"):
        resolve_mortality(Mortality(model="li-lee", file=shared("data/hmd/finland.csv"), years="1950-2013"))


def test_other_models_have_no_use_for_the_filters_keys():
    with pytest.raises(InputError, match="lc-filtered"):
        parse_study('[mortality]\nmodel = "li-lee"\nshared_trend = 0.5')
    assert parse_study("").but(mortality=FILTERED).changed({"mortality": {"model": "cbd"}}).mortality.trend_ar is None
    assert resolve_mortality(Mortality(wander_sd=0))[0].settings.model == "li-lee"
