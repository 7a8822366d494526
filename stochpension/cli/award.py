"""The command that works one award."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from stochpension.china import law
from stochpension.china.provinces import Province, province_named
from stochpension.cli.member import Born
from stochpension.cli.output import Json, option, show
from stochpension.errors import InputError, located
from stochpension.numerics.months import age_text, month_of, month_text
from stochpension.report.document import Points, Table
from stochpension.text.parsing import parse_fraction, parse_month

if TYPE_CHECKING:
    from stochpension.account.award import Service

YOUNGEST_WORKER = 14
LARGEST_INDEX, USUAL_INDEX = 20, (0.3, 3.5)
SMALLEST_BALANCE = 500
PUBLISHED_IN = 10  # assumed: no dates are at hand, and most transcribed awards rest on the year before's base


def award(
    province: Annotated[str, typer.Option(help="In English or Chinese; or Shenzhen, Shenyang, Dalian or Changchun.")],
    born: Born,
    retired: Annotated[str, typer.Option(help="The retirement month, such as 2026-02.", metavar="MONTH")],
    years: Annotated[float, typer.Option(help="Contribution years, deemed years included.")],
    index: Annotated[float, typer.Option(help="The legal average index (平均缴费指数).")],
    balance: Annotated[float, typer.Option(help="The account at retirement, in yuan.")],
    deemed_years: Annotated[float, typer.Option(help="The years before accounts began.")] = 0.0,
    deemed_index: Annotated[float | None, typer.Option(help="Their index. The default is --index.")] = None,
    divisor: Annotated[float | None, typer.Option(help="The default is the statutory one.")] = None,
    benefit_base: Annotated[float | None, typer.Option(help="Yuan a month. The default is the province's.")] = None,
    local_base: Annotated[float | None, typer.Option(help="The city's base, where it has one too.")] = None,
    transitional_rate: Annotated[
        str | None, typer.Option(help="The default is the province's.", metavar="RATE")
    ] = None,
    as_json: Json = False,
) -> None:
    """Work one employee's pension, step by step, in yuan a month at the time.

    Example: stochpension award --province Hebei --born 1965-12 --retired 2026-03 --years 38.5 --index 0.8
    --balance 110000 --deemed-years 8
    """
    from stochpension.account.award import Service, basic_award, transitional_award

    rules, month = option("province", province_named, province), option("retired", parse_month, retired)
    age = month - option("born", parse_month, born)
    _check("years", years, 1 / 12, max(age / 12 - YOUNGEST_WORKER, 0))
    _check("deemed-years", deemed_years, 0, years)
    _check("balance", balance, 0, 1e9)
    _check("divisor", divisor, 1, 10_000)
    for name, value in (("index", index), ("deemed-index", deemed_index)):
        _check(name, value, 0.01, LARGEST_INDEX)
    for name, value in (("benefit-base", benefit_base), ("local-base", local_base)):
        _check(name, value, 100, 1e6)
    with located("--born and --retired"):
        divisor = divisor or law.divisor(age, month)
    rate = rules.rate_after(years - deemed_years)
    if transitional_rate is not None:
        rate = option("transitional-rate", parse_fraction, transitional_rate)
        _check("transitional-rate", rate, 0, 0.05)
    base, notes = (benefit_base, []) if benefit_base else _bundled_base(rules, month)
    service = Service(years, index, deemed_years, deemed_index or index)
    basic = basic_award(service, base, local_base or base, month, rules)
    transitional = transitional_award(service, local_base or base, rate, rules)
    amounts = {"basic": basic.amount, "transitional": transitional.amount, "account": balance / divisor}
    steps = {"basic": basic.working, "transitional": transitional.working, "account": f"{balance:.10g} / {divisor:g}"}
    amounts["total"], notes = sum(amounts.values()), [*notes, *_caveats(rules, service, month, balance)]
    rows = [[name.capitalize(), steps.get(name, ""), f"{amount:,.2f}"] for name, amount in amounts.items()]
    title = f"{rules.name}, retired in {month_text(month)} at {age_text(age)}"
    result = amounts | {
        "province": rules.name,
        "benefit_base": base,
        "divisor": divisor,
        "steps": steps,
        "notes": notes,
    }
    show(as_json, result, Table(title, ["Pension", "Working", "Yuan a month"], rows, "", 2), Points(notes))


def _check(name: str, value: float | None, least: float, most: float) -> None:
    if value is not None and not (math.isfinite(value) and least <= value <= most):
        raise InputError(f"--{name}: {value:g} is not possible here. Give a number from {least:.3g} to {most:,.5g}.")


def _bundled_base(rules: Province, month: int) -> tuple[float, list[str]]:
    """As first awarded: on the base last published."""
    year = month // 12
    known, base, status = rules.benefit_base(year - (month < month_of(year, PUBLISHED_IN)))
    if not known <= year <= known + 1:
        raise InputError(
            f"{rules.name}'s benefit base for {year} is not bundled; the nearest is {known}'s. Give --benefit-base."
        )
    notes = [f"The benefit base is {known}'s ({status})."]
    if known < year:
        latest, final, _ = rules.benefit_base(year)
        again = f": give --benefit-base {final:g} for that." if latest == year else "."
        notes.append(f"It stands until {year}'s is published, and the award is then worked again{again}")
    return base, notes


def _caveats(rules: Province, service: "Service", month: int, balance: float) -> Iterator[str]:
    yield f"{rules.name}'s rules: {rules.status}." + f" Not modelled: {rules.not_modelled}." * bool(rules.not_modelled)
    if service.years < (least := law.minimum_years(month)):
        yield f"The minimum is {least:g} years, or for a late retirement that of the year of the statutory age."
        yield "A member who is short of it gets no monthly pension, but pays on or takes a lump sum."
    if not USUAL_INDEX[0] <= service.index <= USUAL_INDEX[1]:
        yield f"An index of {service.index:g} is far outside the legal limits. Check it."
    if 0 < balance < SMALLEST_BALANCE:
        yield f"The balance is {balance:g} yuan. If it is in 万元, multiply it by 10,000."
    if not service.deemed_years and service.years > (month + 1 - rules.account_start) / 12:
        yield f"Accounts began in {month_text(rules.account_start)}. For earlier years, give --deemed-years."
