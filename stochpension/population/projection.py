"""The cohort-component projection. Ages are those on 1 January; sexes are (male, female) and areas (urban, rural)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stochpension.numerics.arrays import Floats
from stochpension.numerics.compiling import in_place
from stochpension.numerics.exponential import exp_of_row

URBAN, RURAL = 0, 1
MALE, FEMALE = 0, 1
TOTALS = ("population", "urban", "labour_force", "births", "deaths", "movers")
_POPULATION, _URBAN, _LABOUR, _BIRTHS, _DEATHS, _MOVERS = range(len(TOTALS))


@dataclass(frozen=True)
class Vitals:
    """What moves a population."""

    staying: Sequence[Floats]  # by area, (sexes, years, 1 + ages, scenarios): from birth to 31 December, then by age
    fertility: Floats  # (years, scenarios): births for each woman
    birth_pattern: Floats  # (years, ages), each row summing to 1
    sex_ratio: Floats  # (years,): boys for each girl
    urban_share: Floats  # (years,): at the year's end
    movement: Floats  # (ages,): the relative rates at which rural people become urban
    participation: Floats  # (sexes, ages)


@dataclass(frozen=True)
class Projected:
    totals: dict[str, Floats]  # (years, scenarios), persons; stocks are at the year's end
    urban: Floats  # (sexes, years, younger ages, scenarios), on 1 January
    closing: Floats  # (areas, sexes, ages), of the first scenario


def yearly_staying(force: Floats, out: Floats, ratios: Floats) -> None:
    """Fill `out` (years, 1 + ages, scenarios) from the force at each exact age, (years, ages, scenarios), times the
    `ratios` by age.

    Someone aged x on 1 January spends half the year at x and half at x + 1.
    """
    _fill_staying(force, ratios, out)


@in_place
def _fill_staying(force: Floats, ratios: Floats, out: Floats) -> None:
    ages, scenarios = force.shape[1:]
    for year in range(len(force)):
        for age in range(ages):
            before, after, row = force[year, max(age - 1, 0)], force[year, age], out[year, age]
            first_half, second_half = -ratios[age - 1] / 2 if age else 0.0, -ratios[age] / 2
            for s in range(scenarios):
                row[s] = second_half * after[s]
            if age:
                for s in range(scenarios):
                    row[s] += first_half * before[s]
            exp_of_row(row)
        for s in range(scenarios):
            out[year, ages, s] = 0.0


def project(opening: Floats, vitals: Vitals, ages_kept: int) -> Projected:
    """`opening` is (areas, sexes, ages), in persons.

    Nobody crosses the border, and nobody moves back to the country.
    """
    years, scenarios = vitals.fertility.shape
    people, room = opening[..., None].repeat(scenarios, axis=-1), np.empty((2, scenarios))
    totals, urban = np.zeros((years, len(TOTALS), scenarios)), np.empty((2, years, ages_kept, scenarios))
    _project(
        people,
        tuple(vitals.staying),
        np.ascontiguousarray(vitals.fertility),
        np.ascontiguousarray(vitals.birth_pattern),
        vitals.sex_ratio,
        vitals.urban_share,
        vitals.movement / vitals.movement.max(),
        vitals.participation,
        totals,
        urban,
        room,
    )
    return Projected(dict(zip(TOTALS, totals.swapaxes(0, 1).copy(), strict=True)), urban, people[..., 0].copy())


@in_place
def _project(
    people: Floats,
    staying: tuple[Floats, ...],
    fertility: Floats,
    pattern: Floats,
    sex_ratio: Floats,
    urban_share: Floats,
    movement: Floats,
    participation: Floats,
    totals: Floats,
    urban: Floats,
    room: Floats,
) -> None:
    births = room[0]
    for year in range(len(fertility)):
        for sex in range(2):
            for age in range(urban.shape[2]):
                kept, living = urban[sex, year, age], people[URBAN, sex, age]
                for s in range(len(births)):
                    kept[s] = living[s]
        for area in range(2):
            _bear(people[area, FEMALE], staying[area][FEMALE, year], pattern[year], fertility[year], births)
            for s in range(len(births)):
                totals[year, _BIRTHS, s] += births[s]
            for sex in range(2):
                share = (sex_ratio[year] if sex == MALE else 1.0) / (1 + sex_ratio[year])
                _grow_older(people[area, sex], births, share, staying[area][sex, year], totals[year, _DEATHS])
        _move(people, urban_share[year], movement, participation, totals[year], room)


@in_place
def _bear(women: Floats, staying: Floats, pattern: Floats, fertility: Floats, births: Floats) -> None:
    for s in range(len(births)):
        births[s] = 0.0
    for age in range(len(women) - 1):
        # A woman bears at this age's rate for half the year, and at the next age's for the rest.
        rate, mothers, stays = (pattern[age] + pattern[age + 1]) / 2, women[age], staying[1 + age]
        for s in range(len(births) if rate else 0):
            births[s] += rate * mothers[s] * (1 + stays[s]) / 2 * fertility[s]


@in_place
def _grow_older(people: Floats, births: Floats, share_of_births: float, staying: Floats, deaths: Floats) -> None:
    for s in range(len(births)):
        deaths[s] += people[-1, s]
    for age in range(len(people) - 1, -1, -1):
        before, share = (people[age - 1], 1.0) if age else (births, share_of_births)
        after, stays = people[age], staying[age]
        for s in range(len(births)):
            starting = share * before[s]
            after[s] = starting * stays[s]
            deaths[s] += starting * (1 - stays[s])


@in_place
def _move(
    people: Floats, urban_share: float, movement: Floats, participation: Floats, totals: Floats, room: Floats
) -> None:
    """Move just enough rural people to reach the urban share, and count the result."""
    everyone, urban, labour, mobile, pace = totals[_POPULATION], totals[_URBAN], totals[_LABOUR], room[0], room[1]
    for s in range(len(mobile)):
        mobile[s] = 0.0
    for sex in range(2):
        for age in range(len(movement)):
            town, country = people[URBAN, sex, age], people[RURAL, sex, age]
            rate, works = movement[age], participation[sex, age]
            for s in range(len(mobile)):
                urban[s] += town[s]
                everyone[s] += town[s] + country[s]
            for s in range(len(mobile) if rate or works else 0):
                mobile[s] += rate * country[s]
                labour[s] += works * (town[s] + country[s])
    for s in range(len(mobile)):
        movers = min(max(urban_share * everyone[s] - urban[s], 0.0), mobile[s])
        totals[_MOVERS, s], pace[s] = movers, movers / max(mobile[s], 1e-300)
        urban[s] += movers
    for sex in range(2):
        for age in range(len(movement)):
            town, country, rate = people[URBAN, sex, age], people[RURAL, sex, age], movement[age]
            for s in range(len(mobile)):
                moving = pace[s] * rate * country[s]
                town[s] += moving
                country[s] -= moving
