import pytest

from stochpension.account.calculator.annuities import annuity_certain
from stochpension.numerics.months import LIMIT_AGE
from tests.divisors.test_divisors import MAN, analysed
from tests.helpers import gompertz, write_table

AT_RETURN = MAN.replace("1985-06", "2004-01") + "[economy.booking]\nspread = 0\n"  # an entrant: no past spreads


def least_gap(text):
    return min(point["gap"]["total"]["mean"] for point in analysed(text)["members"]["man"]["curve"])


def shifted(by):
    return f"[economy.return]\nshift = {{ 2026 = {by} }}\n"


def test_the_grid_and_the_turning_return_agree_with_studies_of_their_own():
    fragility = analysed(MAN)["fragility"]
    cell = next(each for each in fragility["grid"] if (each["long_run_return"], each["spread"]) == (0.04, -0.01))
    member = analysed(MAN + shifted(0.01) + "[economy.booking]\nspread = -0.01")["members"]["man"]
    assert cell["gap"] == pytest.approx(member["gap"]["total"]["mean"])
    assert cell["closing_divisor"] == min(
        each["divisor"] for each in member["curve"] if each["gap"]["total"]["mean"] <= 0
    )
    turn = fragility["turning_return"] - 0.03
    assert least_gap(MAN + shifted(turn + 5e-4)) < 0 < least_gap(MAN + shifted(turn - 5e-4))


def test_without_randomness_the_central_gap_is_the_gap(tmp_path):
    write_table(tmp_path / "q.csv", gompertz)
    mortality = '[mortality]\nmodel = "static"\nfile = "q.csv"\n'
    quiet = "[economy]\ninflation.fixed = 0.02\nreal_wage_growth.fixed = 0.025\nreturn.fixed = 0.03\n"
    quiet += "booking = { sd = 0, mean_sd = 0 }"
    noisy = quiet.replace("sd = 0,", "sd = 0.02,")
    certain, uncertain = (analysed(MAN + mortality + each, tmp_path)["members"]["man"] for each in (quiet, noisy))
    assert uncertain["central_gap"] == pytest.approx(certain["gap"]["total"]["mean"])
    assert uncertain["gap"]["total"]["mean"] > uncertain["central_gap"]


def test_a_divisor_that_is_a_sample_maximum_is_none():
    solved = analysed(AT_RETURN)["members"]["man"]["solved"]
    assert solved["gap"]["divisor"] is None and "only approached" in solved["gap"]["reason"]["text"]
    assert solved["depletion_probability"]["divisor"] > 139


def test_the_same_target_is_solved_where_the_return_is_certain():
    solved = analysed(AT_RETURN + "[economy.return]\nfixed = 0.03")["members"]["man"]["solved"]["gap"]
    assert solved["divisor"] == pytest.approx(annuity_certain(12 * (LIMIT_AGE - 63), 0.03), rel=0.02)
