import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stochpension import InputError
from stochpension.china import law
from stochpension.numerics.months import month_of, month_text
from stochpension.text.parsing import parse_age, parse_fraction, parse_month
from tests.helpers import answer, refusal, shared


def rows(name):
    with shared(f"figures/{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("category", "born", "age_months", "month", "divisor"),
    [
        ("male", "1964-12", 720, "2024-12", 139),
        ("male", "1965-01", 721, "2025-02", 138.4),
        ("male", "1965-12", 723, "2026-03", 137.3),
        ("male", "1976-08", 755, "2039-07", 117.7),
        ("male", "1976-09", 756, "2039-09", 117),
        ("female_55", "1981-09", 696, "2039-09", 152),
        ("female_50", "1975-01", 601, "2025-02", 194.6),
        ("female_50", "1975-05", 603, "2025-08", 193.8),
        ("female_50", "1984-11", 660, "2039-11", 170),
        ("male", "1940-06", 720, "2000-06", 120),
    ],
)
def test_retirement(category, born, age_months, month, divisor):
    result = answer("retire", "--born", born, "--category", category)
    assert (result["age_months"], result["retirement_month"], result["divisor"]) == (age_months, month, divisor)


def test_published_retirement_cases():
    for case in rows("retirement_age_cases"):
        born = parse_month(case["birth_month"])
        assert month_text(born + law.retirement_age(case["category"], born)) == case["retirement_month"]


def test_published_divisors():
    for row in rows("divisors"):
        assert law.divisor(12 * int(row["age_years"]), month_of(2010)) == int(row["divisor_months"])
    for row in rows("divisors_monthly"):
        age = 12 * int(row["age_years"]) + int(row["age_extra_months"])
        assert law.divisor(age, month_of(2025)) == float(row["interpolated_divisor_months"])


def test_months_of_age_count_only_from_2025():
    assert (law.divisor(726, month_of(2024, 12)), law.divisor(726, month_of(2025, 1))) == (139, 135.5)


def test_a_rate_changes_in_its_month():
    employer = law.parameter("employer_rate")
    assert (employer.at(month_of(2019, 4)), employer.at(month_of(2019, 5))) == (0.2, 0.16)


@pytest.mark.parametrize("name", ["account_rate", "employee_rate", "employer_rate", "base_limits", "divisors"])
def test_a_date_before_the_first_value_is_an_error(name):
    with pytest.raises(InputError, match="first value"):
        law.parameter(name).at(month_of(1996, 12))


def test_bad_retirement_questions_are_named():
    assert "female_55" in refusal("retire", "--born", "1975-01", "--category", "female")
    assert "1997-01" in refusal("retire", "--born", "1930-01", "--category", "male")


@given(st.integers(1900, 2100), st.integers(1, 12))
def test_months_in_every_spelling(year, month):
    for text in (
        f"{year}-{month:02}",
        f"{year}/{month}",
        f"{year}{month:02}",
        f"{year}年{month}月",
        f"{year}-{month}-28",
    ):
        assert parse_month(text) == month_of(year, month)


@pytest.mark.parametrize("text", ["1975", "1975-00", "1975-02-30", "75-01", "1975.1", 1975.1, "", "0001-01"])
def test_impossible_months(text):
    with pytest.raises(InputError):
        parse_month(text)


def test_ages_and_rates_as_typed():
    assert [parse_age(age) for age in (60, "60.5", "60y3m", "60岁3个月", 60.0833)] == [720, 726, 723, 723, 721]
    assert [parse_fraction(rate) for rate in (0.08, "8%", "８％", "-1.1 %")] == [0.08, 0.08, 0.08, -0.011]
    for age in (60.3, -1, 150, "60y12m", True):
        with pytest.raises(InputError):
            parse_age(age)
