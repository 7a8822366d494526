"""Members by cohort, year by year: who joins, pays, retires and dies, and what they are owed.

A cohort is one category born in one year. Money is in yuan, and pensions are yearly. Deaths fall evenly through the
year.
"""

from typing import NamedTuple

import numpy as np

from stochpension.numerics.arrays import Floats, Ints
from stochpension.numerics.compiling import in_place

CLASSES = ("old", "old_middle", "new_middle", "new")  # 老人, 老中人, 新中人, 新人

# A cohort's state on 1 January, as totals over its members: first those at work, then the retired.
# INDEXED_YEARS are the paid years, each times its contribution index. UNPROTECTED is the part of BOOKED that is
# paid in from `protected_until`, if there is such a year.
ACTIVE, PAID_YEARS, INDEXED_YEARS, DEEMED_YEARS, BOOKED, FUNDED, UNPROTECTED = range(7)
RETIRED, BASIC, TRANSITIONAL, ACCOUNT_PENSION, RETIRED_BOOKED, RETIRED_FUNDED = range(7, 13)
STATE = 13

# Head counts of members and retirees are at the year's end; `contributors` is the mean over the year.
FLOWS = (
    *("active", "retirees", "joined", "deaths", "contributors", "grant_months"),
    *("basic", "transitional", "account_pensions", "paid_after_depletion", "bequests"),
)
_ACTIVE, _RETIREES, _JOINED, _DEATHS, _CONTRIBUTORS, _GRANT_MONTHS = range(6)
_BASIC, _TRANSITIONAL, _ACCOUNT, _UNCOVERED, _BEQUESTS = range(6, 11)
# Those who retire in a year: their share of those at work, the parts of the year for which they work and draw, their
# survival through each part, and their yearly pension for each yuan under the new divisor and the statutory one.
_SHARE, _WORKING, _DRAWING, _STAYING_AT_WORK, _STAYING_RETIRED, _NEW_PENSION, _OLD_PENSION = range(7)
_WAITING, _OF_KIND, _OF_MONTH, _LEAVING = range(7, 11)  # room for the working
NEVER_STOPS = NOT_PROTECTED = -1


class Cohorts(NamedTuple):
    """What no scenario changes. Arrays are (cohorts,) unless they say otherwise."""

    sex: Ints
    age: Ints  # on 1 January of the first year; negative for the unborn
    member_class: Ints  # flows are added up by this
    flat_share: Floats  # of the benefit base, as a basic pension
    yearly_share: Floats  # the same, for each year of service at an index of 1
    transitional_share: Floats  # the same, for each deemed year
    inherited_before_retirement: Floats
    inherited_after_retirement: Floats
    gains_share: Floats  # of the booked balances of those who die at work, which the survivors get
    closing_ledger: Ints  # the state whose depletion closes the account, or NEVER_STOPS
    protected_until: int  # the year before which credits keep the statutory divisor, or NOT_PROTECTED
    bought_years: Floats  # that the mean member pays for on retiring, to reach the minimum
    retirement: Ints  # (cohorts, on time or early, birth months): the last month at work, from the first January
    new_divisor_share: Floats  # the same shape: how far the divisor has moved from the statutory one
    joining: Floats  # (cohorts, years): members wanted at full coverage, over the urban people of that sex and age
    density: Floats  # (cohorts, years): the share of members at work who pay
    grant_months: Floats  # (cohorts, years): the death benefit


