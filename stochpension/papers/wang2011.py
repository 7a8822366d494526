"""Wang and Xue (2011): the divisor of the new rural scheme."""

import datetime
import math

from stochpension.account.calculator.annuities import break_even_rate
from stochpension.china import law
from stochpension.china.history import mean_deposit_rate
from stochpension.numerics.months import month_of
from stochpension.papers import printed
from stochpension.papers.cells import Explanation, cell
from stochpension.papers.census import expectancies, needs_census
from stochpension.papers.results import Comparison, Omission, Paper
from stochpension.papers.yearly import yearly_divisor
from stochpension.readers.mortality import MortalityFile

PUBLISHED = month_of(2011)
SLIP = 12  # months
FIRST_YEAR_LEFT_OUT = "The paper's results are its equation 3 less twelve months: the first year's payment is left out."


def reproduce(census: MortalityFile | None) -> Paper:
    survey = "It needs the rural counts of the 2005 1% survey, which are not at hand."
    return Paper(
        "Wang and Xue (2011): the rural divisor",
        [
            _table_1(census),
            Omission("table1_2005", "Table 1: rural life expectancy in 2005, years", survey),
            _table_2(),
            _table_3(),
            _break_even_returns(),
        ],
    )


def _table_1(census: MortalityFile | None) -> Comparison | Omission:
    key, title = "table1_2000", "Table 1: rural life expectancy in 2000, years"
    if census is None:
        return Omission(key, title, needs_census("rural", 2000))
    by_sex = {sex: expectancies(census, sex, "rural", 2000) for sex in ("male", "female", "both")}
    cells = [
        cell(f"age {row['age']}", sex, row[f"{sex}_2000"], float(years[int(row["age"])]))
        for row in printed.rows("wang2011_table1")
        for sex, years in by_sex.items()
    ]
    return Comparison(key, title, cells)


def _table_2() -> Comparison:
    rates = {datetime.date.fromisoformat(row["date"]): row["rate_percent"] for row in printed.rows("wang2011_table2")}
    cells = [cell(str(day), "rate", rate, 100 * mean_deposit_rate(day, day)) for day, rate in rates.items()]
    mean = 100 * mean_deposit_rate(min(rates), max(rates))
    cells.append(cell("all days", "mean", printed.figures("wang2011_text")["mean_deposit_percent"], mean))
    return Comparison("table2", "Table 2: deposit rates and their mean, %", cells)


def _table_3() -> Comparison:
    cells = []
    for row in printed.rows("wang2011_table3"):
        divisor = yearly_divisor(_years_to_live(row["year"]), float(row["return_percent"]) / 100)
        slip = Explanation(FIRST_YEAR_LEFT_OUT, replayed=divisor - SLIP)
        cells.append(cell(row["year"], f"{row['return_percent']}%", row["divisor"], divisor, slip))
    return Comparison("table3", "Table 3: divisors, months", cells)


def _break_even_returns() -> Comparison:
    divisor, text = law.parameter("resident_divisor").at(PUBLISHED), printed.figures("wang2011_text")
    cells = []
    for year in ("2000", "2005"):
        years = _years_to_live(year)
        slip = Explanation(FIRST_YEAR_LEFT_OUT, replayed=_break_even_percent(years, divisor + SLIP))
        percent = _break_even_percent(years, divisor)
        cells.append(cell(year, "return", text[f"break_even_percent_{year}"], percent, slip))
    return Comparison("break_even", f"Text: break-even returns for {divisor}, %", cells)


def _break_even_percent(years: float, divisor: float) -> float:
    rate = break_even_rate(lambda rate: yearly_divisor(years, rate), divisor)
    return math.inf if rate is None else 100 * rate


def _years_to_live(year: str) -> float:
    """At the pension age, as printed."""
    by_age = {int(row["age"]): float(row[f"both_{year}"]) for row in printed.rows("wang2011_table1")}
    return by_age[law.parameter("resident_age").at(PUBLISHED)]
