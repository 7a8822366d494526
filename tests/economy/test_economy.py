import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

from stochpension import InputError
from stochpension.china import history
from stochpension.economy.dynamics import drawn_ar
from stochpension.economy.fitting import fit_ar
from stochpension.runs.preparing import prepare
from stochpension.scenarios.seeds import Block, blocks
from stochpension.study.schema import Simulation
from tests.helpers import answer, study_of


def simulated(text, scenarios=1000, **simulation):
    generator = prepare(study_of(text, **simulation)).generator
    parts = [generator.draw(block).rates.by_variable() for block in blocks(Simulation(scenarios=scenarios))]
    return {name: np.hstack([part[name] for part in parts]) for name in parts[0]}


def test_an_ar_process_has_its_closed_form_moments():
    text = "[economy.return]\nmean = 0.04\nmean_sd = 0.02\nar = 0.6\nsd = 0.05\nlast = -0.1"
    logs = np.log1p(simulated(text, 20_000)["return"][:30])
    left = 0.6 ** np.arange(1, 31)
    assert_allclose(logs.mean(axis=1), np.log(1.04) + left * np.log(0.9 / 1.04), atol=0.002)
    assert_allclose(logs.var(axis=1), 0.05**2 * (1 - left**2) / 0.64 + (0.02 * (1 - left)) ** 2, rtol=0.04)


def test_innovations_have_the_stated_correlations():
    quiet = "".join(f"[economy.{name}]\nar = 0\nmean_sd = 0\n" for name in ("inflation", "real_wage_growth", "return"))
    rates = simulated(quiet + "[economy.correlation]\ninflation_wage = -0.5\ninflation_return = 0.3\nwage_return = 0.2")
    found = np.corrcoef([np.log1p(rates[name]).ravel() for name in ("inflation", "real_wage_growth", "return")])
    assert_allclose(found[np.triu_indices(3, 1)], [-0.5, 0.3, 0.2], atol=0.015)


def test_a_fit_recovers_a_known_process():
    rng, logs = np.random.default_rng(3), [0.0]
    for _ in range(5000):
        logs.append(0.01 + 0.7 * logs[-1] + 0.02 * rng.standard_normal())
    fit = fit_ar(dict(enumerate(np.expm1(logs))))
    assert (*fit.ar, fit.sd) == (pytest.approx(0.7, abs=0.03), pytest.approx(0.02, rel=0.03))


def test_wages_converge_to_the_assumption_and_not_to_their_history():
    assert np.median(simulated("")["wage_growth"][40:]) == pytest.approx(1.025 * 1.02 - 1, abs=0.002)


def test_the_booking_rate_follows_last_years_wages_down_to_the_floor():
    text = "[economy.wage_growth]\npath = { 2026 = 0.1, 2028 = 0.0 }\n"
    text += "[economy.booking]\nintercept = 0\nslope = 0.5\nsd = 0\nmean_sd = 0"
    assert_allclose(simulated(text)["booking"][:5, 0], [0.043 / 2, 0.05, 0.05, 0.015, 0.015])


def test_the_default_booking_line_is_least_squares_on_the_published_rates():
    booking = prepare(study_of()).study.economy.booking
    wages = [0.1006, 0.0893, 0.0999, 0.1089, 0.0981, 0.076, 0.0971, 0.0673, 0.0585, 0.0283]
    rates = [0.0831, 0.0712, 0.0829, 0.0761, 0.0604, 0.0669, 0.0612, 0.0397, 0.0262, 0.015]
    assert_allclose([booking.slope, booking.intercept], np.polyfit(wages, rates, 1), atol=1e-5)


def test_the_booking_rate_can_be_the_return_plus_a_spread():
    rates = simulated("[economy.booking]\nspread = -0.01")
    assert_allclose(rates["booking"], rates["return"] - 0.01)


@pytest.mark.parametrize(
    ("text", "untouched"),
    [
        ("[economy.return]\nfixed = 0.03", ["inflation", "wage_growth", "booking"]),
        ("[economy.wage_growth]\nfixed = 0.03", ["inflation", "return"]),
        ("[economy.inflation]\nfixed = 0.03", ["return"]),
        ("[economy.booking]\nspread = 0", ["inflation", "wage_growth", "return"]),
        ("[mortality]\nmodel = 'static'", ["inflation", "wage_growth", "return", "booking"]),
    ],
)
def test_changing_one_driver_leaves_the_others_alone(text, untouched):
    before, after = (prepare(study_of(each)).generator.draw(Block(1, 0, 50)) for each in ("", text))
    for name in untouched:
        assert_array_equal(before.rates.by_variable()[name], after.rates.by_variable()[name])
    if "mortality" not in text:
        assert_array_equal(before.mortality.indices, after.mortality.indices)


def test_a_run_starts_from_the_year_before_it():
    assert prepare(study_of(start_year=2019)).study.economy.inflation.last == 0.0207
    later = prepare(study_of(start_year=2030))
    assert next(row.kind for row in later.world.assumptions if row.key == "economy.inflation.last") == "assumed"


def test_the_deposit_rate_is_weighted_by_days():
    assert history.deposit()[2014] == pytest.approx((325 * 0.03 + 40 * 0.0275) / 365, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("[economy.return]\npath = { 2030 = 0.03 }", "starts in 2030"),
        ("[economy.correlation]\ninflation_wage = 0.9\ninflation_return = 0.9\nwage_return = -0.9", "correlation"),
    ],
)
def test_impossible_economies_are_named(text, named):
    with pytest.raises(InputError, match=named):
        prepare(study_of(text))


