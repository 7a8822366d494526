"""A population by sex and single age."""

import numpy as np
import pandas as pd

from stochpension.errors import InputError, warn
from stochpension.numerics.arrays import Floats
from stochpension.readers.by_age import read_cells
from stochpension.readers.reading import Input

_AREAS = {"urban": ("urban", "city", "town"), "rural": ("rural",)}


def read_population(path: Input, year: int, oldest: int) -> Floats:
    """Persons by (area, sex, age), with areas (urban, rural). A file without areas is taken as all urban."""
    rows = _counts_in(path, year)
    if "area" not in rows or set(rows.area) == {"national"}:
        rows = rows.assign(area="urban")
    if unknown := set(rows.area) - {"national", *_AREAS["urban"], *_AREAS["rural"]}:
        raise InputError(f"{path}: the area '{min(unknown)}' is not one of urban, city, town, rural and national.")
    if "urban" in set(rows.area):
        rows = rows[~rows.area.isin(["city", "town"])]
    urban, rural = (sum(_by_sex(path, rows, name, oldest) for name in names) for names in _AREAS.values())
    if "national" in set(rows.area) and "rural" not in set(rows.area):
        rural = _by_sex(path, rows, "national", oldest) - urban
        if np.min(rural) < 0:
            raise InputError(f"{path}: at some age it has more urban people than national. Check them, or add rural.")
    people = np.array([urban, rural])
    if not people[0].sum():
        raise InputError(f"{path}: it has no urban people.")
    return people


def _by_sex(path: Input, rows: pd.DataFrame, area: str, oldest: int) -> Floats:
    """Persons by (sex, age). An area that the file has must have every age."""
    people = np.zeros((2, oldest + 1))
    for column, sex in enumerate(("male", "female") if area in set(rows.area) else ()):
        part = rows[(rows.area == area) & (rows.sex == sex)].dropna(subset="exposure")
        if missing := set(range(max(rows.age.max(), 60) + 1)) - set(part.age):
            raise InputError(f"{path}: it has no {area} {sex} count at age {min(missing)}. Give every single age.")
        np.add.at(people[column], np.minimum(part.age, oldest), part.exposure)
    return people


def read_members(path: Input, year: int, youngest: int, oldest: int) -> Floats:
    """A scheme's members by (sex, age). Ages that are not listed have none."""
    rows = _counts_in(path, year)
    rows = rows[rows.sex != "both"]
    if "area" in rows and rows.area.nunique() > 1:
        raise InputError(f"{path}: members are counted by sex and age alone. Keep one area.")
    if len(bad := rows[rows.exposure.isna() | ((rows.exposure > 0) & ~rows.age.between(youngest, oldest))]):
        raise InputError(
            f"{path}, line {bad.index[0]}: each row needs a count, and an age from {youngest} to {oldest}."
        )
    members = np.zeros((2, oldest + 1))
    np.add.at(members, ((rows.sex == "female").to_numpy(int), np.minimum(rows.age, oldest)), rows.exposure)
    if not members.any():
        raise InputError(f"{path}: it has no male or female members.")
    return members


def _counts_in(path: Input, year: int) -> pd.DataFrame:
    rows = read_cells(path)
    if "exposure" not in rows:
        raise InputError(f"{path}: it needs the columns 'sex', 'age' and 'population' (or 'members').")
    if "sex" not in rows or set(rows.sex) == {"both"}:
        warn(f"{path}: it has no sexes, so half of each age is taken as male. This overstates old men; add 'sex'.")
        rows = pd.concat([rows.assign(sex=sex, exposure=rows.exposure / 2) for sex in ("male", "female")])
    if "year" in rows and year not in set(rows.year):
        raise InputError(f"{path}: it has no rows for {year}. Add them, or shift its years with the key 'year_offset'.")
    return rows[rows.year == year] if "year" in rows else rows
