"""Members by cohort, year by year: who joins, pays, retires and dies, and what they are owed.

A cohort is one category born in one year. Money is in yuan, and pensions are yearly. Deaths fall evenly through the
year.
"""

from typing import NamedTuple

import numpy as np

from stochpension.numerics.arrays import Floats, Ints
from stochpension.numerics.compiling import compiled

CLASSES = ("old", "old_middle", "new_middle", "new")  # 老人, 老中人, 新中人, 新人

# A cohort's state on 1 January, as totals over its members: first those at work, then the retired.
ACTIVE, PAID_YEARS, DEEMED_YEARS, BOOKED, FUNDED = range(5)
RETIRED, BASIC, TRANSITIONAL, ACCOUNT_PENSION, RETIRED_BOOKED, RETIRED_FUNDED = range(5, 11)
STATE = 11

# Head counts of members and retirees are at the year's end; `contributors` is the mean over the year.
FLOWS = (
    *("active", "retirees", "joined", "deaths", "contributors"),
    *("basic", "transitional", "account_pensions", "paid_after_depletion", "bequests"),
)
_ACTIVE, _RETIREES, _JOINED, _DEATHS, _CONTRIBUTORS, _BASIC, _TRANSITIONAL, _ACCOUNT, _UNCOVERED, _BEQUESTS = range(10)
NEVER_STOPS = -1


class Cohorts(NamedTuple):
    """What no scenario changes. The first five are (cohorts,), the rest (cohorts, years)."""

    sex: Ints
    age: Ints  # on 1 January of the first year; negative for the unborn
    member_class: Ints  # flows are added up by this
    flat_share: Floats  # of the benefit base, as a basic pension
    yearly_share: Floats  # the same, for each year of service
    joining: Floats  # members wanted, as a share of the urban people of that sex and age
    density: Floats  # the share of members at work who pay
    retiring: Floats  # the share of those at work who retire in the year
    drawing: Floats  # the part of the year for which these draw a pension


class Paths(NamedTuple):
    """Arrays are (years, scenarios) unless they say otherwise."""

    credit: Floats  # to the account of a member who pays all year
    benefit_base: Floats  # yearly
    booking: Floats
    earning: Floats
    increase: Floats  # each January, on the whole pension, paid with the basic pension unless the account pays it
    account_increase: Floats
    divisor: Floats  # (cohorts, scenarios), months
    staying: Floats  # (sexes, years, 1 + ages, scenarios), as in the population
    urban: Floats  # (sexes, years, younger ages, scenarios), persons


class Rules(NamedTuple):
    transitional_share: float  # of the benefit base, for each deemed year
    inherited_before_retirement: float
    inherited_after_retirement: float
    closing_ledger: int  # the state whose depletion closes the account, or NEVER_STOPS


@compiled
def project_cohorts(cohorts: Cohorts, paths: Paths, rules: Rules, opening: Floats) -> tuple[Floats, Floats]:
    """The flows, (classes, flows, years, scenarios), and the first scenario's closing state.

    States are (cohorts, STATE).
    """
    years, scenarios = paths.credit.shape
    flows, closing = (
        np.zeros((max(len(CLASSES), cohorts.member_class.max() + 1), years, len(FLOWS), scenarios)),
        np.empty_like(opening),
    )
    state, leavers = np.empty((STATE, scenarios)), np.empty((STATE, scenarios))
    for k in range(len(opening)):
        for item in range(STATE):
            state[item] = opening[k, item]
        at_work, retired = opening[k, ACTIVE] > 0, opening[k, RETIRED] > 0
        for year in range(years):
            age = cohorts.age[k] + year
            if not 0 <= age < paths.staying.shape[2] - 1:
                continue
            out, staying = flows[cohorts.member_class[k], year], paths.staying[cohorts.sex[k], year, 1 + age]
            if cohorts.joining[k, year]:
                _join(state[ACTIVE], cohorts.joining[k, year], paths.urban[cohorts.sex[k], year, age], out[_JOINED])
                at_work = True
            if retired:
                _raise(state, paths.increase[year], paths.account_increase[year])
                _draw(state, 1.0, staying, paths.booking[year], paths.earning[year], rules, out)
            retiring, drawing = cohorts.retiring[k, year], cohorts.drawing[k, year]
            if at_work and retiring:
                for item in range(RETIRED):
                    for s in range(scenarios):
                        leavers[item, s] = retiring * state[item, s]
                        state[item, s] -= leavers[item, s]
                # Their year's survival is shared between the part at work and the part retired.
                staying_at_work = 1 - (1 - staying) * (1 - drawing)
                _work(leavers, 1 - drawing, cohorts.density[k, year], staying_at_work, paths, year, rules, out)
                award(
                    leavers,
                    cohorts.flat_share[k],
                    cohorts.yearly_share[k],
                    paths.benefit_base[year],
                    paths.divisor[k],
                    rules,
                )
                staying_retired = staying / np.maximum(staying_at_work, 1e-300)
                _draw(leavers, drawing, staying_retired, paths.booking[year], paths.earning[year], rules, out)
                for item in range(RETIRED, STATE):
                    for s in range(scenarios):
                        state[item, s] += leavers[item, s]
                at_work, retired = retiring < 1, True
            if at_work:
                _work(state, 1.0, cohorts.density[k, year], staying, paths, year, rules, out)
                for s in range(scenarios):
                    out[_ACTIVE, s] += state[ACTIVE, s]
        closing[k] = state[:, 0]
    return flows.transpose(0, 2, 1, 3), closing


