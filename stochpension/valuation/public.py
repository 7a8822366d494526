"""The public sector's members and what they earn and draw, calibrated to its latest accounts."""

from dataclasses import dataclass

import numpy as np

from stochpension.account.calculator.benefits import basic_pension, transitional_pension
from stochpension.account.settings import benefit_defaults
from stochpension.china import history, law, schemes
from stochpension.errors import located
from stochpension.numerics.arrays import Floats, Ints
from stochpension.numerics.months import month_of
from stochpension.pool.fund import Fund
from stochpension.population.model import OLDEST
from stochpension.population.projection import URBAN
from stochpension.readers.population import read_members
from stochpension.study.provenance import values_of
from stochpension.valuation.calculator.diagram import Group
from stochpension.valuation.calculator.gradients import gradient, profile
from stochpension.valuation.calculator.public import Scheme, Staff, paid_in_transition
from stochpension.valuation.settings import ValuationSettings
from stochpension.valuation.summary import PublicCalibration

ENTRY_AGE, BOOK_RETIREMENT_AGE = 23, 60  # as in Yang (2018)
REFORM = 2014.75  # accounts began in October 2014
FIRST_BOOKING_RATE = 0.05  # credited until the end of 2015 (人社厅发〔2017〕71号)


@dataclass(frozen=True)
class PublicMembers:
    places: Ints  # in the fund's calendar: men, and women whose age was 55
    group: Group
    staff: Staff
    scheme: Scheme
    calibration: PublicCalibration


def public_members(fund: Fund, settings: ValuationSettings, years: int) -> PublicMembers:
    world, calendar, benefits = fund.world, fund.scheme.calendar, fund.settings.account.benefits
    start_year, given = world.start_year, world.study.valuation
    all_ages = start_year - 1 - calendar.born
    places = np.flatnonzero((calendar.category < 2) & (all_ages >= ENTRY_AGE) & (all_ages <= OLDEST))
    sex, age, divisor = calendar.sex[places], all_ages[places], calendar.divisor[places]
    to_retire = (calendar.retirement[places, 6] + 1 - world.start) / 12
    retired, heads = to_retire <= 0, schemes.public_heads()
    nation = fund.bridge.projected.closing[URBAN, sex, age]
    nation = nation * np.where(
        retired, heads["retirees"] / nation[retired].sum(), heads["active"] / nation[~retired].sum()
    )

    # The gradients are the nation's, also where the user brings members of their own.
    scheme, since_accounts = (
        _scheme(fund, settings, range(start_year, start_year + years)),
        world.average_base / history.contribution_base()[history.LAST_YEAR],
    )
    paid_rate = sum(law.parameter(name).at(month_of(history.LAST_YEAR)) for name in ("employer_rate", "employee_rate"))
    mean_wage = schemes.yuan("public_contributions") / paid_rate / heads["active"] * since_accounts
    entry_wage = settings.entry_wage * mean_wage
    with located("valuation.entry_wage"):
        seniority = gradient(age[~retired] - ENTRY_AGE, nation[~retired], mean_wage / entry_wage)

    def wage_at(ages: Ints) -> Floats:
        return profile(ages - ENTRY_AGE, entry_wage, seniority)

    # Pay is measured against the official average wage over the whole career.
    index = float(wage_at(np.arange(ENTRY_AGE, BOOK_RETIREMENT_AGE)).mean()) / (
        12 * world.average_base * history.official_wage_ratio()
    )
    service = age + 0.5 + to_retire - ENTRY_AGE
    deemed = np.clip(REFORM - (start_year - age - 0.5 + ENTRY_AGE), 0, service)

    def award(benefit_base: float, transitional_rate: float, years: Floats = service) -> Floats:
        shares = basic_pension(1.0, index, years) + transitional_pension(1.0, index, deemed, transitional_rate)
        pooled: Floats = 12 * world.average_base * benefit_base * shares
        return pooled

    pooled_award = award(benefits.benefit_base, benefits.transitional_rate)
    accrued_award = award(benefits.benefit_base, benefits.transitional_rate, service - np.maximum(to_retire, 0))
    saved = _wages_with_interest(
        fund, age, to_retire, wage_at(age[:, None] - np.arange(start_year - int(REFORM), 0, -1))
    )
    balance, annuity = (
        law.parameter(name).at(world.start) * saved for name in ("employee_rate", "annuity_employer_rate")
    )

    newest = np.flatnonzero(retired & (sex == 0))[-1]
    last_wage = wage_at(np.array([BOOK_RETIREMENT_AGE - 1])).item()
    # That pension is already in payment, so the study's benefit rules do not reach it.
    past_rules = values_of(benefit_defaults(start_year))
    last_award = award(**past_rules)[newest] + 12 * balance[newest] / divisor[newest]
    replacement = given.replacement_rate or last_award / last_wage
    mean_pension = schemes.yuan("public_expenditure") / heads["retirees"] * fund.increase_since(history.LAST_YEAR)
    with located("valuation.replacement_rate"):
        benefit = gradient(
            age[retired] - BOOK_RETIREMENT_AGE, nation[retired], mean_pension / (replacement * last_wage)
        )
    pension = profile(age - BOOK_RETIREMENT_AGE, replacement * last_wage, benefit) * retired

    annuity_rate = scheme.annuity_employer_rate + scheme.annuity_member_rate
    new_method = _as_paid_today(fund, pooled_award, 12 * (balance + annuity_rate * saved) / divisor, to_retire)
    shaped = paid_in_transition(pension, new_method, _transition_shares(calendar.retirement[places, 6])) * retired
    shaped *= (nation @ pension) / (nation @ shaped)
    count = nation
    if given.public_file:
        count = read_members(given.public_file, start_year, ENTRY_AGE, OLDEST)[sex, age]
    return PublicMembers(
        places,
        Group(sex, age, count, to_retire),
        Staff(wage_at(age[:, None] + np.arange(years)), pension, shaped, pooled_award, balance, annuity, accrued_award),
        scheme,
        PublicCalibration(seniority_gradient=seniority, benefit_gradient=benefit, replacement_rate=float(replacement)),
    )


