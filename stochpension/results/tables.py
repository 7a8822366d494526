"""Results as tables: DataFrames, and `members.csv`."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import pandas as pd
import xarray as xr

from stochpension.account.summary import AccountSummary
from stochpension.checks.summary import OwnBacktest
from stochpension.design.summary import Point
from stochpension.divisors.summary import DivisorSummary
from stochpension.errors import InputError
from stochpension.membership.summary import MembershipSummary
from stochpension.mortality.backtest import MEASURES
from stochpension.nation.summary import NationSummary
from stochpension.numerics.records import Record
from stochpension.pool.summary import Headline, PoolSummary, Regime
from stochpension.results.summary import Summary
from stochpension.risk.quantities import STATISTICS
from stochpension.valuation.summary import ValuationSummary

Kind = Literal["reforms", "stresses"]


def members_table(summary: Summary) -> pd.DataFrame:
    return records_table(summary[AccountSummary].members, "member")


def records_table(records: Mapping[str, Record], level: str) -> pd.DataFrame:
    return _table({(name,): quantities(record) for name, record in records.items()}, level)


def curves_table(summary: Summary) -> pd.DataFrame:
    members = summary[DivisorSummary].members
    points = {(name, point.divisor): quantities(point) for name, member in members.items() for point in member.curve}
    return _table(points, "member", "divisor")


def pool_table(pool: PoolSummary) -> pd.DataFrame:
    years = {}
    for row in pool.years:
        chances = {key: {"mean": chance} for key, chance in row if key.endswith("_probability")}
        years[row.year,] = quantities(row) | chances
    return _table(years, "year")


def headline_table(pool: PoolSummary) -> pd.DataFrame:
    return records_table({"": Headline.model_validate(dict(pool))}, "pool").droplevel("pool")


def variants_table(summary: Summary, kind: Kind) -> pd.DataFrame:
    """A subject is named by its place in the summary, such as `pool` or `members.<name>`, so no two can clash."""
    by_name: dict[str, dict[str, Record]] = {}
    for name, subject, record in _variants(summary, kind):
        by_name.setdefault(name, {})[subject] = record
    if not by_name:
        raise InputError(f"this run compared no {kind}. Name some in the study's compare.{kind}.")
    rows = {(name, subject): quantities(each) for name, found in by_name.items() for subject, each in found.items()}
    return _own_order(_table(rows, "reform" if kind == "reforms" else "stress", "subject"))


def _variants(summary: Summary, kind: Kind) -> Iterator[tuple[str, str, Record]]:
    if summary.has(DivisorSummary):
        for name, variant in getattr(summary[DivisorSummary], kind).items():
            yield from ((name, f"members.{member}", each) for member, each in variant.members.items())
    for section in (MembershipSummary, NationSummary, PoolSummary):
        if summary.has(section):
            yield from ((name, section.KEY, each) for name, each in getattr(summary[section], kind).items())
    if kind == "reforms" and summary.has(ValuationSummary):
        for name, changes in summary[ValuationSummary].valued_reforms.items():
            yield from ((name, f"valuations.{valuation}", each) for valuation, each in changes.items())


def valuations_table(summary: Summary) -> pd.DataFrame:
    if not summary.has(ValuationSummary):
        raise InputError("this run left out the valuations. Run the study with valuation.enabled = true.")
    return records_table(summary[ValuationSummary].valuations, "valuation")


def provinces_table(summary: Summary) -> pd.DataFrame:
    provinces = summary[PoolSummary].provinces if summary.has(PoolSummary) else None
    if provinces is None:
        raise InputError(
            "this run left out the provinces. They need the national fund, with pool.enabled = true and "
            "pool.provinces = true."
        )
    rows = {
        (name, key): quantities(regime)
        for name, province in provinces.by_province.items()
        for key, regime in province
        if isinstance(regime, Regime)
    }
    return _own_order(_table(rows, "province", "regime"))


def solved_table(divisors: DivisorSummary) -> pd.DataFrame:
    rows = {
        (name, measure): dict(solved)
        for name, member in divisors.members.items()
        for measure, solved in member.solved.items()
    }
    return _frame(rows, ["member", "measure"], ["target", "divisor", "mcse", "value"])


def divisor_table(divisors: DivisorSummary) -> pd.DataFrame:
    rows = divisors.divisor_table.rows
    ages = pd.Index([row.age for row in rows], name="age")
    return pd.DataFrame(map(dict, rows), ages, ["statutory", "male", "female", "unisex"]).astype(float)


def scores_table(backtest: OwnBacktest) -> pd.DataFrame:
    rows: dict[tuple[str, str, str], dict[str, Any]] = {}
    for measure in MEASURES:
        for model, each in ((backtest.model, backtest), ("plain_lee_carter", backtest.plain_lee_carter)):
            score = getattr(each, measure)
            rows |= {(measure, model, ahead): dict(part) for ahead, part in ({"all": score} | score.by_horizon).items()}
    table = _frame(rows, ["measure", "model", "horizon"], ["outcomes", "coverage_50", "coverage_90", "crps", "bias"])
    return _own_order(table.astype({"outcomes": int}))


def points_table(points: Sequence[Point]) -> pd.DataFrame:
    """Of a design."""
    figures = pd.DataFrame(map(dict, points), columns=["contribution_rate", "later", "pension_level"]).astype(float)
    return figures.join(pd.DataFrame([point.levers for point in points], figures.index).add_prefix("levers."))


def rows_table(rows: xr.Dataset) -> pd.DataFrame:
    columns = [f"{name}.{statistic}" for name in rows["quantity"].to_numpy() for statistic in STATISTICS]
    figures = pd.DataFrame(rows["results"].to_numpy().reshape(rows.sizes["row"], -1), rows.indexes["row"], columns)
    return pd.concat([rows[["name", "weight"]].to_dataframe(), figures], axis=1)


def quantities(record: Record) -> dict[str, dict[str, Any]]:
    """The statistics of every quantity in a record, under its dotted name."""
    return dict(_flattened(record.as_json(), ""))


def _flattened(tree: dict[str, Any], prefix: str) -> Iterator[tuple[str, dict[str, Any]]]:
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from [(prefix + key, value)] if "median" in value else _flattened(value, f"{prefix}{key}.")


def _table(subjects: Mapping[Any, dict[str, dict[str, Any]]], *levels: str) -> pd.DataFrame:
    rows = {(*labels, key): value for labels, found in subjects.items() for key, value in found.items()}
    return _frame(rows, [*levels, "quantity"], STATISTICS)


def _frame(rows: Mapping[Any, dict[str, Any]], levels: Sequence[str], columns: Sequence[str]) -> pd.DataFrame:
    index = pd.MultiIndex.from_tuples(list(rows), names=levels)
    figures = [[row.get(column) for column in columns] for row in rows.values()]
    return pd.DataFrame(figures, index, list(columns), dtype=float)


def _own_order(table: pd.DataFrame) -> pd.DataFrame:
    """With its levels in the rows' order, so that pandas does not warn of a look-up by two of them."""
    codes, levels = zip(*(table.index.get_level_values(name).factorize() for name in table.index.names), strict=True)
    return table.set_axis(pd.MultiIndex(levels, codes, names=table.index.names))


def write_rows(path: Path, rows: xr.Dataset) -> None:
    """With a mark, so that Excel reads it as UTF-8, and with no name that a spreadsheet would take for a formula."""
    columns = rows_table(rows.isel(row=slice(1))).columns
    line = ",%.8g" * (len(columns) - 1) + "\n"  # one format for a whole row is several times as fast as pandas
    with path.open("w", encoding="utf-8-sig") as file:
        file.write(",".join(["row", *columns]) + "\n")
        by_row = (rows[key].to_numpy() for key in ("row", "name", "weight", "results"))
        for row, name, weight, values in zip(*by_row, strict=True):
            safe = "'" + name if name.lstrip().startswith(("=", "+", "-", "@")) else name
            quoted = '"' + safe.replace('"', '""') + '"' if "," in safe or '"' in safe else safe
            file.write(f"{row},{quoted}" + (line % (weight, *values.ravel().tolist())).replace("nan", ""))
