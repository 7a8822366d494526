from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from stochpension.account.calculator.annuities import annuity_certain
from stochpension.account.calculator.pricing import life_annuity, months_to_live
from stochpension.account.draws import Account
from stochpension.divisors import curves as curves_module
from stochpension.divisors.curves import curves
from stochpension.divisors.solver import solve_divisors
from stochpension.divisors.summary import CurvePoint
from stochpension.engine.blocks import Runner
from stochpension.runs.preparing import prepare
from stochpension.runs.running import run_divisors
from stochpension.scenarios.seeds import Block
from tests.helpers import FIXED_ECONOMY, answer, gompertz, invoke, refusal, study_of, write_table

MAN = '[[members]]\nname = "man"\nborn = "1985-06"\n'
STATIC = '[mortality]\nmodel = "static"\nfile = "q.csv"\n'
ALONE = "[compare]\nreforms = []\nstresses = []\n"


def analysed(text, folder=None, **simulation):
    return run_divisors(study_of(text, folder=folder, **simulation), Runner(1)).document


@given(st.floats(-0.05, 0.12), st.integers(1, 500))
def test_an_annuity_certain_is_the_sum_of_its_payments(rate, months):
    assert annuity_certain(months, rate) == pytest.approx(((1 + rate) ** (-np.arange(months) / 12)).sum())


@given(st.floats(-0.03, 0.1), st.integers(0, 99))
def test_a_life_annuity_is_the_sum_of_its_payments(rate, seed):
    rng = np.random.default_rng(seed)
    months, force = rng.integers(1, 13, 30), rng.uniform(0, 0.4, (30, 1))
    force[25] = np.inf
    alive = np.exp(-np.concatenate([[0], np.cumsum(np.repeat(force, months))[:-1]]) / 12)
    assert life_annuity(months, force, rate).item() == pytest.approx(
        alive @ (1 + rate) ** (-np.arange(len(alive)) / 12)
    )


def test_life_expectancy_under_a_constant_force():
    assert months_to_live(np.full(500, 12), np.full((500, 1), 0.1)).item() == pytest.approx(120)


def test_the_curve_passes_through_the_members_own_results(tmp_path):
    (tmp_path / "s.toml").write_text(MAN + ALONE)
    man = answer("divisor", tmp_path / "s.toml", "--divisors", "100,117,139", "--scenarios", 300)["members"]["man"]
    assert [point["divisor"] for point in man["curve"]] == [100, 117, 139]
    for name, key in (("gap", "total"), ("depletion_age", "funded"), ("depletion_probability", "booked")):
        for statistic in ("mean", "median", "lower", "upper"):
            assert man["curve"][1][name][key][statistic] == pytest.approx(man[name][key][statistic])
    rates = [point["replacement_rate"]["mean"] * point["divisor"] for point in man["curve"]]
    assert rates == pytest.approx([rates[0]] * 3)
    assert man["expected_shortfall"]["value"] > man["value_at_risk"]["value"] > man["gap"]["total"]["mean"]


def test_a_curve_made_in_several_passes_is_the_same(monkeypatch):
    model = prepare(study_of(MAN + "[[members]]"))
    arguments = (
        model,
        {0: [100.0, 400.0, 900.0], 1: [150.0, 200.0]},
        model.study.simulation,
        Runner(1),
        "",
        CurvePoint,
    )
    whole = curves(*arguments)
    monkeypatch.setattr(curves_module, "MOST_DRAWS_HELD", 10_000)
    assert curves(*arguments) == whole and 0 < whole[0][1].never_depleted.booked.mean < 1


def test_a_solved_divisor_meets_its_target_on_fresh_scenarios():
    targets = "targets = { depletion_probability = 0.4, gap = 150000, expected_shortfall = 500000 }"
    model = prepare(study_of(MAN + ALONE + targets, 4000))
    solved = solve_divisors(model, model.study.simulation, Runner(1))[0]
    fresh = model.study.simulation.but(seed=99)
    chance, gap, tail = curves(
        model, {0: [each.divisor for each in solved.values()]}, fresh, Runner(1), "", CurvePoint
    )[0]
    found = [dict(chance.depletion_probability.booked), dict(gap.gap.total), dict(tail.expected_shortfall)]
    for each, result in zip(solved.values(), found, strict=True):
        assert result.get("mean", result.get("value")) == pytest.approx(each.target, abs=3 * 2**0.5 * result["mcse"])
        assert each.value == pytest.approx(each.target, rel=2e-3)


def test_the_solved_divisors_error_is_its_spread_over_seeds():
    model = prepare(study_of(MAN + ALONE + "targets = { depletion_probability = 0.5 }", 150))
    runs = [solve_divisors(model, model.study.simulation.but(seed=seed), Runner(1)) for seed in range(25)]
    divisors, errors = np.array(
        [[getattr(run[0]["depletion_probability"], key) for key in ("divisor", "mcse")] for run in runs]
    ).T
    assert errors.mean() == pytest.approx(divisors.std(ddof=1), rel=0.35)


