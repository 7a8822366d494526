import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest

from stochpension.account.calculator.terms import Payout
from stochpension.papers import printed, registry, zhang2021_accounts
from stochpension.papers.cells import Explanation, cell
from stochpension.papers.census import expectancies
from stochpension.papers.results import Comparison, Paper
from stochpension.papers.zhang2003 import replacement_rate
from stochpension.papers.zhang2021_accounts import members, valuation
from stochpension.readers.mortality import read_mortality
from tests.helpers import ROOT, answer, invoke, refusal, shared

# Cells, and misprints among them.
TABLES = {
    "statute": {"divisors": (31, 0)},
    "zhang2003": {
        "table1": (10, 0),
        "table2": (20, 0),
        "table3": (66, 0),
        "table4": (12, 0),
        "table5": (12, 0),
        "headings": (2, 2),
    },
    "wang2011": {"table2": (19, 0), "table3": (11, 11), "break_even": (2, 2)},
    "zhang2021": {
        "table1": (54, 12),
        "table2": (168, 0),
        "table3": (40, 4),
        "section3": (30, 5),
        "drawings": (5, 1),
        "divisors": (8, 1),
        "section4": (20, 8),
        "footnote": (2, 1),
    },
}


@pytest.fixture(scope="module")
def tables():
    return {(key, table.key): table for key, reproduce in registry.PAPERS.items() for table in reproduce(None).tables}


def computed(table, row, column):
    (found,) = (each for each in table.cells if (each.row, each.column) == (row, column))
    return found.computed


def write_census(path, rate_at=lambda _: 0.02, years=(2000, 2010), ages=range(101)):
    lines = [
        f"{year},{area},{sex},{age},{1000 * rate_at(age)},1000\n"
        for year in years
        for area in ("city", "town", "rural")
        for sex in ("male", "female")
        for age in ages
    ]
    path.write_text("year,area,sex,age,deaths,exposure\n" + "".join(lines))
    return path


@pytest.mark.parametrize(
    ("text", "value", "explanation", "status"),
    [
        ("100", 100.99, None, "agrees"),
        ("100", 99, None, "UNEXPLAINED"),
        ("-100", -100.5, None, "agrees"),
        ("-100", 100, None, "UNEXPLAINED"),
        ("13.10", 13.095, None, "agrees"),
        ("13.10", 13.12, None, "UNEXPLAINED"),
        ("2.25", 2.26, None, "UNEXPLAINED"),
        ("10-11", 10.9, None, "agrees"),
        ("10-11", 11.1, None, "UNEXPLAINED"),
        ("inf", math.inf, None, "agrees"),
        ("inf", 900, None, "UNEXPLAINED"),
        ("900", math.inf, None, "UNEXPLAINED"),
        ("100", 100, Explanation("why"), "agrees"),
        ("100", 112, Explanation("why"), "misprint"),
        ("100", 112, Explanation("why", replayed=100.4), "misprint"),
        ("100", 112, Explanation("why", replayed=103), "UNEXPLAINED"),
        ("100", 112, Explanation("why", "differs"), "differs"),
        ("100", math.nan, Explanation("why"), "UNEXPLAINED"),
    ],
)
def test_status_follows_from_the_numbers(text, value, explanation, status):
    found = cell("row", "column", text, value, explanation)
    assert found.status == status
    assert found.reason == ("why" if status in ("misprint", "differs") else None)


def test_no_cell_is_unexplained(tables):
    assert [(key, each) for key, table in tables.items() for each in table.cells if each.status == "UNEXPLAINED"] == []


def test_every_listed_misprint_differs(tables):
    listed = [each for table in tables.values() for each in table.cells if each.explanation]
    listed = [each for each in listed if each.explanation.kind == "misprint"]
    assert listed
    assert [each for each in listed if each.status == "agrees"] == []


@pytest.mark.parametrize("paper", TABLES)
def test_every_table_is_whole(tables, paper):
    found = {key: (len(table.cells), table.count("misprint")) for (of, key), table in tables.items() if of == paper}
    assert found == TABLES[paper]


@pytest.mark.parametrize(
    ("key", "bound"),
    [
        (("statute", "divisors"), 0),
        (("zhang2003", "table3"), 1),
        (("zhang2003", "table4"), 0.01),
        (("zhang2003", "table5"), 0.01),
        (("zhang2021", "table2"), 1),
    ],
)
def test_tables_agree_in_every_cell(tables, key, bound):
    assert max(abs(each.computed - float(each.printed.text)) for each in tables[key].cells) <= bound


