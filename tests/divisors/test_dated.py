"""Reforms with a date, and a user's own divisor table."""

import pytest
from numpy.testing import assert_allclose

from stochpension import InputError, InputWarning
from stochpension.account.draws import Account
from stochpension.pool.draws import money_flows
from stochpension.readers.divisors import read_divisors
from stochpension.runs.preparing import prepare, prepare_variants
from stochpension.study import dump_study, parse_study
from stochpension.study.dating import USUAL_INCREASE
from tests.helpers import FIXED_ECONOMY, answer, study_of
from tests.pool.test_pool import fund_of

TABLE = "[account.divisor]\nrule = 'by_age'\nby_age = { 55 = 230, 60 = 200, 65 = 160 }\n"


def man(born, age=60, keys=""):
    return f"[[members]]\ncategory = 'male'\nborn = '{born}'\nretire_age = {age!r}\n{keys}\n"


def account_of(text, folder=None, economy=FIXED_ECONOMY):
    accounts = prepare(study_of(economy + text, folder=folder))
    return Account(accounts.settings, accounts.plans[0], accounts.generator.central())


def divisor_of(text, folder=None):
    return account_of(text, folder).own_divisor().item()


def test_ages_are_joined_by_straight_lines_and_women_can_have_their_own():
    assert divisor_of(TABLE + man("1980-01", "62y6m")) == pytest.approx(180)
    woman = "[[members]]\ncategory = 'female_55'\nborn = '1985-01'\n"
    assert divisor_of(TABLE + woman) == pytest.approx(212)
    assert divisor_of(TABLE + "by_age_female = { 58 = 250 }\n" + woman) == 250


def test_beyond_its_ages_a_table_keeps_its_ratio_to_the_laws_and_says_so():
    with pytest.warns(InputWarning, match="outside the table's ages"):
        assert divisor_of(TABLE + man("1980-01", 66)) == pytest.approx(160 * 93 / 101)


@pytest.mark.parametrize(
    ("born", "expected"),
    [("1969-12", 139), ("1970-01", 139), ("1972-07", 154.25), ("1975-01", 169.5), ("1980-01", 200)],
)
def test_a_divisor_is_phased_in_by_the_month_of_retirement(born, expected):
    assert divisor_of(TABLE + "first_year = 2030\nphase_in = 10\n" + man(born)) == pytest.approx(expected)


def test_a_protected_balance_keeps_the_laws_divisor():
    flat = FIXED_ECONOMY.replace("0.06", "0").replace("0.08", "0")
    member = man("1979-12", keys="wage = 10000\nbalance = 50000\npaid_years = 20")
    account = account_of(TABLE + "first_year = 2030\nprotect_balances = true\n" + member, economy=flat)
    assert account.outcome.pension.item() == pytest.approx((50_000 + 48 * 800) / 139 + 120 * 800 / 200)


def test_protection_in_the_fund_lies_between_no_change_and_none():
    def paid(text):
        return fund_of(f"[pool]\n[account.divisor]\n{text}").central()["account_pensions"][:, 0]

    law, cut, protected = (
        paid(""),
        *(paid("multiplier = 2\nfirst_year = 2030\n" + each) for each in ("", "protect_balances = true")),
    )
    assert_allclose(cut[:4], law[:4])
    assert (cut[5:] < protected[5:]).all() and (protected[5:] < law[5:]).all()
    assert (law - protected)[8] < 0.25 * (law - cut)[8] and protected[-1] == pytest.approx(cut[-1], rel=0.04)


@pytest.mark.parametrize(
    "text",
    [
        "age,male,female\n55,230,250\n60,200,\n",
        "退休年龄\t性别\t计发月数\n55岁\t男\t230\n60岁\t男\t200\n55岁\t女\t250\n",
    ],
)
def test_a_table_is_read_from_a_file(tmp_path, text):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    assert read_divisors(tmp_path / "t.csv") == {"male": {55: 230, 60: 200}, "female": {55: 250}}
    assert divisor_of("[account.divisor]\nrule = 'by_age'\nfile = 't.csv'\n" + man("1970-01"), tmp_path) == 200


