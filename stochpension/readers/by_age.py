"""Counts and rates by single age, with every doubt about units, kinds and duplicates settled or refused."""

from typing import Any

import numpy as np
import pandas as pd

from stochpension.errors import InputError
from stochpension.readers.ages import (
    from_survivors,
    single_ages,
    with_open_class_placed,
    with_subtotals_marked,
    without_totals,
)
from stochpension.readers.cells import ABOUT, GROUPS, read_figures
from stochpension.readers.reading import Input, Reading, setting
from stochpension.readers.selecting import listed
from stochpension.readers.words import COUNTS, RATES
from stochpension.study.fields import Source

KEYS = (*GROUPS, "age")
UNIT_NAMES = {-6: "per million", -5: "per 100,000", -4: "per 10,000", -3: "per mille", -2: "per cent", 0: "as written"}


def read_cells(path: Input, reading: Reading | None = None) -> pd.DataFrame:
    """One row for each population and age, indexed by its row in the file."""
    reading = reading or Reading(Source.of(path))
    figures = with_subtotals_marked(with_open_class_placed(read_figures(reading)), reading)
    keys = [key for key in KEYS if key in figures]
    cell = figures.groupby([*keys, "span"], sort=False).ngroup().to_numpy()
    figures = figures.assign(cell=cell)
    _refuse_duplicates(figures, keys, reading)
    table = figures.drop_duplicates("cell")[[*keys, "span", "sheet", "row"]].reset_index(drop=True)
    by_measure = dict(iter(figures.groupby("measure")))
    for measure, part in by_measure.items():
        table[measure] = pd.Series(part.value.to_numpy(), part.cell)
        units = reading.facts.setdefault("units", {})
        units[measure] = listed(UNIT_NAMES.get(int(p), f"x {10**p:,.0f}") for p in part.unit.dropna()) or UNIT_NAMES[0]
        if measure in COUNTS and part.unit.max() > 0:
            reading.facts["count_unit"] = int(part.unit.max())
    table = table.dropna(axis="columns", how="all")
    for measure in RATES:
        if measure in table:
            table = _settled(table, measure, by_measure[measure], reading)
    table = without_totals(table, reading)
    table = single_ages(from_survivors(table, reading) if "lx" in table else table, reading)
    if not len(table):
        raise InputError(f"{reading.source}: it has totals alone. Give rows by age.")
    if (again := table.duplicated(keys)).any():
        first = table[again].iloc[0]
        raise InputError(f"{reading.place(first.sheet, first.row)}: its ages overlap another row's. Keep one of them.")
    return _with_sexes(table, keys, reading).set_index("row").drop(columns=["span", "sheet"])


def _refuse_duplicates(figures: pd.DataFrame, keys: list[str], reading: Reading) -> None:
    repeats = figures[figures.duplicated(["cell", "measure"], keep=False)]
    if not len(repeats):
        for key in ("location", "province"):
            if ABOUT + key in figures and len(places := set(figures[ABOUT + key].dropna()) - {""}) > 1:
                raise InputError(
                    f"{reading.source}: it holds several populations: its '{key}' has {listed(sorted(places))}. "
                    f"Choose one with {setting('select', f'{key}={min(places)}')}."
                )
        return
    same = repeats[(repeats.cell == repeats.cell.iloc[0]) & (repeats.measure == repeats.measure.iloc[0])]
    one, other = same.iloc[0], same.iloc[1]
    if ABOUT + "table" in same and same[ABOUT + "table"].nunique() > 1:
        tables = figures[ABOUT + "table"].dropna()
        raise InputError(
            f"{reading.place(one.sheet)}: it holds the tables {listed(tables)}. "
            f"Choose one with {setting('select', f'table={tables.iloc[0]}')}."
        )
    if (one.sheet, one.row) == (other.sheet, other.row):
        raise InputError(
            f"{reading.place(one.sheet)}: two columns hold '{one.measure}': '{one.column}' and '{other.column}'. "
            f"Keep one, or name them all with {setting('columns', 'A,B,...')}."
        )
    fault = f"{reading.place(one.sheet, one.row, other.row)} have the same {', '.join(keys)}"
    telling = [name for name in same if name.startswith(ABOUT) and same[name].nunique() > 1]
    telling = [name for name in telling if figures[name].nunique() < figures.row.nunique()]
    if telling:
        # Of codes and names for the same thing, offer the name.
        name = max(telling, key=lambda name: (same[name].nunique(), not str(one[name]).isdigit()))
        key = name.removeprefix(ABOUT)
        raise InputError(
            f"{fault}, as it holds several populations: its '{key}' has {listed(figures[name].dropna())}. "
            f"Choose one with {setting('select', f'{key}={one[name]}')}."
        )
    raise InputError(f"{fault}. Keep one of them.")


