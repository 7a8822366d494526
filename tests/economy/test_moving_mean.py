import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.stats import norm

import stochpension
from stochpension.economy.backtest import backtest_wages
from stochpension.economy.fitting import fit_ar, fit_moving_mean
from stochpension.economy.resolve import resolve_economy
from stochpension.study import parse_study
from stochpension.study.economy import Process
from tests.economy.test_economy import simulated
from tests.helpers import study_of


def resolved(text="", start_year=2026):
    return resolve_economy(parse_study(text).economy, start_year)[0].economy


def test_a_slowdown_is_not_counted_as_noise():
    trend = 0.02 + 0.1 * np.exp(-np.arange(200) / 80)
    logs = trend + lfilter([0.01], [1, -0.3], np.random.default_rng(1).standard_normal(200))
    rates = dict(enumerate(np.expm1(logs), 1800))
    fit = fit_moving_mean(rates)
    assert fit.ar[0] == pytest.approx(0.3, abs=0.15) and fit.sd == pytest.approx(0.01, rel=0.15)
    assert_allclose(fit.levels, trend, atol=0.006)
    assert fit_ar(rates).ar[0] > 0.8


def test_the_path_about_a_moving_mean_has_its_closed_form():
    text = (
        "[economy.wage_growth]\nmean = 0.03\nmean_sd = 0\nlevel = 0.08\nlevel_ar = 0.9\nar = 0.4\nsd = 0\nlast = 0.05"
    )
    years = np.arange(1, 31)
    expected = np.log(1.03) + 0.9**years * np.log(1.08 / 1.03) + 0.4**years * np.log(1.05 / 1.08)
    assert_allclose(np.log1p(simulated(text, 1)["wage_growth"][:30, 0]), expected)


@pytest.mark.parametrize("key", ["ar = 0.5", "sd = 0", "last = 0.03", "order = 1"])
def test_a_key_of_the_model_about_one_mean_keeps_that_model(key):
    assert resolved().wages.level is not None
    assert resolved("[economy.real_wage_growth]\n" + key).wages.level is None


def test_a_later_start_continues_the_moving_mean():
    today, later = resolved().wages, resolved(start_year=2031).wages
    assert later.level - today.mean == pytest.approx((today.level - today.mean) * today.level_ar**5, abs=1e-4)


def test_the_moving_mean_backtests_better_than_one_mean():
    moving, fixed = (backtest_wages(process, 200, 1).rate for process in (Process(), Process(order=1)))
    assert 0.8 < moving.coverage_90 < 0.97 and moving.crps < 0.6 * fixed.crps


def test_the_booking_lines_uncertainty_spans_its_fit_to_2022():
    booking = resolved().booking
    assert abs(booking.intercept + booking.slope * 0.0455 - 0.055) < 2 * booking.mean_sd


def test_what_is_implied_has_its_closed_form():
    text = "[economy]\nwage_growth.fixed = 0.04\nreturn.fixed = 0.03\n"
    text += "booking = { intercept = 0.025, slope = 0, sd = 0.01, mean_sd = 0 }\n[[members]]\nborn = '1990-01'"
    implied = stochpension.run(study_of(text, 400)).summary["implied"]
    assert implied["years_on_floor"] == pytest.approx(norm.cdf(-1), abs=0.01)
    assert implied["mean_booking"] == pytest.approx(0.015 + 0.01 * (norm.cdf(1) + norm.pdf(1)), abs=2e-4)
    assert [implied["long_run_booking"], implied["long_run_wages_less_return"]] == pytest.approx([0.025, 0.01])
