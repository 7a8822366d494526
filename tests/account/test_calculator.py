from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from stochpension.account.calculator.annuities import whole_months_payable
from stochpension.account.calculator.ledgers import GAP_PARTS, LEDGERS, calculate, yearly_ledgers
from stochpension.account.calculator.terms import Opening, Payout, Survival, Terms
from stochpension.economy.rates import Rates
from stochpension.numerics.months import month_of
from stochpension.numerics.recursion import level
from tests.account.reference import reference_account
from tests.helpers import answer, random_rates, refusal

START = month_of(2026)
TYPICAL_MAN = ("account", "--born", "1995-12", "--entry-age", 20, "--retire-age", 60, "--wage", 3605)


def typical(booking, fund_return, *more, growth=0.06, months=261):
    rates = ("--wage-growth", growth, "--booking", booking, "--return", fund_return)
    return answer(*TYPICAL_MAN, *rates, "--months-paid", months, *more)


def ageing(terms, rng, scenarios):
    ages, _, months = terms.diagonal()
    force = np.minimum(1e-4 * 1.09 ** ages[:, None], 1) * rng.uniform(0.7, 1.3, (len(ages), scenarios))
    return Survival.from_force(months, force)


@st.composite
def accounts(draw):
    born = START - draw(st.integers(20 * 12, 85 * 12))
    retirement = born + draw(st.integers(45 * 12, 68 * 12))
    booked, funded = draw(st.sampled_from([(9e4, 6e4), (5e4, 8e4), (1e4, 0.0), (0.0, 0.0)]))
    working = max(0, retirement + 1 - START)
    opening = Opening(booked, funded) if working else Opening(booked, funded, 900.0, 700.0)
    shares = st.sampled_from([1.0, 0.5, 0.0])
    payout = Payout(draw(shares), draw(shares), draw(st.sampled_from([None, None, "booked", "funded"])))
    terms = Terms(START, born, retirement, np.full(working, 500.0), opening, payout, draw(st.booleans()))
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    means = st.sampled_from([-0.02, 0.0, 0.03, 0.09])
    rates = random_rates(rng, 2026, 101, 4, draw(means), draw(means), draw(st.sampled_from([0.0, 0.05])))
    index = level(rates.inflation) if draw(st.booleans()) else None
    return terms, rates, ageing(terms, rng, 4), draw(st.sampled_from([56.0, 139.0, 233.5, 900.0])), index


def test_the_typical_man_of_zhang_zheng_and_yang():
    result = typical(0.08, 0.03)
    assert (round(result["booked_balance"]), round(result["funded_balance"])) == (2_050_939, 821_333)
    assert (round(result["pension"]), result["booked_months_payable"]) == (14_755, 342)
    assert [round(result["gap"][part]) for part in ("natural", "benefit", "bequest", "total")] == [
        97_387,
        522_741,
        151_024,
        771_151,
    ]


def test_without_interest_an_account_pays_exactly_its_divisor():
    result = typical(0, 0, growth=0, months=200)
    assert result["booked_balance"] == pytest.approx(480 * 0.08 * 3605)
    assert result["booked_months_payable"] == result["funded_months_payable"] == 139
    assert [result["gap"]["total"], result["gap"]["natural"]] == pytest.approx([61 * result["pension"]] * 2)


def test_a_ledger_that_earns_more_than_it_pays_never_runs_dry():
    assert typical(0.08, 0.08, "--divisor", 195)["booked_months_payable"] is None


def test_booking_below_the_return_is_a_gain_to_the_fund():
    gap = typical(0.01, 0.05, months=100)["gap"]
    assert gap["natural"] == 0 and gap["benefit"] < 0 and gap["bequest"] < 0


@given(accounts())
def test_the_calculator_agrees_with_the_plain_loop(case):
    terms, rates, survival, divisor, index = case
    outcome = calculate(terms, rates, survival, np.array([[divisor]]), index)
    expected = reference_account(*case)
    scale = 1e-9 * (expected["pensions"] + expected["bequests"] + expected["contributions"]).max() + 1e-6
    for part, value in outcome.gap.items():
        assert_allclose(value[0], expected[part], atol=scale, err_msg=part)
    for ledger in LEDGERS:
        assert_array_equal(outcome.ledgers[ledger].months_payable[0], expected["paid"][ledger])
        assert_allclose(outcome.ledgers[ledger].depletion_probability[0], expected["chance"][ledger], atol=1e-12)
    # The loop adds up the cash flows themselves.
    assert_allclose(sum(outcome.gap[part][0] for part in GAP_PARTS), expected["total"], atol=scale)
    assert (outcome.gap["natural"] >= 0).all()


@given(accounts())
def test_many_divisors_at_once_equal_each_alone(case):
    terms, rates, survival, _, index = case
    divisors = np.array([[300.0], [60.0], [139.0], [2000.0], [101.0]])
    together = calculate(terms, rates, survival, divisors, index)
    for row, divisor in enumerate(divisors):
        alone = calculate(terms, rates, survival, divisor[None], index)
        assert_array_equal(together.gap["total"][row], alone.gap["total"][0])


