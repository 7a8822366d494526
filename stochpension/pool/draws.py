"""A fund's accounts in one block of scenarios."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from stochpension.engine.blocks import Draws, joined, prefixed
from stochpension.numerics.arrays import Flags, Floats
from stochpension.pool.calculator.cohorts import CLASSES
from stochpension.pool.calculator.reserve import actuarial_balance, first_negative, keep_accounts
from stochpension.pool.calibration import PENSIONS, POOLED_SPENDING, SPENDING
from stochpension.pool.fund import Fund
from stochpension.pool.judgements import Positions
from stochpension.scenarios.generator import Scenarios
from stochpension.scenarios.seeds import Block

VIEWS = {
    "whole": ("whole", True),
    "whole_without_subsidy": ("whole", False),
    "pooled": ("pooled", True),
    "pooled_without_subsidy": ("pooled", False),
}
MONEY = ("contributions", "subsidy", "interest", "expenditure", "balance", "reserve")
LEVEL_AFTER = 50  # years, at which reforms' pension levels are compared
SHORTER_HORIZONS = (25, 50)


def money_flows(fund: Fund, flows: Draws, view: str | None = None) -> Draws:
    """Yuan by (year, scenario), in one of the `VIEWS` or else the study's own."""
    kind, subsidised = VIEWS[view] if view else (fund.settings.view, fund.settings.subsidy)
    contributions = flows["employer_contributions"] + (flows["member_contributions"] if kind == "whole" else 0.0)
    expenditure = np.sum([flows[name] for name in (SPENDING if kind == "whole" else POOLED_SPENDING)], axis=0)
    subsidy = flows["subsidy"] * subsidised
    income = {"contributions": contributions, "subsidy": subsidy, "other_income": flows["other_income"]}
    accounts = keep_accounts(fund.calibrated.reserve, sum(income.values()) - expenditure, flows["return"])
    return income | {"expenditure": expenditure} | vars(accounts)


def pension_level(flows: Draws) -> Floats:
    """The mean pension over the benefit base, by (year, scenario)."""
    level: Floats = sum(flows[name] for name in PENSIONS) / np.maximum(flows["retirees"], 1.0) / flows["benefit_base"]
    return level


def event_year(fund: Fund, event: str, values: Floats) -> tuple[Floats, Flags]:
    """When `values` (years, scenarios) first fall below zero, and whether never. It may have been before the start."""
    if earlier := fund.calibrated.past_events.get(event):
        return np.full(values.shape[1], float(earlier)), np.zeros(values.shape[1], bool)
    place, never = first_negative(values)
    return (fund.years[0] + place).astype(np.float64), never


def balances_by_horizon(fund: Fund, flows: Draws, money: Draws) -> Floats:
    net_flow = money["balance"] - money["interest"]
    return actuarial_balance(fund.calibrated.reserve, net_flow, flows["payroll"], flows["return"])


def headline(fund: Fund, flows: Draws, money: Draws) -> Draws:
    """Each (scenarios,). An event that is not within the horizon has the year after it, and a flag."""
    draws: Draws = {}
    for event, values in (("first_deficit", money["balance"]), ("depletion", money["reserve"])):
        year, never = event_year(fund, event, values)
        draws |= {f"{event}_year": year, f"not_within_horizon.{event}": never}
    balance = balances_by_horizon(fund, flows, money)
    draws |= {
        f"actuarial_balance_over.{years}": balance[years - 1] for years in SHORTER_HORIZONS if years < len(balance)
    }
    rate_now = actuarial_balance(0.0, money["contributions"], flows["payroll"], flows["return"])[-1]
    return draws | {"actuarial_balance": balance[-1], "balancing_rate": rate_now - balance[-1]}


def fund_block(fund: Fund, path_scenarios: int, block: Block) -> Draws:
    """The headline of each view, as `<view>:<name>`, and for the first scenarios the paths, as `years:<name>`."""
    parts = []
    for (flows,) in project_funds([fund], block):
        money = money_flows(fund, flows)
        part = prefixed("own", headline(fund, flows, money))
        for view in VIEWS:
            part |= prefixed(view, headline(fund, flows, money_flows(fund, flows, view)))
        if block.scenarios.start < path_scenarios:
            part |= prefixed("years", _paths(flows, money))
        parts.append(part)
    return joined(parts)


def variants_block(funds: Sequence[Fund], block: Block) -> Draws:
    """Each fund's headline, reserve over GDP and later pension level, as `<place>:<name>`."""
    parts = []
    for results in project_funds(funds, block):
        part: Draws = {}
        for place, (fund, flows) in enumerate(zip(funds, results, strict=True)):
            money = money_flows(fund, flows)
            paths = {
                "reserve_share": money["reserve"] / flows["gdp"],
                "pension_level": pension_level(flows)[:LEVEL_AFTER][-1],
            }
            part |= prefixed(place, headline(fund, flows, money) | paths)
        parts.append(part)
    return joined(parts)


def _paths(flows: Draws, money: Draws) -> dict[str, Floats]:
    return {
        **{name: money[name] for name in MONEY},
        **{name: flows[name] for name in ("contributors", "active", "retirees", "payroll", "gdp", "price_level")},
        "other_income": money["other_income"],
        "cash_balance": money["contributions"] - money["expenditure"],
        "cost_rate": money["expenditure"] / np.maximum(flows["payroll"], 1.0),
        "pension_level": pension_level(flows),
        "payable_share": np.minimum(
            (money["contributions"] + money["subsidy"] + money["other_income"]) / money["expenditure"], 1.0
        ),
        "dependency_ratio": flows["retirees"] / np.maximum(flows["contributors"], 1.0),
        **{f"spending.{name}": flows[name] for name in (*SPENDING, "paid_after_depletion")},
        **{f"spending_by_class.{name}": flows[f"class.{name}"] for name in CLASSES},
        **{name: flows[name] for name in ("population", "urban_share", "fertility")},
    }


def project_funds(funds: Sequence[Fund], block: Block) -> Iterator[list[Draws]]:
    """For each slice of the block, every fund's flows. Funds share what they can."""
    drawn, positions = [fund.generator.draw(block) for fund in funds], Positions.drawn(block)
    for part in block.slices():
        results, parts, shared = [], dict[Hashable, Scenarios](), None
        for fund, whole in zip(funds, drawn, strict=True):
            same = id(whole.rates), whole.mortality_key, id(whole.steering)
            scenarios = parts[same] = parts.get(same) or whole.part(part)
            sharing = fund.shares_people_with(funds[0])
            people = shared if shared and sharing else fund.people_in(scenarios, block, part)
            shared = shared or people
            results.append(fund.flows(scenarios, people, positions.part(part)))
            del people  # large, and the next is built before this name is rebound
        yield results
