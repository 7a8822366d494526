import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import stochpension
from stochpension import InputWarning
from stochpension.account.calculator.gradient import Gradient
from stochpension.account.calculator.terms import Opening, Terms
from stochpension.account.calculator.worth import internal_rate
from stochpension.account.draws import Account
from stochpension.account.lifetime import Lifetime
from stochpension.china import history
from stochpension.engine.blocks import Runner
from stochpension.errors import warnings_held
from stochpension.numerics.months import month_of
from stochpension.readers.members import read_membership
from stochpension.runs.preparing import prepare
from stochpension.runs.running import run_divisors
from stochpension.scenarios.seeds import Block
from tests.account.reference import reference_account
from tests.account.test_members import planned
from tests.helpers import FIXED_ECONOMY, answer, study_of, write_table


def account_of(text, folder=None):
    model = prepare(study_of(text, folder=folder))
    return Account(model.settings, model.plans[0], model.generator.draw(Block(1, 0, 5)))


def roster(tmp_path, text):
    (tmp_path / "m.csv").write_text(text, encoding="utf-8")
    return study_of('[membership]\nfile = "m.csv"', 20, tmp_path)


def test_a_broken_career_agrees_with_the_plain_monthly_reference():
    account = account_of(
        '[[members]]\nborn = "1990-06"\nwage = 9000\nbalance = 40000\npaid_years = 9\nstop_age = 55\ndensity = 0.8\n'
        'breaks = ["2030-03 to 2033-08"]\nearnings = { 30 = 1.0, 50 = 1.4 }'
    )
    born, start, credits = month_of(1990, 6), month_of(2026), []

    def shape(month):
        return 1 + 0.4 * min(max(((month - born - 1) / 12 - 30) / 20, 0), 1)

    for month in range(start, born + 63 * 12 + 1):
        pays = month <= born + 55 * 12 and not month_of(2030, 3) <= month <= month_of(2033, 8)
        credits.append(0.08 * 9000 * 0.8 * pays * shape(month) / shape(start))
    terms = Terms(start, born, born + 63 * 12, np.array(credits), Opening(40_000, 40_000))
    expected = reference_account(terms, account.rates, account.survival, 117)
    assert_allclose(account.outcome.gap["total"][0], expected["total"], rtol=1e-9)
    assert_allclose(account.outcome.ledgers["booked"].depletion_probability[0], expected["chance"]["booked"], rtol=1e-9)
    assert account.plan.career.years == pytest.approx(9 + 0.8 * np.count_nonzero(credits) / 12)


def test_past_breaks_and_years_thin_the_rebuilt_balance():
    whole, half, broken = (
        planned(f'born = "1983-12"\n{keys}')[0].terms.opening.booked
        for keys in ("", "paid_years = 10", 'breaks = ["2006-01 to 2024-12"]')
    )
    monthly = 1.015 ** (1 / 12)
    assert half == pytest.approx(whole / 2)
    assert broken == pytest.approx(0.08 * history.contribution_base()[2025] * 0.015 / (monthly - 1))


def test_a_run_and_the_award_command_give_the_same_pension():
    keys = 'born = "1964-11"\nprovince = "四川"\ncontribution_index = 0.9\ntotal_years = 38'
    keys += "\ndeemed_years = 9\ndeemed_index = 1.1"
    _, draws = planned(keys)
    record = ("--years", 38, "--index", 0.9, "--deemed-years", 9, "--deemed-index", 1.1, "--balance", 1)
    award = answer("award", "--province", "Sichuan", "--born", "1964-11", "--retired", "2024-11", *record)
    nominal = draws["pension"] / draws["real_pension"]
    for part in ("basic", "transitional"):
        assert draws[f"whole_pension.{part}"] * nominal == pytest.approx(award[part], rel=1e-4)


