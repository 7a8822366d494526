"""Studies at the edges of what is allowed still give true words."""

import openpyxl
import pytest

import stochpension
from stochpension.divisors.summary import DivisorSummary
from stochpension.pool.summary import PoolSummary
from stochpension.report.contents import build_sections, limits
from stochpension.report.sections.divisors.closing import closing_answers
from stochpension.report.sections.pool.tables import pool_answer
from stochpension.report.voice import Voice
from stochpension.report.workbook import write_workbook
from stochpension.risk.quantities import Quantity
from stochpension.runs.sections import CHAPTERS
from tests.helpers import answer, invoke, study_of


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_a_stress_may_have_any_name(tmp_path, lang):
    names = ["divisor", "member", "_hidden", "No stress", "gap"]
    text = "".join(f'[stresses."{name}"]\nmortality.multiplier = 0.9\n' for name in names)
    results = stochpension.run(
        study_of(f"[[members]]\n{text}[compare]\nreforms = []\nstresses = {names}\ndivisors = [100, 200]", 8)
    )
    legend = [text.get_text() for text in results.plot("stresses", lang).legends[0].get_texts()]
    assert [label.strip("“”") for label in legend[1:]] == names
    sections = build_sections(CHAPTERS, results.typed, results.groups, Voice(lang))
    write_workbook(tmp_path / "tables.xlsx", results.typed, sections, Voice(lang))
    assert openpyxl.load_workbook(tmp_path / "tables.xlsx")["stresses"].max_column == 3 + len(names)


def test_a_fund_that_ran_out_before_the_start_says_when():
    def fund(start_year):
        return stochpension.run(study_of("[[members]]\n[pool]\nprovinces = false", 60, start_year=start_year)).typed[
            PoolSummary
        ]

    today, late = fund(2026), fund(2070)
    assert today.depletion_year.lower <= late.depletion_year.median <= today.depletion_year.upper
    assert f"already run out, in about {late.depletion_year.median:.0f}" in pool_answer(late, Voice())


def test_a_stress_is_set_against_the_same_scenarios():
    text = "[[members]]\n[economy.return]\nmean = -0.02\nsd = 0.3\n[compare]\nscenarios = 100\nreforms = []\n"
    summary = stochpension.run(study_of(text + "stresses = ['lower_mortality']\ndivisors = [117]", 2000)).typed
    (member,), (stress,) = summary[DivisorSummary].members.values(), summary[DivisorSummary].stresses.values()
    (stressed,) = stress.members.values()
    base = stressed.gap.total.mean - stressed.difference.gap.total.mean
    assert member.unstressed_curve[0].gap.total.mean == pytest.approx(base)
    assert base != pytest.approx(member.gap.total.mean, rel=0.1)
    assert (
        f"from {Voice().centre(member.unstressed_curve[0].gap.total, Voice().money)} to"
        in closing_answers(summary, Voice())[-1]
    )
    assert "A few extreme scenarios" in " ".join(limits(CHAPTERS, summary, Voice()).items)


@pytest.mark.parametrize(("upper", "text"), [(2.44e9, "-340,000 to 2,400,000,000"), (3.1e35, "-340,000 to 3.1e+35")])
def test_a_wild_mean_does_not_round_its_band_away(upper, text):
    wild, say = Quantity(mean=1e3 * upper, mcse=9e2 * upper, median=5.2e6, lower=-340_123, upper=upper), Voice()
    assert (say.band(wild, say.amount), say.centre(wild, say.amount, "median")) == (text, "5,200,000")


def test_a_short_horizon_gives_no_negative_contribution_rate():
    options = ("--scenarios", 8, "--reforms", "none", "--stresses", "none", "--no-provinces")
    printed = " ".join(invoke("pool", "--horizon", 1, *options).stdout.split())
    assert "no rate is given" in printed and "contributions of -" not in printed and "none needed" in printed


@pytest.mark.slow
def test_a_single_scenario_has_no_monte_carlo_error(tmp_path):
    (tmp_path / "s.toml").write_text('[compare]\nreforms = ["life_annuity"]\nstresses = ["low_returns"]')
    summary = answer("run", tmp_path / "s.toml", "--out", tmp_path / "out", "--scenarios", 1)
    assert len(summary["members"]) == 6 and summary["members"]["male_entrant"]["gap"]["total"]["mcse"] is None
