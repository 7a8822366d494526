import csv

import numpy as np
import pytest
from numpy.testing import assert_allclose

from stochpension import InputError, InputWarning
from stochpension.account.draws import Account
from stochpension.china import figures, history, law
from stochpension.engine.blocks import Runner
from stochpension.numerics.months import month_of
from stochpension.runs.preparing import prepare, prepare_variants
from stochpension.runs.running import run_divisors
from stochpension.scenarios.seeds import Block
from stochpension.study.changes import dotted
from stochpension.study.named import built_in
from tests.helpers import FIXED_ECONOMY, gompertz, shared, study_of, write_table


@pytest.fixture(scope="module")
def compared():
    text = '[[members]]\nname = "man"\n[[members]]\nname = "woman"\ncategory = "female_55"\nretire_age = 63\n'
    return run_divisors(study_of(text + "[reforms.nothing]\n[compare]\ndivisors = [117, 200]"), Runner(1)).document


def change(compared, name, *keys, member="man"):
    found = (compared["reforms"] | compared["stresses"])[name]["members"][member]["difference"]
    for key in keys or ("gap", "total"):
        found = found[key]
    return found


def account_under(name, text=""):
    model = prepare(study_of(text).under(name) if name else study_of(text))
    return Account(model.settings, model.plans[0], model.generator.draw(Block(1, 0, 20)))


def first_draws(text):
    account = account_under(None, text)
    return {name: values[0, 0] for name, values in account.draws(account.own_divisor()).items()}


def test_a_change_of_nothing_differs_in_no_scenario(compared):
    assert set(change(compared, "nothing").values()) == {0}


def test_what_the_fund_saves_the_member_and_heirs_lose(compared):
    for name in built_in()["reforms"]:
        out = sum(change(compared, name, "paid_out", flow)["mean"] for flow in ("pensions", "bequests"))
        net = out - change(compared, name, "paid_in")["mean"]
        assert change(compared, name)["mean"] == pytest.approx(net, rel=1e-6, abs=1e-8)  # yuan: some change nothing


@pytest.mark.parametrize("name", ["stop_when_booked_empty", "no_inheritance", "life_annuity"])
def test_reforms_that_save_in_every_band(compared, name):
    assert change(compared, name)["upper"] < 0


@pytest.mark.parametrize(
    "name", ["indexed_pension", "lower_mortality", "faster_improvement", "low_returns", "crash_at_retirement"]
)
def test_changes_that_cost_in_every_band(compared, name):
    assert change(compared, name)["lower"] > 0


def test_half_inheritance_saves_half_as_much(compared):
    assert change(compared, "no_inheritance")["mean"] == pytest.approx(2 * change(compared, "half_inheritance")["mean"])


def test_paying_only_what_is_funded_leaves_no_gap(compared):
    gap = compared["reforms"]["stop_when_funded_empty"]["members"]["man"]["gap"]["total"]
    assert abs(gap["lower"]) + abs(gap["upper"]) < 1e-5


def test_under_a_unisex_annuity_men_pay_for_women(compared):
    gaps = {
        name: member["gap"]["total"] for name, member in compared["reforms"]["annuity_at_return"]["members"].items()
    }
    assert gaps["man"]["median"] < 0 < gaps["woman"]["median"]


def test_each_stress_is_crossed_with_the_divisors(compared):
    for stress in compared["stresses"].values():
        man = stress["members"]["man"]
        assert [point["divisor"] for point in man["curve"]] == [117, 200]
        assert man["curve"][0]["gap"]["total"]["mean"] == pytest.approx(man["gap"]["total"]["mean"])


def test_the_stresses_do_what_they_say():
    base = account_under(None)
    assert_allclose(account_under("lower_mortality").survival.staying, base.survival.staying**0.8)
    assert_allclose(
        (account_under("low_returns").rates.fund_return - base.rates.fund_return)[8:12, 0], [-0.02, -0.02, 0, 0]
    )
    crashed = account_under("crash_at_retirement+booking_at_return").rates
    assert np.flatnonzero(crashed.fund_return[:, 0] != base.rates.fund_return[:, 0]).tolist() == [2066 - 2026]
    assert_allclose(crashed.booking[40], -0.2)
    stagnant = account_under("stagnant_wages", "[economy.wage_growth]\nfixed = 0.05").rates
    assert_allclose(stagnant.wage_growth, stagnant.inflation, atol=1e-12)
    published = [figures.yearly("booking")[year] for year in range(2016, 2021)]
    assert_allclose(account_under("high_booking").rates.booking, np.mean(published))


