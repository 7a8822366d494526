"""Calibrate the whole urban scheme on 2018 and project it to 2025: python -m experiments.pool_backcast

It is given the later wages, pension increases and numbers of members at work, and nothing else from after 2018.
"""

import pandas as pd

from stochpension.china import figures, history, schemes
from stochpension.pool.calibration import SPENDING
from stochpension.pool.fund import Fund
from stochpension.runs.preparing import prepare
from stochpension.study import Study

BASE, YEARS = 2018, range(2019, 2026)


def base_year():
    """Only the total head count and no contributions are at hand for 2018, so both continue 2016-2017."""
    share = {
        year: schemes.persons("urban_retirees", year) / schemes.persons("urban_participants_total", year)
        for year in (2016, 2017)
    }
    members = schemes.persons("urban_participants_total", BASE)
    retirees = members * (2 * share[2017] - share[2016])
    growth = (1 + history.wage_growth()[BASE]) * (members - retirees) / schemes.persons("urban_active", 2017)
    return {
        "year": BASE,
        "contributions": schemes.yuan("urban_contributions", 2017) * growth,
        "expenditure": schemes.yuan("urban_expenditure", BASE),
        "reserve": schemes.yuan("urban_reserves", BASE),
        "subsidy": 0,
        "active": members - retirees,
        "retirees": retirees,
        "gdp": schemes.gdp(BASE),
    }


def project(coverage, award_factor):
    wages, booking = history.wage_growth(), figures.yearly("booking")
    booking_share = sum(booking[year] / wages[year - 1] for year in (2016, 2017, 2018)) / 3
    study = {
        "simulation": {"start_year": YEARS[0]},
        "mortality": {"years": f"2000-{BASE}"},
        "economy": {
            "wage_growth": {"path": {year: wages[year] for year in YEARS}},
            "booking": {"intercept": 0, "slope": booking_share},
        },
        "pool": {
            "base": base_year(),
            "horizon": len(YEARS),
            "increase": {"path": {year: history.pension_increase()[year] for year in YEARS}},
            "coverage_change": coverage,
            "award_factor": award_factor,
        },
    }
    fund = Fund.of(prepare(Study.from_dict(study)).world)
    flows = fund.central()
    return fund, pd.DataFrame({name: flows[name][:, 0] for name in ("active", "retirees", *SPENDING)}, index=YEARS)


def backcast(award_factor=1.0):
    known = {BASE: base_year()["active"], 2025: schemes.urban_heads()["active"]}
    known |= {year: count * schemes.WAN for year, count in figures.yearly("urban_active_10k").items() if year > BASE}
    active = pd.Series(known).reindex([BASE, *YEARS]).interpolate()[list(YEARS)]
    coverage = pd.Series(1.0, YEARS)
    for _ in range(12):
        fund, flows = project(coverage.to_dict(), award_factor)
        coverage *= active / flows.active
    table = pd.DataFrame({"retirees": flows.retirees, "spending": flows[list(SPENDING)].sum(axis=1)})
    table["retirees_published"] = pd.Series(figures.yearly("urban_retirees_10k")) * schemes.WAN
    table["spending_published"] = pd.Series(figures.yearly("urban_expenditure_100m_yuan")) * schemes.YI
    for name in ("retirees", "spending"):
        table[f"{name}_error"] = table[name] / table[f"{name}_published"] - 1
    return fund.scheme.factors, table.assign(active_error=flows.active / active - 1)


if __name__ == "__main__":
    factors, table = backcast()
    print(factors)
    print(table.to_string(float_format=lambda value: f"{value:+.1%}" if abs(value) < 1 else f"{value:.4g}"))
    scaled = backcast(award_factor=factors.pension_factor)[1].spending_error.iloc[-1]
    print(f"If new pensions were scaled like those in payment, spending in {YEARS[-1]} would be out by {scaled:+.1%}.")