def _settled(table: pd.DataFrame, measure: str, figures: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A rate as a decimal, under `mx` or `qx`."""

    def refuse(rows: Any, fault: str) -> None:
        if len(rows):
            first = rows.iloc[0]
            raise InputError(f"{reading.place(first.sheet, first.row)}, column '{first.column}': {fault}")

    figures = figures.dropna(subset="value")
    bare, confirmed = figures[figures.unit.isna()], None
    counted = set(COUNTS) <= set(table)
    if counted:
        usable = table[(table.deaths > 0) & (table.exposure > 0) & (table[measure] > 0)]
        ratio = np.log10(usable.deaths / usable.exposure / usable[measure]).median() if len(usable) else np.nan
        confirmed = next((power for power in UNIT_NAMES if abs(ratio - power) < 0.1), None)
        if confirmed is None and len(usable) and measure != "qx":
            reading.assume("its published rates are not its deaths over its exposures. The counts are used.")
        if confirmed is None and measure != "qx":
            return table.drop(columns=measure)
    if confirmed and len(bare):
        table.loc[bare.cell, measure] /= 10.0**-confirmed
        reading.facts["units"][measure] = f"{UNIT_NAMES[confirmed]}, as the counts confirm"
    mend = setting("unit", "permille, percent or decimal")
    if measure in ("rate", "death_rate") and confirmed is None:
        kind = f"it may be a central rate or a probability. Say which with {setting('measure', 'mx or qx')}."
        doubtful = measure == "rate" or (len(figures) and figures.value.iloc[-1] == 1)  # a life table ends at qx = 1
        refuse(
            bare,
            f"it may be per mille, per cent or a decimal. Say which with {mend}." + f" Also, {kind}" * bool(doubtful),
        )
        refuse(figures if doubtful else [], kind)
        reading.assume(f"its death rate is read as a central rate. For probabilities, give {setting('measure', 'qx')}.")
    elif (
        not counted
        and len(bare)
        and reading.source.measure == measure
        and not set(bare.column.str.lower()) <= {measure}
    ):
        refuse(bare[bare.value > 1], f"it may be per mille or per cent. Say which with {mend}.")
    values = table[measure].to_numpy()[figures.cell]
    # Only the very old, in small numbers, have central rates above 1.
    large = values > (1 if measure == "qx" else 1e9 if counted else np.where(figures.age < 80, 1, 12))
    if large.any():
        what = "a probability" if measure == "qx" else "a death rate"
        refuse(
            figures[large],
            f"{values[large][0]:g} is too large for {what}. If it is per mille or per cent, give {mend}.",
        )
    if measure in ("mx", "qx"):
        return table
    rates = table.pop(measure)
    return table.assign(mx=table.mx.fillna(rates) if "mx" in table else rates)


def _with_sexes(table: pd.DataFrame, keys: list[str], reading: Reading) -> pd.DataFrame:
    """Counts of both sexes are checked against their parts, and give the one sex that a file lacks."""
    counts = [name for name in COUNTS if name in table]
    if "sex" not in table or not counts or "both" not in (sexes := set(table.sex)) or len(sexes) == 1:
        return table
    others = [key for key in keys if key != "sex"]
    parts = {sex: table[table.sex == sex].set_index(others) for sex in sexes}
    both, step = parts["both"], 10.0 ** reading.facts.get("count_unit", 0)
    if len(sexes) == 3:
        gap = (both[counts] - parts["male"][counts] - parts["female"][counts]).abs().max(axis=1).reindex(both.index)
        if len(wrong := both[gap > 2 * step]):
            place = reading.place(wrong.sheet.iloc[0], wrong.row.iloc[0]).removeprefix(f"{reading.source}, ")
            reading.assume(f"male and female do not add up to the total in {len(wrong)} rows, first in {place}.")
        return table
    (given,) = sexes - {"both"}
    lacking = "male" if given == "female" else "female"
    rest = (both[counts] - parts[given][counts]).reindex(both.index)
    if (rest < 0).any(axis=None):
        raise InputError(f"{reading.source}: it has more {given} than total counts at some age. Check its columns.")
    reading.assume(f"{lacking} counts are taken as the total less the {given}.")
    return pd.concat([table, both[["span", "sheet", "row"]].join(rest).assign(sex=lacking).reset_index()])