@pytest.mark.parametrize(("province", "unpaid"), [("Hebei", None), ("Shaanxi", 0.0), ("Heilongjiang", 0.6)])
def test_unpaid_years_enter_the_index_as_the_province_has_it(province, unpaid):
    half, whole = (
        planned(f'province = "{province}"\nentry_age = 23\nretire_age = 63\n{keys}')[0].career
        for keys in ("wage = 9000\nstop_age = 43", "contribution_index = 1")
    )
    paid = 9000 / whole.wage
    index = paid if unpaid is None else (paid + unpaid) / 2
    assert half.basic_pension / whole.basic_pension == pytest.approx((1 + index) / 2 * 20 / 40)


def test_the_chinese_index_is_the_legal_one_and_its_floor_is_legal(tmp_path):
    rows = "".join(f"{index},男,1975-06,{index},20,0,河南\n" for index in (0.6, 1, 3))
    with warnings_held() as given:
        model = prepare(roster(tmp_path, "姓名,类别,出生年月,缴费指数,累计缴费年限,视同缴费年限,省份\n" + rows))
    official = 6385 * model.world.average_base / history.contribution_base()[2025]
    assert given == [] and [plan.career.wage / official for plan in model.plans] == pytest.approx([0.6, 1, 3])
    assert model.plans[0].career.years == pytest.approx(20 + 12 + 2 / 12)


def test_a_file_has_breaks_a_stop_and_a_path(tmp_path):
    roster(
        tmp_path,
        "类别,出生年月,中断期间,停缴年月,收入曲线,灵活就业\n男,1980-06,2010-03至2012-06；2020-01~2020-12,2030-06,25:0.7;40:1.2,是\n",
    )
    member = read_membership(tmp_path / "m.csv").rows[0].member
    assert member.breaks == ("2010-03 to 2012-06", "2020-01 to 2020-12")
    assert (member.stop_age, member.earnings, member.flexible) == (50, {25: 0.7, 40: 1.2}, True)


def test_the_oldest_pensioners_and_residents_without_an_account_are_valued(tmp_path):
    rows = "a,female_50,1937-06,0,60\nb,resident_female,1948-06,,\nc,male,1925-01,,\n"
    summary = stochpension.run(roster(tmp_path, "name,category,born,balance,pension\n" + rows)).summary
    old, resident, oldest = summary["members"].values()
    assert 0 < old["gap"]["total"]["mean"] < 60 * 12 * 8 and old["depletion_probability"]["booked"]["mean"] == 1
    assert resident["gap"]["total"]["mean"] == oldest["gap"]["total"]["mean"] == 0
    assert resident["whole_pension"]["basic"]["mean"] > 55
    assert summary["membership"]["depletion_probability"]["booked"]["mean"] == 1


def test_a_member_short_of_the_minimum_pays_on_or_takes_a_lump_sum():
    with pytest.warns(InputWarning, match="short of the minimum of 20.*pay on"):
        plan, draws = planned("entry_age = 45")
    assert (plan.terms.retirement - plan.terms.born, plan.career.divisor, plan.career.years) == (65 * 12, 101, 20)
    assert draws["whole_pension.basic"] > 0
    _, draws = planned('entry_age = 45\nif_short = "lump_sum"\n[economy.booking]\nspread = 0')
    assert (draws["whole_pension.total"], draws["depletion_probability.booked"]) == (0, 0)
    assert draws["gap.total"] == pytest.approx(0, abs=1e-4) and draws["paid_out.pensions"] > 50_000


@pytest.mark.parametrize(("age", "said"), [(45, "before 60"), (67, "after 66")])
def test_an_illegal_retirement_age_gets_a_warning(age, said):
    with pytest.warns(InputWarning, match=said):
        planned(f"retire_age = {age}")


def test_residents_have_their_own_booking_rate():
    resident = "[[members]]\ncategory = 'resident_male'\n"
    assert (account_of(resident + "[account]\nresident_booking = '4%'").rates.booking == 0.04).all()
    with pytest.warns(InputWarning, match="resident_booking"):
        account_of(resident + "[economy.booking]\nfixed = 0.05")
    stressed = run_divisors(study_of(resident + "[compare]\nreforms = []\nstresses = ['high_booking']", 20), Runner(1))
    assert (
        stressed.document["stresses"]["high_booking"]["members"]["member_1"]["difference"]["gap"]["total"]["lower"] > 0
    )


