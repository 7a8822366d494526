import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.special import expit
from scipy.stats import norm

from experiments.derive_area_ratios import area_ratios
from stochpension.china import figures
from stochpension.mortality import scoring
from stochpension.mortality.lifetable import kannisto_closure
from stochpension.mortality.resolve import resolve_mortality
from stochpension.readers.mortality import read_mortality
from stochpension.study.mortality import Mortality
from tests.helpers import answer, invoke, refusal, shared, write_table


def stmomo(name):
    return json.loads(shared("data/reference/stmomo_reference.json").read_text())["models"][name]


def exact_lee_carter(path):
    """Deaths that follow the model exactly, with known parameters."""
    ages, years = np.arange(60, 100), np.arange(2000, 2012)
    ax, bx, kt = -10 + 0.09 * ages, np.linspace(2, 1, 40) / 60, np.linspace(5.5, -5.5, 12)
    rows = [
        (year, age, 1e5 * np.exp(ax[row] + bx[row] * kt[column]), 1e5)
        for row, age in enumerate(ages)
        for column, year in enumerate(years)
    ]
    pd.DataFrame(rows, columns=["year", "age", "deaths", "exposure"]).to_csv(path, index=False)
    return ax, bx, kt


def test_a_constant_rate_gives_the_same_expectancy_at_every_age(tmp_path):
    (tmp_path / "m.csv").write_text("age,mx\n" + "".join(f"{age},0.1\n" for age in range(50)))
    rows = answer("lifetable", tmp_path / "m.csv")["rows"]
    assert_allclose([row["ex"] for row in rows], 10)
    assert (rows[10]["lx"], rows[-1]["qx"]) == (pytest.approx(1e5 / np.e), 1)


@pytest.mark.parametrize(("sex", "published"), [("male", 75.3033), ("female", 80.7471)])
def test_the_uns_life_expectancy(sex, published):
    assert answer("lifetable", "--sex", sex, "--year", 2019)["rows"][0]["ex"] == pytest.approx(published, abs=0.01)


def test_census_areas_and_sexes_add_up():
    census = shared("data/china/census_mortality_by_area.csv")
    rural = answer("lifetable", census, "--year", 2000, "--area", "rural", "--sex", "both")["rows"]
    assert rural[60]["ex"] == pytest.approx(18.33, abs=0.05)  # Wang and Xue (2011)
    urban = answer("lifetable", census, "--year", 2010, "--area", "urban", "--sex", "male")["rows"]
    assert 12 * urban[60]["ex"] == pytest.approx(261, abs=1.5)  # Zhang, Zheng and Yang (2021)


def test_kannisto_recovers_its_own_curve():
    ages = np.arange(111)
    force = expit(-11 + 0.11 * ages)
    assert_allclose(kannisto_closure(ages[:95], force[:95])[1], force)


def test_a_cohort_table_reads_the_diagonal_and_continues_the_trend(tmp_path):
    ax, bx, _ = exact_lee_carter(tmp_path / "m.csv")
    rows = answer("lifetable", tmp_path / "m.csv", "--cohort", 1940)["rows"]
    assert_allclose([row["qx"] for row in rows[:40]], -np.expm1(-np.exp(ax + bx * (5.5 - np.arange(40)))), rtol=1e-6)
    assert rows[-1]["age"] == 110


@pytest.mark.parametrize("model", ["lc", "lc-svd"])
def test_a_fit_recovers_known_parameters(tmp_path, model):
    known = exact_lee_carter(tmp_path / "m.csv")
    fit = answer("fit", tmp_path / "m.csv", "--model", model)
    for name, values in zip(("ax", "bx", "kt"), known, strict=True):
        assert_allclose(fit[name], values, atol=1e-6)


@pytest.mark.parametrize(
    "name",
    ["lc_0_100", "lc_55_89", "cbd_55_89", "apc_55_89", "rh_55_89", "m7_55_89", "plat_full_55_89", "plat_reduced_55_89"],
)
def test_every_model_matches_stmomo(name):
    expected, (model, first, last) = stmomo(name), name.replace("_full", "").replace("_reduced", "-reduced").split("_")
    fit = answer("fit", shared("data/reference/ew_male.csv"), "--model", model, "--ages", f"{first}-{last}")
    assert fit["converged"] and fit["parameters"] == expected["npar"]
    for ours, theirs in (("log_likelihood", "loglik"), ("deviance", "deviance"), ("aic", "aic"), ("bic", "bic")):
        assert fit[ours] == pytest.approx(expected[theirs], abs=0.01)
    for parameters in {"ax", "kt", "gc"} & expected.keys():
        assert_allclose(fit[parameters], expected[parameters], atol=1e-4)


