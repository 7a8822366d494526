from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import orth
from scipy.special import xlogy

from stochpension import InputError, InputWarning
from stochpension.china.mortality import death_rates
from stochpension.mortality.bootstrap import deaths_with_residual, refits
from stochpension.mortality.family import FAMILY, Parameters, cohort_of_cells, identified
from stochpension.mortality.fitting import fit_model
from stochpension.mortality.indices import Wander, arima, random_walk
from stochpension.mortality.lifetable import life_expectancies
from stochpension.mortality.resolve import resolve_mortality
from stochpension.mortality.sexes import Fits
from stochpension.readers.mortality import MortalityData
from stochpension.study.mortality import Mortality
from tests.helpers import answer, shared

AGES, YEARS = np.arange(60, 85), np.arange(2000, 2015)
POISSON_MODELS = [name for name in FAMILY if name != "lc-svd"]


def counted(exposure=20_000.0, seed=0):
    rates = np.exp(-10 + 0.09 * AGES[:, None] - np.linspace(0.03, 0.01, len(AGES))[:, None] * (YEARS - 2000))
    exposures = np.full(rates.shape, exposure)
    deaths = np.random.default_rng(seed).poisson(rates * exposures).astype(float)
    return MortalityData("made up", AGES, YEARS, deaths / exposures, deaths, exposures)


def projection(**settings):
    return resolve_mortality(Mortality(**settings))[0].projection


def expectancy(paths, sex, year, first_age=0):
    ages = np.arange(first_age, 111)
    return life_expectancies(paths.force(sex, ages, np.full(len(ages), year)))[0]


@pytest.mark.parametrize("model", POISSON_MODELS)
def test_constraints_leave_the_rates_unchanged(model):
    shape, rng = fit_model(counted(), model).estimates, np.random.default_rng(1)
    gc = None if shape.gc is None else rng.normal(size=shape.gc.shape)
    loose = Parameters(shape.ax, shape.bx * (1 if FAMILY[model].shapes else 3), rng.normal(size=shape.kt.shape), gc)
    tied = identified(FAMILY[model], loose, np.arange(len(YEARS)), np.arange(len(AGES) + len(YEARS) - 1))
    assert_allclose(tied.log_rates(), loose.log_rates(), atol=1e-9)


@pytest.mark.parametrize("model", ["cbd", "apc", "m7", "plat"])
def test_linear_models_agree_with_a_plain_glm_on_awkward_data(model):
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    data, rng = counted(300), np.random.default_rng(2)
    rates = np.where(rng.random(data.rates.shape) < 0.05, np.nan, data.rates)
    rates[:, 6] = np.nan
    fit = fit_model(replace(data, rates=rates, weights=rng.choice([0.0, 0.5, 1, 1], rates.shape)), model)
    used = fit.cells.weight > 0
    assert (data.deaths[used] == 0).any()
    rows, columns = np.nonzero(used)
    design = [np.eye(len(YEARS))[columns] * shape(AGES)[rows, None] for shape in FAMILY[model].shapes]
    design += [np.eye(len(AGES))[rows]] * FAMILY[model].has_level
    design += [] if model == "cbd" else [np.eye(len(AGES) + len(YEARS))[cohort_of_cells(used.shape)[used]]]
    design = orth(np.hstack(design))  # the GLM wants full rank
    plain = GLM(
        data.deaths[used], design, Poisson(), exposure=data.exposure[used], var_weights=fit.cells.weight[used]
    ).fit()
    assert fit.converged and fit.statistics()["deviance"] == pytest.approx(plain.deviance, abs=1e-4)
    assert fit.parameters == design.shape[1]


@pytest.mark.parametrize("model", ["lc", "lc-svd"])
def test_the_drift_is_by_calendar_year_when_years_are_missing(model):
    data = counted(1e9)
    sparse = replace(data, rates=np.where(np.isin(YEARS, [2000, 2005, 2006, 2014]), data.rates, np.nan))
    fit = fit_model(sparse, model)
    drift = random_walk(fit.estimates.kt[0], fit.cells.years).central[0]
    assert drift * fit.estimates.bx[0, 0] == pytest.approx(-0.03, rel=0.01)


def test_li_lee_keeps_the_sexes_together():
    def gap(model):
        paths = projection(model=model).sample(2200, 1000, np.random.default_rng(0))
        return np.log(
            paths.force("male", np.array([70]), np.array([2200]))
            / paths.force("female", np.array([70]), np.array([2200]))
        )

    coherent = gap("li-lee")
    assert 0 < coherent.min() < coherent.max() < 1 < np.median(gap("lc"))


@pytest.mark.parametrize("model", ["li-lee", "lc", "lc-svd", "cbd", "apc", "rh", "m7", "plat", "plat-reduced"])
def test_every_model_starts_from_the_last_rates_and_stays_sensible(model):
    paths = projection(model=model).sample(2050, 200, np.random.default_rng(0))
    observed = death_rates().population("male", None, (2019, 2019), (55, 99))
    assert_allclose(paths.force("male", observed.ages, np.full(45, 2019))[:, 0], observed.rates[:, 0], rtol=1e-9)
    assert 78 < np.median(expectancy(paths, "male", 2050)) < 85


