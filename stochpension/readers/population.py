"""A population by sex and single age."""

from pathlib import Path

import numpy as np

from stochpension.arrays import Floats
from stochpension.errors import InputError
from stochpension.readers.mortality import read_cells

_AREAS = {"urban": ("urban", "city", "town"), "rural": ("rural",)}


def read_population(path: Path, year: int, oldest: int) -> Floats:
    """Persons by (area, sex, age), with areas (urban, rural). A file without areas is taken as all urban."""
    rows = read_cells(path)
    if "sex" not in rows or "exposure" not in rows:
        raise InputError(f"{path}: a population needs the columns 'sex', 'age' and 'population'.")
    if "year" in rows:
        if year not in set(rows.year):
            raise InputError(f"{path}: it has no rows for the base year, {year}. Add them, or set pool.base.year.")
        rows = rows[rows.year == year]
    if "area" not in rows or set(rows.area) == {"national"}:
        rows = rows.assign(area="urban")
    if unknown := set(rows.area) - {"national", *_AREAS["urban"], *_AREAS["rural"]}:
        raise InputError(f"{path}: the area '{min(unknown)}' is not one of urban, city, town, rural and national.")
    if "urban" in set(rows.area):
        rows = rows[~rows.area.isin(["city", "town"])]
    people = np.zeros((2, 2, oldest + 1))
    for place, names in enumerate(_AREAS.values()):
        for column, sex in enumerate(("male", "female")):
            part = rows[rows.area.isin(names) & (rows.sex == sex)]
            missing = set(range(max(rows.age.max(), 60) + 1)) - set(part.dropna(subset="exposure").age)
            if missing and (len(part) or not place):
                raise InputError(
                    f"{path}: it has no {names[0]} {sex} count at age {min(missing)}. Give every single age."
                )
            np.add.at(people[place, column], np.minimum(part.age, oldest), part.exposure)
    if not people[0].sum():
        raise InputError(f"{path}: it has no urban people.")
    return people
