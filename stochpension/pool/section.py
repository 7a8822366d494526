"""The pooled fund's part of `summary.json`."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from stochpension.account.model import Accounts
from stochpension.account.section import nested, undated
from stochpension.account.variants import comparison_sample, identity
from stochpension.china import figures
from stochpension.engine.blocks import Draws, Runner, within
from stochpension.errors import located
from stochpension.numerics.arrays import Flags, Floats
from stochpension.pool.calibration import TARGETS
from stochpension.pool.draws import MONEY, VIEWS, fund_block, variants_block
from stochpension.pool.fund import Fund
from stochpension.pool.provinces import REGIMES, has_provinces, province_funds, provinces_block
from stochpension.risk.intervals import Quantity, quantity
from stochpension.risk.statistics import quantity_rows
from stochpension.study.schema import Simulation

PATH_SCENARIOS = 10_000  # yearly figures are over this many at most, so memory does not grow with the run
VARIANT_SCENARIOS, PROVINCE_SCENARIOS = 1000, 250
EVENTS = ("first_deficit", "depletion")


def pool_summary(
    fund: Fund, variants: Mapping[str, Mapping[str, Accounts]], simulation: Simulation, runner: Runner
) -> tuple[dict[str, Any], Draws]:
    """The summary, and the headline draws. `variants` holds the reforms and the stresses."""
    varied = {
        kind: {name: _varied(fund, f"{kind}.{name}", model) for name, model in models.items()}
        for kind, models in variants.items()
    }
    study = fund.world.study
    draws = runner.collect(
        "Pooled fund", partial(fund_block, fund, PATH_SCENARIOS), simulation, {"years": PATH_SCENARIOS}, stage="pool"
    )
    own, paths = within(draws, "own"), within(draws, "years")
    summary = {
        "view": study.pool.view,
        "subsidy": study.pool.subsidy,
        "horizon": study.pool.horizon,
        "pool_scenarios": simulation.scenarios,
        "path_scenarios": paths["reserve"].shape[1],
        "opening_reserve": fund.calibrated.reserve,
        "calibration": _calibration(fund),
        **_headline(own, simulation, quantity),
        "views": {view: _headline(within(draws, view), simulation) for view in VIEWS},
        "years": _years(fund, paths, own, simulation),
    }
    del draws, paths
    summary |= _compared(fund, varied, runner)
    return summary | {"provinces": _provinces(fund, simulation, runner) if has_provinces(fund) else None}, own


def _varied(fund: Fund, name: str, accounts: Accounts) -> Fund:
    with located(name):
        return fund.varied(accounts.world)


def _fast(values: Floats, simulation: Simulation, left_out: Flags | None = None) -> Quantity:
    return quantity_rows(values[None], simulation, None if left_out is None else left_out[None])[0]


def _headline(draws: Draws, simulation: Simulation, summarise: Callable[..., Quantity] = _fast) -> dict[str, Any]:
    """An event's year is over the scenarios in which it comes within the horizon."""
    return nested({name: summarise(values, simulation, undated(draws, name)) for name, values in draws.items()})


def _calibration(fund: Fund) -> dict[str, Any]:
    calibrated = fund.calibrated
    return {
        "year": calibrated.base.year,
        "factors": asdict(calibrated.scheme.factors),
        "published": {name: value for name, value in asdict(calibrated.base).items() if name != "year"},
        "modelled": {name: calibrated.modelled[name] for name in TARGETS.values()},
    }


def _years(fund: Fund, paths: Draws, own: Draws, simulation: Simulation) -> list[dict[str, Any]]:
    prices = paths.pop("price_level")
    columns = {name: quantity_rows(values, simulation) for name, values in paths.items()}
    for name in MONEY:
        for group, measure in (
            ("share_of_payroll", np.maximum(paths["payroll"], 1.0)),
            ("share_of_gdp", paths["gdp"]),
            ("real", prices),
        ):
            columns[f"{group}.{name}"] = quantity_rows(paths[name] / measure, simulation)
    rows = [
        {"year": year} | nested({name: column[row] for name, column in columns.items()})
        for row, year in enumerate(fund.years)
    ]
    for event in EVENTS:
        happened = np.sort(own[f"{event}_year"])
        for row in rows:
            row[f"{event}_probability"] = int(np.searchsorted(happened, row["year"], side="right")) / len(happened)
    return rows


def _compared(fund: Fund, varied: Mapping[str, Mapping[str, Fund]], runner: Runner) -> dict[str, Any]:
    names = [(kind, name) for kind, funds in varied.items() for name in funds]
    compared: dict[str, Any] = {kind: {} for kind in varied}
    if not names:
        return compared
    sample = comparison_sample(fund.world.study)
    sample = sample.at_most(VARIANT_SCENARIOS)
    draws = runner.collect(
        "Fund's reforms", partial(variants_block, [fund, *(varied[kind][name] for kind, name in names)]), sample
    )
    base, compared["comparison_scenarios"] = within(draws, 0), sample.scenarios
    for place, (kind, name) in enumerate(names, 1):
        own = within(draws, place)
        reserve = own.pop("reserve_share")
        # A year that is beyond the horizon on either side has no difference.
        dated = {
            f"{event}_year": _fast(own[f"{event}_year"] - base[f"{event}_year"], sample, own[flag] | base[flag])
            for event in EVENTS
            for flag in [f"not_within_horizon.{event}"]
        }
        differences = dated | {"actuarial_balance": _fast(own["actuarial_balance"] - base["actuarial_balance"], sample)}
        compared[kind][name] = (
            identity(fund.world.study, name, varied[kind][name].world.study)
            | _headline(own, sample)
            | {
                "difference": differences,
                "median_reserve_share_of_gdp": np.median(reserve, axis=1).tolist(),
            }
        )
    return compared


def _provinces(fund: Fund, simulation: Simulation, runner: Runner) -> dict[str, Any]:
    sample, funds = simulation.at_most(PROVINCE_SCENARIOS), province_funds(fund)
    draws = runner.collect("Provinces", partial(provinces_block, funds), sample)
    provinces = {
        row["province"]: {"name_zh": row["province_zh"], "calibration": _calibration(funds[place])}
        | {
            regime: _headline({name: rows[place] for name, rows in within(draws, regime).items()}, sample)
            for regime in REGIMES
        }
        for place, row in enumerate(figures.rows("provinces"))
    }
    return {"scenarios": sample.scenarios, "by_province": provinces}
