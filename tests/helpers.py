import json
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from stochpension.cli import app
from stochpension.economy.rates import Rates
from stochpension.study import parse_study

ROOT = Path(__file__).parents[1]
ALONE = "\n[compare]\nreforms = []\nstresses = []\n"
NO_POOL = "\n[pool]\nenabled = false\n[valuation]\nenabled = false\n[checks]\nenabled = false\n"
SHARED = ROOT.parent / "shared"


def shared(path):
    if not (SHARED / path).exists():
        pytest.skip(f"needs ../shared/{path}, third-party data that the project does not ship")
    return SHARED / path


def invoke(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def _refuse_constant(name):
    raise AssertionError(f"{name} is not strict JSON")


def answer(*arguments):
    result = invoke(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=_refuse_constant)


def refusal(*arguments):
    result = invoke(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr


def study_of(text="", scenarios=200, folder=None, **simulation):
    """A small study, with no comparisons and no fund unless its text says so."""
    text += "" if "[compare]" in text else ALONE
    study = parse_study(
        text
        + "".join(
            f"\n[{part}]\nenabled = false\n"
            for part in ("pool", "nation", "valuation", "checks")
            if f"[{part}" not in text
        ),
        folder,
    )
    return study.but(simulation=study.simulation.but(scenarios=scenarios, **simulation))


def write_table(path, probability_at, ages=range(111)):
    path.write_text("age,qx\n" + "".join(f"{age},{float(probability_at(age))!r}\n" for age in ages))
    return path


def gompertz(age):
    return -np.expm1(-min(3e-5 * 1.1**age, 1.0))


def random_rates(rng, first_year, years, scenarios, booking=0.04, fund_return=0.03, sd=0.03):
    def around(mean):
        return np.expm1(np.log1p(mean) + sd * rng.standard_normal((years, scenarios)))

    return Rates(first_year, around(0.02), around(0.045), around(fund_return), around(booking), around(0.015))


FIXED_ECONOMY = """
[economy.inflation]
fixed = 0.02
[economy.wage_growth]
fixed = 0.06
[economy.return]
fixed = 0.03
[economy.booking]
fixed = 0.08
"""
