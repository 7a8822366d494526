import csv

import numpy as np
import pytest

from stochpension import InputError
from stochpension.account.precision import value_members
from stochpension.account.variants import Variants
from stochpension.engine.blocks import Runner
from stochpension.membership import tally
from stochpension.membership.rows import plan_membership
from stochpension.membership.section import membership_summary
from stochpension.readers.members import read_membership
from stochpension.runs.preparing import prepare
from tests.helpers import ALONE, FIXED_ECONOMY, NO_POOL, answer, study_of, write_table

pytestmark = pytest.mark.usefixtures("without_charts")

FILE = '[membership]\nfile = "m.csv"\n'
ROWS = (
    "name,category,born,entry,wage,balance,weight\na,male,1980-05,22,8000,90000,3\n"
    "b,female_50,1995-01,2018-07,6000,,20\n"
)


def valued(folder, rows, text="", jobs=1, scenarios=200):
    (folder / "m.csv").write_text(rows, encoding="utf-8")
    model = prepare(study_of(text + FILE, scenarios, folder))
    return membership_summary(model, Variants({}, {}), plan_membership(model), Runner(jobs))


def test_rows_equal_the_same_members_in_a_study_and_add_up(tmp_path):
    _, totals, rows = valued(tmp_path, ROWS)
    members = (
        '[[members]]\nborn = "1980-05"\nwage = 8000\nbalance = 90000\n'
        '[[members]]\ncategory = "female_50"\nborn = "1995-01"\nentry_age = "23y6m"\nwage = 6000\n'
    )
    gaps = value_members(prepare(study_of(members)), Runner(1))[1]["gap.total"]
    np.testing.assert_allclose(totals["gap.total"], [3, 20] @ gaps)
    np.testing.assert_allclose(rows["results"].sel(quantity="gap.total", statistic="mean"), gaps.mean(axis=1))


def test_chinese_headers_and_categories_give_the_same(tmp_path):
    chinese = (
        "姓名,人员类别,出生年月,参保时间,缴费基数,个人账户余额,人数\na,男,1980年5月,200205,8000,90000,3\n"
        "b,女工人,1995/1,2018-07,6000,,20\n"
    )
    assert valued(tmp_path, chinese)[0] == valued(tmp_path, ROWS)[0]


def test_results_depend_on_neither_the_jobs_nor_the_grouping(tmp_path, monkeypatch):
    whole = valued(tmp_path, ROWS)[1]
    monkeypatch.setattr(tally, "MOST_ROWS_AT_ONCE", 1)
    np.testing.assert_allclose(valued(tmp_path, ROWS, jobs=2)[1]["gap_with_luck"], whole["gap_with_luck"], rtol=1e-12)


@pytest.mark.parametrize("people", [1, 5, 400])
def test_the_luck_of_deaths_has_its_closed_form(tmp_path, people):
    # With an empty account and no interest, the cost is the pension times a geometric number of months.
    write_table(tmp_path / "q.csv", lambda _: 0.2)
    text = '[mortality]\nmodel = "static"\nfile = "q.csv"\n' + FIXED_ECONOMY.replace("0.03", "0")
    summary = valued(
        tmp_path, f"category,born,balance,pension,weight\nmale,1960-01,0,100,{people}\n", text, scenarios=2000
    )[0].as_json()
    stays = 0.8 ** (1 / 12)
    assert summary["sd"] == pytest.approx(
        {"systematic": 0, "luck": 100 * (people * stays) ** 0.5 / (1 - stays)}, rel=0.08, abs=1e-6
    )
    assert summary["luck"]["mean"] == pytest.approx(0, abs=3.5 * summary["luck"]["mcse"])


def test_every_bad_row_is_named_at_once(tmp_path):
    good = "".join(f"p{number},male,1980-05,8000,1\n" for number in range(10))
    bad = (
        "q,女,1980-05,8000,1\nr,male,1980-13,-5,1\np0,male,1980-05,8000,1\ns,male,2030-01,8000,1\n"
        "t,male,1980-05,8000,many\n"
    )
    with pytest.raises(InputError) as refused:
        valued(tmp_path, "name,category,born,wage,weight\n" + good + bad)
    for expected in (
        "5 of its rows",
        "row 12: category",
        "row 13: born",
        "wage:",
        "row 14: name",
        "row 15: born 2030-01",
        "row 16: weight",
    ):
        assert expected in str(refused.value)


def test_a_run_writes_every_row_as_safe_text_and_a_later_run_removes_them(tmp_path):
    (tmp_path / "m.csv").write_text(
        "name,category,born\n=1+1,male,1980-05\n" + "".join(f"张{n},male,1990-0{n}\n" for n in range(1, 9)),
        encoding="utf-8",
    )
    (tmp_path / "s.toml").write_text("[[members]]" + ALONE + NO_POOL)
    arguments = ("run", tmp_path / "s.toml", "--out", tmp_path / "out", "--scenarios", 20)
    summary = answer(*arguments, "--members", tmp_path / "m.csv")
    with (tmp_path / "out" / "members.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert (len(rows), rows[0]["name"], rows[8]["name"], len(summary["members"])) == (9, "'=1+1", "张8", 6)
    assert sum(float(row["gap.total.mean"]) for row in rows) == pytest.approx(
        summary["membership"]["gap"]["total"]["mean"]
    )
    assert "for the first 6 rows only" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    answer(*arguments)
    assert not (tmp_path / "out" / "members.csv").exists() and not list((tmp_path / "out").glob("input-*"))


def test_a_staff_roster_has_sex_beside_grade_and_a_number_beside_the_name(tmp_path):
    rows = ["1,张伟,男,干部", "2,张伟,男,工人", "3,李娜,女,干部", "4,王芳,女,女工人", "5,刘洋,女,男职工"]
    (tmp_path / "m.csv").write_text(
        "编号,姓名,性别,人员类别,出生年月\n" + "".join(f"{row},1980-05\n" for row in rows), encoding="utf-8"
    )
    file = read_membership(tmp_path / "m.csv")
    assert [(row.member.name, row.member.category) for row in file.rows] == [
        *(("张伟 (1)", "male"), ("张伟 (2)", "male"), ("李娜 (3)", "female_55"), ("王芳 (4)", "female_50"))
    ]
    assert list(file.faults) == [6] and "disagrees" in file.faults[6]


def test_a_bad_month_is_blamed_on_its_own_column(tmp_path):
    (tmp_path / "m.csv").write_text("category,born,entry\nmale,1975.1,1995.08\nmale,1975-01,1995-13\n")
    faults = read_membership(tmp_path / "m.csv").faults
    assert faults[2].startswith("born") and "entry" not in faults[2]
    assert faults[3].startswith("entry: '1995-13' is not a month")
