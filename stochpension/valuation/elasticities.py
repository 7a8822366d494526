"""How much each present value moves with an input, on the central path."""

from typing import Any

from stochpension.economy.years import in_years
from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats
from stochpension.pool.fund import Fund
from stochpension.valuation.calculator.diagram import Valuation
from stochpension.valuation.valuer import KEYS, Valuer

STEP = 0.01  # each input is raised by this share of itself; the retirement age by a year
TYPICAL_RETIREMENT_AGE = 60
_EMPLOYEES_ONLY = ("retirement_age", "contribution_rate", "booking_rate")


def elasticities_of(valuer: Valuer, central: dict[str, Valuation]) -> dict[str, dict[str, float | None]]:
    """The percentage change in each present value for 1% more of an input, on the central path."""
    base, found = valuer.fund.world.study, {key: dict[str, float | None]() for key in KEYS}
    for name, (change, step) in _raised(valuer.fund, STEP).items():
        try:
            study = base.changed(change)
        except InputError:  # the input is at its upper limit
            change, step = _raised(valuer.fund, -STEP)[name]
            study = base.changed(change)
        raised = valuer.varied(study).central()
        for key in KEYS:
            before, after = (each[key].total.present.item() for each in (central, raised))
            applies = before and not (key.startswith("resident") and name in _EMPLOYEES_ONLY)
            found[key][name] = (after - before) / abs(before) / step if applies else None
    return found


def _raised(fund: Fund, step: float) -> dict[str, tuple[dict[str, Any], float]]:
    """For each input, the change to the study and its relative size."""
    study, more = fund.world.study, 1 + step
    years, long_run = fund.years, fund.generator.central().rates
    statutory = [
        dict(zip(years, (more * fund.scheme.rate(name, years)[:, 0]).tolist(), strict=True))
        for name in ("employer_rate", "employee_rate")
    ]

    def shifted(name: str, rates: Floats) -> dict[str, Any]:
        return {"economy": {name: {"shift": {years[0]: step * rates.item(-1)}}}}

    def slower(increase: Any) -> dict[str, Any]:  # a share of 1 cannot be raised
        return {key: {"times": 1 - STEP} for key in increase.given("fixed", "prices", "wages", "path")}

    discount = study.valuation.discount_rate
    interest = shifted("return", long_run.fund_return)
    changes = {
        "interest_rate": interest if discount is None else {"valuation": {"discount_rate": discount * more}},
        "booking_rate": shifted("booking", long_run.booking),
        "wage_growth": shifted(study.economy.wage_variable, long_run.wage_growth),
        "contribution_rate": {
            "pool": {"employer_rate": statutory[0]},
            "account": {"contribution_rate": statutory[1]},
        },
        "divisor": {"account": {"divisor": {"multiplier": {"times": more}}}},
        "mortality": {"mortality": {"multiplier": {"times": more}}},
    }
    growth = {
        "pool": {"increase": slower(study.pool.increase)},
        "valuation": {"resident_increase": slower(study.valuation.resident_increase)},
    }
    year_more = 1 if in_years(study.retirement.later, 0.0, years).max() <= 9 else -1
    later = {
        "retirement": {"later": {"plus": year_more}}
        | ({} if study.retirement.later or study.retirement.flexible else {"phase_in": 0})
    }
    steps: dict[str, tuple[dict[str, Any], float]] = {
        "retirement_age": (later, year_more / TYPICAL_RETIREMENT_AGE),
        "pension_growth": (growth, -STEP),
    }
    return steps | {name: (change, step) for name, change in changes.items()}
