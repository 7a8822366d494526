"""Refit how the improvement in mortality wanders.

    python -m experiments.derive_wander FOLDER

FOLDER has one file of deaths and exposures for each country (Human Mortality Database). The series is each sex's log
standardised death rate at ages 60-89, from 1950 to the pandemic. It is fitted by likelihood; no backtest enters.
"""

import json
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from stochpension.china import figures
from stochpension.mortality.recent import TrendFilter
from stochpension.readers.mortality import read_mortality

YEARS, AGES = (1950, 2019), (60, 89)


def countries(folder):
    return {path.stem: read_mortality([path]) for path in sorted(Path(folder).glob("*.csv"))}


def fit_wander(series, variances):
    def trend(keys):
        return TrendFilter(expit(keys[0]), *np.exp(keys[1:]))

    best = minimize(
        lambda keys: trend(keys)(series, variances).deviance.sum(), [2.0, -4.6, -4.6, -4.0], method="Nelder-Mead"
    )
    return {key: round(float(value), 2 if key == "wander_ar" else 4) for key, value in vars(trend(best.x)).items()}


def derive(files):
    populations = [file.population(sex, None, YEARS, AGES) for file in files for sex in ("male", "female")]
    deaths = np.array([each.deaths.sum(axis=0) for each in populations])
    expected = np.array([each.deaths.sum(axis=1) / each.exposure.sum(axis=1) @ each.exposure for each in populations])
    return fit_wander(np.log(deaths / expected), 1 / deaths)


if __name__ == "__main__":
    (figures.FOLDER / "wander.json").write_text(json.dumps(derive(countries(sys.argv[1]).values())) + "\n")
