from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stochpension
from stochpension import InputError, InputWarning
from stochpension.account.calculator.ledgers import calculate
from stochpension.account.calculator.terms import Payout, Survival, Terms
from stochpension.economy.rates import Rates
from stochpension.numerics.months import month_of
from stochpension.pool.calculator import cohorts as kernel
from stochpension.pool.calculator.cohorts import FLOWS, Cohorts, Paths, project_cohorts
from stochpension.pool.draws import VIEWS, headline, money_flows, project_funds
from stochpension.pool.fund import Fund
from stochpension.pool.provinces import province_funds, provinces_block
from stochpension.population.projection import yearly_staying
from stochpension.runs.preparing import prepare, prepare_variants
from stochpension.scenarios.seeds import Block
from tests.helpers import FIXED_ECONOMY, answer, invoke, refusal, study_of

QUICK = ("--scenarios", 40, "--reforms", "none", "--stresses", "none", "--no-provinces")


def fund_of(text="", **simulation):
    return Fund.of(prepare(study_of(text, **simulation)).world)


def flows_of(fund, scenarios=20):
    return next(project_funds([fund], Block(1, 0, scenarios)))[0]


def one_category(ages, years, force, *, booking, earning, retire_at=60, inherited=1.0, ledger=-1):
    """Cohorts of one man who joins at 22 on a base of 12 a year, and retires at a year's end."""
    by_year = np.array(ages)[:, None] + np.arange(years)
    flat, per_cohort = np.zeros((years, 1)), np.zeros(len(ages))
    staying = np.empty((2, years, 112, 1))
    yearly_staying(np.tile(force[None, :, None], (years, 1, 1)), staying[0], np.ones(len(force)))
    cohorts = Cohorts(
        sex=np.zeros(len(ages), int),
        age=np.array(ages),
        member_class=np.zeros(len(ages), int),
        flat_share=per_cohort,
        yearly_share=per_cohort + 0.01,
        transitional_share=per_cohort,
        inherited_before_retirement=per_cohort + inherited,
        inherited_after_retirement=per_cohort + inherited,
        gains_share=per_cohort,
        closing_ledger=np.full(len(ages), ledger),
        protected_until=kernel.NOT_PROTECTED,
        bought_years=per_cohort,
        retirement=np.tile(12 * (retire_at - np.array(ages))[:, None, None] - 1, (1, 2, 12)),
        new_divisor_share=np.ones((len(ages), 2, 12)),
        joining=1.0 * (by_year == 22),
        density=np.ones(by_year.shape),
        grant_months=np.zeros(by_year.shape),
    )
    paths = Paths(
        credit=flat + 0.96,
        wage_index=flat + 1,
        benefit_base=flat + 12,
        coefficient=flat + 1,
        booking=flat + booking,
        earning=flat + earning,
        increase=flat,
        account_increase=flat,
        coverage=per_cohort[:, None] + 1,
        coverage_level=flat + 1,
        early=np.zeros(1),
        divisor=np.full((len(ages), 2, 1), 139.0),
        statutory_divisor=np.full((len(ages), 2, 1), 139.0),
        delay=np.zeros((len(ages), 1), int),
        staying=staying,
        urban=np.ones((2, years, 46, 1)),
    )
    flows = project_cohorts(cohorts, paths, np.zeros((len(ages), kernel.STATE)))[0]
    return dict(zip(FLOWS, flows.sum(axis=0)[:, :, 0], strict=True))


def test_a_stationary_population_gives_the_closed_form_pay_as_you_go_rate():
    flows = one_category(range(22, -100, -1), 100, np.full(111, 0.08), booking=0, earning=0)
    p = np.exp(-0.08)
    retirees_for_each_worker = (p**38 - p**88) / (1 - p**38)
    assert flows["basic"][-1] / (12 * flows["contributors"][-1]) == pytest.approx(
        0.38 * retirees_for_each_worker, rel=1e-3
    )
    assert flows["joined"][-1] == pytest.approx(flows["deaths"][-1])


@pytest.mark.parametrize(
    ("stops", "ledger", "inherited"),
    [(None, -1, 1.0), (None, -1, 0.5), ("booked", kernel.RETIRED_BOOKED, 1.0), ("funded", kernel.RETIRED_FUNDED, 1.0)],
)
def test_one_cohort_costs_what_the_monthly_account_calculator_says(stops, ledger, inherited):
    force = np.minimum(1e-4 * 1.09 ** np.arange(111), 1.0)
    flows = one_category([22], 89, force, booking=0.05, earning=0.03, inherited=inherited, ledger=ledger)
    born = month_of(2003, 12)
    terms = Terms(month_of(2026), born, born + 720, np.full(456, 0.08), payout=Payout(inherited, inherited, stops))
    ages, _, months = terms.diagonal()
    same_force = (force[np.minimum(ages, 110)] + force[np.minimum(ages + 1, 110)])[:, None] / 2
    rates = Rates.constant(range(2026, 2125), wage_growth=0, booking=0.05, fund_return=0.03)
    monthly = calculate(terms, rates, Survival.from_force(months, same_force), np.array([[139.0]]))
    discount = 1.03 ** -(np.arange(89) + 0.5)
    assert flows["account_pensions"] @ discount == pytest.approx(monthly.pensions.item(), rel=0.01)
    assert flows["bequests"] @ discount == pytest.approx(monthly.bequests.item(), rel=0.01)


