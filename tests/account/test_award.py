import numpy as np
import pandas as pd
import pytest

from tests.helpers import answer, refusal, shared

PARTS = {"basic": "basic", "transitional": "transitional", "account": "account_pension"}
MAN = ("--born", "1965-12", "--retired", "2026-03", "--years", 40, "--index", 0.5, "--balance", 137_300)


def worked(case, *options):
    deemed = () if pd.isna(case.years_n0) else ("--deemed-years", case.years_n0, "--deemed-index", case.index_k0)
    dates = ("--born", f"{case.retirement_year - 60}-06", "--retired", f"{case.retirement_year}-06")
    record = ("--years", case.years_n, "--index", case.index_k, "--balance", case.account_balance)
    return answer("award", "--province", case.province, *dates, *record, "--divisor", case.divisor, *deemed, *options)


@pytest.fixture(scope="module")
def cases():
    return pd.read_csv(shared("data/china/award_cases.csv"))


def test_transcribed_awards_reproduce_on_their_own_bases(cases):
    for case in cases[cases.all_three_reproduce].itertuples():
        professional = ("--transitional-rate", case.coefficient_c) if case.coefficient_c == 0.0143 else ()
        result = worked(case, "--benefit-base", case.base_B, "--local-base", case.local_base_L, *professional)
        assert [result[part] for part in PARTS] == pytest.approx([getattr(case, key) for key in PARTS.values()], abs=1)


def test_the_median_error_on_the_bundled_bases_is_under_one_and_a_half_per_cent(cases):
    totals = np.array([worked(case)["total"] for case in cases.itertuples()])
    assert (totals / (cases.total - cases.supplements_and_rounding) - 1).abs().median() < 0.015
    assert (totals / cases.total - 1)[cases.all_three_reproduce].abs().median() < 0.015


def test_an_award_rests_on_the_base_last_published():
    early, late = (answer("award", "--province", "Hebei", *MAN, "--retired", f"2025-{month}") for month in (3, 12))
    assert (early["benefit_base"], late["benefit_base"]) == (7265, 7410) and "7410" in early["notes"][1]


@pytest.mark.parametrize(
    ("province", "basic", "transitional"),
    [
        ("河北省", 3000, 10_000 * 0.4 * 10 * 0.013),
        ("Henan", 2800, 8000 * 0.4 * 10 * 0.013),
        ("guangdong", 2000 * (0.5 / 0.6 + 0.5), 10_000 * 0.4 * 10 * 0.012),
        ("Guangdong (Shenzhen)", 3000, 10_000 * 0.4 * 10 * 0.012),
        ("四川", 3000, 10_000 * 0.7 * 10 * 0.013),
        ("内蒙古自治区", 3000, 10_000 * 10 * 0.012),
    ],
)
def test_each_provincial_form(province, basic, transitional):
    bases = ("--benefit-base", 10_000, "--local-base", 8000 if province == "Henan" else 10_000)
    result = answer("award", "--province", province, *MAN, "--deemed-years", 10, "--deemed-index", 0.4, *bases)
    assert [result[part] for part in PARTS] == pytest.approx([basic, transitional, 1000])
    assert result["total"] == pytest.approx(basic + transitional + 1000)


def test_what_is_not_modelled_is_said_and_bad_input_is_named():
    notes = " ".join(answer("award", "--province", "Beijing", *MAN)["notes"])
    assert "Not modelled: its own transitional method" in notes and "--deemed-years" in notes
    assert "Hebei" in refusal("award", "--province", "Hebi", *MAN)
    assert "--deemed-years" in refusal("award", "--province", "Hebei", *MAN, "--deemed-years", 41)
    assert "--index" in refusal("award", "--province", "Hebei", *MAN, "--index", 80)
    assert "--benefit-base" in refusal(
        "award", "--province", "Hebei", *MAN, "--born", "1955-01", "--retired", "2015-01"
    )
