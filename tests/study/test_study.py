import re

import pytest
from pydantic import ValidationError

from stochpension import InputError, InputWarning, Study, load_study, run
from stochpension.pool.settings import pool_assumptions
from stochpension.runs.preparing import prepare
from stochpension.study import dump_study, parse_study
from stochpension.valuation.settings import valuation_assumptions
from tests.helpers import answer, refusal, study_of


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("[simulation]\nscenario = 5", "simulation: unknown key 'scenario'. Did you mean 'scenarios'?"),
        ("[econmy]", "Did you mean 'economy'?"),
        ("[economy.booking]\nfixed = 8", "economy.booking.fixed: 8 would be 800%. For 8% write 0.08"),
        ("[economy.return]\nmean = nan", "economy.return.mean"),
        ("[economy.return]\nsd = -0.1", "economy.return.sd"),
        ("[economy.return]\nar = 1.0", "economy.return.ar"),
        ("[economy.return]\nfixed = 0.03\nmean = 0.04", "'fixed' leaves no use for 'mean'"),
        ("[economy.return]\npath = { 2026 = 3 }", "economy.return.path.2026"),
        ("[economy]\nreturn = 0.03", "[economy.return]"),
        ("[economy.wage_growth]\n[economy.real_wage_growth]", "not both"),
        ("[simulation]\nscenarios = true", "simulation.scenarios"),
        ("[simulation]\nscenarios = 0", "simulation.scenarios"),
        ("[[members]]\n[[members]]\nborn = '1990-13'", "members[2].born"),
        ("[[members]]\nentry_age = 40\nretire_age = 30", "above entry_age"),
        ("[[members]]\nname = 'a'\n[[members]]\nname = 'a'", "named 'a'"),
        ("[members]\nname = 'a'", "[[members]]"),
        ("members = []", "members"),
        ("format = 99", "Upgrade"),
        ("seed = = 1", "line 1"),
    ],
)
def test_a_bad_study_names_the_key_and_the_mend(text, named):
    with pytest.raises(InputError, match=re.escape(named)):
        parse_study(text)


def test_a_study_is_immutable():
    with pytest.raises(ValidationError, match="frozen"):
        Study().simulation.seed = 2


def test_a_resolved_study_survives_its_file_and_resolves_to_itself():
    model = prepare(study_of("[economy.return]\npath = { 2026 = '2%', 2040 = 0.03 }\n[[members]]\nretire_age = 60.5"))
    again = prepare(parse_study(dump_study(model.study.to_dict())))
    assert (again.study, again.world.assumptions) == (model.study, model.world.assumptions)
    assert again.assumptions == model.assumptions


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
@pytest.mark.filterwarnings("ignore:.*read as GBK")
def test_a_study_saved_by_notepad(tmp_path, encoding):
    (tmp_path / "s.toml").write_bytes('[[members]]\r\nname = "张三"\r\n'.encode(encoding))
    assert load_study(tmp_path / "s.toml").members[0].name == "张三"


def test_init_writes_a_study_that_runs_and_never_overwrites(tmp_path):
    answer("init", tmp_path / "s.toml")
    assert len(prepare(load_study(tmp_path / "s.toml")).plans) == 2
    assert "exists" in refusal("init", tmp_path / "s.toml")


@pytest.mark.parametrize("key", ["population.file", "membership.file", "valuation.public_file"])
def test_checking_a_study_opens_its_files(tmp_path, key):
    (tmp_path / "bad.csv").write_text("nothing,useful\n1,2\n")
    (tmp_path / "s.toml").write_text(f'{key} = "bad.csv"\n')
    assert "bad.csv" in refusal("check", tmp_path / "s.toml")


def test_unusual_inputs_are_listed_among_the_assumptions():
    model = prepare(study_of("[pool]\nemployer_rate = 0\n[valuation]\nresident_increase.path = { 2026 = 0.05 }"))
    keys = {row.key for row in pool_assumptions(model.study) + valuation_assumptions(model.study)}
    assert {"pool.employer_rate", "valuation.resident_increase.path"} <= keys


def test_a_youngest_age_that_the_model_ignores_is_flagged():
    with pytest.warns(InputWarning, match="youngest has no effect"):
        prepare(study_of("[mortality]\nyoungest = 80"))


def test_a_dict_is_not_run_as_a_study():
    with pytest.raises(InputError, match="from_dict"):
        run({"simulation": {"scenarios": 10}})


def test_an_own_series_says_that_it_does_not_set_the_long_run(tmp_path):
    rates = "".join(f"{year},{0.05 + 0.01 * (year * year % 7)}\n" for year in range(2000, 2026))
    (tmp_path / "e.csv").write_text("year,inflation\n" + rates)
    with pytest.warns(InputWarning, match="long-run rate stays at the default for China, 2.00%"):
        model = prepare(study_of('[economy]\nfile = "e.csv"', folder=tmp_path))
    assert (
        "own series"
        in next(row for row in model.world.assumptions if row.key == "economy.inflation.mean").source["text"]
    )