class Paths(NamedTuple):
    """Arrays are (years, scenarios) unless they say otherwise."""

    credit: Floats  # to the account of a member who pays all year
    wage_index: Floats  # that member's base over the official average wage
    benefit_base: Floats  # yearly, times whatever scales that year's awards
    coefficient: Floats  # on the whole of that year's awards
    booking: Floats
    earning: Floats
    increase: Floats  # each January, on the whole pension, paid with the basic pension unless the account pays it
    account_increase: Floats
    coverage: Floats  # (cohorts, scenarios), in the base year
    coverage_level: Floats  # against that
    early: Floats  # (scenarios,): the share who retire early
    divisor: Floats  # (cohorts, on time or early, scenarios), months
    statutory_divisor: Floats  # the same
    delay: Ints  # (cohorts, scenarios): months added to `Cohorts.retirement`
    staying: Floats  # (sexes, years, 1 + ages, scenarios), as in the population
    urban: Floats  # (sexes, years, younger ages, scenarios), persons


class _Rules(NamedTuple):
    """One cohort's."""

    gains_share: float
    is_unprotected: bool  # this year's credits
    inherited_before_retirement: float
    inherited_after_retirement: float
    closing_ledger: int


def project_cohorts(cohorts: Cohorts, paths: Paths, opening: Floats) -> tuple[Floats, Floats]:
    """The flows, (classes, flows, years, scenarios), and the closing state.

    States are (cohorts, STATE, scenarios). An opening state without the last axis serves all scenarios.
    """
    state, flows = at_the_start(cohorts, paths, opening)
    advance(cohorts, paths, state, 0, len(paths.credit), flows)
    return flows.transpose(0, 2, 1, 3), state


def at_the_start(cohorts: Cohorts, paths: Paths, opening: Floats) -> tuple[Floats, Floats]:
    """The state for `advance`, and its flows: (classes, years, flows, scenarios)."""
    years, scenarios = paths.credit.shape
    flows = np.zeros((max(len(CLASSES), cohorts.member_class.max() + 1), years, len(FLOWS), scenarios))
    return np.atleast_3d(opening) + np.zeros(scenarios), flows


def advance(cohorts: Cohorts, paths: Paths, states: Floats, first: int, last: int, flows: Floats) -> None:
    """Carry the `states` from the first year to the last, which is left out, and add to the `flows`."""
    months, scenarios = cohorts.retirement, states.shape[2]
    retiring_years = np.array([months.min(axis=(1, 2)), months.max(axis=(1, 2)) + paths.delay.max(axis=1)]) // 12
    room = np.empty((STATE, scenarios)), np.empty((_LEAVING, scenarios)), np.ones(scenarios)
    _advance(cohorts, paths, states, first, last, flows, retiring_years, *room)


@in_place
def _advance(
    cohorts: Cohorts,
    paths: Paths,
    states: Floats,
    first: int,
    last: int,
    flows: Floats,
    retiring_years: Ints,
    leavers: Floats,
    leaving: Floats,
    whole_year: Floats,
) -> None:
    scenarios = states.shape[2]
    for k in range(len(states)):
        state, first_retiring, last_retiring = states[k], retiring_years[0, k], retiring_years[1, k]
        at_work, retired = _any(state[ACTIVE]), _any(state[RETIRED])
        for year in range(first, last):
            age = cohorts.age[k] + year
            if not 0 <= age < paths.staying.shape[2] - 1:
                continue
            out, staying = flows[cohorts.member_class[k], year], paths.staying[cohorts.sex[k], year, 1 + age]
            density, grant = cohorts.density[k, year], cohorts.grant_months[k, year]
            rules = _Rules(
                cohorts.gains_share[k],
                0 <= cohorts.protected_until <= year,
                cohorts.inherited_before_retirement[k],
                cohorts.inherited_after_retirement[k],
                cohorts.closing_ledger[k],
            )
            if cohorts.joining[k, year]:
                _join(state[ACTIVE], cohorts, paths, k, year, out[_JOINED])
                at_work = True
            if at_work or retired:
                _count_deaths(state, staying, grant, out)
            if retired:
                _raise(state, paths.increase[year], paths.account_increase[year])
                _draw(state, whole_year, staying, paths.booking[year], paths.earning[year], rules, out)
            if at_work and first_retiring <= year <= last_retiring:
                _retiring(cohorts, paths, k, year, staying, leaving)
                for item in range(RETIRED):
                    for s in range(scenarios):
                        leavers[item, s] = leaving[_SHARE, s] * state[item, s]
                        state[item, s] -= leavers[item, s]
                _work(leavers, leaving[_WORKING], density, leaving[_STAYING_AT_WORK], paths, year, rules, out)
                _buy_years(leavers, cohorts.bought_years[k], rules.is_unprotected, paths, year, out)
                _award(leavers, cohorts, paths, k, year, leaving)
                drawing, staying_retired = leaving[_DRAWING], leaving[_STAYING_RETIRED]
                _draw(leavers, drawing, staying_retired, paths.booking[year], paths.earning[year], rules, out)
                for item in range(RETIRED, STATE):
                    for s in range(scenarios):
                        state[item, s] += leavers[item, s]
                at_work, retired = year < last_retiring, True
            if at_work:
                _work(state, whole_year, density, staying, paths, year, rules, out)
                for s in range(scenarios):
                    out[_ACTIVE, s] += state[ACTIVE, s]