@pytest.mark.parametrize(
    "text", ["", "[retirement]\nschedule = 'deng_yang'\nlater = 3\n[account]\nstops_when_empty = 'booked'"]
)
def test_members_and_money_are_conserved_in_every_year_of_every_scenario(text):
    fund = fund_of("[pool.judgements]\nage_profile = 0\n" + text)
    flows = flows_of(fund)
    opening = fund.calibrated.state[:, [kernel.ACTIVE, kernel.RETIRED]].sum()
    assert_allclose(
        flows["active"] + flows["retirees"], opening + np.cumsum(flows["joined"] - flows["deaths"], axis=0), rtol=1e-10
    )
    for view in VIEWS:
        money = money_flows(fund, flows, view)
        change = money["contributions"] + money["subsidy"] + money["interest"] - money["expenditure"]
        change += money["other_income"]
        assert_allclose(money["reserve"], 7_387_076e6 + np.cumsum(change, axis=0), rtol=1e-9, atol=10)
    by_class = sum(flows[f"class.{name}"] for name in kernel.CLASSES)
    assert_allclose(by_class, money_flows(fund, flows)["expenditure"])


def test_the_default_meets_the_2025_accounts_with_no_jump_after():
    pool = answer("pool", *QUICK, "--horizon", 10)
    modelled, years = pool["calibration"]["modelled"], pool["years"]
    assert [modelled["contributions"], modelled["expenditure"], pool["opening_reserve"]] == pytest.approx(
        [4814e9, 5241e9, 7387e9], rel=1e-3
    )
    for name in ("contributions", "expenditure", "retirees"):
        first, second = years[0][name]["mean"] / modelled[name], years[1][name]["mean"] / years[0][name]["mean"]
        assert first == pytest.approx(second, abs=0.015)
    assert [row["year"] for row in years] == list(range(2026, 2036))
    assert pool["depletion_year"]["median"] is None and pool["not_within_horizon"]["depletion"]["mean"] == 1


def test_the_balancing_rate_leaves_no_reserve():
    fund = fund_of(FIXED_ECONOMY)
    flows = fund.central()
    rate = headline(fund, flows, money_flows(fund, flows))["balancing_rate"].item()
    balanced = fund_of(FIXED_ECONOMY + f"[pool]\nemployer_rate = {rate - 0.08!r}")
    money = money_flows(balanced, balanced.central())
    assert abs(money["reserve"].item(-1)) < 1e-9 * money["expenditure"].item(-1)


def test_the_delay_makes_no_saw_teeth():
    # A delay in whole years would skip a whole cohort. The law's own steps move one birth month in ten.
    flows = fund_of().central()
    net_retirements = np.diff(flows["retirees"][:14, 0])  # until the delay is complete
    one_cohort = flows["joined"][:15].mean()
    assert net_retirements.min() > 0 and np.abs(np.diff(net_retirements)).max() < one_cohort / 8


def test_an_own_schedule_can_equal_the_papers():
    own = (
        "[retirement]\nschedule = 'none'\nages.female_50 = { 1971-01 = 50, 1981-01 = 60 }\nages.female_55 = "
        "{ 1976-01 = 55, 1981-01 = 60 }"
    )
    assert_allclose(
        fund_of(own).central()["retirees"], fund_of("[retirement]\nschedule = 'deng_yang'").central()["retirees"]
    )


def test_reforms_and_stresses_reach_the_reserve():
    reforms = "reset_every_5_years,life_expectancy,no_delay"
    pool = answer("pool", "--scenarios", 30, "--no-provinces", "--reforms", reforms, "--stresses", "lower_mortality")
    gained = {
        name: each["difference"]["actuarial_balance"] for name, each in (pool["reforms"] | pool["stresses"]).items()
    }
    assert gained["life_expectancy"]["lower"] > 0 > max(gained["no_delay"]["upper"], gained["lower_mortality"]["upper"])
    assert gained["reset_every_5_years"]["mean"] == pytest.approx(gained["life_expectancy"]["mean"], rel=0.05)


def test_the_chance_of_depletion_by_year_agrees_with_the_reserve():
    pool = answer("pool", *QUICK[:-1], "--no-provinces", "--horizon", 32)
    chances = [row["depletion_probability"] for row in pool["years"]]
    assert chances == sorted(chances) and 0 < chances[-1] < 1
    assert chances[-1] == pytest.approx(1 - pool["not_within_horizon"]["depletion"]["mean"])