def _scheme(fund: Fund, settings: ValuationSettings, years: range) -> Scheme:
    start = fund.world.start
    return Scheme(
        fund.scheme.rate("employer_rate", years),
        fund.scheme.rate("employee_rate", years),
        law.parameter("annuity_employer_rate").at(start),
        law.parameter("annuity_member_rate").at(start),
        settings.fully_funded,
        settings.budget_share,
        fund.settings.account.award_multiplier(years),
    )


def _wages_with_interest(fund: Fund, age: Ints, to_retire: Floats, wages: Floats) -> Floats:
    """Wages since the reform, with the booking rate until today or retirement. `wages` is (cohorts, past years)."""
    world, total = fund.world, np.zeros(len(age))
    start_year = world.start_year
    for column, year in enumerate(range(int(REFORM), start_year)):
        rate = FIRST_BOOKING_RATE if year < 2016 else world.past.at("booking", year)
        at_work = np.clip(to_retire + start_year - year, 0, 1) * min(year + 1 - REFORM, 1)
        earned = at_work * wages[:, column] * world.wage_level(year) * (age - (start_year - year) >= ENTRY_AGE)
        total = total * (1 + rate * at_work) + earned * (1 + rate * at_work / 2)
    return total


def _as_paid_today(fund: Fund, pooled: Floats, from_accounts: Floats, to_retire: Floats) -> Floats:
    """The new method's pension for those who have retired since the reform, with the increases since."""
    start_year, past = fund.years[0], fund.world.past
    award_years = np.clip(np.floor(start_year + to_retire), int(REFORM), start_year - 1).astype(int)
    bases = np.array([past.at("benefit_base", year) for year in award_years])
    base_now = fund.world.average_base * fund.settings.account.benefits.benefit_base
    increases = {year: fund.increase_since(year) for year in set(award_years.tolist())}
    return (pooled * bases / base_now + from_accounts) * np.array([increases[year] for year in award_years])


def _transition_shares(retirement: Ints) -> Floats:
    shares = law.parameter("transition_share")
    return np.array([shares.at(month) if month >= shares.months[0] else 0.0 for month in retirement.tolist()])