def test_todays_divisor_table_does_not_foresee_a_stress():
    assert (
        account_under("life_expectancy+lower_mortality").own_divisor() == account_under("life_expectancy").own_divisor()
    )
    reset = account_under("reset_every_5_years").own_divisor()
    assert (account_under("reset_every_5_years+lower_mortality").own_divisor() > reset).all()


def test_reforms_compose_in_order():
    text = '[reforms.mine]\ncombine = ["life_annuity", "booking_at_return"]\n'
    text += 'account.divisor = { rule = "fixed", months = 180 }'
    study = prepare(study_of(FIXED_ECONOMY + text)).study.under("mine")
    assert (study.account.divisor.months, study.account.inherited_after_retirement) == (180, 0)
    assert (study.economy.booking.spread, study.economy.booking.fixed) == (0, None)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("[reforms.a]\ncombine = ['a']", "combines itself"),
        ("[reforms.a]\nsimulation.seed = 2", "cannot change 'simulation'"),
        ("[reforms.a]\neconomy.booking.fixed = 8", "reforms.a: economy.booking.fixed"),
        ("[reforms.a]\naccount.divisor.months = 100", "no use for 'months'"),
    ],
)
def test_a_bad_reform_is_named(text, named):
    with pytest.raises(InputError, match=named):
        prepare_variants(prepare(study_of(text + "\n[compare]")))


@pytest.mark.parametrize(
    ("rules", "member", "age_months"),
    [
        ("later = 2", "", 65 * 12),
        ("later = 2", "born = '1960-01'", 60 * 12),
        ("later = 10", "", 70 * 12),
        ("flexible = -3", "", 60 * 12),
        ("flexible = -3\nphase_in = 0", "born = '1970-01'", 60 * 12),
        ("flexible = -3", "entry_age = 42", 62 * 12),
    ],
)
def test_later_and_flexible_retirement(rules, member, age_months):
    terms = account_under(None, f"[retirement]\n{rules}\n[[members]]\n{member}").plan.terms
    assert terms.retirement - terms.born == age_months


def test_published_minimum_years():
    with shared("figures/minimum_contribution_years.csv").open() as file:
        for row in csv.DictReader(file):
            assert law.minimum_years(month_of(int(row["retirement_year"]), 6)) == float(row["minimum_years"])


def test_the_whole_pension_follows_the_formula():
    flat = "[economy.inflation]\nfixed = 0\n[economy.wage_growth]\nfixed = 0\n[benefits]\nbenefit_base = 1.25\n"
    draws = first_draws(flat + "[[members]]\nborn = '1970-12'\nentry_age = 20\nretire_age = 60\nwage = 12000")
    base = 1.25 * history.contribution_base()[2025]
    index = 12000 / history.provincial_mean("contribution_wage_2025")
    assert draws["whole_pension.basic"] == pytest.approx(base * (1 + index) / 2 * 0.40)
    assert draws["whole_pension.transitional"] == pytest.approx(base * index * 7 * 0.012)
    parts = draws["whole_pension.basic"] + draws["whole_pension.transitional"] + draws["pension"]
    assert draws["whole_pension.total"] == pytest.approx(parts)


def test_a_resident_in_closed_form():
    resident = "[[members]]\ncategory = 'resident_female'\nentry_age = 45\ntier = 500"
    draws = first_draws(FIXED_ECONOMY + resident + "\n[account]\nresident_booking = 'deposit'")
    balance = 560 / 12 * (1.015**15 - 1) / (1.015 ** (1 / 12) - 1)
    assert draws["pension"] == pytest.approx(balance / 139)
    assert draws["whole_pension.basic"] == pytest.approx(163 * 1.06**14 / 1.02**15)
    assert draws["gap.benefit"] < 0  # the deposit rate is below the return


def test_residents_have_rural_mortality():
    rural, urban = (
        account_under(None, f"[[members]]\ncategory = '{kind}'").survival for kind in ("resident_male", "male")
    )
    assert (rural.staying < urban.staying).all()
    with pytest.raises(InputError, match="no use for 'wage'"):
        study_of("[[members]]\ncategory = 'resident_male'\nwage = 5000")