@pytest.mark.parametrize(
    ("text", "fault"),
    [("60,16.5", "in months"), ("60,200\n60,190", "already"), ("55-59,200", "single age"), ("60,many", "in months")],
)
def test_a_bad_table_names_its_line(tmp_path, text, fault):
    (tmp_path / "t.csv").write_text(f"age,divisor\n{text}\n")
    with pytest.raises(InputError, match=f"line .*{fault}"):
        read_divisors(tmp_path / "t.csv")


def test_an_age_without_a_divisor_gets_a_warning(tmp_path):
    (tmp_path / "t.csv").write_text("age,divisor\n55,230\n60,\n65,160\n")
    with pytest.warns(InputWarning, match="line 3: age 60"):
        assert read_divisors(tmp_path / "t.csv")["male"] == {55: 230, 65: 160}


def test_before_its_date_a_reform_keeps_the_default_increase():
    assert prepare(study_of("")).study.pool.increase.wages == USUAL_INCREASE


def test_check_recognises_a_divisor_table(tmp_path):
    (tmp_path / "t.csv").write_text("age,divisor\n55,230\n60,200\n")
    assert answer("check", tmp_path / "t.csv")["files"][0]["male"] == {"55": 230, "60": 200}


def reformed(text, own=""):
    fund = fund_of(f"[pool]\nhorizon = 30\n{own}\n[compare]\nreforms = ['mine']\nstresses = []\n[reforms.mine]\n{text}")
    world = prepare_variants(prepare(fund.world.study)).reforms["mine"].world
    return fund, fund.varied(world)


@pytest.mark.parametrize(
    "change",
    [
        "pool.employer_rate = '20%'",
        "account.contribution_rate = 0.1",
        "pool.increase = { prices = 1 }",
        "pool.increase.fixed = 0.01",
        "pool.subsidy = false",
        "benefits.multiplier = 0.8",
        "retirement.later = 2",
        "combine = ['life_annuity', 'booking_at_return']",
        "combine = ['no_inheritance']",
        "combine = ['indexed_pension', 'limit_age']",
        "automatic = { coefficient = true, slide = true, brake = true }",
    ],
)
def test_a_dated_reform_changes_nothing_before_and_its_saved_study_repeats_it(change):
    base, fund = reformed(f"{change}\nfirst_year = 2036\nphase_in = 5")
    before, after = (money_flows(each, each.central())["balance"][:, 0] for each in (base, fund))
    # Heirs of those who would retire later lose at once, and a cohort's early retirees go years before its others.
    unchanged = 0 if "inherit" in change or "annuity" in change else 6 if "later" in change else 10
    assert_allclose(after[:unchanged], before[:unchanged], rtol=1e-9)
    assert abs(after[-1] / before[-1] - 1) > 1e-3
    alone = type(fund).of(prepare(parse_study(dump_study(fund.world.study.to_dict()))).world)
    assert_allclose(money_flows(alone, alone.central())["balance"][:, 0], after, rtol=1e-6)


def test_a_rate_is_phased_in_by_equal_steps_for_the_fund_and_for_members():
    base, fund = reformed("account.contribution_rate = 0.12\nfirst_year = 2030\nphase_in = 4")
    ratio = fund.central()["member_contributions"] / base.central()["member_contributions"]
    assert_allclose(0.08 * ratio[3:9, 0], [0.08, 0.09, 0.10, 0.11, 0.12, 0.12])
    credits = account_of(
        "[account]\ncontribution_rate = {2030 = 0.1}\n" + man("1980-01", keys="wage = 9000")
    ).plan.terms.credits
    assert_allclose(credits[47:49], [720, 900])


