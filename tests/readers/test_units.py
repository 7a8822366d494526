"""Files that could be read on the wrong scale, or in part, without anyone noticing."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from stochpension import InputError, InputWarning
from stochpension.readers.economy import read_series
from stochpension.readers.members import read_membership
from stochpension.readers.mortality import read_mortality
from stochpension.readers.population import read_members, read_population
from stochpension.readers.words import units_in
from tests.helpers import refusal

SEXES = ("male", "female")


@pytest.fixture
def saved(tmp_path):
    def save(*lines):
        (tmp_path / "t.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "t.csv"

    return save


@pytest.mark.parametrize(
    ("power", "spellings"),
    [
        (-5, ["per 100,000", "每十万人", "1/10万", "每10万人"]),
        (-6, ["per 1 000 000", "per million", "每百万人"]),
        (-4, ["per 10000", "per 10,000 persons", "每万人"]),
        (5, ["100,000s", "十万人"]),
        (-3, ["per 1 000 persons", "每千人"]),
        (3, ["1000 persons", "000s", "1,000", "1,000s", "'000", "in 000s", "mid-2020 thousands"]),
        (
            4,
            [
                "10 000 persons",
                "10000 yuan",
                "10,000",
                "10,000s",
                "ten thousand",
                "units of 10,000 persons",
                "2020年 万人",
            ],
        ),
        (6, ["million yuan", "百万"]),
        (8, ["100 million yuan", "RMB 100 million", "亿元"]),
        (9, ["billion yuan", "十亿元"]),
        (12, ["万亿元"]),
    ],
)
def test_the_yearbooks_units(power, spellings):
    assert [units_in(each) for each in spellings] == [[power]] * len(spellings)


@pytest.mark.parametrize(
    "text",
    [
        "1000 scenarios",
        "radix 100,000",
        "2000",
        "sample of 10,000 people",
        "radix 10,000 persons",
        "total 1.41 billion",
        "14.1亿人",
        "样本10万人",
        "25 million",
    ],
)
def test_an_amount_in_a_title_is_no_unit(text):
    assert units_in(text) == []


def test_a_unit_under_a_roster_is_not_ignored(saved):
    (row,) = read_membership(saved("category,born,balance", "male,1975-01,25.3", "单位:万元")).rows
    assert row.member.balance == 253_000


def test_a_count_with_a_rates_unit_is_refused(saved):
    with pytest.raises(InputError, match="count or a rate"):
        read_mortality([saved("age,population,deaths per 1000", "60,5000,9.1", "61,5000,9.9")])


def test_decimals_under_a_per_cent_heading_are_refused(saved):
    with pytest.raises(InputError, match="percentage format"):
        read_series(saved("year,投资收益率(%)", "2020,0.0564", "2021,0.031"))


def test_low_inflation_beside_ordinary_rates_is_per_cent(saved):
    series = read_series(saved("year,inflation(%),return(%)", "2023,0.2,3.1", "2024,0.2,2.9"))
    assert series["inflation"] == pytest.approx({2023: 0.002, 2024: 0.002})


def test_an_unknown_series_is_named(saved):
    with pytest.warns(InputWarning, match="not used: pay rises"):
        read_series(saved("year,inflation,pay rises", "2020,0.02,0.05", "2021,0.01,0.04"))


def by_area(counts):
    rows = [f"{area},{sex},{age},{count}" for area, count in counts.items() for sex in SEXES for age in range(71)]
    return ["area,sex,age,population", *rows]


def test_rural_people_are_the_nations_less_the_urban(saved):
    people = read_population(saved(*by_area({"national": 100, "city": 40, "town": 25})), 2025, 70)
    assert_allclose(people, np.broadcast_to(np.array([65, 35])[:, None, None], (2, 2, 71)))


def test_a_gap_in_one_area_is_not_hidden_by_another(saved):
    lines = [
        line.replace("town,male,70,25", "town,male,70,-") for line in by_area({"city": 40, "town": 25, "rural": 9})
    ]
    with pytest.raises(InputError, match="no town male count at age 70"):
        read_population(saved(*lines), 2025, 70)


def test_members_at_every_fifth_age_are_groups(saved):
    path = saved("sex,age,members", *(f"{sex},{age},50" for sex in SEXES for age in range(25, 55, 5)))
    with pytest.warns(InputWarning, match="five-year groups"):
        assert_allclose(read_members(path, 2026, 20, 100)[:, 25:50], 10)


def test_options_that_cannot_apply_are_named():
    assert "cannot clip" in refusal("fit", "--sex", "male", "--model", "lc-svd", "--clip", 5)
    assert "--close" in refusal("lifetable", "--sex", "male", "--cohort", 1960, "--close")