def test_the_provinces_add_up_to_the_nation_and_transfers_to_zero():
    funds = province_funds(fund_of("[pool]\nhorizon = 20"))
    assert len(funds) == 31
    assert sum(fund.calibrated.modelled["expenditure"] for fund in funds) == pytest.approx(52_407.55e8)
    draws = provinces_block(funds, Block(1, 0, 3))
    for regime in ("levy", "pooled", "in_force"):
        transfers = draws[f"{regime}:transfer"]
        assert_allclose(transfers.sum(axis=0), 0, atol=1)
        assert (transfers[[5, 7]] > 0).all() and (
            transfers[[0, 18]] < 0
        ).all()  # Liaoning and Heilongjiang; Beijing and Guangdong


def test_a_region_that_is_a_tenth_of_the_nation_has_a_tenth_of_its_flows():
    nation = fund_of("[pool]\nhorizon = 30")
    calibrated = nation.calibrated
    tenth = replace(calibrated, scheme=replace(calibrated.scheme, region_share=0.1), state=calibrated.state / 10)
    assert_allclose(10 * replace(nation, calibrated=tenth).central()["basic"], nation.central()["basic"])


def test_a_later_start_carries_the_fund_forward():
    now, later = (fund_of("[pool]\nhorizon = 10", start_year=year) for year in (2026, 2029))
    reserves = [money_flows(fund, fund.central())["reserve"][2033 - fund.years[0]] for fund in (now, later)]
    assert reserves[1] == pytest.approx(reserves[0], rel=0.01)


def test_a_study_that_cannot_carry_the_fund_says_so(tmp_path):
    with pytest.warns(InputWarning, match="leaves out the pooled fund"):
        assert stochpension.run(study_of("[pool]\n[[members]]", 5, start_year=2020), jobs=1).summary["pool"] is None
    (tmp_path / "s.toml").write_text("[pool.base]\nyear = 2024")
    assert "also give" in refusal("pool", tmp_path / "s.toml")
    (tmp_path / "s.toml").write_text("[pool.base]\nexpenditure = 52407")
    assert "in yuan" in refusal("pool", tmp_path / "s.toml")
    assert "horizon" in refusal("pool", "--horizon", 76)


def test_every_calibration_factor_is_printed():
    printed = invoke("pool", *QUICK, "--horizon", 3).stdout
    for factor in vars(fund_of().calibrated.scheme.factors).values():
        assert f"{factor:.3f}" in printed


def test_a_reform_of_the_fund_is_not_calibrated_away():
    steady = "[[nation.careers]]\nname = 'all'\nshare = 1\ndensity = 1"  # so that none has years to make up
    fund = fund_of(f"[pool]\nhorizon = 5\n{steady}")

    def first_year(change, flow):
        return fund.varied(fund.world.varied(fund.world.study.changed(change))).central()[flow].item(
            0
        ) / fund.central()[flow].item(0)

    assert first_year({"pool": {"compliance": 1}}, "payroll") == pytest.approx(1 / 0.8)
    assert 0.9 < first_year({"benefits": {"transitional_rate": 0}}, "transitional") < 1


def test_an_increase_that_the_accounts_take_over_is_not_paid_twice():
    def pensions(account):
        flows = fund_of(f"{FIXED_ECONOMY}[pool]\nincrease.prices = 1\n[account]\n{account}").central()
        return flows["basic"] + flows["account_pensions"]

    assert_allclose(pensions("indexation.prices = 1"), pensions(""))


def test_a_horizon_too_short_for_depletion_is_reported():
    printed = invoke(
        "pool", "--scenarios", 5, "--horizon", 5, "--no-provinces", "--reforms", "no_delay", "--stresses", "none"
    ).stdout
    assert "does not run out by 2030" in printed


@pytest.mark.parametrize("key", ["pension_factor", "retiree_coverage", "women_retiring_at_55"])
def test_a_reform_cannot_change_the_opening_rights(key):
    model = prepare(study_of("[pool]"))
    with pytest.raises(InputError, match=f"cannot change pool.{key}"):
        Fund.of(model.world).varied(model.world.varied(model.study.changed({"pool": {key: 0.5}})))


def test_the_award_factor_leaves_the_past_alone_and_equals_the_same_reform():
    plain, raised = fund_of("[pool]\nhorizon = 30"), fund_of("[pool]\nhorizon = 30\naward_factor = 1.5")
    assert raised.calibrated.scheme.factors == plain.calibrated.scheme.factors
    assert_allclose(raised.calibrated.state, plain.calibrated.state)
    assert_allclose(raised.central()["basic"], plain.varied(raised.world).central()["basic"])
    assert raised.central()["basic"][-1] > 1.3 * plain.central()["basic"][-1]


def test_keys_that_calibration_would_absorb_are_not_silent():
    with pytest.raises(InputError, match="its years must be later"):
        fund_of("[pool]\ncoverage_change = {2025 = 1.1}")
    with pytest.warns(InputWarning, match="unemployment has no effect"):
        fund_of("[pool]\nunemployment = 0.2")
    with pytest.warns(InputWarning, match="'pool.levy_rate' has no effect"):
        prepare_variants(prepare(study_of("[compare]\nreforms = ['levy']\n[reforms.levy]\npool.levy_rate = 0.1")))
