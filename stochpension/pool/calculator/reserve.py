"""The fund's accounts, from its yearly flows. Arrays are (years, scenarios), in yuan; flows fall at mid-year."""

from dataclasses import dataclass

import numpy as np

from stochpension.numerics.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class FundAccounts:
    interest: Floats
    balance: Floats  # the year's change in the reserve
    reserve: Floats  # at the year's end; once negative, it is a debt that bears the same rate


def keep_accounts(opening_reserve: float | Floats, net_flow: Floats, returns: Floats) -> FundAccounts:
    """`net_flow` is income other than interest, less expenditure. It may have more axes between the two."""
    interest, reserve = net_flow * (np.sqrt(1 + returns) - 1), np.empty_like(net_flow)
    for year in range(len(net_flow)):
        before = reserve[year - 1] if year else opening_reserve
        interest[year] += before * returns[year]
        reserve[year] = before + net_flow[year] + interest[year]
    return FundAccounts(interest, net_flow + interest, reserve)


def first_negative(values: Floats) -> tuple[Ints, Flags]:
    """The index of the first year below zero, and whether there is none. If none, the index is one past the last."""
    negative = values < 0
    never = np.asarray(~negative.any(axis=0))
    return np.where(never, len(values), negative.argmax(axis=0)), never


def mid_year_discount(returns: Floats) -> Floats:
    """The value, on the first 1 January, of 1 in the middle of each year."""
    discount: Floats = np.sqrt(1 + returns) / np.cumprod(1 + returns, axis=0)
    return discount


def actuarial_balance(opening_reserve: float, net_flow: Floats, payroll: Floats, returns: Floats) -> Floats:
    """For each horizon: the reserve and the present value of the net flows, over the present value of the payroll.

    Taking it off the contribution rate in every year leaves a reserve of zero at that horizon.
    """
    discount = mid_year_discount(returns)
    balance: Floats = (opening_reserve + np.cumsum(net_flow * discount, axis=0)) / np.cumsum(payroll * discount, axis=0)
    return balance


def shared_out(paid_in: Floats, claims: Floats) -> Floats:
    """What each province receives, net, when all that is paid in is shared by their claims. Provinces are axis 1."""
    transfers: Floats = paid_in.sum(axis=1, keepdims=True) * claims / claims.sum(axis=1, keepdims=True) - paid_in
    return transfers


def gaps_filled(opening_reserves: Floats, net_flow: Floats, returns: Floats) -> Floats:
    """What each province receives, net, when every current gap is filled. Provinces are axis 1 of `net_flow`.

    The others' surpluses pay, in proportion; then all reserves do; and what is still short stays where it arose.
    """
    transfers, reserves = np.empty_like(net_flow), opening_reserves + np.zeros_like(net_flow[0])
    for year, rate in enumerate(returns):
        growth = np.sqrt(1 + rate)
        balance = net_flow[year] + reserves * rate / growth  # with interest, as at mid-year
        gaps = np.maximum(-balance, 0)
        transfers[year], needed = gaps, gaps.sum(axis=0)
        for source in (np.maximum(balance, 0), np.maximum(reserves, 0) / growth, gaps):
            taken = np.minimum(needed, source.sum(axis=0))
            transfers[year] -= source * taken / np.maximum(source.sum(axis=0), 1e-300)
            needed = needed - taken
        reserves = reserves * (1 + rate) + (net_flow[year] + transfers[year]) * growth
    return transfers
