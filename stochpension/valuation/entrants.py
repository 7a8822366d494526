"""Those who join the public sector later, for its open group."""

import numpy as np

from stochpension.numerics.arrays import Ints
from stochpension.pool.fund import Fund
from stochpension.valuation.calculator.diagram import Group
from stochpension.valuation.calculator.public import Staff
from stochpension.valuation.public import ENTRY_AGE, PublicMembers


def public_entrants(fund: Fund, members: PublicMembers) -> tuple[Ints, Group, Staff]:
    """With each cohort's place among the `members` that it repeats: the youngest of its sex, some years later.

    Their numbers follow the urban people of that age, on the central path.
    """
    urban = fund.people(fund.generator.central(), np.zeros((len(fund.years), 1))).projected.urban[:, :, ENTRY_AGE, 0]
    youngest = np.flatnonzero(members.group.age == ENTRY_AGE)
    like, later = (grid.ravel() for grid in np.meshgrid(youngest, np.arange(1, len(fund.years))))
    group, staff, nothing = members.group, members.staff, np.zeros(len(like))
    count = group.count[like] * urban[group.sex[like], later] / urban[group.sex[like], 0]
    since_entry = np.arange(staff.wage.shape[1]) - later[:, None]
    wage = staff.wage[like[:, None], np.maximum(since_entry, 0)] * (since_entry >= 0)
    return (
        like,
        Group(group.sex[like], ENTRY_AGE - later, count, group.years_to_retire[like] + later),
        Staff(wage, nothing, nothing, staff.pooled_award[like], nothing, nothing),
    )
