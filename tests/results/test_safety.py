import os
import subprocess
import sys

import pytest

from stochpension import InputError
from stochpension.engine.checkpoints import FOLDER as CHECKPOINT
from stochpension.results.folder import check_folder, replacing
from tests.helpers import ALONE, NO_POOL, refusal

KILLED_MIDWAY = """
import os, sys
from pathlib import Path
from stochpension.results.folder import replacing
replace, moves = Path.replace, []
def dying(old, new):
    moves.append(new)
    if len(moves) == int(sys.argv[2]):
        os._exit(9)
    return replace(old, new)
Path.replace = dying
with replacing(Path(sys.argv[1])) as new:
    for name in "abc":
        (new / name).write_text("new")
"""


def write(folder, **files):
    with replacing(folder) as new:
        for name, text in files.items():
            (new / name).write_text(text)


def contents(folder):
    return {path.name: path.read_bytes() if path.is_file() else None for path in folder.iterdir()}


def command(*arguments, before=None, **environment):
    line = [sys.executable, "-m", "stochpension", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, env=os.environ | environment, preexec_fn=before, check=False)


@pytest.mark.parametrize("move", [1, 2, 3, 4, 5])
def test_a_kill_at_any_step_is_undone(tmp_path, move):
    write(tmp_path, a="old", b="old")
    before = contents(tmp_path)
    assert subprocess.run([sys.executable, "-c", KILLED_MIDWAY, tmp_path, str(move)], check=False).returncode == 9
    check_folder(tmp_path, "abc")
    assert contents(tmp_path) == before


def test_ctrl_c_leaves_earlier_results_whole(tmp_path):
    write(tmp_path, a="old")
    before = contents(tmp_path)
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path) as new:
        (new / "a").write_text("half")
        raise KeyboardInterrupt
    assert contents(tmp_path) == before


def test_an_edited_result_is_the_users(tmp_path):
    write(tmp_path, a="old")
    (tmp_path / "a").write_text("edited")
    with pytest.raises(InputError, match="overwritten"):
        write(tmp_path, a="new")
    assert (tmp_path / "a").read_text() == "edited"


@pytest.mark.skipif(sys.platform == "win32", reason="needs resource limits")
def test_chinese_paths_an_ascii_console_and_then_a_full_disk(tmp_path):
    import resource

    study, out = tmp_path / "我的 研究.toml", tmp_path / "结果 一"
    study.write_text('[[members]]\nname = "张三"' + ALONE + NO_POOL, encoding="utf-8")
    done = command("run", study, "--out", out, "--scenarios", 20, PYTHONIOENCODING="ascii")
    assert done.returncode == 0 and rb"\u5f20" in done.stdout and done.stdout.isascii()
    before = contents(out)

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, 2_000_000))

    failed = command("run", study, "--out", out, "--scenarios", 30_000, before=small_disk, PYTHONIOENCODING="gbk")
    assert failed.returncode == 2 and "结果 一" in failed.stderr.decode("gbk") and b"Traceback" not in failed.stderr
    assert contents(out) == before | {CHECKPOINT: None}  # so the run can resume once there is room


def test_runs_beyond_the_limits_are_refused_at_once(tmp_path):
    assert "20000000" in refusal("run", "--scenarios", 10**9)
    assert "over the limit" in refusal("run", "--scenarios", 15_000_000)
    (tmp_path / "s.toml").write_text("[[members]]\n" * 201)
    assert "membership.file" in refusal("run", tmp_path / "s.toml")