@compiled
def _join(active: Floats, share: float, urban: Floats, joined: Floats) -> None:
    for s in range(len(active)):
        joiners = max(share * urban[s] - active[s], 0.0)
        active[s] += joiners
        joined[s] += joiners


@compiled
def _work(
    state: Floats, part: float, density: float, staying: Floats, paths: Paths, year: int, rules: Rules, out: Floats
) -> None:
    """`part` of a year at work. Each loop touches few arrays, so that the processor takes several scenarios at once."""
    active, paid, deemed = state[ACTIVE], state[PAID_YEARS], state[DEEMED_YEARS]
    credit, deaths, contributors = paths.credit[year], out[_DEATHS], out[_CONTRIBUTORS]
    estate_ledger = FUNDED if rules.closing_ledger == RETIRED_FUNDED else BOOKED
    for ledger, rates in ((BOOKED, paths.booking[year]), (FUNDED, paths.earning[year])):
        balance, bequests = state[ledger], out[_BEQUESTS]
        inherited = rules.inherited_before_retirement if ledger == estate_ledger else 0.0
        for s in range(len(active)):
            interest = part * rates[s]
            grown = balance[s] * (1 + interest) + active[s] * part * density * credit[s] * (1 + interest / 2)
            bequests[s] += inherited * (1 - staying[s]) * (balance[s] + grown) / 2
            balance[s] = grown * staying[s]
    for s in range(len(active)):
        deaths[s] += active[s] * (1 - staying[s])
        contributors[s] += active[s] * part * density * (1 + staying[s]) / 2
    for s in range(len(active)):
        paid[s] = (paid[s] + active[s] * part * density) * staying[s]
        deemed[s] *= staying[s]
        active[s] *= staying[s]


@compiled
def award(
    state: Floats, flat_share: float, yearly_share: float, benefit_base: Floats, divisor: Floats, rules: Rules
) -> None:
    """Turn the years and balances of those who retire into their three pensions."""
    for s in range(len(benefit_base)):
        service = state[PAID_YEARS, s] + state[DEEMED_YEARS, s]
        state[RETIRED, s] = state[ACTIVE, s]
        state[BASIC, s] = benefit_base[s] * (flat_share * state[ACTIVE, s] + yearly_share * service)
        state[TRANSITIONAL, s] = benefit_base[s] * rules.transitional_share * state[DEEMED_YEARS, s]
        state[ACCOUNT_PENSION, s] = 12 * state[BOOKED, s] / divisor[s]
        state[RETIRED_BOOKED, s], state[RETIRED_FUNDED, s] = state[BOOKED, s], state[FUNDED, s]


@compiled
def _raise(state: Floats, increase: Floats, account_increase: Floats) -> None:
    basic, transitional, account = state[BASIC], state[TRANSITIONAL], state[ACCOUNT_PENSION]
    for s in range(len(basic)):
        basic[s] += increase[s] * basic[s] + max(increase[s] - account_increase[s], 0.0) * account[s]
        transitional[s] *= 1 + increase[s]
        account[s] *= 1 + account_increase[s]


@compiled
def _draw(
    state: Floats, part: float, staying: Floats, booking: Floats, earning: Floats, rules: Rules, out: Floats
) -> None:
    """`part` of a year in retirement."""
    for item, flow in ((BASIC, _BASIC), (TRANSITIONAL, _TRANSITIONAL)):
        pension, paid = state[item], out[flow]
        for s in range(len(staying)):
            paid[s] += pension[s] * part * (1 + staying[s]) / 2
            pension[s] *= staying[s]
    retired, deaths, retirees = state[RETIRED], out[_DEATHS], out[_RETIREES]
    for s in range(len(staying)):
        deaths[s] += retired[s] * (1 - staying[s])
        retired[s] *= staying[s]
        retirees[s] += retired[s]
    # Payments follow the funded ledger if that one closes the account, and otherwise the booked one.
    on_funded, stops = rules.closing_ledger == RETIRED_FUNDED, rules.closing_ledger != NEVER_STOPS
    balance, rates = (state[RETIRED_FUNDED], earning) if on_funded else (state[RETIRED_BOOKED], booking)
    other, other_rates = (state[RETIRED_BOOKED], booking) if on_funded else (state[RETIRED_FUNDED], earning)
    pension, paid, uncovered, bequests = state[ACCOUNT_PENSION], out[_ACCOUNT], out[_UNCOVERED], out[_BEQUESTS]
    paid_on, inherited = 0.0 if stops else 1.0, rules.inherited_after_retirement
    for s in range(len(staying)):
        interest = part * other_rates[s]
        other[s] = max(other[s] * (1 + interest) - pension[s] * part * (1 + interest / 2), 0.0) * staying[s]
    for s in range(len(staying)):
        interest = part * rates[s]
        held, owed = balance[s] * (1 + interest), pension[s] * part * (1 + interest / 2)
        covered = min(held / (owed + 1e-300), 1.0)
        due, left = pension[s] * part * (1 + staying[s]) / 2, max(held - owed, 0.0)
        paid[s] += due * (covered + paid_on * (1 - covered))
        uncovered[s] += due * paid_on * (1 - covered)
        bequests[s] += inherited * (1 - staying[s]) * covered * (balance[s] + left) / 2
        pension[s] *= staying[s] if left > 0 else staying[s] * paid_on
        balance[s] = left * staying[s]