@given(st.floats(1, 2.6), st.lists(st.floats(0.3, 5), min_size=3, max_size=3), st.integers(20, 95))
def test_the_groups_survivors_add_up_to_the_overall_ones_at_every_age(ratio, bases, age):
    ages = np.arange(age, 110)
    months, force = np.full(len(ages), 12), np.minimum(3e-5 * 1.1**ages, 1)
    gradient = Gradient(ratio, 0.7, 3.5, tuple(bases), (0.5, 0.3, 0.2))
    factors = np.array([gradient.factors(base, ages, months, force) for base in bases])
    assert_allclose(gradient.shares @ np.exp(-np.cumsum(factors * force, axis=1)), np.exp(-np.cumsum(force)))
    assert factors.min() > 0


def test_the_default_gradient_has_its_ratio_and_a_relative_risk_replaces_it():
    low, high, plain, double = (
        np.log(account_of(f"[[members]]\n{keys}").survival.staying[0])
        for keys in ("contribution_index = 0.6", "contribution_index = 3", "relative_risk = 1", "relative_risk = 2")
    )
    assert_allclose(low / high, 1.5, rtol=1e-3)
    assert_allclose(double / plain, 2)


def test_the_other_basis_is_the_study_with_its_key_and_the_pools_indexation():
    def member(text):
        return stochpension.run(study_of("[[members]]\nborn = '1990-01'\n" + text, 50)).summary["members"]["member_1"]

    beside, switched = member("")["with_increases"], member("[account]\nbears_increases = true")
    indexed = member("[account.indexation]\nwages = 0.53")
    assert beside["gap"]["total"]["mean"] == pytest.approx(switched["gap"]["total"]["mean"])
    assert beside["gap"]["total"]["mean"] == pytest.approx(indexed["gap"]["total"]["mean"])


def test_a_life_annuity_that_allows_for_increases_leaves_no_gap():
    rules = "[account]\nbears_increases = true\ninherited_after_retirement = 0\n"
    rules += "divisor = { rule = 'annuity', unisex = false }\n"
    model = prepare(
        study_of("[[members]]\nborn = '2003-06'\nrelative_risk = 1\n" + rules + FIXED_ECONOMY.replace("0.08", "0.03"))
    )
    outcome = Account(model.settings, model.plans[0], model.generator.central()).outcome
    assert abs(outcome.gap["total"].item()) < 0.005 * outcome.pensions.item()


def test_an_account_that_has_borne_increases_is_emptier():
    plain, charged = (
        planned(f'born = "1958-03"\n[account]\nbears_increases = {flag}')[0].terms.opening for flag in ("false", "true")
    )
    assert charged.pension / plain.pension == pytest.approx(
        np.prod([1 + history.pension_increase()[year] for year in range(2019, 2026)])
    )
    assert charged.booked < plain.booked


def test_value_for_money_against_a_plain_sum(tmp_path):
    write_table(tmp_path / "q.csv", lambda age: float(age >= 90))
    member = (
        "[[members]]\nborn = '2003-12'\nwage = 8000\nflexible = true\n[mortality]\nmodel = 'static'\nfile = 'q.csv'\n"
    )
    with warnings_held():
        account = account_of(member + FIXED_ECONOMY, tmp_path)
    first = account.own_draws()["whole_pension.total"][0, 0] * 1.02**41  # in January 2067
    paid_in, paid_out = np.zeros(69), np.zeros(69)
    paid_in[:41] = 12 * 0.2 * 8000 * 1.06 ** np.arange(41)
    paid_out[41:] = first * (1 + 0.53 * 0.06) ** np.arange(28) * np.append(np.full(27, 12), 1)
    worth, discount = Lifetime(account, account.outcome, 0.04).value_for_money(), 1.04 ** -np.arange(69)
    assert_allclose(worth["money_worth"], paid_out @ discount / (paid_in @ discount))
    assert (paid_out - paid_in) @ (1 + worth["internal_rate"][0]) ** -np.arange(69) == pytest.approx(0, abs=1e-3)
    assert_allclose(worth["real_pension_at_75"], paid_out[53] / 12 / 1.02**53)


