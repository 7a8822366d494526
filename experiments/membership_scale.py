"""Time and peak memory of a large made-up membership: python -m experiments.membership_scale ROWS"""

import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import stochpension


def made_up(rows):
    rng = np.random.default_rng(0)
    born = [
        f"{year}-{month}" for year, month in zip(rng.integers(1950, 2004, rows), rng.integers(1, 13, rows), strict=True)
    ]
    category = rng.choice(["male", "female_55", "female_50"], rows, p=[0.5, 0.1, 0.4])
    return pd.DataFrame({"category": category, "born": born, "wage": rng.integers(5200, 20_000, rows)})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        made_up(int(sys.argv[1])).to_csv(Path(folder, "members.csv"), index=False)
        tables = {"membership": {"file": "members.csv"}, "compare": {"reforms": [], "stresses": []}}
        tables |= {part: {"enabled": False} for part in ("pool", "valuation", "checks")}
        start = time.perf_counter()
        stochpension.run(
            stochpension.Study.from_dict(tables, Path(folder)), scenarios=1000, out=Path(folder, "results")
        )
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"{time.perf_counter() - start:.0f} s, {time.process_time():.0f} s of processor time, {memory:.2f} GB")