@in_place
def _any(amounts: Floats) -> bool:
    count = 0
    for s in range(len(amounts)):
        count += amounts[s] > 0
    return count > 0


@in_place
def _join(active: Floats, cohorts: Cohorts, paths: Paths, k: int, year: int, joined: Floats) -> None:
    share, urban = cohorts.joining[k, year], paths.urban[cohorts.sex[k], year, cohorts.age[k] + year]
    coverage, level = paths.coverage[k], paths.coverage_level[year]
    for s in range(len(active)):
        joiners = max(share * coverage[s] * level[s] * urban[s] - active[s], 0.0)
        active[s] += joiners
        joined[s] += joiners


@in_place
def _count_deaths(state: Floats, staying: Floats, grant: float, out: Floats) -> None:
    active, retired, deaths, months = state[ACTIVE], state[RETIRED], out[_DEATHS], out[_GRANT_MONTHS]
    for s in range(len(staying)):
        dying = (active[s] + retired[s]) * (1 - staying[s])
        deaths[s] += dying
        months[s] += dying * grant


@in_place
def _retiring(cohorts: Cohorts, paths: Paths, k: int, year: int, staying: Floats, out: Floats) -> None:
    delay, shortest_delay, longest_delay = paths.delay[k], paths.delay[k, 0], 0
    for s in range(len(staying)):
        shortest_delay, longest_delay = min(shortest_delay, delay[s]), max(longest_delay, delay[s])
    for row in range(_LEAVING):
        for s in range(len(staying)):
            out[row, s] = 0.0
    of_kind, of_month, waiting, share, drawing = (
        out[_OF_KIND],
        out[_OF_MONTH],
        out[_WAITING],
        out[_SHARE],
        out[_DRAWING],
    )
    new_pension, old_pension = out[_NEW_PENSION], out[_OLD_PENSION]
    for kind in range(2):
        new, old, later_months = paths.divisor[k, kind], paths.statutory_divisor[k, kind], 0
        for s in range(len(staying)):
            # Someone must be left to retire on time, for those who are at work past their earliest date.
            early = min(paths.early[s], 1 - 1e-9)
            of_kind[s] = early if kind else 1 - early
        for born in range(12):
            month, moved = cohorts.retirement[k, kind, born] - 12 * year, cohorts.new_divisor_share[k, kind, born]
            later_months += month + shortest_delay >= 12
            if month + longest_delay < 0 or month + shortest_delay >= 12:
                continue
            for s in range(len(staying)):
                still_at_work = of_kind[s] * (month + delay[s] >= 0)
                waiting[s] += still_at_work
                of_month[s] = still_at_work * (month + delay[s] < 12)
            for s in range(len(staying)):
                share[s] += of_month[s]
                drawing[s] += of_month[s] * np.int32(11 - month - delay[s]) * (1 / 12)
            for s in range(len(staying)):
                new_pension[s] += 12 * of_month[s] / (old[s] + moved * (new[s] - old[s]))
                old_pension[s] += 12 * of_month[s] / old[s]
        for s in range(len(staying)):
            waiting[s] += later_months * of_kind[s]
    for total in (drawing, new_pension, old_pension):
        for s in range(len(staying)):
            total[s] /= max(share[s], 1e-300)
    for s in range(len(staying)):
        share[s] /= max(waiting[s], 1e-300)
        out[_WORKING, s] = 1 - out[_DRAWING, s]
        out[_STAYING_AT_WORK, s] = 1 - (1 - staying[s]) * out[_WORKING, s]
        out[_STAYING_RETIRED, s] = staying[s] / max(out[_STAYING_AT_WORK, s], 1e-300)