def write_series(path, **logs):
    years = range(2026 - len(next(iter(logs.values()))), 2026)
    pd.DataFrame({name: np.expm1(values) for name, values in logs.items()}, pd.Index(years, name="year")).to_csv(path)
    return f"[economy]\nfile = '{path.as_posix()}'\n"


def test_order_selection_finds_a_second_lag_in_the_users_series(tmp_path):
    logs = lfilter([0.01], [1, -0.3, -0.5], np.random.default_rng(5).standard_normal(300))
    inflation = prepare(
        study_of(write_series(tmp_path / "e.csv", inflation=logs) + "[economy.inflation]\norder = 'bic'")
    ).study.economy.inflation
    assert inflation.ar == pytest.approx((0.3, 0.5), abs=0.1)
    assert [inflation.last, *inflation.earlier] == pytest.approx(np.expm1(logs[:-3:-1]), abs=1e-5)


def test_two_lags_follow_their_recursion():
    text = "[economy.return]\nmean = 0\nmean_sd = 0\nsd = 0\nar = [0.5, 0.25]\nlast = 0.08\nearlier = [0.04]"
    first = 0.5 * np.log(1.08) + 0.25 * np.log(1.04)
    assert_allclose(np.log1p(simulated(text)["return"][:2, 0]), [first, 0.5 * first + 0.25 * np.log(1.08)])


def test_a_var_carries_inflation_into_next_years_return(tmp_path):
    prices, wages, noise = 0.01 * np.random.default_rng(6).standard_normal((3, 300))
    text = write_series(
        tmp_path / "e.csv", inflation=prices, wage_growth=wages, **{"return": 0.8 * np.roll(prices, 1) + 0.2 * noise}
    )
    rates = simulated(text + "model = 'var'\n[economy.inflation]\nmean_sd = 0\n[economy.return]\nmean_sd = 0")
    assert np.polyfit(rates["inflation"][:-1].ravel(), rates["return"][1:].ravel(), 1)[0] == pytest.approx(
        0.8, abs=0.05
    )


@pytest.mark.parametrize("innovations", ["t", "bootstrap"])
def test_other_innovations_keep_their_sd(innovations):
    text = f"[economy]\ninnovations = '{innovations}'\n[economy.return]\nmean = 0\nmean_sd = 0\nar = 0\nsd = 0.02"
    shocks = np.log1p(simulated(text, 3000)["return"]).ravel() / 0.02
    assert (shocks.mean(), shocks.std()) == pytest.approx((0, 1), abs=0.02)
    if innovations == "t":
        assert np.quantile(shocks, 0.995) == pytest.approx(4.032 * 0.6**0.5, rel=0.03)  # from a table of t(5)
    else:
        assert len(np.unique(shocks.round(9))) == 14


@given(st.lists(st.floats(-0.3, 0.3), min_size=1, max_size=3))
def test_drawn_coefficients_are_stationary_and_centre_on_the_fit(ar):
    assert_allclose(drawn_ar(ar, np.zeros((3, 1)), 20)[:, 0], ar, atol=1e-6)
    for each in drawn_ar(ar, np.random.default_rng(0).standard_normal((3, 20)), 10).T:
        assert np.abs(np.roots([1, *-each])).max() < 1


@pytest.mark.parametrize("model", ["ar", "var"])
def test_parameter_uncertainty_widens_the_band(model):
    known, drawn = (
        simulated(f"[economy]\nmodel = '{model}'\nparameter_uncertainty = {flag}") for flag in ("false", "true")
    )
    assert drawn["wage_growth"][:40].mean(axis=0).std() > 1.03 * known["wage_growth"][:40].mean(axis=0).std()


def test_a_riskier_mix_earns_more_and_swings_more():
    safe, risky = (
        prepare(study_of(f"[economy.return]\nmix = {{ {mix} }}")).study.economy.fund_return
        for mix in ("deposits = 1", "deposits = 0.5, nssf = 0.5")
    )
    assert (safe.mean, risky.mean) == (0.019, 0.0395) and risky.sd > 5 * safe.sd


def test_exported_scenarios_import_to_the_same_rates(tmp_path):
    answer("economy", "--export", tmp_path / "s.csv", "--scenarios", 30)
    text = f"[economy]\nscenarios_file = '{(tmp_path / 's.csv').as_posix()}'"
    own = prepare(study_of("", 30)).generator.draw(Block(1, 0, 30)).rates.by_variable()
    imported = prepare(study_of(text, 30)).generator.draw(Block(99, 0, 30)).rates.by_variable()
    for name, rates in own.items():
        assert_array_equal(imported[name], rates)
    with pytest.raises(InputError, match="has 30 scenarios"):
        prepare(study_of(text, 31))


@pytest.mark.parametrize(
    ("booking", "credited"), [("fixed = 0.06", (0.06, 0.06)), ("spread = 0.01\nfloored = false", (-0.19, 0.04))]
)
def test_a_crash_reaches_accounts_by_their_share_of_the_return(booking, credited):
    text = "[economy.return]\nfixed = 0.03\nat_retirement = -0.2\n"
    text += "[economy.booking]\nreturn_share = 0.5\n"
    economy = prepare(study_of(text + booking)).world.economy
    rates = economy.crashed(economy.central(2), economy.start_year)
    assert_allclose(rates.booking[:, 0], (np.array(credited) + np.array([-0.2, 0.03])) / 2)
