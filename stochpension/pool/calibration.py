"""Fit a scheme's four factors to one year's accounts, and carry it to the start of the run."""

from dataclasses import dataclass, replace

from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats
from stochpension.pool.calculator.cohorts import FLOWS, project_cohorts
from stochpension.pool.calculator.reserve import first_negative, keep_accounts
from stochpension.pool.demography import Demography
from stochpension.pool.scheme import Factors, Scheme, yearly_rate
from stochpension.pool.settings import BaseYear
from stochpension.population.projection import URBAN

TARGETS = {
    "coverage": "active",
    "retiree_coverage": "retirees",
    "wage_factor": "contributions",
    "pension_factor": "expenditure",
}
SPENDING = ("basic", "transitional", "account_pensions", "bequests")
UNITS = "Check that money is in yuan and head counts are in persons."
TOLERANCE = 1e-7
MOST_STEPS = 60


@dataclass(frozen=True)
class Calibrated:
    scheme: Scheme
    base: BaseYear
    modelled: dict[str, float]  # the base year's figures, under the names of `BaseYear`
    state: Floats  # of the cohorts, at the start of the run
    reserve: float  # then
    past_events: dict[str, int]  # the year of a `first_deficit` or `depletion` before the start


def calibrate(scheme: Scheme, base: BaseYear, people: Floats, bridge: Demography) -> Calibrated:
    """`people` is the base population, and `bridge` its one path from the base year to the start of the run."""
    given = scheme.settings.given_factors
    scheme = replace(scheme, factors=Factors(**given))
    for _ in range(MOST_STEPS):
        yearly, state = _bridge(scheme, people, bridge)
        modelled = {name: yearly[name].item(0) for name in TARGETS.values()}
        ratios = {
            factor: getattr(base, name) / modelled[name] for factor, name in TARGETS.items() if factor not in given
        }
        if all(abs(ratio - 1) < TOLERANCE for ratio in ratios.values()):
            return Calibrated(scheme, base, modelled, state, *_reserve(scheme, base, yearly, bridge))
        factors = {name: getattr(scheme.factors, name) * ratio for name, ratio in ratios.items()}
        scheme = replace(scheme, factors=replace(scheme.factors, **factors))
    worst = TARGETS[max(ratios, key=lambda name: abs(ratios[name] - 1))]
    raise InputError(
        f"pool.base: no calibration gives {worst} of {getattr(base, worst):,.0f} beside the other figures. {UNITS}"
    )


def _bridge(scheme: Scheme, people: Floats, bridge: Demography) -> tuple[dict[str, Floats], Floats]:
    years = bridge.years
    paths = scheme.past_paths(years, bridge.staying[URBAN], bridge.projected.urban)
    opening = scheme.opening(years[0], people[URBAN])
    flows, state = project_cohorts(scheme.cohorts(years), paths, scheme.rules(reformed=False), opening)
    yearly = dict(zip(FLOWS, flows.sum(axis=0), strict=True))
    payroll = yearly["contributors"] * 12 * scheme.pay * scheme.past.over("contribution_base", years)[:, None]
    yearly["contributions"] = payroll * (yearly_rate("employer_rate", years) + yearly_rate("employee_rate", years))
    yearly["expenditure"] = sum(yearly[name] for name in SPENDING)
    return yearly, state


def _reserve(
    scheme: Scheme, base: BaseYear, yearly: dict[str, Floats], bridge: Demography
) -> tuple[float, dict[str, int]]:
    """The base year's reserve, rolled through any years between it and the start, and what befell it in them."""
    years = bridge.years
    if len(years) == 1:
        return base.reserve, {}
    economy = scheme.past.over("contribution_base", years)[:, None] * bridge.projected.totals["labour_force"]
    net_flow = yearly["contributions"] + base.subsidy * economy / economy[0] - yearly["expenditure"]
    accounts, events = keep_accounts(base.reserve, net_flow[1:], scheme.past.over("return", years[1:])[:, None]), {}
    for event, values in (("first_deficit", accounts.balance), ("depletion", accounts.reserve)):
        if values.item(-1) < 0:  # one that has passed is no longer the fund's state
            events[event] = years[1 + first_negative(values)[0].item()]
    return accounts.reserve.item(-1), events
