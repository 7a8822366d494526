"""Compiled and rearranged arithmetic against the plain way."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter, lfiltic

import stochpension
from stochpension.account.calculator.ledgers import yearly_flows, yearly_ledgers
from stochpension.account.draws import Account
from stochpension.mortality.paths import MortalityPaths, Schedule
from stochpension.numerics.caching import PATHS
from stochpension.numerics.exponential import exp_in_place
from stochpension.numerics.recursion import autoregress, level
from stochpension.risk.selection import row_quantiles
from stochpension.runs.preparing import prepare
from stochpension.scenarios.seeds import Block
from tests.helpers import study_of


@pytest.mark.parametrize("lags", [1, 2, 3])
def test_the_autoregression_is_scipys_filter(lags):
    rng = np.random.default_rng(lags)
    ar, recent, innovations = 0.3 * rng.normal(size=(lags, 5)), rng.normal(size=(lags, 1)), rng.normal(size=(40, 5))
    for scenario, path in enumerate(autoregress(ar, recent, innovations).T):
        poles = [1, *-ar[:, scenario]]
        assert_allclose(path, lfilter([1], poles, innovations[:, scenario], zi=lfiltic([1], poles, recent[:, 0]))[0])


def test_a_level_is_the_running_product():
    growth = np.random.default_rng(0).normal(0.03, 0.05, (30, 4))
    assert_allclose(level(growth), np.cumprod(1 + growth, axis=0) / (1 + growth[0]))


@pytest.mark.parametrize("parameter_sets", [1, 6])
def test_a_grid_of_death_rates_is_the_formula_cell_by_cell(parameter_sets):
    rng = np.random.default_rng(1)
    base, loadings = rng.normal(-4, 1, (10, parameter_sets)), rng.normal(size=(10, 2, parameter_sets))
    indices, factor = rng.normal(size=(7, 2, 6)), rng.uniform(0.5, 1, (7, 10))
    paths = MortalityPaths({"both": Schedule(0, base, loadings, np.zeros_like(base))}, 2000, indices, {})
    grid = paths.force("both", np.arange(10), np.arange(2000, 2007)[:, None], factor)
    for year, age in np.ndindex(7, 10):
        expected = factor[year, age] * np.exp(base[age] + (loadings[age] * indices[year]).sum(axis=0))
        assert_allclose(grid[year, age], expected)


def test_the_exponential_is_numpys():
    values = np.concatenate([np.random.default_rng(0).uniform(-700, 700, 10_000), np.linspace(-3, 0, 1001)])
    assert_allclose(exp_in_place(values.copy()), np.exp(values), rtol=5e-16)
    assert exp_in_place(np.array([0.0, -np.inf, -1e9])).tolist() == [1, 0, 0]
    assert np.isnan(exp_in_place(np.array([np.nan]))).all()


def test_recalled_paths_are_those_that_would_be_drawn(monkeypatch):
    text = "[[members]]\n[pool]\nhorizon = 10\nprovinces = false\n[compare]\n"
    text += "reforms = ['booking_at_return', 'indexed_pension']\nstresses = ['lower_mortality', 'stagnant_wages']"
    stochpension.run(study_of(text, 7, seed=2))  # to fill the memories with near misses
    recalled = stochpension.run(study_of(text, 6, seed=2)).summary
    monkeypatch.setattr(type(PATHS), "recall", lambda _self, _key, compute, _size: compute())
    assert stochpension.run(study_of(text, 6, seed=2)).summary == recalled


@pytest.mark.parametrize("stops", ["never", "booked", "funded"])
def test_the_flows_alone_are_those_of_the_whole_ledgers(stops):
    accounts = prepare(study_of(f"[account]\nstops_when_empty = '{stops}'\nbears_increases = true"))
    account = Account(accounts.settings, accounts.plans[3], accounts.generator.draw(Block(1, 0, 9)))
    given = (account.plan.terms, account.rates, account.survival)
    whole, flows = (
        yearly_ledgers(*given, account.outcome, account.pension_level, None, only) for only in (False, True)
    )
    for name in ("paid_in", "paid_out", "bequests"):
        assert_allclose(getattr(flows, name), getattr(whole, name), rtol=1e-10, atol=1e-9)
    if stops == "never":
        pensions = (
            account.outcome.pension * account.pension_level / account.pension_level[given[0].first_payment // 12 - 2026]
        )
        assert_allclose(yearly_flows(*given, pensions), [whole.paid_in, whole.paid_out - whole.bequests], atol=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_quantiles_are_numpys_with_ties_skew_and_draws_left_out(seed):
    rng = np.random.default_rng(seed)
    count, shares = rng.integers(1, 3000), [0.0, 0.05, rng.random(), 0.5, 1.0]
    draws = np.array([rng.lognormal(0, 6, count), rng.integers(0, 3, count), np.sort(rng.normal(size=count))])
    left_out = rng.random(draws.shape) < rng.choice([0, 0.5])
    left_out[:, 0] = False
    for found, row, skipped in zip(row_quantiles(draws, shares, left_out).T, draws, left_out, strict=True):
        kept = row[~skipped]
        assert found[:2] == pytest.approx([len(kept), kept.mean()])
        assert found[3:] == pytest.approx(np.quantile(kept, shares), rel=1e-9)