def test_an_unreachable_target_says_why():
    solved = analysed(FIXED_ECONOMY + MAN, scenarios=50)["members"]["man"]["solved"]["gap"]
    assert solved["divisor"] is None and solved["value"] > 0 and "credited more" in solved["reason"]["text"]


def test_with_no_spread_a_zero_gap_needs_a_divisor_that_outlasts_every_life(tmp_path):
    write_table(tmp_path / "q.csv", lambda age: 1 if age == 100 else 0.02, range(101))
    text = STATIC + FIXED_ECONOMY.replace("0.08", "0.03") + '[[members]]\nname = "man"\n'
    solved = analysed(text, tmp_path, scenarios=2)["members"]["man"]["solved"]["gap"]
    assert solved["divisor"] == pytest.approx((1.03 ** (-np.arange(37 * 12 + 1) / 12)).sum(), abs=0.3)


def test_the_replacement_table_and_the_break_even_return_under_a_constant_force(tmp_path):
    write_table(tmp_path / "q.csv", lambda _: -np.expm1(-0.2))
    result = analysed(STATIC + FIXED_ECONOMY + MAN + ALONE + "break_even_divisor = 50", tmp_path, scenarios=2)
    rows = result["divisor_table"]["rows"]
    assert [(row["age"], row["statutory"]) for row in rows[::10]] == [(40, 233), (50, 195), (60, 139), (70, 56)]
    assert_allclose([row["unisex"] for row in rows], (1.03 ** (-np.arange(60) / 12)).sum(), rtol=1e-4)
    rate = result["members"]["man"]["break_even_return"]["life_expectancy"]
    assert ((1 + rate) ** (-np.arange(60) / 12)).sum() == pytest.approx(50, rel=1e-4)


def test_the_break_even_return_closes_the_gap():
    rate = analysed(MAN)["members"]["man"]["break_even_return"]["gap"]
    man = analysed(f"[economy.return]\nfixed = {rate}\n[[members]]\nname = 'man'\nborn = '1985-06'")["members"]["man"]
    assert abs(man["gap"]["total"]["mean"]) < 1e-3 * man["paid_in"]["mean"]


def test_divisors_rise_with_the_year_and_are_highest_for_women():
    now, later = (analysed(f"{MAN}{ALONE}table_year = {year}")["divisor_table"]["rows"] for year in (2026, 2060))
    for today, then in zip(now, later, strict=True):
        assert today["statutory"] < today["male"] < today["unisex"] < today["female"] < then["female"]


def account_of(text, folder=None):
    model = prepare(study_of(text, folder=folder))
    return Account(model.settings, model.plans[0], model.generator.draw(Block(1, 0, 1000)))


ANNUITY = '[account]\ninherited_after_retirement = 0\ndivisor = { rule = "annuity", unisex = false }\n'
NO_SPREAD = "[economy.return]\nfixed = 0.035\n[economy.booking]\nspread = 0\n[[members]]\nborn = '2004-05'\n"


def test_a_life_annuity_on_the_true_table_and_return_has_no_gap(tmp_path):
    write_table(tmp_path / "q.csv", gompertz)
    account = account_of(STATIC + ANNUITY + NO_SPREAD, tmp_path)
    gap = account.value(account.own_divisor()).gap
    assert_allclose(gap["total"], 0, atol=1e-6)
    assert (gap["natural"] > 1e4).all()


def test_a_life_annuity_on_the_projected_table_has_almost_no_expected_gap():
    account = account_of(ANNUITY + NO_SPREAD)
    outcome = account.value(account.own_divisor())
    share = outcome.gap["total"] / outcome.contributions
    assert abs(share.mean()) < 0.1 * share.std() + 0.002 and share.std() > 0.005


def test_a_reset_divisor_uses_only_what_is_known_by_then():
    account = account_of('[account.divisor]\nrule = "life_expectancy"\nreset_every = 10\n' + MAN)  # the table of 2046
    paths = account.scenarios.mortality

    def divisors_after_a_shock_from(year):
        indices = paths.indices.copy()
        indices[year - paths.first_year :] -= 20
        return replace(
            account, scenarios=replace(account.scenarios, mortality=replace(paths, indices=indices))
        ).own_divisor()

    assert account.own_divisor().std() > 0.5
    assert_array_equal(divisors_after_a_shock_from(2046), account.own_divisor())
    assert (divisors_after_a_shock_from(2045) > account.own_divisor()).all()


def test_the_command_prints_tables_and_names_bad_options():
    printed = invoke(
        "divisor", "--scenarios", 20, "--divisors", "139", "--reforms", "limit_age", "--stresses", "none"
    ).stdout
    assert "Reforms across the members" in printed and "Unisex" in printed
    assert "divisors[2]" in refusal("divisor", "--divisors", "100,abc")
    assert "divisors[1]" in refusal("divisor", "--divisors", "0")
    assert "0.5" in refusal("divisor", "--target-probability", "50")
    assert "life_annuity" in refusal("divisor", "--reforms", "life_anuity")
    assert "table_year" in refusal("divisor", "--table-year", 2000)
