"""Zhang and Wu (2003): payable years and replacement rates under the divisor of 120."""

import math

import numpy as np

from stochpension.account.calculator.annuities import months_payable
from stochpension.account.calculator.fixed import fixed_account
from stochpension.account.calculator.terms import Terms
from stochpension.china import law
from stochpension.numerics.months import month_of
from stochpension.papers import printed
from stochpension.papers.cells import Explanation, cell
from stochpension.papers.results import Comparison, Omission, Paper
from stochpension.papers.yearly import yearly_divisor
from stochpension.readers.mortality import MortalityFile

PUBLISHED = month_of(2003)
RETIREMENT_AGE = 12 * 60
NET_WAGE = 0.92  # what is left after the member's own contribution
WAGE_LAG = 6  # months: the wage replaced is the one in the middle of the last year
PER_MILLE = (
    "The monthly rates of tables 4 and 5 are per mille, though headed %. The text's yearly rates show it, and both "
    "tables are recomputed on that reading."
)


def reproduce(_census: MortalityFile | None) -> Paper:
    unpublished = "It needs Zhejiang's urban counts by single age, and UN increments that the paper does not give."
    return Paper(
        "Zhang and Wu (2003): payable years and replacement rates",
        [
            _table_1(),
            Omission("table2_at_birth", "Table 2: life expectancy at birth, and at retirement in 2000", unpublished),
            _table_2(),
            _table_3(),
            _replacement_rates(4, ["120"]),
            _replacement_rates(5, ["144", "168"]),
            _headings(),
        ],
    )


def replacement_rate(booking: float, wage_growth: float, months: int, divisor: float) -> float:
    """The paper's equation 7. Its rates are monthly, and its wages rise every month."""
    credits = law.parameter("account_rate").at(PUBLISHED) * (1 + wage_growth) ** np.arange(months, dtype=np.float64)
    retirement = PUBLISHED + months - 1
    terms = Terms(PUBLISHED, retirement - RETIREMENT_AGE, retirement, credits)
    yearly = (1 + booking) ** 12 - 1
    account = fixed_account(terms, divisor, 1, wage_growth=0.0, booking=yearly, fund_return=yearly)
    pension = account.pension * (1 + booking)  # its contributions are paid at month starts
    return pension / (NET_WAGE * (1 + wage_growth) ** (months - WAGE_LAG))


def _table_1() -> Comparison:
    divisor = law.divisor(RETIREMENT_AGE, PUBLISHED)
    cells = []
    for row in printed.rows("zhang2003_table1"):
        months = months_payable(divisor, float(row["return_percent"]) / 100)
        cells.append(cell(f"{row['return_percent']}%", "years", row["years"], (months or math.inf) / 12))
    return Comparison("table1", "Table 1: years payable", cells)


def _table_2() -> Comparison:
    """The paper lets life expectancy at retirement gain as much as that at birth."""
    first, *later = printed.rows("zhang2003_table2")
    cells = []
    for row in later:
        for sex in ("male", "female"):
            gain = float(row[f"{sex}_at_birth"]) - float(first[f"{sex}_at_birth"])
            column = f"{sex}_at_retirement"
            cells.append(cell(row["year"], sex, row[column], float(first[column]) + gain))
    return Comparison("table2", "Table 2: life expectancy at retirement, years", cells)


def _table_3() -> Comparison:
    cells = [
        cell(f"{row['sex']}, {row['years']} years", column, row[column], yearly_divisor(float(row["years"]), rate))
        for row in printed.rows("zhang2003_table3")
        for column, rate in (("4%", 0.04), ("6%", 0.06), ("8%", 0.08))
    ]
    return Comparison("table3", "Table 3: divisors, months", cells)


def _replacement_rates(table: int, divisors: list[str]) -> Comparison:
    cells = []
    for row in printed.rows(f"zhang2003_table{table}"):
        booking, wage_growth = float(row["booking"]) / 1000, float(row["wage_growth"]) / 1000
        for divisor in divisors:
            percent = 100 * replacement_rate(booking, wage_growth, int(row["months"]), float(divisor))
            cells.append(cell(f"scheme {row['scheme']}", f"divisor {divisor}", row[divisor], percent))
    return Comparison(f"table{table}", f"Table {table}: replacement rates, %", cells)


def _headings() -> Comparison:
    """The tables' monthly rates, read as headed, against the yearly rates that the text gives for them."""
    schemes = {row["scheme"]: row for row in printed.rows("zhang2003_table4")}
    cells = []
    for row in printed.rows("zhang2003_text"):
        percent = float(row["yearly_percent"]) / 12
        slip = Explanation(PER_MILLE, replayed=10 * percent)
        cells.append(cell(f"scheme {row['scheme']}", row["rate"], schemes[row["scheme"]][row["rate"]], percent, slip))
    return Comparison("headings", "Tables 4 and 5: monthly rates as headed, %", cells)
