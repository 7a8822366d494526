"""The valuations' part of `summary.json`."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from stochpension.account.section import nested
from stochpension.china import history, schemes
from stochpension.engine.blocks import Draws, Runner, within
from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats
from stochpension.pool.fund import Fund
from stochpension.pool.settings import BaseYear, default_base
from stochpension.risk.intervals import quantity
from stochpension.risk.statistics import quantity_rows
from stochpension.valuation.calculator.diagram import Valuation
from stochpension.valuation.enterprise import BAND
from stochpension.valuation.valuer import KEYS, Valuer, valuation_block

STEP = 0.01  # each input is raised by this share of itself; the retirement age by a year
TYPICAL_RETIREMENT_AGE = 60
_EMPLOYEES_ONLY = ("retirement_age", "contribution_rate", "booking_rate")
# The nearest published figure for each first-year flow, and the share of it that the flow stands for.
_PUBLISHED = {
    ("public_liability", "expenditure"): ("public_expenditure", 1.0),
    ("public_liability", "contributions"): ("public_contributions", 1.0),
    ("public_burden", "subsidy"): ("public_fiscal_subsidy", 1.0),
    ("enterprise_liability", "employer_contributions"): ("enterprise_contributions", 16 / 24),
    ("enterprise_liability", "pooled_pensions"): ("enterprise_expenditure", 1.0),
    ("resident_basic_burden", "subsidy"): ("residents_fiscal_subsidy", 1.0),
}


def valuation_summary(valuer: Valuer, runner: Runner) -> tuple[dict[str, Any], Draws]:
    """The summary, and each present value's draws."""
    study = valuer.fund.world.study
    sample = study.simulation.at_most(study.valuation.scenarios)
    draws = runner.collect("Valuations", partial(valuation_block, valuer), sample)
    central, own_members, own_base = valuer.central(), valuer.own_members, valuer.fund.calibrated.base
    base = BaseYear(**dict(default_base())) if own_members else own_base
    elasticities = _elasticities(valuer, central)
    valuations = {}
    for key in KEYS:
        own = within(draws, key)
        cash, present = own.pop("cash"), own.pop("present_value")
        figures = nested({name: quantity_rows(values[None], sample)[0] for name, values in own.items()})
        is_own = key in own_members
        valuations[key] = {
            "group": "closed",
            "discount_rate": "return" if study.valuation.discount_rate is None else study.valuation.discount_rate,
            "present_value": quantity(present, sample),
            "share_of_gdp": quantity(present / (own_base if is_own else base).gdp, sample),
            "parts": figures["parts"],
            "cohorts": [
                {"born_from": int(year), "born_to": int(year) + BAND - 1, "present_value": value}
                for year, value in figures.get("born", {}).items()
            ],
            "cash_flows": [
                {"year": sample.start_year + row, "amount": amount}
                for row, amount in enumerate(
                    quantity_rows(cash[: np.flatnonzero(cash.any(axis=1)).max(initial=0) + 1], sample)
                )
            ],
            "first_year": {
                name: {"modelled": flow, "published": None if is_own else _published(key, name)}
                for name, flow in figures["first_year"].items()
            },
            "elasticities": elasticities[key],
        }
    basis = {
        "scenarios": sample.scenarios,
        "gdp": base.gdp,
        "gdp_year": base.year,
        "own_members": {"valuations": own_members, "gdp": own_base.gdp, "gdp_year": own_base.year}
        if own_members
        else None,
        "published_year": history.LAST_YEAR,
        "calibration": valuer.public.calibration,
    }
    return {"valuations": valuations, "valuation_basis": basis}, {key: draws[f"{key}:present_value"] for key in KEYS}


