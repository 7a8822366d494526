import json
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from numpy.testing import assert_allclose
from scipy.stats import norm

import stochpension
from stochpension import InputError, InputWarning
from stochpension.api.backtesting import backtest_mortality
from stochpension.api.fitting import fit_mortality
from stochpension.api.life_tables import life_table
from stochpension.mortality import scoring
from stochpension.mortality.building import build
from stochpension.readers.mortality import read_mortality
from stochpension.study.mortality import Mortality
from tests.helpers import answer, invoke, shared

pytestmark = pytest.mark.filterwarnings("error::pandas.errors.PerformanceWarning")


@pytest.fixture(scope="module")
def deaths():
    """Made-up counts at 60-89 in 1990-2011, with exposures that need all their digits."""
    rng, index = np.random.default_rng(1), pd.MultiIndex.from_product([range(1990, 2012), range(60, 90)])
    frame = index.to_frame(index=False, name=["year", "age"])
    trend = np.repeat(np.cumsum(rng.normal(-0.02, 0.02, 22)), 30)
    exposure = rng.uniform(5e4, 1e5, len(frame))
    return frame.assign(deaths=rng.poisson(exposure * 3e-5 * 1.1**frame.age * np.exp(trend)), exposure=exposure)


@pytest.fixture(scope="module")
def path(deaths, tmp_path_factory):
    path = tmp_path_factory.mktemp("mortality") / "deaths.csv"
    deaths.to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def fit(deaths):
    return fit_mortality(deaths)


def test_a_fit_and_its_forecast_match_stmomo():
    expected = json.loads(shared("data/reference/stmomo_reference.json").read_text())["models"]["lc_55_89"]
    fit = fit_mortality(pd.read_csv(shared("data/reference/ew_male.csv")), model="lc", ages="55-89", years="1961-2011")
    assert (fit.log_likelihood, fit.deviance) == pytest.approx((expected["loglik"], expected["deviance"]), abs=0.01)
    assert fit.converged and fit.parameters == expected["npar"]
    assert_allclose(fit.ax, expected["ax"], atol=1e-4)
    assert_allclose(fit.kt[1], np.ravel(expected["kt"]), atol=1e-4)
    simulated = expected["simulation"]
    forecast = fit.forecast(50, interval=1 - 2 * simulated["probs"][0], drift_uncertainty=False)
    for age in (65, 85):
        exact = simulated[f"m_{age}_2061"]["exact_lognormal"]
        edges = [exact[0], exact[simulated["probs"].index(0.5)], exact[-1]]
        assert_allclose(forecast.loc[(2061, age), ["lower", "median", "upper"]], edges, rtol=1e-4)


def test_the_summary_is_the_commands_json(fit, path):
    assert fit.summary == answer("fit", path) == fit_mortality(str(path)).summary


@pytest.mark.parametrize(
    "reshaped",
    [
        lambda frame: frame.set_index(["year", "age"]),
        lambda frame: frame.set_index("age", drop=False),
        lambda frame: frame.sample(frac=1, random_state=1),
        lambda frame: frame.astype(float),
        lambda frame: frame.rename(columns={"age": "年龄", "year": "年份"}),
        lambda frame: [frame.set_index(["year", "age"])[name] for name in ("deaths", "exposure")],
        lambda frame: [
            {"path": frame.pivot(index="age", columns="year", values=name), "measure": name}
            for name in ("deaths", "exposure")
        ],
    ],
)
def test_any_shape_of_a_table_gives_the_same_fit(fit, deaths, reshaped):
    assert fit_mortality(reshaped(deaths)).summary == fit.summary


@pytest.mark.parametrize("ages", ["65-80", (65, 80), [65, 80], range(65, 81), np.arange(65, 81)])
def test_a_span_can_be_written_several_ways(deaths, ages):
    assert list(life_table(deaths, year=2000, ages=ages).table.index) == list(range(65, 81))


@pytest.mark.parametrize("model", ["lc", "m7"])
def test_the_estimates_give_the_fitted_rates(deaths, model):
    fit = fit_mortality(deaths, model)
    log_rate = fit.ax[70] + fit.bx.loc[70] @ fit.kt.loc[2000] + (0 if fit.gc is None else fit.gc[1930])
    assert np.log(fit.rates.loc[70, 2000]) == pytest.approx(log_rate)
    assert (fit.residuals**2).sum(axis=None) == pytest.approx(fit.deviance)


def test_a_lee_carter_forecast_has_its_closed_form_at_any_ages(deaths):
    fit = fit_mortality(deaths, ages=(60, 66))
    steps, bx = fit.kt[1].diff(), fit.bx.loc[63, 1]
    centre, sd = np.log(fit.rates.loc[63, 2011]) + bx * 10 * steps.mean(), bx * steps.std() * np.sqrt(10 + 10**2 / 21)
    expected = np.exp(centre + np.array([sd**2 / 2, 0, sd * norm.ppf(0.1), sd * norm.ppf(0.9)]))
    assert_allclose(fit.forecast(10, interval="80%").loc[(2021, 63)], expected)


