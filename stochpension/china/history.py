"""Yearly economic history, from published figures. Rates are effective annual decimals."""

import datetime
from functools import cache
from itertools import pairwise
from statistics import fmean

from stochpension.china import figures

Series = dict[int, float]

LAST_YEAR = 2025
ALL_SECTOR_WAGE_YEAR = 2019  # from then, the official average wage includes private firms


def mean_deposit_rate(first: datetime.date, last: datetime.date) -> float:
    """The one-year benchmark rate, averaged over the days from `first` to `last` inclusive."""
    changes = [(datetime.date.fromisoformat(row["date"]), float(row["rate"])) for row in figures.rows("deposit_rates")]
    end = last + datetime.timedelta(days=1)
    rate_days = sum(
        rate * max(0, (min(until, end) - max(since, first)).days)
        for (since, rate), (until, _) in pairwise([*changes, (datetime.date.max, 0.0)])
    )
    return rate_days / (end - first).days


@cache
def deposit() -> Series:
    return {
        year: round(mean_deposit_rate(datetime.date(year, 1, 1), datetime.date(year, 12, 31)), 6)
        for year in range(1991, LAST_YEAR + 1)
    }


def inflation() -> Series:
    return figures.yearly("inflation")


def wage_growth() -> Series:
    return figures.yearly("wage_growth")


def real_wage_growth() -> Series:
    prices = inflation()
    return {year: (1 + growth) / (1 + prices[year]) - 1 for year, growth in wage_growth().items()}


def booking() -> Series:
    """The national rate from 2016. Provinces set it before, close to the deposit rate, which stands in."""
    return deposit() | figures.yearly("booking")


def entrusted_share() -> float:
    """The share of the reserve that must be entrusted for its mean return to give the latest investment income."""
    return _latest("investment_income") / fmean(figures.yearly("entrusted_return").values()) / _mean_reserve()


@cache
def reserve_return() -> Series:
    """The whole reserve's return from 2011.

    It is published for 2011-2016 and follows from the latest accounts. The years between are rebuilt
    from the entrusted part's return and the latest mix.
    """
    rebuilt = mixed_return({"entrusted": entrusted_share(), "deposits": 1 - entrusted_share()})
    latest = (_latest("interest") + _latest("investment_income")) / _mean_reserve()
    return figures.yearly("reserve_return") | rebuilt | {LAST_YEAR: latest}


def mixed_return(shares: dict[str, float]) -> Series:
    """What a mix, restored each year, would have earned. Deposits earn the benchmark plus their latest margin."""
    margin = _latest("interest") / (_mean_reserve() * (1 - entrusted_share())) - deposit()[LAST_YEAR]
    assets = {
        "deposits": {year: rate + margin for year, rate in deposit().items() if year >= 2008},
        "entrusted": figures.yearly("entrusted_return"),
        "nssf": figures.yearly("nssf_return"),
    }
    held = {asset: share for asset, share in shares.items() if share}
    years = sorted(set.intersection(*(set(assets[asset]) for asset in held)))
    return {year: sum(share * assets[asset][year] for asset, share in held.items()) for year in years}


def fund_return() -> Series:
    """Before 2011 the reserve was held in deposits and government bonds, so the deposit rate stands in."""
    return deposit() | reserve_return()


def contribution_base() -> Series:
    """The mean monthly base that enterprise members really pay on: one published year, moved with wages."""
    base, growth = figures.yearly("contribution_base"), wage_growth()
    for year in range(max(base) + 1, LAST_YEAR + 1):
        base[year] = base[year - 1] * (1 + growth[year])
    for year in range(min(base), min(growth) - 1, -1):
        base[year - 1] = base[year] / (1 + growth[year])
    return dict(sorted(base.items()))


@cache
def latest_contribution_base() -> float:
    return contribution_base()[LAST_YEAR]


def provincial_mean(column: str) -> float:
    """Weighted by their members at work."""
    provinces = figures.rows("provinces")
    return fmean([float(row[column]) for row in provinces], [float(row["active_10k"]) for row in provinces])


@cache
def official_wage_ratio() -> float:
    """The average wage that sets the base limits, as a multiple of the base really paid on."""
    return provincial_mean("contribution_wage_2025") / contribution_base()[LAST_YEAR]


def benefit_base() -> Series:
    """Monthly.

    Until 2018 it was the previous year's non-private wage; it has since glided down to the provinces' latest.
    """
    base, (year, wage) = contribution_base(), next(iter(figures.yearly("non_private_wage").items()))
    old = {later: wage / 12 * base[later - 1] / base[year] for later in list(base)[1:]}
    cut = provincial_mean("benefit_base_2025") / old[LAST_YEAR]
    return {later: value * cut ** (max(later - 2018, 0) / (LAST_YEAR - 2018)) for later, value in old.items()}


def pension_increase() -> Series:
    """The published increases. Where none is at hand, the growth of spending on each retiree stands in."""
    spending, retirees = figures.yearly("urban_expenditure_100m_yuan"), figures.yearly("urban_retirees_10k")
    each = {year: spending[year] / retirees[year] for year in range(1997, 2016)}
    return {year: each[year] / each[year - 1] - 1 for year in range(1998, 2016)} | figures.yearly("pension_increase")


@cache
def pension_increase_share() -> float:
    """Increases over the previous year's wage growth since 2016, by least squares through the origin."""
    pairs = [
        (wage_growth()[year - 1], rate) for year, rate in figures.yearly("pension_increase").items() if year >= 2016
    ]
    return sum(growth * rate for growth, rate in pairs) / sum(growth**2 for growth, _ in pairs)


def _latest(indicator: str) -> float:
    return figures.yearly(f"enterprise_{indicator}_100m_yuan")[LAST_YEAR]


def _mean_reserve() -> float:
    return _latest("reserves") - (_latest("income") - _latest("expenditure")) / 2


@cache
def disposable_income_ratio() -> float:
    """The previous year's urban disposable income, on which death benefits are paid, over the contribution base."""
    year, income = figures.yearly("urban_disposable_income").popitem()
    return income / 12 / contribution_base()[year + 1]