@pytest.mark.parametrize(
    ("text", "name", "key", "expected"),
    [
        ("[mortality]\nmultiplier = 0.5", "lower_mortality", "mortality.multiplier", 0.4),
        ("[mortality]\nextra_improvement = 0.02", "faster_improvement", "mortality.extra_improvement", 0.03),
        ("[retirement]\nlater = 4", "later_retirement", "retirement.later", 6),
        (
            "[economy.return]\nshift = { 2030 = -0.01 }",
            "low_returns",
            "economy.return.shift",
            {"2026": -0.02, "2030": -0.03, "2036": -0.01},
        ),
        ("[economy.booking]\nshift = { 2026 = 0.01 }", "booking_at_return", "economy.booking.shift", None),
        ("[reforms.mine]\npool.increase.prices = 1", "mine", "pool.increase.wages", 0),
    ],
)
def test_a_change_works_on_what_the_study_already_has(text, name, key, expected):
    assert dotted(prepare(study_of(text)).study.under(name).to_dict()).get(key) == pytest.approx(expected)


def test_no_reform_or_stress_changes_the_past():
    model = prepare(
        study_of("[compare]\n[[members]]\nborn = '1960-12'\nwage = 8000\n[[members]]\nborn = '1975-12'\nwage = 9000")
    )
    variants = prepare_variants(model).reforms | prepare_variants(model).stresses
    assert len(variants) > 20
    for variant in variants.values():
        assert [plan.terms.opening for plan in variant.plans] == [plan.terms.opening for plan in model.plans]


def test_a_residents_basic_pension_does_not_depend_on_the_start_year():
    def basic(start_year):
        model = prepare(study_of("[[members]]\ncategory = 'resident_male'\nborn = '1990-06'", start_year=start_year))
        return model.plans[0].career.basic_pension * model.generator.central().rates.wage_level[2050 - start_year]

    assert basic(2040) == pytest.approx(basic(2026), rel=1e-3)


@pytest.mark.parametrize(
    "change", ["pool.employer_rate = { plus = 0.02 }", "account.contribution_rate = { times = 0.8 }"]
)
def test_an_operation_on_an_unset_key_is_refused(change):
    with pytest.raises(InputError, match="Give the new value itself"):
        prepare_variants(prepare(study_of(f"[reforms.mine]\n{change}\n[compare]\nreforms = ['mine']")))


def test_an_operation_works_on_a_default_that_the_run_fills_in():
    text = "[reforms.mine]\neconomy.return.mean = { plus = 0.01 }\nmortality.multiplier = { plus = 0.1 }\n"
    reformed = prepare_variants(prepare(study_of(text + "[compare]\nreforms = ['mine']"))).reforms["mine"].study
    assert reformed.to_dict()["economy"]["return"]["mean"] == pytest.approx(0.04)
    assert reformed.mortality.multiplier == pytest.approx(1.1)


def test_a_reform_of_the_valuations_is_said_to_have_no_effect():
    model = prepare(study_of("[reforms.mine]\nvaluation.discount_rate = 0.05\n[compare]\nreforms = ['mine']"))
    with pytest.warns(InputWarning, match="not compared"):
        prepare_variants(model)


def test_a_reform_of_benefits_leaves_pensions_already_awarded():
    text = '[[members]]\nborn = "1955-06"\n[[members]]\nborn = "1970-06"\n'
    model = prepare(study_of(text))
    reformed = model.varied(model.study.changed({"benefits": {"transitional_rate": 0, "benefit_base": 1}}))
    (retired, working), (still_retired, still_working) = (
        [plan.career for plan in each.plans] for each in (model, reformed)
    )
    assert still_retired.transitional_pension == retired.transitional_pension > 0
    assert still_retired.basic_pension == retired.basic_pension
    assert still_working.transitional_pension == 0 and still_working.basic_pension < working.basic_pension


def stressed(text, change, folder=None):
    study = study_of(f"{text}\n[stresses.mine]\n{change}\n[compare]\nstresses = ['mine']", 30, folder)
    model = prepare(study)
    return model, prepare_variants(model).stresses["mine"]


@pytest.mark.parametrize(("own", "other"), [("wage_growth", "real_wage_growth"), ("real_wage_growth", "wage_growth")])
def test_a_shift_of_wages_moves_the_studys_own_model(own, other):
    models = stressed(f"[economy.{own}]\nfixed = 0.01", f"economy.{other}.shift = {{ 2026 = -0.01 }}")
    before, after = (model.generator.central().rates.wage_growth for model in models)
    assert_allclose(after - before, -0.01, atol=3e-4)