def test_a_cohort_models_band_is_what_a_run_simulates(deaths, path):
    settings = Mortality(model="m7", jump_off="fitted", drift_uncertainty=True)
    projection = build(settings, {"both": read_mortality([path]).population()}).projection
    ages, paths = np.array([60, 85]), projection.sample(2031, 20_000, np.random.default_rng(1))
    simulated = np.quantile(paths.force("both", ages, np.full(2, 2031)), [0.05, 0.5, 0.95], axis=1).T
    exact = fit_mortality(deaths, "m7").forecast(20).loc[2031].loc[ages, ["lower", "median", "upper"]]
    assert_allclose(exact, simulated, rtol=0.01)


def test_a_fit_that_has_not_converged_warns_and_is_not_forecast(deaths, monkeypatch):
    monkeypatch.setattr(scoring, "MOST_ITERATIONS", 1)
    with pytest.warns(InputWarning, match="not converged"):
        fit = fit_mortality(deaths)
    assert "not converged" in repr(fit) and "forecast" not in fit.charts
    with pytest.raises(InputError, match="cannot be forecast"):
        fit.forecast()


def test_a_constant_force_gives_an_exponential_life_table(path):
    table = life_table(pd.Series(0.05, pd.RangeIndex(60, 100, name="age"), name="mx")).table
    assert_allclose(table.ex, 20)
    assert_allclose(table.lx, 1e5 * np.exp(-0.05 * np.arange(40)))
    assert life_table(path, year=2000, close=True).summary == answer("lifetable", path, "--year", 2000, "--close")


def test_a_backtest_is_the_commands(deaths, path):
    result = backtest_mortality(deaths, "lc", min_years=19, scenarios=20)
    assert result.summary == answer("backtest", path, "--model", "lc", "--min-years", 19, "--scenarios", 20)
    assert result.scores.loc["life_expectancy", "lc"].coverage_90["all"] == result.coverage_90
    assert "Years ahead" in result.plot()._repr_svg_()


def test_results_show_plot_and_pickle(fit, deaths):
    assert repr(fit).startswith("<FittedMortality: lc, ages 60-89, years 1990-2011, log-likelihood -")
    assert "<th>Deviance</th>" in fit._repr_html_() and list(fit.charts) == ["parameters", "residuals", "forecast"]
    assert "60岁死亡率" in fit.plot("forecast", lang="zh")._repr_svg_()
    assert "Survivors" in life_table(deaths, year=2000).plot()._repr_svg_()
    assert pickle.loads(pickle.dumps(fit)).forecast(2).equals(fit.forecast(2))


def test_the_commands_print_chinese_and_keep_their_json(path):
    assert "对数似然" in invoke("fit", path, "--lang", "zh").stdout
    options = ("lifetable", path, "--year", 2000, "--close")
    assert "89岁起为Kannisto曲线" in invoke(*options, "--lang", "zh").stdout
    assert answer(*options, "--lang", "zh") == answer(*options)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda frame: fit_mortality(frame, "all"), "'all' is not a model"),
        (lambda frame: fit_mortality(frame, ages=range(60, 70, 5)), "ages: .* is not a range"),
        (lambda frame: fit_mortality(frame, years=(2011, 1990)), "years: .* is not a range"),
        (lambda frame: fit_mortality(frame, clip=-1), "clip must be a whole number from 0 to 20"),
        (lambda frame: fit_mortality(frame.to_numpy()), "path or a DataFrame, not ndarray"),
        (lambda frame: fit_mortality(frame.to_dict("list")), "needs the key 'path'"),
        (lambda frame: fit_mortality({"path": frame, "units": "persons"}), "unknown key 'units'"),
        (lambda frame: fit_mortality(frame.assign(deaths=-frame.deaths)), "<DataFrame>, line 2"),
        (lambda frame: fit_mortality(frame.drop(columns="exposure")), "<DataFrame>: it needs the columns"),
        (lambda frame: fit_mortality(frame.iloc[:0, :0]), "<DataFrame>: it is empty"),
        (lambda frame: fit_mortality(frame).forecast(2050), "horizon must be a whole number from 1 to 150"),
        (lambda frame: fit_mortality(frame).forecast(interval=1), "interval must be above 0 and below 1"),
        (lambda frame: fit_mortality(frame).plot("nothing"), "Choose from: parameters"),
        (lambda frame: life_table(frame, year=2000.5), "year must be a whole number"),
        (lambda frame: backtest_mortality(frame, scenarios=1), "scenarios must be a whole number from 20"),
        (lambda _: fit_mortality([]), "at least one file"),
    ],
)
def test_bad_input_is_named(deaths, call, said):
    with pytest.raises(InputError, match=said):
        call(deaths)


def test_a_fits_charts_name_its_sex_however_it_was_typed():
    figure = stochpension.fit_mortality(sex="男", ages="60-70").plot()
    assert "Men" in [text.get_text() for text in figure.findobj(Text)]
