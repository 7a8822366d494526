import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from experiments import backtests
from experiments.derive_wander import countries, derive
from stochpension.account.draws import account_block
from stochpension.account.precision import value_members
from stochpension.checks.attribution import attribution, tornado
from stochpension.checks.drivers import _path_block, fit_dataset
from stochpension.china import figures
from stochpension.engine.blocks import Runner
from stochpension.mortality.backtest import backtest
from stochpension.numerics.scores import Scores
from stochpension.pool.fund import Fund
from stochpension.readers.mortality import MortalityData
from stochpension.risk.intervals import quantity
from stochpension.risk.statistics import quantity_rows
from stochpension.runs.preparing import prepare
from stochpension.scenarios.seeds import Block
from stochpension.study.mortality import Mortality
from tests.helpers import FIXED_ECONOMY, answer, refusal, shared, study_of

MAN = '[[members]]\nname = "man"\nborn = "1975-06"\n'


def test_scores_of_a_normal_forecast():
    scores = Scores()
    scores.add(np.ones(3), np.tile(norm.ppf((np.arange(9999) + 0.5) / 9999), (3, 1)), np.array([1.0, 2.0, np.nan]))
    exact = np.mean([y * (2 * norm.cdf(y) - 1) + 2 * norm.pdf(y) - np.pi**-0.5 for y in (1, 2)])
    found = scores.summary().as_json()
    assert [found[key] for key in ("outcomes", "coverage_50", "coverage_90", "crps", "bias")] == pytest.approx(
        [2, 0, 0.5, exact, -1.5], abs=1e-3
    )


def test_a_true_model_covers_what_it_says():
    ages, years, held = np.arange(60, 90), np.arange(2000, 2030), []
    for seed in range(60):
        index = np.cumsum(-0.02 + 0.02 * np.random.default_rng(seed).standard_normal(len(years)))
        data = MortalityData("", ages, years, np.exp(-10 + 0.09 * ages[:, None] + index))
        settings = Mortality(model="lc", jump_off="fitted", drift_uncertainty=True)
        held.append(backtest(settings, {"both": data}, 200, seed, fewest_years=24).life_expectancy.coverage_90)
    assert np.mean(held) == pytest.approx(0.88, abs=0.06)  # a little under 90%, since the variance is estimated


@pytest.mark.slow
def test_the_default_bands_cover_80_to_97_per_cent_and_the_report_quotes_this(monkeypatch):
    monkeypatch.setattr(backtests, "SCENARIOS", 200)
    pooled = backtests.default_backtests(backtests.populations(shared("data")))["pooled"]
    assert (
        pooled["plain_lee_carter"]["life_expectancy"]["coverage_90"]
        < 0.8
        < pooled["life_expectancy"]["coverage_90"]
        < 0.97
    )
    quoted = json.loads((figures.FOLDER / "backtests.json").read_text())["pooled"]
    assert pooled["life_expectancy"] == pytest.approx(quoted["life_expectancy"], abs=0.025)


@pytest.mark.slow
def test_the_bundled_wandering_follows_from_its_source():
    assert derive(countries(shared("data/hmd")).values()) == pytest.approx(figures.read_json("wander"), abs=1e-4)


def test_the_backtest_command(tmp_path):
    result = answer("backtest", "--scenarios", 100, "--min-years", 14)
    assert (result["model"], result["origins"], result["life_expectancy"]["outcomes"]) == ("lc-filtered", 10, 110)
    assert result["coverage_90"] > result["plain_lee_carter"]["life_expectancy"]["coverage_90"]
    assert result["economy"]["wage_growth"]["rate"]["bias"] > 0
    pd.DataFrame({"age": range(100), "mx": 0.1}).to_csv(tmp_path / "m.csv", index=False)
    assert "too few" in refusal("backtest", tmp_path / "m.csv")


def test_attribution_finds_the_only_random_drivers():
    model = prepare(study_of(FIXED_ECONOMY + MAN + "[pool]\nhorizon = 40"))
    split = attribution(model, Fund.of(model.world), Runner(1)).as_json()
    gap, pool = (
        {name: share["total"] for name, share in each["drivers"].items()}
        for each in (split["members"]["man"]["gap"], split["pool"])
    )
    assert gap["mortality"]["value"] == pytest.approx(1, abs=4 * gap["mortality"]["mcse"])
    assert [name for name, share in gap.items() if share["value"]] == ["mortality"]
    assert [name for name, share in pool.items() if share["value"]] == ["mortality", "fertility", "policy", "unknowns"]


def test_the_tornado_leans_the_right_way():
    changes = tornado(prepare(study_of(MAN, 50)), None, Runner(1)).members["man"].gap.changes
    assert {name: ends.high > ends.low for name, ends in changes.items()} == {
        "return": False,
        "wage": True,
        "inflation": False,  # the return rises with it
        "booking": True,
        "improvement": True,
    }
    unlinked = tornado(prepare(study_of(MAN + "[economy.correlation]\nlong_run = 0", 50)), None, Runner(1))
    assert unlinked.members["man"].gap.changes["inflation"].high > unlinked.members["man"].gap.base


@pytest.mark.slow
def test_the_reported_monte_carlo_error_is_the_real_one():
    model, spreads = prepare(study_of(MAN)), {}
    for antithetic in (False, True):
        runs = []
        for seed in range(150):
            simulation = model.study.simulation.but(seed=seed, scenarios=400, antithetic=antithetic)
            draws = Runner(1).collect("", partial(account_block, model), simulation)
            rows = np.vstack([draws["gap.total"], draws["depletion_probability.booked"]])
            runs.append([*(quantity(row, simulation) for row in rows), *quantity_rows(rows, simulation)])
        means, errors = (np.array([[getattr(each, key) for each in run] for run in runs]) for key in ("mean", "mcse"))
        spreads[antithetic] = means.std(axis=0, ddof=1)
        print(antithetic, errors.mean(axis=0) / spreads[antithetic], spreads[antithetic])
        assert errors.mean(axis=0) == pytest.approx(spreads[antithetic], rel=0.17)  # three standard errors
    assert (spreads[True] < 0.9 * spreads[False]).all()


def test_precision_adds_scenarios_until_it_is_met():
    model, draws, members = value_members(prepare(study_of(MAN, 100, precision=0.001)), Runner(1))
    assert 1000 < model.study.simulation.scenarios == draws["gap.total"].shape[1] < 10_000
    assert 0.0005 < max(chance.mcse for _, chance in members["man"].depletion_probability) <= 0.001


def test_the_default_fits_two_terms_are_charted_on_one_scale_and_keep_their_product():
    fits = prepare(study_of(MAN)).world.mortality.built.fits["lc-filtered"]
    own, charted = fits.by_sex["male"].estimates, fit_dataset(fits.by_sex["male"], fits.common)
    np.testing.assert_allclose(charted["bx"].sum("age"), 1)
    np.testing.assert_allclose(np.outer(charted["bx"][:, 1], charted["kt"][1]), own.bx @ own.kt)


def test_a_mortality_stress_from_another_start_year_is_not_recalled():
    def expectancy(start_year):
        study = study_of("[mortality]\nextra_improvement = 0.02", start_year=start_year)
        return _path_block(prepare(study).world.until(2080), Block(1, 0, 4))["expectancy:male"]

    assert (expectancy(2025)[-1] > expectancy(2026)[-1]).all()
