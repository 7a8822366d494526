import os
import pickle
import sys
import time
from functools import partial

import pandas as pd
import pytest

import stochpension
from stochpension.checks.summary import Outputs, Swings
from stochpension.engine.blocks import Runner
from stochpension.engine.helper import started
from stochpension.errors import InputError, InputWarning
from stochpension.runs import helping
from tests.engine import helper_tasks as tasks


def test_a_task_runs_elsewhere_and_its_progress_warnings_and_errors_come_back():
    steps = []
    with started(tasks.__name__) as helper:
        with pytest.warns(InputWarning, match="look at this"):
            process = helper.submit(tasks.talkative, lambda *step: steps.append(step)).result()
        with pytest.raises(InputError, match="mend this"):
            helper.submit(tasks.mistaken).result()
    assert process != os.getpid()
    assert steps == [("Work", 1, 2)]


def test_the_work_is_done_here_if_the_process_dies():
    with started(tasks.__name__) as helper, pytest.warns(InputWarning, match="second process"):
        assert helper.submit(partial(tasks.dying_unless_in, os.getpid())).result() == "done"


def test_the_work_is_done_here_if_there_is_no_interpreter_to_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with started(tasks.__name__) as helper, pytest.warns(InputWarning, match="second process"):
        assert helper.submit(partial(tasks.dying_unless_in, os.getpid())).result() == "done"


def test_leaving_ends_a_task_at_once_and_does_not_repeat_it_here():
    steps, start = [], time.monotonic()
    with started(tasks.__name__) as helper:
        future = helper.submit(tasks.endless, lambda *step: steps.append(step))
        while not steps and time.monotonic() < start + 60:
            time.sleep(0.01)
    assert isinstance(future.exception(), ChildProcessError)
    assert len(steps) == 1


def test_a_generic_summary_can_be_sent():
    outputs = Outputs[Swings](scenarios=1, members={}, pool=Swings(base=1.0, changes={}))
    assert pickle.loads(pickle.dumps(outputs)) == outputs


@pytest.mark.parametrize(
    ("tables", "jobs"),
    [
        ({}, 1),
        ({"pool": {"enabled": False}}, 2),
        ({"simulation": {"scenarios": 999}}, 2),
        ({"simulation": {"scenarios": 20_000}}, 2),
        ({"simulation": {"precision": 0.01}}, 2),
    ],
)
def test_runs_that_would_not_gain_start_no_process(tables, jobs):
    with helping.helped(stochpension.Study.from_dict(tables), Runner(jobs)) as runner:
        assert runner.helper is None


@pytest.mark.slow
def test_a_run_with_a_second_process_writes_the_same_files(monkeypatch, tmp_path):
    monkeypatch.setattr(helping, "_gains", lambda _: True)
    study = stochpension.Study.from_dict(
        {"compare": {"reforms": ["life_expectancy"], "stresses": []}, "valuation": {"enabled": False}}
    )
    data = {"membership.file": pd.DataFrame({"category": ["male"], "born": ["1980-05"], "wage": [8000]})}
    for jobs in (1, 2):
        stochpension.run(study, data=data, scenarios=20, jobs=jobs, out=tmp_path / str(jobs), lang="zh")
    for name in ("summary.json", "report.html", "study.toml"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()