@pytest.mark.parametrize("ages", ["0-100", "55-89"])
def test_simulated_quantiles_match_the_exact_ones(ages):
    expected = stmomo("lc_" + ages.replace("-", "_"))["simulation"]
    settings = Mortality(
        file=shared("data/reference/ew_male.csv"),
        model="lc",
        ages=ages,
        drift_uncertainty=False,
        wander_sd=0,
        jump_off="fitted",
    )
    projection = resolve_mortality(settings)[0].projection
    paths = projection.sample(2061, 40_000, np.random.default_rng(1))
    for age in (65, 85):
        cell = expected[f"m_{age}_2061"]
        simulated = np.quantile(paths.force("both", np.array([age]), np.array([2061])), expected["probs"])
        # Four standard errors: StMoMo's are for 10,000 paths.
        assert (abs(simulated - cell["exact_lognormal"]) < 2 * np.array(cell["mc_standard_error"])).all()


def test_an_uncertain_drift_adds_its_variance():
    projection = resolve_mortality(Mortality(model="lc-svd"))[0].projection
    index = projection.sample(2069, 40_000, np.random.default_rng(2)).indices[-1, 1:]
    changes = np.diff(projection.components[0].history, axis=0).T
    assert_allclose(np.cov(index), np.cov(changes) * (50 + 50**2 / 19), rtol=0.04)
    assert_allclose(index.mean(axis=1), 50 * changes.mean(axis=1), atol=norm.ppf(0.9999) * index.std() / 200)


def test_the_default_starts_from_the_rates_before_the_pandemic():
    projection = resolve_mortality(Mortality())[0].projection
    published = pd.read_csv(figures.FOLDER / "death_rates.csv").query("year == 2019 and sex == 'male' and age < 100")
    force = projection.central(2030).force("male", np.arange(111), np.full(111, 2019))[:, 0]
    assert_allclose(force[:100], published.mx)
    assert (np.diff(force[90:]) > 0).all() and force[-1] < 1


def test_the_bundled_area_ratios_follow_from_the_censuses():
    derived = area_ratios(pd.read_csv(shared("data/china/census_mortality_by_area.csv")))
    pd.testing.assert_frame_equal(derived, pd.read_csv(figures.FOLDER / "area_ratios.csv"))


def test_a_fit_that_has_not_converged_says_so(monkeypatch):
    monkeypatch.setattr(scoring, "MOST_ITERATIONS", 1)
    result = invoke("fit", shared("data/reference/ew_male.csv"), "--json")
    assert json.loads(result.stdout)["converged"] is False and "not converged" in result.stderr


def test_deaths_and_exposures_may_come_in_two_files(tmp_path):
    (tmp_path / "d.csv").write_text("age,deaths\n1,20\n0,10\n")
    (tmp_path / "e.csv").write_text("age,exposure\n0,100\n1,50\n")
    assert read_mortality([tmp_path / "d.csv", tmp_path / "e.csv"]).population().rates.tolist() == [[0.1], [0.4]]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("age,qx\n0,0.1\n1,abc\n", "line 3"),
        ("age,qx\n0,0.1\n1,-0.2\n", "line 3"),
        ("age,qx\n0,0.1\n1,12\n", "per mille"),
        ("age,qx\n0,0.1\n0,0.2\n", "lines 2 and 3"),
        ("age,sex,qx\n0,male,0.1\n0,female,0.2\n", "--sex"),
        ("age,year,qx\n0,2000,0.1\n0,2001,0.2\n", "--year"),
        ("age,mx\n0,0.1\n1,0\n", "last age"),
        ("age,sex,qx\n0,male,0.1\n1,mael,0.2\n", "line 3"),
        ("age,deaths\n0,1\n", "exposure"),
        ("", "m.csv"),
    ],
)
def test_bad_tables_are_named(tmp_path, text, named):
    (tmp_path / "m.csv").write_text(text)
    assert named in refusal("lifetable", tmp_path / "m.csv")


def test_one_table_cannot_be_fitted(tmp_path):
    assert "3 years" in refusal("fit", write_table(tmp_path / "q.csv", lambda _: 0.1))


@pytest.mark.parametrize("command", ["lifetable", "fit"])
def test_an_area_that_the_data_lack_is_refused(command):
    assert "no areas" in refusal(command, "--sex", "male", "--area", "urban")