@pytest.mark.parametrize("rate", [-0.2, 0.0, 0.03, 0.6])
def test_the_internal_rate_of_a_single_payment(rate):
    flows = np.zeros((2, 60, 1))
    flows[0, 5], flows[1, 45] = 1, (1 + rate) ** 40
    assert internal_rate(*flows).item() == pytest.approx(rate)


def test_a_crash_that_changes_no_payment_changes_nothing_for_the_member():
    study = study_of("[[members]]\n[compare]\nreforms = []\nstresses = ['crash_at_retirement']", 20)
    difference = run_divisors(study, Runner(1)).document["stresses"]["crash_at_retirement"]["members"]["member_1"][
        "difference"
    ]
    assert difference["gap"]["total"]["lower"] > 0
    assert [each["mean"] for each in difference["lifetime"].values()] == pytest.approx([0] * 4, abs=1e-6)


def test_a_stated_balance_implies_one_pension_on_both_bases():
    model = prepare(study_of('[[members]]\nborn = "1954-06"\nbalance = 15000'))
    assert model.bearing_increases().plans[0].terms.opening == model.plans[0].terms.opening


@pytest.mark.parametrize(
    ("keys", "deemed", "paid"),
    [
        ('born = "1966-06"\nprovince = "Hebei"\ntotal_years = 42', 12, 30),
        ('born = "1966-06"\nentry_age = 18\nbreaks = ["1988-01 to 1997-12"]', 3.5, 28),
        ('born = "1966-06"\nentry_age = 18\nstop_age = 22\nif_short = "lump_sum"', 4, 0),
    ],
)
def test_deemed_years_follow_the_stated_total_breaks_and_stop(keys, deemed, paid):
    record = planned(keys)[0].career.record
    assert (record.deemed_years, record.past_years) == pytest.approx((deemed, paid))


def test_more_paid_years_than_since_entry_move_it_earlier():
    stated, earlier = (planned(f'born = "1999-12"\n{keys}')[0] for keys in ("paid_years = 9", "entry_age = 17"))
    assert stated.terms.opening == earlier.terms.opening


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ('born = "1966-06"\npaid_years = 20', "deemed years from the default"),
        ('born = "1980-06"\nprovince = "Beijing"\npaid_years = 8', "counts unpaid months"),
        ('born = "1985-01"\nbalance = 80000\npaid_years = 0', "no paid years"),
        ('born = "1965-06"\nentry_age = 50\nbalance = 60000\nif_short = "lump_sum"', "'balance' is not used"),
        ('born = "2000-01"\ncontribution_index = 2\nearnings = { 25 = 0.5, 45 = 2 }', "legal limits"),
    ],
)
def test_a_record_that_may_not_mean_what_it_seems_gets_a_warning(keys, said):
    with pytest.warns(InputWarning, match=said):
        planned(keys)


def test_nobody_retires_early_below_the_minimum():
    keys = 'born = "1980-01"\nentry_age = 25\ndensity = 0.55\nif_short = "lump_sum"'
    keys += "\n[retirement]\nflexible = -3\nphase_in = 0"
    career = planned(keys)[0].career
    assert career.if_short is None and 20 <= career.years < 20.1


def test_a_retired_member_is_paid_the_same_on_both_bases():
    plain, charged = (
        account_of(f'[[members]]\nborn = "1960-01"\n[account]\nbears_increases = {flag}') for flag in ("false", "true")
    )
    assert_allclose(*(Lifetime(each, each.outcome, 0.03).values()["pensions"] for each in (plain, charged)))
    assert_allclose(plain.own_draws()["real_pension"], charged.own_draws()["real_pension"])


def test_an_old_resident_draws_todays_minimum():
    account = account_of('[[members]]\ncategory = "resident_male"\nborn = "1930-01"\n[economy.wage_growth]\nfixed = 0')
    assert_allclose(
        Lifetime(account, account.outcome, 0.0).values()["pensions"], 163 * account.survival.alive().sum(axis=0)
    )
