"""Whole commands beside a release's, in one run: python -m experiments.against_release COMMIT [ROW ...]

The release is installed from git into a temporary folder, on this environment's libraries. The rows are `default`,
`member`, `rows=N`, `alone=N` (so many rows, without the release), `workers`, `first`, `live` and `sums`.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

ROOT = Path(__file__).parents[1]
ROWS = ("default", "member", "rows=20000", "alone=100000", "alone=1000000", "workers", "first", "live", "sums")
NO_FUND = "".join(f"[{part}]\nenabled = false\n" for part in ("pool", "valuation", "checks"))
ALONE = NO_FUND + "[compare]\nreforms = []\nstresses = []\n"
SUMS = (
    "account --born 1995-12 --entry-age 20 --retire-age 60 --wage 3605 --wage-growth 0.06 --booking 0.08 --return 0.03 "
    "--months-paid 261",
    "award --province Hebei --born 1965-12 --retired 2026-03 --years 38.5 --index 0.8 --balance 110000",
)
LIVE = """
import time, tomllib
start = time.perf_counter()
import stochpension
for text in ("", "[account.divisor]\\nmultiplier = 1.2", "born = '1990-05'"):
    stochpension.run(stochpension.Study.from_dict(tomllib.loads({alone!r} + "[[members]]\\n" + text)), scenarios=2000)
    print(f"{{time.perf_counter() - start:.1f}} s", end="; ")
    start = time.perf_counter()
"""


def made_up(rows):
    rng = np.random.default_rng(0)
    born = [
        f"{year}-{month}" for year, month in zip(rng.integers(1950, 2004, rows), rng.integers(1, 13, rows), strict=True)
    ]
    category = rng.choice(["male", "female_55", "female_50"], rows, p=[0.5, 0.1, 0.4])
    return pd.DataFrame({"category": category, "born": born, "wage": rng.integers(5200, 20_000, rows)})


def measured(package, *arguments):
    """Seconds and peak gigabytes of a Python process that imports stochpension from that folder, with its children."""
    start, quiet = time.perf_counter(), {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen([sys.executable, *map(str, arguments)], cwd=package, **quiet)
    peak = 0
    while True:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())))
        with suppress(psutil.TimeoutExpired):
            if process.wait(0.1 if time.perf_counter() - start > 2 else 0.005):
                raise RuntimeError(f"{arguments} failed in {package}")
            return time.perf_counter() - start, peak / 2**30


def main(commit, rows, folder):
    release = folder / "release"
    install = ["-m", "pip", "install", "-q", "--no-deps", "--target", release, f"git+{ROOT.as_uri()}@{commit}"]
    subprocess.run([sys.executable, *install], check=True)

    def run(package, text, *options):
        (folder / "study.toml").write_text(text)
        out = tempfile.mkdtemp(dir=folder)
        return measured(package, "-m", "stochpension", "run", folder / "study.toml", "--out", out, *options)

    def compare(row, text, *options):
        (old, old_memory), (new, memory) = (run(package, text, *options) for package in (release, ROOT))
        print(
            f"{row}: {new:.1f} s and {memory:.2f} GB, against {old:.1f} s and {old_memory:.2f} GB: {old / new:.2f} "
            "times"
        )

    os.environ["NUMBA_CACHE_DIR"] = str(folder / "compiled")
    for package in (release, ROOT):  # from a cold cache of compiled kernels, and then from a warm one
        times = [run(package, "", "--scenarios", 1000)[0] for _ in range(1 + ("first" in rows))]
        if "first" in rows:
            print(f"first, {package.name}: {times[0] - times[1]:.0f} s more")
    for row in rows:
        if row in ("default", "member"):
            compare(row, "" if row == "default" else NO_FUND + "[[members]]")
        elif row.startswith(("rows=", "alone=")):
            made_up(int(row.partition("=")[2])).to_csv(folder / "members.csv", index=False)
            study = ALONE + "[membership]\nfile = 'members.csv'", "--scenarios", 1000
            if row.startswith("rows="):
                compare(row, *study)
            else:
                print("{}: {:.1f} s and {:.2f} GB".format(row, *run(ROOT, *study)))
        elif row == "workers":
            one, two = (run(ROOT, "", "--jobs", jobs)[0] for jobs in (1, 2))
            print(f"workers: {two:.0f} s against {one:.0f} s: {one / two:.2f} times")
        elif row == "live":
            subprocess.run([sys.executable, "-c", LIVE.format(alone=ALONE)], cwd=ROOT, check=True)
            print("live: the first answer, another divisor, another member")
        elif row == "sums":
            commands = [("-c", "import numpy"), *(("-m", "stochpension", *each.split()) for each in SUMS)]
            numpy, *others = (min(measured(ROOT, *each)[0] for _ in range(5)) for each in commands)
            print("sums:", ", ".join(f"{each:.2f} s, {each / numpy:.1f} times" for each in others))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], sys.argv[2:] or ROWS, Path(scratch))
