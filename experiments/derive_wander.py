"""Refit how far the drift of mortality wanders.

    python -m experiments.derive_wander GBR_Deaths_1x1.txt GBR_Exposures_1x1.txt

The series is each sex's mean log death rate at ages 60-89, before the pandemic. Its yearly change is a constant,
plus an
AR(1) (the wandering), plus a lasting and a passing noise.
The AR(1) is estimated by restricted likelihood; no backtest enters.
"""

import json
import sys
from pathlib import Path

import numpy as np
from scipy.linalg import cho_factor, cho_solve, toeplitz
from scipy.optimize import minimize
from scipy.special import expit

from stochpension.china import figures
from stochpension.readers.mortality import read_mortality


def restricted_deviance(changes, ar, sd, lasting, passing):
    covariances = sd**2 * ar ** np.arange(len(changes))
    covariances[:2] += [lasting**2 + 2 * passing**2, -(passing**2)]
    factor, ones = cho_factor(toeplitz(covariances)), np.ones(len(changes))
    weights = cho_solve(factor, ones)
    residuals = changes - weights @ changes / weights.sum()
    return 2 * np.log(np.diag(factor[0])).sum() + np.log(weights.sum()) + residuals @ cho_solve(factor, residuals)


def fit_wander(series):
    def deviance(keys):
        return sum(restricted_deviance(np.diff(each), expit(keys[0]), *np.exp(keys[1:])) for each in series)

    keys = minimize(deviance, [2.0, -5.0, -5.0, -4.0], method="Nelder-Mead", options={"maxiter": 5000, "xatol": 1e-6}).x
    return {"ar": round(float(expit(keys[0])), 2), "sd": round(float(np.exp(keys[1])), 4)}


def derive(paths):
    data = read_mortality(paths)
    return fit_wander(
        [np.log(data.population(sex, None, (1950, 2019), (60, 89)).rates).mean(axis=0) for sex in ("male", "female")]
    )


if __name__ == "__main__":
    (figures.FOLDER / "wander.json").write_text(json.dumps(derive([Path(name) for name in sys.argv[1:]])) + "\n")
