"""Totals and subtotals are checked and set aside; age groups become single ages."""

import numpy as np
import pandas as pd

from stochpension.errors import InputError
from stochpension.readers.cells import GROUPS
from stochpension.readers.labels import OPEN_CLASS, TOTAL
from stochpension.readers.reading import Reading
from stochpension.readers.sense import are_yearly_probabilities
from stochpension.readers.words import COUNTS, OPEN

_BEYOND = 1000  # where an open group ends


def with_subtotals_marked(figures: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A subtotal may be labelled with its first age alone. It is known by being the sum of the five rows below."""
    age, value, span = figures.age.to_numpy(), figures.value.to_numpy(), figures.span.to_numpy()
    twice = np.flatnonzero((age[:-1] == age[1:]) & (span[:-1] == 1) & (span[1:] == 1) & (age[:-1] % 5 == 0))
    found = [
        at
        for at in twice
        if np.array_equal(age[at + 1 : at + 6], age[at] + np.arange(5))
        and figures.measure.iat[at] in COUNTS
        and value[at] > value[at + 1] + 3
        and abs(value[at + 1 : at + 6].sum() - value[at]) <= 3
    ]
    if not found:
        return figures
    rows = pd.MultiIndex.from_frame(figures[["sheet", "row"]])
    reading.assume("rows that repeat an age and equal the sum of the five rows below are taken as subtotals.")
    return figures.assign(span=np.where(rows.isin(rows[found]), 5, span))


def with_open_class_placed(figures: pd.DataFrame) -> pd.DataFrame:
    """It starts after the last age for which its population has a value."""
    if not (is_open := figures.age == OPEN_CLASS).any():
        return figures
    ends = (figures.age + figures.span).where(figures.value.notna() & (figures.span > 0), 0)
    start = ends.groupby([figures[key] for key in (*GROUPS, "measure") if key in figures]).transform("max")
    return figures.assign(age=figures.age.where(~is_open, start))[is_open | (figures.age < start)]


def from_survivors(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Probabilities of death from lx. Those alive at the last age die in it."""
    keys = [key for key in GROUPS if key in table]
    table = table[table.lx != 0].sort_values([*keys, "age"])
    by_population = table.assign(all=0).groupby([*keys, "all"]).lx
    later = by_population.shift(-1).where(by_population.cumcount(ascending=False) > 0, 0.0)
    if len(rising := table[later > table.lx]):
        place = reading.place(rising.sheet.iloc[0], rising.row.iloc[0])
        raise InputError(f"{place}: more survive to the next age than to this one, so it is not lx. Check the column.")
    return table.assign(qx=1 - later / table.lx).drop(columns="lx")


def without_totals(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A row is a total if other rows of its population lie within its ages."""
    keys = [key for key in GROUPS if key in table]
    start, span = table.age.to_numpy(), table.span.to_numpy()
    if (span == 1).all():
        return table
    end = np.where(span == OPEN, _BEYOND, start + span)
    counts = {name: table[name].to_numpy() for name in COUNTS if name in table}
    sheets, lines, step = table.sheet.to_numpy(), table.row.to_numpy(), 10.0 ** reading.facts.get("count_unit", 0)
    total, faults = start == TOTAL, []
    for label, rows in (table.groupby(keys).indices if keys else {(): np.arange(len(table))}).items():
        wide = rows[span[rows] != 1]
        inside = (start[rows] >= start[wide, None]) & (end[rows] <= end[wide, None]) & (rows != wide[:, None])
        total[wide] |= inside.any(axis=1)
        population = " ".join(map(str, np.atleast_1d(label)))
        for row, within in zip(wide[total[wide]], inside[total[wide]], strict=True):
            parts = rows[within & ~total[rows]]
            for name, values in counts.items():
                if np.isnan(printed := values[row]):
                    continue
                read = float(np.nansum(values[parts]))
                # Each printed figure may be rounded to its unit.
                agrees = abs(read - printed) <= min(step * (len(parts) + 1) / 2, max(0.02 * printed, 3 * step))
                if start[row] == TOTAL or not agrees:
                    place = {"sheet": sheets[row], "row": int(lines[row]), "population": population, "measure": name}
                    reading.totals.append(place | {"printed": float(printed), "read": read, "agrees": bool(agrees)})
                    faults += [] if agrees else reading.totals[-1:]
    for sheet, line, age in dict.fromkeys(zip(sheets[total], lines[total], start[total] == TOTAL, strict=True)):
        reading.skip(sheet, "row", int(line), "total" if age else "subtotal")
    if faults:
        first = faults[0]
        where = reading.place(first["sheet"], first["row"]).removeprefix(f"{reading.source}, ")
        reading.assume(
            f"{where} gives a total {first['measure']} of {first['printed']:,.10g}, but its ages add up to "
            f"{first['read']:,.10g}. The ages are used. Totals that differ: {len(faults)}; `check` lists them."
        )
    return table[~total]


def single_ages(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Counts are split evenly and the force is constant within a group, which keeps its totals and its survival."""
    ages, groups = np.unique(table.age), "age groups"
    fifths = ages[2:] if np.array_equal(ages[:3], [0, 1, 5]) else ages[1:] if np.array_equal(ages[:2], [1, 5]) else ages
    enough = len(ages) > (2 if {"mx", "qx", "deaths"} & set(table) else 4)
    if enough and (table.span <= 1).all() and not fifths[0] % 5 and (np.diff(fifths) == 5).all():
        if "qx" in table and are_yearly_probabilities(table.age.to_numpy(), table.qx.to_numpy()):
            raise InputError(
                f"{reading.source}: it has every fifth age, but its probabilities are too low for five years. If they "
                "are for one year each, give every age; if not, write the ages as groups, such as 60-64."
            )
        widths = dict(zip(ages, [*np.diff(ages), OPEN], strict=True))
        table, groups = table.assign(span=table.age.map(widths)), "its ages are taken to start five-year groups. These"
    if (table.span <= 1).all():
        return table
    reading.facts["abridged"] = True
    reading.assume(f"{groups} are expanded to single ages, with even counts and a constant death rate in each group.")
    widths_by_row = table.span.clip(lower=1).to_numpy()
    width = np.repeat(widths_by_row, widths_by_row)
    table = table.iloc[np.repeat(np.arange(len(table)), widths_by_row)].reset_index(drop=True)
    table["age"] += np.concatenate([np.arange(each) for each in widths_by_row])
    for name in COUNTS:
        if name in table:
            table[name] /= width
    if "qx" in table:
        table["qx"] = np.where(width > 1, 1 - (1 - table.qx) ** (1 / width), table.qx)
    return table