def test_the_retirement_age_takes_a_path():
    ages = [
        account_of(f"[retirement]\nlater = {{2045 = 1, 2050 = 2}}\n[[members]]\nborn = '{born}-06'").plan.terms
        for born in (1981, 1982, 1987)
    ]
    assert [(terms.retirement - terms.born) / 12 for terms in ages] == [63, 64, 65]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("mortality.multiplier = 0.9\nfirst_year = 2030", "mortality.multiplier cannot be given a date"),
        ("pool.employer_rate = 0.2\nfirst_year = 2020", "before start_year"),
        ("pool.employer_rate = 0.2\nprotect_balances = true", "must change the divisor"),
        ("pool.employer_rate = {2030 = 0.2}\nphase_in = 3", "has a path by year"),
        ("pool.employer_rate = {2030 = 0.95}", r"pool.employer_rate.2030: must be less than or equal to 0.9"),
        ("pool.employer_rate = 0.2\nphase_in = -1", "phase_in: must be greater"),
        ("retirement.later = {2027 = 3}\nfirst_year = 2040", "has a path by year"),
        ("account.divisor = { multiplier = 2, first_year = 2045 }\nfirst_year = 2030", "cannot be given a date"),
        ("economy.booking = { spread = 0, floored = true, shift = {2040 = 0.02} }\nphase_in = 2", "cannot be given"),
        ("pool.increase = 0.02\nfirst_year = 2030", "this is a table"),
        ("pool.subsidy = 'perhaps'\nfirst_year = 2030", "pool.subsidy: must be"),
        ("pool.judgements = 0\npool.increase.wages = 1", "this is a table"),
        ("pool.employer_rate = 'lots'\nphase_in = 1", "'lots' is not"),
    ],
)
def test_a_date_that_cannot_hold_is_refused(text, fault):
    with pytest.raises(InputError, match=fault):
        reformed(text)


@pytest.mark.parametrize(
    ("own", "change"),
    [
        ("[automatic]\nbrake = true", "automatic.coefficient = true"),
        ("[account.divisor]\nrule = 'annuity'", "account.divisor.multiplier = 1.01"),
        ("[retirement]\nflexible = 1", "retirement.later = 1"),
    ],
)
def test_a_date_never_moves_a_rule_that_is_in_force(own, change):
    with pytest.raises(InputError, match="has one date for all its changes"):
        reformed(f"{change}\nfirst_year = 2040", own)


@pytest.mark.parametrize(
    ("own", "change"),
    [
        ("employer_rate = 0.2", "pool.employer_rate = {2036 = 0.22}"),
        ("increase.wages = 0.9", "pool.increase.wages = {2036 = 0.8}"),
        ("", "pool.increase.prices = {2036 = 1}"),
        ("judgement_set = 'high'", "pool.increase.wages = 0.4\nfirst_year = 2036"),
        ("[economy.booking]\nreturn_share = 0.5", "economy.booking.spread = 0\nfirst_year = 2036"),
    ],
)
def test_the_studys_own_value_holds_until_a_reforms_date(own, change):
    before, after = (money_flows(each, each.central())["balance"][:, 0] for each in reformed(change, own))
    assert_allclose(after[:10], before[:10], rtol=1e-9)
    assert after[-1] != before[-1]


def test_a_study_without_its_defaults_is_dated_from_todays_increase():
    study = parse_study("[reforms.r]\npool.increase.wages = 0.4\nfirst_year = 2035").under("r")
    assert study.pool.increase.wages == {2026: fund_of().settings.increase.wages, 2035: 0.4}


def test_retiring_a_little_earlier_or_later_moves_the_retirees_a_little_that_way():
    early, plain, late = (
        fund_of(f"[retirement]\nflexible = {years}").central()["retirees"][20] for years in (-0.2, 0, 0.2)
    )
    assert 1.015 * plain > early > plain > late > 0.985 * plain


def test_nobody_is_lost_when_all_start_to_retire_early():
    heads = [
        sum(each.central()[name][5] for name in ("active", "retirees"))
        for each in reformed("pool.early_retirement = 1")
    ]
    assert_allclose(*heads, rtol=1e-9)
