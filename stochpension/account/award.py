"""One employee's basic and transitional pensions, under the national formula or a province's."""

import math
from dataclasses import dataclass

from stochpension.account.calculator.benefits import OLD_BASIC_SHARE, basic_pension, transitional_pension
from stochpension.china import law
from stochpension.china.provinces import Province
from stochpension.numerics.months import month_of

NEW_FORMULA_MONTH = month_of(2006)


@dataclass(frozen=True)
class Service:
    years: float  # deemed years included
    index: float  # the legal average: the base over the official average wage
    deemed_years: float  # before accounts began
    deemed_index: float


@dataclass(frozen=True)
class Part:
    amount: float  # in the unit of the benefit base
    working: str  # the sum, with its figures


def basic_award(service: Service, base: float, local_base: float, retirement: int, province: Province | None) -> Part:
    if retirement < NEW_FORMULA_MONTH:
        return Part(base * OLD_BASIC_SHARE, f"{base:g} x {OLD_BASIC_SHARE:.0%}")
    form, years, index = province.basic_form if province else "usual", _rounded(service.years, province), service.index
    floor = law.parameter("base_limits").at(retirement)[0]
    if form == "mixed_bases":
        mean, index = f"({base:g} + {local_base:g} x {index:g}) / 2", index * local_base / base
    elif form == "scaled_below_floor" and index < floor:
        mean, index = f"{base:g} x ({index:g} / {floor:g} + {index:g}) / 2", index / floor + index - 1
    else:
        mean = f"{base:g} x (1 + {index:g}) / 2"
    return Part(basic_pension(base, index, years), f"{mean} x {years:g} x 1%")


def transitional_award(service: Service, local_base: float, rate: float, province: Province | None) -> Part:
    index, years = service.deemed_index, _rounded(service.deemed_years, province)
    forms = {
        "usual": (index, f"{index:g}"),
        "halfway": ((1 + index) / 2, f"(1 + {index:g}) / 2"),
        "at_least_one": (max(index, 1.0), f"max({index:g}, 1)"),
    }
    index, shown = forms[province.transitional_form if province else "usual"]
    return Part(
        transitional_pension(local_base, index, years, rate), f"{local_base:g} x {shown} x {years:g} x {100 * rate:g}%"
    )


def _rounded(years: float, province: Province | None) -> float:
    step = province and province.years_round_up_to
    return round(math.ceil(years / step - 1e-9) * step, 6) if step else years
