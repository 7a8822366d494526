"""The account as a plain month-by-month NumPy loop, vectorised over scenarios.

It follows `docs/methods.md` literally and shares no code with the calculator.
"""

import numpy as np


def reference_account(terms, rates, survival, divisor, pension_level=None):
    scenarios, opening, payout = rates.scenarios, terms.opening, terms.payout
    booking, earning = (1 + rates.booking) ** (1 / 12), (1 + rates.fund_return) ** (1 / 12)
    stretch_of_month = np.repeat(np.arange(len(survival.months)), survival.months)
    months = len(stretch_of_month)
    working = max(0, terms.retirement + 1 - terms.start)

    def filled(value):
        return np.full(scenarios, value, dtype=float)

    booked, funded, fair = filled(opening.booked), filled(opening.funded), filled(opening.funded)
    wage, alive, discount, alive_since_retirement = filled(1), filled(1), filled(1), filled(1)
    flows = ("contributions", "pensions", "bequests", "natural", "benefit", "bequest", "indexation")
    value = {name: filled(0) for name in flows}
    paid = {"booked": filled(0), "funded": filled(0)}
    chance = {"booked": filled(0), "funded": filled(0)}
    solvent = {"booked": filled(1), "funded": filled(1)}
    running = filled(1)

    for month in range(months):
        year = (terms.start + month) // 12 - rates.first_year
        if month and (terms.start + month) % 12 == 0 and terms.wage_linked:
            wage = wage * (1 + rates.wage_growth[year])
        if month == working:
            pension = filled(opening.pension) if opening.pension else booked / divisor
            fair_pension = filled(opening.fair_pension) if opening.pension else fair / divisor
            first_year = year
        if month >= working:
            due = pension if pension_level is None else pension * pension_level[year] / pension_level[first_year]
            for name, balance in (("booked", booked), ("funded", funded)):
                closing = {"booked": booked, "funded": funded}.get(payout.stops_when_empty)
                fails = solvent[name] * (
                    (balance if closing is None else np.minimum(balance, closing)) < due * (1 - 1e-9)
                )
                chance[name] += fails * alive_since_retirement
                solvent[name] -= fails
                paid[name] += solvent[name]
            share = 1.0
            if payout.stops_when_empty:
                share = running * np.minimum(1, (booked if payout.stops_when_empty == "booked" else funded) / due)
                running = solvent[payout.stops_when_empty].copy()
            from_fair = np.minimum(fair, fair_pension)
            fair_paid = np.maximum(from_fair, share * fair_pension)
            weight = alive * discount
            value["pensions"] += weight * share * due
            value["natural"] += weight * (fair_paid - from_fair)
            value["benefit"] += weight * (share * pension - fair_paid)
            if pension_level is not None:
                value["indexation"] += weight * share * (due - pension)
            booked, funded, fair = (
                np.maximum(booked - share * due, 0),
                np.maximum(funded - share * due, 0),
                fair - from_fair,
            )
        booked, funded, fair = booked * booking[year], funded * earning[year], fair * earning[year]
        discount = discount / earning[year]
        stays = survival.staying[stretch_of_month[month]] if month < months - 1 else 0.0
        inherited = payout.inherited_before_retirement if month < working else payout.inherited_after_retirement
        estate = inherited * (funded if payout.stops_when_empty == "funded" else booked)
        deaths = alive * (1 - stays) * discount
        value["bequests"] += deaths * estate
        value["bequest"] += deaths * (estate - fair)
        alive = alive * stays
        if month < working:
            credit = terms.credits[month] * wage
            booked, funded, fair = booked + credit, funded + credit, fair + credit
            value["contributions"] += alive * discount * credit
        else:
            alive_since_retirement = alive_since_retirement * stays

    value["total"] = value["pensions"] + value["bequests"] - value["contributions"] - opening.funded
    return value | {"pension": pension, "paid": paid, "chance": chance}
