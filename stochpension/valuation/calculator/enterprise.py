"""The liability of the enterprise scheme's pooled account."""

from stochpension.numerics.arrays import Floats, Ints
from stochpension.pool.calculator.cohorts import CLASSES
from stochpension.pool.calculator.reserve import mid_year_discount
from stochpension.valuation.calculator.diagram import Valuation, Value


def pooled_liability(
    pensions: Floats, contributions: Floats, interest: Floats, member_class: Ints, born: Ints
) -> Valuation:
    """Prospective: basic and transitional pensions and death benefits, less employers' future contributions.

    Flows are yuan at mid-year, (groups, years, scenarios). Each group has a place in `CLASSES` and a birth year.
    """
    net = pensions - contributions
    present = net * mid_year_discount(interest)
    by_cohort, cells = present.sum(axis=1), present.mean(axis=2)
    parts = {}
    for place, name in enumerate(CLASSES):
        own = member_class == place
        parts[name] = Value(net[own].sum(axis=0), by_cohort * own[:, None], cells * own[:, None])
    first_year = {
        "pooled_pensions": pensions[:, 0].sum(axis=0),
        "employer_contributions": contributions[:, 0].sum(axis=0),
    }
    return Valuation(born, parts, first_year)