@pytest.mark.filterwarnings("ignore::stochpension.InputWarning")
@pytest.mark.parametrize(
    "change",
    [
        "mortality = { model = 'static', file = 'table.csv' }",
        "economy.file = 'series.csv'",
        "economy.model = 'var'",
        "economy.return.mix = { deposits = 0.5, nssf = 0.5 }",
        "economy.wage_growth.mean = 0.04",
        "economy.inflation.order = 2",
    ],
)
def test_a_stress_with_other_data_or_another_model_equals_that_study(tmp_path, change):
    write_table(tmp_path / "table.csv", gompertz)
    rows = "".join(f"{year},{0.07 + 0.002 * (year * year % 7)},{0.01 * (year**3 % 5)}\n" for year in range(2005, 2026))
    (tmp_path / "series.csv").write_text("year,booking,inflation\n" + rows)
    model, variant = stressed("", change, tmp_path)
    direct = prepare(study_of(change, folder=tmp_path)).study
    from_saved = prepare_variants(prepare(model.study)).stresses["mine"].study
    for study in (variant.study, from_saved):
        assert (study.mortality, study.economy) == (direct.mortality, direct.economy)


def test_an_operation_works_beside_a_change_of_model():
    model, variant = stressed("", "economy.model = 'var'\neconomy.return.mean = { plus = 0.01 }")
    assert variant.study.economy.fund_return.mean == pytest.approx(model.study.economy.fund_return.mean + 0.01)


@pytest.mark.parametrize(("file", "area"), [("plain.csv", None), ("other.csv", "urban")])
def test_a_stress_keeps_the_area_only_if_its_file_has_areas(tmp_path, file, area):
    write_table(tmp_path / "plain.csv", gompertz)
    rows = "".join(f"{each},{age},{gompertz(age):.8f}\n" for each in ("urban", "rural") for age in range(111))
    for name in ("areas.csv", "other.csv"):
        (tmp_path / name).write_text("area,age,qx\n" + rows)
    text = "[mortality]\nmodel = 'static'\nfile = 'areas.csv'\narea = 'urban'"
    assert stressed(text, f"mortality.file = '{file}'", tmp_path)[1].study.mortality.area == area


def test_a_saved_study_still_says_that_its_series_left_the_long_run_rate(tmp_path):
    rows = "".join(f"{year},{0.01 * (year**3 % 5)}\n" for year in range(2005, 2026))
    (tmp_path / "series.csv").write_text("year,inflation\n" + rows)
    with pytest.warns(InputWarning, match="long-run rate stays"):
        model = prepare(study_of("economy.file = 'series.csv'", folder=tmp_path))
    (source,) = (row.source for row in prepare(model.study).world.assumptions if row.key == "economy.inflation.mean")
    assert "only the dynamics" in source["text"]


def test_a_pension_awarded_before_the_history_starts_is_valued():
    text = "[[members]]\ncategory = 'female_50'\nborn = '1938-06'\nbalance = 0\npension = 100"
    assert prepare(study_of(text)).plans[0].career.basic_pension > 0


def test_a_stress_of_shocks_keeps_the_rest_of_each_scenario():
    models = stressed("", "mortality.shock_probability = 1e-12")
    before, after = (
        model.generator.draw(Block(1, 0, 30)).force("male", "urban", np.array([70]), np.array([2060]))
        for model in models
    )
    assert_allclose(after, before)


@pytest.mark.parametrize("name", ["wage_profile", "file", "path"])
def test_a_reform_may_have_a_name_like_a_key(name):
    study = study_of(f"[reforms.{name}]\npopulation.file = 'people.csv'")
    assert list(study.files()) == [f"reforms.{name}.population.file"]


def test_imported_scenarios_set_the_divisors_interest_and_yield_to_a_given_deposit_rate(tmp_path):
    rows = "".join(f"{scenario},{year},0.06,0.02\n" for scenario in range(1, 31) for year in range(2026, 2140))
    (tmp_path / "s.csv").write_text("scenario,year,return,deposit\n" + rows)
    text = "[economy]\nscenarios_file = 's.csv'\n"
    with pytest.warns(InputWarning, match="return is imported"):
        model, _ = stressed(text, "economy.return.mean = 0.01", tmp_path)
    assert model.generator.long_run_return == 0.06
    models = stressed(text, "economy.deposit.fixed = 0.04", tmp_path)
    assert [each.generator.central().rates.deposit.item(0) for each in models] == [0.02, 0.04]
