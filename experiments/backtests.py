"""Backtest the default mortality model, and rebuild the results that the report quotes.

    python -m experiments.backtests FOLDER

FOLDER holds reference/ew_male.csv and as_published/GBR_{Deaths,Exposures}_1x1.txt (Human Mortality Database).
With pymort installed it also tries the United States, which played no part in making the model.
"""

import json
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from stochpension.checks.section import compared_backtest
from stochpension.china import figures
from stochpension.china.mortality import death_rates
from stochpension.mortality.backtest import MEASURES, backtest
from stochpension.mortality.lifetable import life_expectancies
from stochpension.mortality.resolve import completed, resolve_mortality
from stochpension.readers.mortality import MortalityFile, read_mortality
from stochpension.study.mortality import Mortality

SCENARIOS, SEED = 1000, 1
SCORES = ("coverage_90", "crps", "bias")


def populations(folder):
    return {
        "england_and_wales": read_mortality([folder / "reference/ew_male.csv"]),
        "uk": read_mortality([folder / f"as_published/GBR_{name}_1x1.txt" for name in ("Deaths", "Exposures")]),
        "china": death_rates(),
    }


def pooled(results):
    def mean(measure, score):
        return round(
            float(
                np.average(
                    [each[measure][score] for each in results], weights=[each[measure]["outcomes"] for each in results]
                )
            ),
            3,
        )

    return {
        measure: {"outcomes": sum(each[measure]["outcomes"] for each in results)}
        | {score: mean(measure, score) for score in SCORES}
        for measure in MEASURES
    }


def default_backtests(data):
    results = {
        name: [compared_backtest(*completed(Mortality(years=each.years), each)[::2], SCENARIOS, SEED).as_json()]
        for name, each in data.items()
    }
    results["pooled"] = [each for (each,) in results.values()]
    return {
        name: pooled(some) | {"plain_lee_carter": pooled([each["plain_lee_carter"] for each in some])}
        for name, some in results.items()
    }


def united_states():
    """The Social Security Administration's rates from 1933, when registration became complete."""
    from pymort import MortXML

    tables = {
        sex: MortXML.from_id(number).Tables[0].Values.reset_index()
        for sex, number in (("male", 1501), ("female", 1502))
    }
    rows = pd.concat(table.set_axis(["age", "year", "qx"], axis=1).assign(sex=sex) for sex, table in tables.items())
    return MortalityFile("the United States", rows[rows.year >= 1933])


def china_in_2050(sex, **settings):
    paths = resolve_mortality(Mortality(**settings))[0].projection.sample(2050, 10_000, np.random.default_rng(SEED))
    return np.quantile(
        life_expectancies(paths.force(sex, np.arange(111), np.full(111, 2050)))[0], [0.025, 0.1, 0.5, 0.9, 0.975]
    )


if __name__ == "__main__":
    data = populations(Path(sys.argv[1]))
    results = default_backtests(data)
    (figures.FOLDER / "backtests.json").write_text(json.dumps(results) + "\n")
    if find_spec("pymort"):
        results["united_states"] = default_backtests({"us": united_states()})["us"]
    for name, result in results.items():
        print(name, result["life_expectancy"], "plain:", result["plain_lee_carter"]["life_expectancy"])
    print("pooled", {measure: results["pooled"][measure] for measure in MEASURES[1:]})
    for model in ("lc", "lc-svd", "cbd", "apc", "rh", "m7", "plat"):
        runs = [
            backtest(*completed(Mortality(model=model, years=each.years), each)[::2], SCENARIOS, SEED).as_json()
            for each in data.values()
        ]
        print(
            model,
            "with wandering",
            pooled(runs)["life_expectancy"],
            "failed:",
            sum(len(run["failed_origins"]) for run in runs),
        )
    for sex in ("male", "female"):
        print(sex, "in 2050", china_in_2050(sex).round(1), "li-lee:", china_in_2050(sex, model="li-lee").round(1))
