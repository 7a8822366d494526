import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import norm

from stochpension.risk import intervals
from stochpension.risk.intervals import quantity
from stochpension.risk.selection import row_quantiles
from stochpension.risk.sobol import sobol_indices
from stochpension.risk.statistics import quantity_rows, tail_risk
from stochpension.study.schema import Simulation


def test_the_fast_summaries_agree_with_arviz():
    draws = np.random.default_rng(1).lognormal(size=(3, 5000))
    for fast, row in zip(quantity_rows(draws, Simulation(interval=0.8)), draws, strict=True):
        slow = quantity(row, Simulation(interval=0.8))
        assert fast.mcse == pytest.approx(slow.mcse, rel=0.06)
        assert fast.model_dump(exclude={"mcse"}) == pytest.approx(slow.model_dump(exclude={"mcse"}))


@given(st.lists(st.sampled_from([0.0, 1.0, -3.5]) | st.floats(-1e12, 1e12), min_size=1, max_size=300), st.floats(0, 1))
def test_quantiles_without_sorting_equal_numpys(values, share):
    shares = [0.0, share, 0.5, 1.0]
    found = row_quantiles(np.array([values]), shares)[3:, 0]
    assert_allclose(found, np.quantile(values, shares), rtol=1e-9, atol=1e-12 * max(map(abs, values)) + 1e-280)


def test_tail_risk_of_a_normal_and_its_real_error():
    found = [each.as_json() for each in tail_risk(np.random.default_rng(2).standard_normal((400, 2000)), Simulation())]
    exact = {"value_at_risk": norm.ppf(0.95), "expected_shortfall": norm.pdf(norm.ppf(0.95)) / 0.05}
    for name, value in exact.items():
        values, errors = np.array([[each[name]["value"], each[name]["mcse"]] for each in found]).T
        assert values.mean() == pytest.approx(value, abs=0.012)
        assert errors.mean() == pytest.approx(values.std(), rel=0.12)


def test_a_quantity_of_known_draws():
    found = quantity(np.random.default_rng(0).exponential(size=40_000), Simulation(interval=0.8))
    expected = {"mean": 1, "mcse": 1 / 200, "median": np.log(2), "lower": -np.log(0.9), "upper": -np.log(0.1)}
    assert dict(found) == pytest.approx(expected, rel=0.04)


def test_sobol_indices_of_a_known_function():
    first, second = np.random.default_rng(0).standard_normal((2, 3, 50_000))

    def function(inputs):
        return 5 + inputs[0] + 2 * inputs[1] + inputs[0] * inputs[2]

    found = sobol_indices(function(first), function(second), function([second[0], *first[1:]]))
    for share, exact in ((found.first_order, 1 / 6), (found.total, 2 / 6)):
        assert share.value == pytest.approx(exact, abs=3 * share.mcse) and share.mcse < 0.005


def test_a_quantity_has_arvizs_own_band_and_error():
    draws = np.random.default_rng(1).lognormal(size=500)
    found, data = intervals.quantity(draws, Simulation(scenarios=500)), intervals._one_chain(draws)
    if intervals.arviz.__version__.startswith("0."):
        band = intervals.arviz.summary(data, kind="stats", stat_focus="median", hdi_prob=0.9, round_to="none")
    else:
        band = intervals.arviz.eti(data, prob=0.9)["x"]
    assert [found.lower, found.upper] == pytest.approx(band.to_numpy().ravel()[-2:])
    assert found.mcse == pytest.approx(float(intervals.arviz.mcse(data, method="mean")["x"]))