# A listed misprint would excuse any value, so the right values are pinned.
@pytest.mark.parametrize(
    ("paper", "table", "row", "column", "right"),
    [
        ("wang2011", "table2", "all days", "mean", "2.478"),
        ("wang2011", "table3", "2000", "2.5%", "179.11"),
        ("wang2011", "table3", "2005", "2.5%", "191.67"),
        ("wang2011", "break_even", "2000", "return", "6.02"),
        ("wang2011", "break_even", "2005", "return", "6.68"),
        ("zhang2003", "table1", "1%", "years", "10.53"),
        ("zhang2003", "table1", "10%", "years", "31.29"),
        ("zhang2021", "table1", "3%", "cadre natural", "77532"),
        ("zhang2021", "table1", "4%", "cadre natural", "38334"),
        ("zhang2021", "table1", "5%", "cadre natural", "14115"),
        ("zhang2021", "table1", "6%", "woman months payable", "595"),
        ("zhang2021", "table1", "7%", "cadre months payable", "553"),
        ("zhang2021", "table3", "life expectancy", "woman benefit", "405839"),
        ("zhang2021", "table3", "limit age", "woman benefit", "401179"),
        ("zhang2021", "section3", "cadre", "benefit", "344947"),
        ("zhang2021", "divisors", "life expectancy", "man at 3%", "193"),
        ("zhang2021", "drawings", "balance grows", "oldest retirement age", "57"),
        ("zhang2021", "footnote", "woman", "balance", "440491"),
    ],
)
def test_right_values(tables, paper, table, row, column, right):
    assert f"{computed(tables[paper, table], row, column):.{len(right.partition('.')[2])}f}" == right


