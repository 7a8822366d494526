import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial

import pytest
from numpy.testing import assert_array_equal

import stochpension
from stochpension import InputError, InputWarning
from stochpension.account import precision
from stochpension.account.draws import account_block
from stochpension.engine import checkpoints as checkpoints_module
from stochpension.engine.blocks import Runner
from stochpension.engine.checkpoints import FOLDER, Checkpoints
from stochpension.runs.preparing import prepare
from tests.helpers import ALONE, NO_POOL, answer, refusal, study_of

pytestmark = pytest.mark.usefixtures("without_charts")

MEMBER = '[[members]]\nborn = "1950-01"\n'
SMALL = "[simulation]\nsection_scenarios = 100\n" + MEMBER + ALONE + "scenarios = 100\n" + NO_POOL


@contextmanager
def started(*arguments):
    process = subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def collected(model, runner, task=None):
    return runner.collect("", task or partial(account_block, model), model.study.simulation, stage="accounts")[
        "gap.total"
    ]


@pytest.mark.slow
def test_a_killed_run_resumes_to_exactly_the_uninterrupted_result(tmp_path):
    (tmp_path / "s.toml").write_text(SMALL)
    command = ("run", tmp_path / "s.toml", "--scenarios", 150_000, "--jobs", 1, "--out")
    with started("stochpension", *command, tmp_path / "killed") as process:
        while len(list((tmp_path / "killed" / FOLDER).glob("*.npz"))) < 10:
            assert process.poll() is None
            time.sleep(0.02)
    assert not (tmp_path / "killed" / "summary.json").exists()
    assert "another study" in refusal(*command, tmp_path / "killed", "--resume", "--seed", 2)
    assert answer(*command, tmp_path / "killed", "--resume") == answer(*command, tmp_path / "whole")
    assert not (tmp_path / "killed" / FOLDER).exists()


@pytest.fixture
def checkpointed(tmp_path):
    model = prepare(study_of(MEMBER, 20_000))
    return model, collected(model, Runner(1, checkpoints=Checkpoints.open(tmp_path, model.study, False)))


def test_only_damaged_blocks_are_run_again(tmp_path, checkpointed):
    model, expected = checkpointed
    files = {int(path.stem.partition("-")[2]): path for path in (tmp_path / FOLDER).glob("*.npz")}
    flipped = bytearray(files[3].read_bytes())
    flipped[len(flipped) // 2 : len(flipped) // 2 + 400] = bytes(range(200)) * 2
    files[3].write_bytes(flipped)
    files[5].write_bytes(files[5].read_bytes()[:1000])
    files[7].write_bytes(files[8].read_bytes())
    files[9].unlink()
    run_again = []

    def counting(block):
        run_again.append(block.number)
        return account_block(model, block)

    with pytest.warns(InputWarning, match="damaged"):
        assert_array_equal(
            collected(model, Runner(1, checkpoints=Checkpoints.open(tmp_path, model.study, True)), counting), expected
        )
    assert sorted(run_again) == [3, 5, 7, 9]


def test_a_checkpoint_of_another_version_is_refused(tmp_path, checkpointed, monkeypatch):
    monkeypatch.setattr(checkpoints_module, "__version__", "0.0.1")
    with pytest.raises(InputError, match="another version"):
        Checkpoints.open(tmp_path, checkpointed[0].study, True)


def test_past_the_detail_sample_only_headline_draws_grow(monkeypatch):
    study = study_of(MEMBER, 3000)
    whole = stochpension.run(study)
    monkeypatch.setattr(precision, "DETAIL_SCENARIOS", 1500)
    capped = stochpension.run(study)
    assert_array_equal(capped.draws["gap_total"], whole.draws["gap_total"])
    assert "paid_out_pensions" not in capped.draws
    assert_array_equal(capped.groups["details"]["paid_out_pensions"], whole.draws["paid_out_pensions"][:, :1500])


def test_a_bad_scheduler_address_is_named(tmp_path):
    assert "tcp://host:port" in refusal("run", "--out", tmp_path, "--scheduler", "nowhere")


def test_light_commands_import_no_heavy_library():
    code = (
        "import sys, stochpension.cli; sys.exit(bool({'numpy', 'pandas', 'pydantic', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.slow
def test_the_saved_study_repeats_a_run_whose_precision_added_scenarios():
    text = "[[members]]\n[valuation]\nscenarios = 40\n"
    first = stochpension.run(study_of(text, 20, precision=0.005))
    assert first.summary["scenarios"] > 20 and first.summary["valuation_basis"]["scenarios"] == 40
    assert stochpension.run(first.study).summary == first.summary


def test_a_precision_stops_at_the_limit_of_draws(monkeypatch):
    monkeypatch.setattr(precision, "MOST_DRAWS", 3000)
    model = prepare(study_of("[[members]]\n[[members]]", 20, precision=1e-5))
    with pytest.warns(InputWarning, match="at 1,500 scenarios"):
        precision.value_members(model, Runner(1))
