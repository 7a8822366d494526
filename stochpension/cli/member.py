"""Commands about one member."""

from typing import Annotated

import typer

from stochpension.api.arguments import parsed
from stochpension.api.result import printed
from stochpension.china import law
from stochpension.cli.language import voice
from stochpension.cli.output import Json, show
from stochpension.errors import located
from stochpension.numerics.months import month_text
from stochpension.report.commands.member import retirement_table
from stochpension.text.parsing import parse_month, plain

Born = Annotated[str, typer.Option(help="The birth month, such as 1975-01.", metavar="MONTH")]


def retire(
    born: Born,
    category: Annotated[str, typer.Option(help="male, female_55 or female_50 (her age before the delay).")],
    as_json: Json = False,
) -> None:
    """Show the statutory retirement age and divisor.

    Example: stochpension retire --born 1975-01 --category male
    """
    birth, category = parsed("born", parse_month, born), plain(category).lower()
    with located("--category"):
        age = law.retirement_age(category, birth)
    with located("--born"):
        divisor = law.divisor(age, birth + age)
    delay, month = age - law.age_before_delay(category), month_text(birth + age)
    result = {"age_months": age, "delay_months": delay, "retirement_month": month, "divisor": divisor}
    show(as_json, result, retirement_table(category, birth, age, delay, divisor, voice()))


def account(
    born: Born,
    entry_age: Annotated[str, typer.Option(help="Contributions start the month after this age.", metavar="AGE")],
    retire_age: Annotated[str, typer.Option(help="Years (60) or years and months (60y3m).", metavar="AGE")],
    wage: Annotated[float, typer.Option(help="The monthly base in the first year, in yuan.")],
    wage_growth: Annotated[str, typer.Option(help="A year: 0.06 or 6%.", metavar="RATE")],
    booking: Annotated[str, typer.Option(help="The rate credited to the account.", metavar="RATE")],
    fund_return: Annotated[str, typer.Option("--return", help="The rate that the fund earns.", metavar="RATE")],
    months_paid: Annotated[int, typer.Option(help="How many pensions the member lives to draw.", min=1)],
    divisor: Annotated[float | None, typer.Option(help="The default is the statutory one.")] = None,
    contribution_rate: Annotated[str | None, typer.Option(help="The default is the law's.", metavar="RATE")] = None,
    as_json: Json = False,
) -> None:
    """Value one member's account under fixed rates, at entry.

    Example: stochpension account --born 1995-12 --entry-age 20 --retire-age 60 --wage 3605 --wage-growth 0.06
    --booking 0.08 --return 0.03 --months-paid 261
    """
    from stochpension.api.account import value_account

    result = value_account(
        born=born,
        entry_age=entry_age,
        retire_age=retire_age,
        wage=wage,
        wage_growth=wage_growth,
        booking=booking,
        fund_return=fund_return,
        months_paid=months_paid,
        divisor=divisor,
        contribution_rate=contribution_rate,
    )
    show(as_json, result.summary, *printed(result, voice()))