def spreadsheet(member, booking, fund_return, booked_divisor, fair_divisor):
    """The 2021 paper's method month by month, sharing no code with the calculator."""
    books, earns = (1 + booking) ** (1 / 12), (1 + fund_return) ** (1 / 12)
    working = 12 * (member.retirement_age - 20)
    booked = fair = benefit = natural = 0.0
    for month in range(working):
        credit = 0.08 * 3605 * 1.06 ** (month // 12)
        booked, fair = booked * books + credit, fair * earns + credit
    pension, fair_pension = booked / booked_divisor, fair / fair_divisor
    for month in range(1, member.months_to_live + 1):
        discount = earns ** -(working + month)
        benefit += (pension - fair_pension) * discount
        natural += max(fair_pension - fair, 0) * discount
        left = max(booked - pension, 0)
        booked, fair = left * books, max(fair - fair_pension, 0) * earns
    return {"benefit": benefit, "bequest": left * discount, "natural": natural}


@pytest.mark.parametrize(
    ("name", "fund_return", "booked", "fair"),
    [
        ("cadre", 0.03, 170, 170),
        ("cadre", 0.04, 170, 170),
        ("cadre", 0.05, 170, 170),
        ("woman", 0.03, 145, 258),
        ("woman", 0.03, 154, 314),
    ],
)
def test_the_misprinted_gaps_against_a_plain_ledger(name, fund_return, booked, fair):
    member = members()[name]
    found = valuation(member, 0.08, fund_return, booked_divisor=booked, fair_divisor=fair)
    expected = spreadsheet(member, 0.08, fund_return, booked, fair)
    assert {part: found[part] for part in expected} == pytest.approx(expected, abs=0.01)


def test_stopping_when_empty_saves_only_on_a_member_who_outlives_the_booked_ledger():
    man, stops = members()["man"], Payout(stops_when_empty="booked")
    assert valuation(man, payout=stops) == pytest.approx(valuation(man))
    old = replace(man, months_to_live=400)
    assert valuation(old, payout=stops)["total"] < valuation(old)["total"] - 10_000


def test_replacement_rate_is_equation_7():
    i, k, m = 0.0031, 0.0064, 301
    expected = 0.11 / 150 * (1 + i) * ((1 + i) ** m - (1 + k) ** m) / (0.92 * (1 + k) ** (m - 6) * (i - k))
    assert replacement_rate(i, k, m, 150) == pytest.approx(expected, rel=1e-10)


def test_a_calculator_that_drifts_is_caught(monkeypatch):
    calculate = zhang2021_accounts.calculate

    def drifted(terms, *rest):
        return calculate(replace(terms, credits=terms.credits * 1.0001), *rest)

    monkeypatch.setattr(zhang2021_accounts, "calculate", drifted)
    monkeypatch.setattr(zhang2021_accounts, "_outcome", zhang2021_accounts._outcome.__wrapped__)
    tables = {table.key: table for table in registry.PAPERS["zhang2021"](None).tables}
    assert tables["table2"].count("UNEXPLAINED") > 50


def test_expectancies_are_equations_4_to_10(tmp_path):
    rates = 0.0005 * 1.07 ** np.arange(101)
    census = read_mortality([write_census(tmp_path / "census.csv", lambda age: rates[age])])
    dying = np.append((2 * rates / (2 + rates))[:-1], 1.0)
    alive = np.cumprod(np.append(1.0, 1 - dying))
    expected = [(alive[age:-1] + alive[age + 1 :]).sum() / 2 / alive[age] for age in range(101)]
    assert expectancies(census, "both", "urban", 2010) == pytest.approx(expected)


def test_the_censuses_give_the_printed_lifetimes():
    result = answer("reproduce", "--census", shared("data/china/census_mortality_by_area.csv"))
    assert result["unexplained"] == 0
    for paper, key, cells, bound in (("wang2011", "table1_2000", 15, 0.01), ("zhang2021", "lifetimes", 4, 0.5)):
        table = result["papers"][paper]["tables"][key]
        assert table["counts"]["agrees"] == len(table["cells"]) == cells
        assert table["largest_difference"] < bound
        assert key not in result["papers"][paper]["not_computed"]


def test_json_has_every_cell_and_what_is_left_out():
    papers = answer("reproduce")["papers"]
    for paper, expected in TABLES.items():
        assert {key: len(table["cells"]) for key, table in papers[paper]["tables"].items()} == {
            key: cells for key, (cells, _) in expected.items()
        }
    assert "--census" in papers["wang2011"]["not_computed"]["table1_2000"]["reason"]
    assert "--census" in papers["zhang2021"]["not_computed"]["lifetimes"]["reason"]
    assert "2005" in papers["wang2011"]["not_computed"]["table1_2005"]["reason"]
    assert papers["zhang2003"]["tables"]["table1"]["cells"][0]["printed"] == [10, 11]
    cells = {(each["row"], each["column"]): each for each in papers["zhang2021"]["tables"]["table1"]["cells"]}
    never, wrong = cells["8%", "woman months payable"], cells["7%", "cadre months payable"]
    assert (never["printed"], never["computed"], never["status"]) == (None, None, "agrees")
    assert (wrong["printed"], wrong["computed"], wrong["difference"], wrong["status"]) == (533, 553, 20, "misprint")
    assert "digit" in wrong["reason"]


def test_the_overview_lists_misprints_and_all_cells_lists_the_rest():
    overview, everything = invoke("reproduce"), invoke("reproduce", "--paper", "Zhang2021", "--all-cells")
    assert (overview.exit_code, overview.stderr) == (0, "")
    assert any("168" in line and "179.11" in line for line in overview.stdout.splitlines())
    assert "twelve months" in overview.stdout and "UNEXPLAINED" not in overview.stdout
    assert "2,050,939" not in overview.stdout
    assert "2,050,939" in everything.stdout and "never" in everything.stdout
    assert "Wang" not in everything.stdout
    assert "Example: stochpension reproduce" in invoke("reproduce", "--help").stdout


def test_other_counts_are_unexplained_and_warned_of(tmp_path):
    result = invoke("reproduce", "--census", write_census(tmp_path / "census.csv"))
    assert result.exit_code == 0
    assert "UNEXPLAINED" in result.stdout
    assert "no known reason: 19" in result.stderr


def test_a_compared_paper_needs_only_a_registry_line(monkeypatch):
    cells = [cell("2030", "income", "100", 80.0, Explanation("Its population is not published.", "differs"))]
    monkeypatch.setitem(registry.PAPERS, "other", lambda _: Paper("Other", [Comparison("table5", "Table 5", cells)]))
    result = answer("reproduce", "--paper", "other")
    assert (result["unexplained"], result["papers"]["other"]["tables"]["table5"]["counts"]["differs"]) == (0, 1)
    text = invoke("reproduce", "--paper", "other").stdout
    assert "Its population is not published." in text and "Misprints" not in text


def test_bad_input_is_refused(tmp_path):
    path = tmp_path / "census.csv"
    assert "zhang2021" in refusal("reproduce", "--paper", "zhang2012x")
    assert "cannot read" in refusal("reproduce", "--census", path)
    assert "not 2000" in refusal("reproduce", "--census", write_census(path, years=[2010]))
    assert "not 0-100" in refusal("reproduce", "--census", write_census(path, ages=range(90)))
    assert "age groups" in refusal("reproduce", "--census", write_census(path, ages=range(0, 101, 5)))
    assert "2 or more" in refusal("reproduce", "--census", write_census(path, lambda age: 3 if age == 70 else 0.1))
    path.write_text("year,sex,age,deaths,exposure\n2000,male,0,1,100\n")
    assert "no 'area' column" in refusal("reproduce", "--census", path)


def test_the_wheel_puts_the_figures_where_they_are_looked_for():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    target = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]["data/papers"]
    assert printed._PACKAGED.as_posix().endswith(f"/{target}")