def test_the_default_median_for_2050_is_inside_the_uns_80_per_cent_band():
    bands = (
        pd.read_csv(shared("data/china/wpp2024_probabilistic_projections.csv"))
        .query("year == 2050")
        .set_index("indicator")
    )
    paths = projection().sample(2050, 2000, np.random.default_rng(0))
    for sex in ("male", "female"):
        assert bands.lower80[f"e0_{sex}"] < np.median(expectancy(paths, sex, 2050)) < bands.upper80[f"e0_{sex}"]


def test_wandering_has_the_variance_of_a_plain_simulation():
    rng, count = np.random.default_rng(3), 40_000
    departures = [rng.standard_normal(count)]
    for _ in range(18 + 30):
        departures.append(0.9 * departures[-1] + np.sqrt(1 - 0.81) * rng.standard_normal(count))
    plain = 0.01 * np.cumsum(departures[19:] - np.mean(departures[:19], axis=0), axis=0)
    ours = Wander(0.9, 0.01, 20).simulate(rng.standard_normal((30, count)), rng.standard_normal((2, count)))
    assert_allclose(ours.std(axis=1), plain.std(axis=1), rtol=0.02)


def test_arima_paths_have_statsmodels_own_forecast_and_errors():
    from statsmodels.tsa.arima.model import ARIMA

    rng = np.random.default_rng(4)
    index = np.cumsum(-1 + np.convolve(rng.standard_normal(81), [1, -0.5], "valid"))
    forecast = ARIMA(index, order=(1, 1, 1), trend="t").fit().get_forecast(20)
    paths = index[-1] + arima(index, np.arange(80), (1, 1, 1)).simulate(
        rng.standard_normal((20, 40_000)), np.zeros(40_000)
    )
    assert_allclose(paths.mean(axis=1), forecast.predicted_mean, atol=0.08)
    assert_allclose(paths.std(axis=1), forecast.se_mean, rtol=0.03)


def test_a_shock_lasts_one_year_and_comes_as_often_as_stated():
    shocks = (
        projection(wander_sd=0, shock_probability=0.1, shock_size=0.25)
        .sample(2060, 2000, np.random.default_rng(0))
        .indices[20:, 0]
    )
    assert_allclose(np.unique(shocks), [0, np.log(1.25)])
    assert (shocks > 0).mean() == pytest.approx(0.1, abs=0.005)


def test_each_scenario_of_a_mix_is_one_models():
    mixed = projection(mix={"lc": 3, "apc": 1})
    normals = [np.random.default_rng(0).standard_normal((*shape, 2000)) for shape in mixed.normals_shapes(2040)]
    forces = [
        each.simulate(*normals).part(slice(0, 2000)).force("female", np.array([30, 70]), np.array([[2035], [2040]]))
        for each in (mixed, *(replace(mixed, components=(one,)) for one in mixed.components))
    ]
    is_lc = np.isclose(forces[0], forces[1], rtol=1e-12, atol=0).all(axis=(0, 1))
    assert_array_equal(~is_lc, np.isclose(forces[0], forces[2], rtol=1e-12, atol=0).all(axis=(0, 1)))
    assert is_lc.mean() == pytest.approx(0.75, abs=0.03)


@given(st.floats(-4, 8), st.floats(0.01, 1e6))
def test_a_deviance_residual_inverts(residual, expected):
    deaths = deaths_with_residual(np.array([residual]), np.array([expected])).item()
    found = np.sign(deaths - expected) * np.sqrt(max(2 * (xlogy(deaths, deaths / expected) - deaths + expected), 0))
    assert found == pytest.approx(max(residual, -np.sqrt(2 * expected)), abs=1e-3)


@pytest.mark.parametrize("method", ["semiparametric", "residual"])
def test_the_bootstrap_finds_the_sampling_error(method):
    real = np.std([fit_model(counted(seed=seed), "lc").estimates.ax[10] for seed in range(200)])
    fits = Fits({"both": fit_model(counted(), "lc")})
    found = np.std(
        [each.by_sex["both"].estimates.ax[10] for each in refits(fits, method, 200, np.random.default_rng(0))]
    )
    assert found == pytest.approx(real, rel=0.2)


def test_failed_refits_are_counted(monkeypatch):
    outcomes, refitted = iter([True, False] + [True] * 8), Fits.refitted

    def sometimes(fits, deaths):
        if next(outcomes):
            return refitted(fits, deaths)
        raise InputError("no deaths")

    monkeypatch.setattr(Fits, "refitted", sometimes)
    with pytest.warns(InputWarning, match="1 bootstrap refits failed"):
        model, assumptions = resolve_mortality(Mortality(bootstrap="residual", refits=10))
    assert (assumptions[-1].value, np.count_nonzero(model.projection.weights)) == (1, 9)
    assert expectancy(model.projection.sample(2050, 50, np.random.default_rng(0)), "male", 2050).std() > 1


def test_fit_compares_models_and_draws_its_plots(tmp_path):
    assert (
        len(answer("fit", "--sex", "male", "--ages", "60-89", "--model", "all")["fits"]) == len(POISSON_MODELS) - 1
    )  # ap is only a part
    answer("fit", "--sex", "male", "--ages", "60-89", "--model", "m7", "--plots", tmp_path / "fit.html")
    assert (tmp_path / "fit.html").read_text(encoding="utf-8").count("<svg") == 2