def parallelogram(valuer: Valuer) -> xr.Dataset:
    """The public liability on the central path by (age, year), and each sex's retirement age by year."""
    scenarios, group = valuer.discounted(valuer.generator.central()), valuer.public.group
    cells = valuer.on_the_diagram(scenarios)["public_liability"].total.cells
    years = np.arange(cells.shape[1])
    grid = np.zeros((group.age.max() + cells.shape[1], cells.shape[1]))
    np.add.at(grid, (group.age[:, None] + years, years), cells)
    lines = [
        np.interp(years, group.years_to_retire[own], (group.age + group.years_to_retire)[own], right=np.nan)
        for own in (group.sex == 0, group.sex == 1)
    ]
    return xr.Dataset(
        {
            "present_value": (("age", "year"), grid[: group.age.max() + 1]),
            "retirement_age": (("sex", "year"), np.array(lines)),
        },
        {"age": np.arange(group.age.max() + 1), "year": valuer.fund.years[0] + years, "sex": ["male", "female"]},
    )


def _published(key: str, flow: str) -> float | None:
    series, share = _PUBLISHED.get((key, flow), (None, 0.0))
    return None if series is None else share * schemes.yuan(series)


def _elasticities(valuer: Valuer, central: dict[str, Valuation]) -> dict[str, dict[str, float | None]]:
    """The percentage change in each present value for 1% more of an input, on the central path."""
    base, found = valuer.fund.world.study, {key: dict[str, float | None]() for key in KEYS}
    for name, (change, step) in _raised(valuer.fund, STEP).items():
        try:
            study = base.changed(change)
        except InputError:  # the input is at its upper limit
            change, step = _raised(valuer.fund, -STEP)[name]
            study = base.changed(change)
        raised = valuer.varied(study).central()
        for key in KEYS:
            before, after = (each[key].total.present.item() for each in (central, raised))
            applies = before and not (key.startswith("resident") and name in _EMPLOYEES_ONLY)
            found[key][name] = (after - before) / abs(before) / step if applies else None
    return found


def _raised(fund: Fund, step: float) -> dict[str, tuple[dict[str, Any], float]]:
    """For each input, the change to the study and its relative size."""
    study, more = fund.world.study, 1 + step
    years, long_run = fund.years, fund.generator.central().rates
    statutory = [fund.statutory_rate(name, years).item(0) for name in ("employer_rate", "employee_rate")]

    def shifted(name: str, rates: Floats) -> dict[str, Any]:
        return {"economy": {name: {"shift": {years[0]: step * rates.item(-1)}}}}

    def slower(increase: Any) -> dict[str, Any]:  # a share of 1 cannot be raised
        parts = {key: getattr(increase, key) * (1 - STEP) for key in ("fixed", "prices", "wages")}
        return parts | (
            {"path": {year: rate * (1 - STEP) for year, rate in increase.path.items()}} if increase.path else {}
        )

    discount = study.valuation.discount_rate
    interest = shifted("return", long_run.fund_return)
    changes = {
        "interest_rate": interest if discount is None else {"valuation": {"discount_rate": discount * more}},
        "booking_rate": shifted("booking", long_run.booking),
        "wage_growth": shifted(study.economy.wage_variable, long_run.wage_growth),
        "contribution_rate": {
            "pool": {"employer_rate": statutory[0] * more},
            "account": {"contribution_rate": statutory[1] * more},
        },
        "divisor": {"account": {"divisor": {"multiplier": {"times": more}}}},
        "mortality": {"mortality": {"multiplier": {"times": more}}},
    }
    growth = {
        "pool": {"increase": slower(study.pool.increase)},
        "valuation": {"resident_increase": slower(study.valuation.resident_increase)},
    }
    year_more = 1 if study.retirement.later <= 9 else -1
    later = {
        "retirement": {"later": study.retirement.later + year_more}
        | ({} if study.retirement.later or study.retirement.flexible else {"phase_in": 0})
    }
    steps: dict[str, tuple[dict[str, Any], float]] = {
        "retirement_age": (later, year_more / TYPICAL_RETIREMENT_AGE),
        "pension_growth": (growth, -STEP),
    }
    return steps | {name: (change, step) for name, change in changes.items()}
