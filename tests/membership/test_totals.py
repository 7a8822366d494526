import numpy as np
import pytest

import stochpension
from stochpension.engine.blocks import Runner
from stochpension.membership.entries import sampled
from stochpension.membership.rows import plan_membership
from stochpension.runs.preparing import prepare
from stochpension.runs.running import run_divisors
from tests.helpers import study_of

ROWS = [
    *(("male", f"{year}-06", 1) for year in range(1970, 2000, 5)),
    ("female_50", "1985-06", 100_000),
    ("female_55", "1985-06", 100_000),
    ("male", "1958-02", 30_000),
]
WEIGHTS = np.array([weight for *_, weight in ROWS])
SHARED = "[economy.return]\nmean = 0.045\n[compare]\nreforms = ['life_annuity']\nstresses = ['low_returns']\n"


def file_study(folder, rows=ROWS, text=SHARED):
    (folder / "m.csv").write_text("category,born,weight\n" + "".join("{},{},{}\n".format(*row) for row in rows))
    return study_of('[membership]\nfile = "m.csv"\n' + text, 60, folder)


@pytest.fixture(scope="module")
def total(tmp_path_factory):
    return stochpension.run(file_study(tmp_path_factory.mktemp("total"))).summary["membership"]


@pytest.fixture(scope="module")
def alone():
    tables = "".join(f"[[members]]\ncategory = '{category}'\nborn = '{born}'\n" for category, born, _ in ROWS)
    return run_divisors(study_of(tables + SHARED, 60), Runner(1)).document


def weighted(members, pick, weights=WEIGHTS):
    return weights @ [pick(member) for member in members.values()]


@pytest.mark.parametrize("divisor", [80, 170, 300])
def test_the_curve_is_the_weighted_sum_of_its_rows_curves(total, alone, divisor):
    def at(subject):
        return next(point for point in subject["curve"] if point["divisor"] == divisor)

    gaps = [at(member)["gap"]["total"]["mean"] for member in alone["members"].values()]
    chance = weighted(alone["members"], lambda member: at(member)["depletion_probability"]["funded"]["mean"])
    assert at(total)["gap"]["total"]["mean"] == pytest.approx(WEIGHTS @ gaps)
    assert at(total)["depletion_probability"]["funded"]["mean"] == pytest.approx(chance / WEIGHTS.sum())
    assert at(total["groups"]["sex"]["female"])["gap"] == pytest.approx(WEIGHTS[6:8] @ gaps[6:8])


def test_reforms_stresses_and_the_other_basis_count_every_row(total, alone):
    for kind, name in (("reforms", "life_annuity"), ("stresses", "low_returns")):
        members, found = alone[kind][name]["members"], total[kind][name]
        assert found["gap"]["total"]["mean"] == pytest.approx(
            weighted(members, lambda each: each["gap"]["total"]["mean"])
        )
        pensions = weighted(members, lambda each: each["difference"]["lifetime"]["pensions"]["mean"])
        assert found["difference"]["lifetime"]["pensions"]["mean"] == pytest.approx(pensions, abs=1)
    charged = weighted(alone["members"], lambda each: each["with_increases"]["gap"]["total"]["mean"])
    assert total["with_increases"]["gap"]["total"]["mean"] == pytest.approx(charged)


def test_the_solved_divisor_and_table_meet_their_targets(total, tmp_path):
    def under(rule):
        return stochpension.run(file_study(tmp_path, text=SHARED + f"[account]\ndivisor = {{ {rule} }}")).summary[
            "membership"
        ]

    by_table = under(f"multiplier = {total['table_multiplier']['gap']['divisor']}")
    by_one = under(f"rule = 'fixed', months = {total['solved']['depletion_probability']['divisor']}")
    assert abs(by_table["gap"]["total"]["mean"]) < 0.01 * total["gap"]["total"]["mean"]
    assert by_one["depletion_probability"]["booked"]["mean"] == pytest.approx(0.5, abs=0.01)


def test_groups_add_up_and_their_transfers_cancel(total):
    for groups in total["groups"].values():
        assert sum(each["gap"]["mean"] for each in groups.values()) == pytest.approx(total["gap"]["total"]["mean"])
        assert sum(each["transfer"]["mean"] for each in groups.values() if each["transfer"]) == pytest.approx(0, abs=1)


def test_a_sample_of_rows_keeps_the_head_count_and_its_make_up(tmp_path):
    rows = [("male" if row % 3 else "female_50", f"{1976 + row % 25}-06", 1 + row % 7) for row in range(300)]
    entries = plan_membership(prepare(file_study(tmp_path, rows)))
    for pick in (lambda _: 1, lambda entry: entry.plan.category == "male"):
        whole, part = (sum(entry.weight * pick(entry) for entry in each) for each in (entries, sampled(entries, 60)))
        assert part == pytest.approx(whole, rel=0.02)
