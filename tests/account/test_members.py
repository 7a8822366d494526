import numpy as np
import pytest

from stochpension import InputError, InputWarning
from stochpension.account.draws import Account
from stochpension.china import history
from stochpension.runs.preparing import prepare
from tests.helpers import study_of


def planned(keys):
    model = prepare(study_of(f"[[members]]\n{keys}"))
    account = Account(model.settings, model.plans[0], model.generator.central())
    draws = account.draws(account.own_divisor())
    return model.plans[0], {name: values.item() for name, values in draws.items()}


def test_a_rebuilt_balance_is_the_sum_of_its_credits_with_interest():
    plan, _ = planned('born = "1980-06"\nentry_age = 23')
    booked = funded = 0.0
    for year in range(2003, 2026):
        for _ in range(6 if year == 2003 else 12):
            credit = (0.11 if year < 2006 else 0.08) * history.contribution_base()[year]
            booked = booked * (1 + history.booking()[year]) ** (1 / 12) + credit
            funded = funded * (1 + history.fund_return()[year]) ** (1 / 12) + credit
    assert (plan.terms.opening.booked, plan.terms.opening.funded) == pytest.approx((booked, funded))


def test_a_retired_members_pension_follows_from_the_balance():
    rebuilt, draws = planned('born = "1960-03"')
    stated, _ = planned(f'born = "1960-03"\nbalance = {rebuilt.terms.opening.booked!r}')
    assert stated.terms.opening.pension == pytest.approx(rebuilt.terms.opening.pension)
    assert sum(draws[f"gap.{part}"] for part in ("natural", "benefit", "bequest")) == pytest.approx(draws["gap.total"])
    assert draws["replacement_rate"] == pytest.approx(draws["pension"] / history.contribution_base()[2020])


def test_an_account_that_is_already_empty_keeps_its_depletion_age():
    _, draws = planned('born = "1947-01"')
    assert draws["depletion_probability.booked"] == 1
    assert 72 < draws["depletion_age.booked"] < 77


def test_a_known_balance_is_used_as_given():
    plan, draws = planned('born = "1965-09"\nretire_age = "60y3m"\nbalance = 137300\nfunded_balance = 100000')
    assert (plan.is_retired, draws["pension"], draws["paid_in"]) == (False, pytest.approx(1000), 100000)


def test_a_child_pays_nothing_before_entry():
    plan, _ = planned('born = "2020-12"')
    assert np.flatnonzero(plan.terms.credits)[0] == 17 * 12


def test_a_base_beyond_the_legal_limits_is_flagged_and_not_cut():
    with pytest.warns(InputWarning, match="legal limits"):
        assert planned("wage = 96000")[0].career.wage == 96000


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ('born = "2026-01"', "not alive"),
        ('born = "1900-01"', "not alive"),
        ("entry_age = 65", "entry_age"),
        ("retire_age = 75", "40 to 70"),
        ("balance = 10\npension = 100", "already retired"),
        ('born = "1960-01"\nbalance = 0', "'pension'"),
        ('born = "1990-06"\npaid_years = 30', "not months"),
        ('province = "Hebi"', "Hebei"),
    ],
)
def test_impossible_members_are_named(keys, named):
    with pytest.raises(InputError, match=f"member 'member_1'.*{named}"):
        planned(keys)


def test_a_retirees_own_figures_give_the_split_that_history_does():
    rebuilt, expected = planned('born = "1957-07"')
    opening = rebuilt.terms.opening
    _, found = planned(
        f'born = "1957-07"\nbalance = {opening.booked!r}\nfunded_balance = {opening.funded!r}\npension = '
        f"{opening.pension!r}"
    )
    assert [found[key] for key in ("gap.natural", "gap.benefit")] == pytest.approx(
        [expected["gap.natural"], expected["gap.benefit"]]
    )


@pytest.mark.parametrize("keys", ['born = "1965-09"\nbalance = 100000', 'born = "1935-06"\nbalance = 0'])
def test_a_pension_may_be_given_for_anyone_who_has_stopped_work(keys):
    assert planned(keys + "\npension = 700")[1]["pension"] == 700


def test_a_past_award_is_on_its_own_years_benefit_base():
    plan, draws = planned('born = "1957-06"')  # retires in 2017, whose base was 2016's published wage of 67,569 yuan
    index = 1 / history.official_wage_ratio()
    nominal = draws["whole_pension.basic"] * draws["pension"] / draws["real_pension"]
    assert nominal == pytest.approx(67_569 / 12 * (1 + index) / 2 * plan.career.years / 100, rel=1e-4)


def test_typing_the_default_funded_balance_changes_nothing():
    keys = 'born = "1960-01"\nbalance = 50000\npension = 700\n'
    assert planned(keys)[1] == planned(keys + "funded_balance = 50000")[1]
