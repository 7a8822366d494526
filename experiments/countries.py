"""Choose the default mortality model's trend by leaving one country out at a time, and score it.

    python -m experiments.countries FOLDER

FOLDER is as for derive_wander. Each country is forecast with the wandering fitted to the others, and with the trend
that has the lowest CRPS on the others. It takes about six minutes on two cores.
"""

import json
import sys
from itertools import product

import numpy as np
from joblib import Parallel, delayed

from experiments.backtests import SCENARIOS, SEED, pooled
from experiments.derive_wander import YEARS, countries, derive
from stochpension.china import figures
from stochpension.mortality.backtest import backtest, plain_lee_carter
from stochpension.mortality.indices import MOST_PERSISTENT
from stochpension.mortality.resolve import completed
from stochpension.study.mortality import Mortality

TRENDS = [{"shared_trend": shared, "trend_ar": ar} for shared, ar in product((0, 0.5, 0.75, 1), (0.9, MOST_PERSISTENT))]
CHOOSING_SCENARIOS = 200


def scored(file, scenarios, plain=False, **keys):
    settings, _, populations = completed(Mortality(years="{}-{}".format(*YEARS), **keys), file)
    return backtest(plain_lee_carter(settings) if plain else settings, populations, scenarios, SEED).as_json()


def candidates(name, files):
    wander = derive([file for other, file in files.items() if other != name])
    return wander, [scored(files[name], CHOOSING_SCENARIOS, **wander, **trend) for trend in TRENDS]


def best(results):
    crps = [[each["life_expectancy"]["crps"] for each in row] for row in results]
    return TRENDS[np.mean(crps, axis=0).argmin()]


def compared(file, wander, trend):
    averaged = {key: wander[key] for key in ("wander_ar", "wander_sd")}
    return {
        "lc-filtered": scored(file, SCENARIOS, **wander, **trend),
        "li-lee": scored(file, SCENARIOS, model="li-lee", **averaged),
        "plain": scored(file, SCENARIOS, plain=True),
    }


def cells(score):
    return f"{score['coverage_90']:.1%} | {score['crps']:.3f} | {score['bias']:+.2f}"


def print_rows(rows):
    for name, row in rows.items():
        print("|", name, "|", " | ".join(cells(each["life_expectancy"]) for each in row.values()), "|")
        for model, each in row.items():
            if each.get("failed_origins") or each.get("fallback_origins"):
                print("   ", model, "failed:", each["failed_origins"], "fell back:", each["fallback_origins"])


def print_bias_by_decade(model, results):
    by_decade = [each["life_expectancy_by_decade"] for each in results]
    print(
        model,
        {decade: round(float(np.mean([each[decade]["bias"] for each in by_decade])), 2) for decade in by_decade[0]},
    )


if __name__ == "__main__":
    files, parallel = countries(sys.argv[1]), Parallel(-1)
    wanders, tried = zip(*parallel(delayed(candidates)(name, files) for name in files), strict=True)
    for trend, results in zip(TRENDS, zip(*tried, strict=True), strict=True):
        print(trend, cells(pooled(results)["life_expectancy"]))
    chosen = [best(tried[:place] + tried[place + 1 :]) for place in range(len(files))]
    print("chosen without each country:", dict(zip(files, chosen, strict=True)))
    rows = parallel(delayed(compared)(*each) for each in zip(files.values(), wanders, chosen, strict=True))
    totals = {model: pooled([row[model] for row in rows]) for model in rows[0]}
    print_rows(dict(zip(files, rows, strict=True)) | {"All": totals})
    print(totals["lc-filtered"])
    for model in totals:
        print_bias_by_decade(model, [row[model] for row in rows])
    saved = {"trend": best(tried), "scores": totals["lc-filtered"] | {"plain_lee_carter": totals["plain"]}}
    (figures.FOLDER / "countries.json").write_text(json.dumps(saved) + "\n")