@in_place
def _work(
    state: Floats, part: Floats, density: float, staying: Floats, paths: Paths, year: int, rules: _Rules, out: Floats
) -> None:
    """`part` of a year at work. Each loop touches few arrays, so that the processor takes several scenarios at once."""
    active, paid, indexed, deemed = state[ACTIVE], state[PAID_YEARS], state[INDEXED_YEARS], state[DEEMED_YEARS]
    credit, index, contributors = paths.credit[year], paths.wage_index[year], out[_CONTRIBUTORS]
    estate_ledger = FUNDED if rules.closing_ledger == RETIRED_FUNDED else BOOKED
    for ledger in (BOOKED, FUNDED, UNPROTECTED):
        if ledger == UNPROTECTED and not rules.is_unprotected:
            break
        balance, bequests = state[ledger], out[_BEQUESTS]
        rates, gains = (paths.earning[year], 0.0) if ledger == FUNDED else (paths.booking[year], rules.gains_share)
        inherited = rules.inherited_before_retirement if ledger == estate_ledger else 0.0
        for s in range(len(active)):
            interest = part[s] * rates[s]
            grown = balance[s] * (1 + interest) + active[s] * part[s] * density * credit[s] * (1 + interest / 2)
            bequests[s] += inherited * (1 - staying[s]) * (balance[s] + grown) / 2
            balance[s] = grown * (staying[s] + gains * (1 - staying[s]))
    for s in range(len(active)):
        paying = active[s] * part[s] * density
        contributors[s] += paying * (1 + staying[s]) / 2
        indexed[s] = (indexed[s] + paying * index[s]) * staying[s]
    for s in range(len(active)):
        paid[s] = (paid[s] + active[s] * part[s] * density) * staying[s]
        deemed[s] *= staying[s]
        active[s] *= staying[s]


@in_place
def _buy_years(state: Floats, years: float, is_unprotected: bool, paths: Paths, year: int, out: Floats) -> None:
    for s in range(state.shape[1]):
        bought = years * state[ACTIVE, s]
        out[_CONTRIBUTORS, s] += bought
        state[PAID_YEARS, s] += bought
        state[INDEXED_YEARS, s] += bought * paths.wage_index[year, s]
        state[BOOKED, s] += bought * paths.credit[year, s]
        state[FUNDED, s] += bought * paths.credit[year, s]
        state[UNPROTECTED, s] += bought * paths.credit[year, s] * is_unprotected