@given(accounts())
def test_the_yearly_ledgers_agree_with_the_outcome(case):
    terms, rates, survival, divisor, index = case
    rates = replace(rates, fund_return=np.zeros_like(rates.fund_return))  # so that present values are plain sums
    outcome = calculate(terms, rates, survival, np.array([[divisor]]), index)
    ledgers = yearly_ledgers(terms, rates, survival, outcome, index)
    discounted = calculate(terms, case[1], survival, np.array([[divisor]]), index)
    cost = yearly_ledgers(terms, case[1], survival, discounted, index).cost
    assert_allclose(cost - terms.opening.funded, discounted.gap["total"][0], rtol=1e-8, atol=1e-4)
    assert_allclose(ledgers.paid_in.sum(axis=0), outcome.contributions)
    assert_allclose(ledgers.paid_out.sum(axis=0), (outcome.pensions + outcome.bequests)[0], atol=1e-5)
    for name, path in ledgers.balances.items():
        empty_from = (terms.first_payment + outcome.ledgers[name].months_payable[0]) // 12 + 1 - 2026
        for scenario in np.flatnonzero((empty_from < len(path)) & (empty_from > 2)):
            assert (
                path[int(empty_from[scenario]), scenario]
                < 1e-3
                < path[int(empty_from[scenario]) - 2, scenario] + (not terms.opening.funded)
            )


@given(st.floats(-0.05, 0.09), st.integers(56, 233))
def test_the_closed_form_counts_the_same_pensions(rate, divisor):
    terms = Terms(START, START - 1 - 480, START - 1, np.zeros(0), Opening(1.0, 1.0))
    rates = Rates.constant(range(2026, 2110), wage_growth=0, booking=rate, fund_return=rate)
    ledger = calculate(terms, rates, Survival.certain(960), np.array([[float(divisor)]])).ledgers["booked"]
    assert ledger.months_payable.item() == min(whole_months_payable(divisor, rate) or 960, 960)


def test_survival_weighting_agrees_with_simulated_deaths():
    rng = np.random.default_rng(5)
    born, people = month_of(1980, 5), 400_000
    terms = Terms(START, born, born + 720, np.full(born + 721 - START, 600.0), Opening(1e5, 8e4))
    rates = random_rates(rng, 2026, 80, 1, booking=0.06)

    def force(age, year):
        return 2e-4 * 1.085**age * 0.99 ** (year - 2026)

    ages, years, months = terms.diagonal()
    outcome = calculate(terms, rates, Survival.from_force(months, force(ages, years)[:, None]), np.array([[139.0]]))

    # Each person lives until their own exponential clock runs out, and has plain cash flows.
    clock, cost, living = rng.exponential(size=people), np.full(people, -8e4), np.arange(people)
    balance, discount, credit, pension, retirees, outlived = 1e5, 1.0, 600.0, 0.0, 0, None
    for month in range(START, terms.last_month + 1):
        year = month // 12 - 2026
        credit *= 1 + rates.wage_growth[year, 0] if month % 12 == 0 and year else 1
        if month == terms.retirement + 1:
            pension, retirees = balance / 139, len(living)
        if balance < pension and outlived is None:
            outlived = len(living)
        cost[living] += pension * discount
        balance = max(balance - pension, 0) * (1 + rates.booking[year, 0]) ** (1 / 12)
        discount /= (1 + rates.fund_return[year, 0]) ** (1 / 12)
        clock[living] -= force((month - born - 1) // 12, month // 12) / 12
        cost[living[clock[living] < 0]] += balance * discount
        living = living[clock[living] >= 0]
        if month <= terms.retirement:
            balance += credit
            cost[living] -= credit * discount

    assert retirees < 0.85 * people, "deaths before retirement must matter here"
    assert outcome.gap["total"].item() == pytest.approx(cost.mean(), abs=4 * cost.std() / people**0.5)
    assert outcome.ledgers["booked"].depletion_probability.item() == pytest.approx(
        outlived / retirees, abs=2 / retirees**0.5
    )


def test_rates_that_end_too_soon_are_refused():
    terms = Terms(START, START - 720, START + 11, np.ones(12))
    with pytest.raises(ValueError, match="cover"):
        calculate(terms, random_rates(np.random.default_rng(0), 2026, 5, 2), Survival.certain(200), np.array([[139.0]]))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (("--booking", 8), "0.08"),
        (("--return", "nan"), "--return"),
        (("--wage", "nan"), "--wage"),
        (("--wage", -1), "--wage"),
        (("--divisor", 0), "--divisor"),
        (("--retire-age", 19), "--entry-age"),
        (("--retire-age", 75), "40 to 70"),
        (("--born", "1995-13"), "--born"),
        (("--born", "1960-01"), "1997-01"),
        (("--months-paid", 2000), "--months-paid"),
    ],
)
def test_bad_options_are_named(change, named):
    good = ("--wage-growth", 0.06, "--booking", 0.08, "--return", 0.03, "--months-paid", 261)
    assert named in refusal(*TYPICAL_MAN, *good, *change)