@in_place
def _award(state: Floats, cohorts: Cohorts, paths: Paths, k: int, year: int, leaving: Floats) -> None:
    """Turn the years and balances of those who retire into their three pensions.

    Deemed years count at an index of 1: the average wage of those years was that of the members themselves.
    """
    at_new_divisor = BOOKED if cohorts.protected_until == NOT_PROTECTED else UNPROTECTED
    for s in range(state.shape[1]):
        coefficient, deemed = paths.coefficient[year, s], state[DEEMED_YEARS, s]
        base, service = coefficient * paths.benefit_base[year, s], state[PAID_YEARS, s] + deemed
        counted = (service + state[INDEXED_YEARS, s] + deemed) / 2
        new, protected = state[at_new_divisor, s], state[BOOKED, s] - state[at_new_divisor, s]
        state[RETIRED, s] = state[ACTIVE, s]
        state[BASIC, s] = base * (cohorts.flat_share[k] * state[ACTIVE, s] + cohorts.yearly_share[k] * counted)
        state[TRANSITIONAL, s] = base * cohorts.transitional_share[k] * deemed
        state[ACCOUNT_PENSION, s] = coefficient * (
            new * leaving[_NEW_PENSION, s] + protected * leaving[_OLD_PENSION, s]
        )
        state[RETIRED_BOOKED, s], state[RETIRED_FUNDED, s] = state[BOOKED, s], state[FUNDED, s]


@in_place
def _raise(state: Floats, increase: Floats, account_increase: Floats) -> None:
    basic, transitional, account = state[BASIC], state[TRANSITIONAL], state[ACCOUNT_PENSION]
    for s in range(len(basic)):
        basic[s] += increase[s] * basic[s] + max(increase[s] - account_increase[s], 0.0) * account[s]
        transitional[s] *= 1 + increase[s]
        account[s] *= 1 + account_increase[s]


@in_place
def _draw(
    state: Floats, part: Floats, staying: Floats, booking: Floats, earning: Floats, rules: _Rules, out: Floats
) -> None:
    """`part` of a year in retirement."""
    for item, flow in ((BASIC, _BASIC), (TRANSITIONAL, _TRANSITIONAL)):
        pension, paid = state[item], out[flow]
        for s in range(len(staying)):
            paid[s] += pension[s] * part[s] * (1 + staying[s]) / 2
            pension[s] *= staying[s]
    retired, retirees = state[RETIRED], out[_RETIREES]
    for s in range(len(staying)):
        retired[s] *= staying[s]
        retirees[s] += retired[s]
    # Payments follow the funded ledger if that one closes the account, and otherwise the booked one.
    on_funded, stops = rules.closing_ledger == RETIRED_FUNDED, rules.closing_ledger != NEVER_STOPS
    balance, rates = (state[RETIRED_FUNDED], earning) if on_funded else (state[RETIRED_BOOKED], booking)
    other, other_rates = (state[RETIRED_BOOKED], booking) if on_funded else (state[RETIRED_FUNDED], earning)
    pension, paid, uncovered, bequests = state[ACCOUNT_PENSION], out[_ACCOUNT], out[_UNCOVERED], out[_BEQUESTS]
    paid_on, inherited = 0.0 if stops else 1.0, rules.inherited_after_retirement
    for s in range(len(staying) if _any(other) else 0):
        interest = part[s] * other_rates[s]
        other[s] = max(other[s] * (1 + interest) - pension[s] * part[s] * (1 + interest / 2), 0.0) * staying[s]
    if not _any(balance):  # as for most years of retirement
        for s in range(len(staying)):
            due = paid_on * pension[s] * part[s] * (1 + staying[s]) / 2
            paid[s] += due
            uncovered[s] += due
            pension[s] *= staying[s] * paid_on
        return
    for s in range(len(staying)):
        interest = part[s] * rates[s]
        held, owed = balance[s] * (1 + interest), pension[s] * part[s] * (1 + interest / 2)
        covered = min(held / (owed + 1e-300), 1.0)
        due, left = pension[s] * part[s] * (1 + staying[s]) / 2, max(held - owed, 0.0)
        paid[s] += due * (covered + paid_on * (1 - covered))
        uncovered[s] += due * paid_on * (1 - covered)
        bequests[s] += inherited * (1 - staying[s]) * covered * (balance[s] + left) / 2
        pension[s] *= staying[s] if left > 0 else staying[s] * paid_on
        balance[s] = left * staying[s]
