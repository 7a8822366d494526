"""What a file is, and what was understood of it."""

import warnings
from typing import Any

from stochpension.errors import InputError, warnings_held
from stochpension.readers import economy, members
from stochpension.readers.by_age import read_cells
from stochpension.readers.reading import Reading
from stochpension.readers.sheets import read_sheets
from stochpension.readers.tidy import Records, column_name, read_records
from stochpension.readers.words import word_of
from stochpension.study.fields import Source

_MEASURES = ("deaths", "exposure", "mx", "qx")


def describe(source: Source) -> dict[str, Any]:
    reading, kind = Reading(source), _kind(source)
    found: dict[str, Any] = {"kind": kind}
    if kind == "members":
        with warnings_held():  # the members' reader gives the same ones
            read_records(source, members.ALIASES, reading)
        found |= members.describe_members(source)
    elif kind == "economic series":
        series = economy.read_series(source, reading)
        found["series"] = {name: f"{min(rates)}-{max(rates)}" for name, rates in series.items()}
    elif kind == "scenarios":
        rates = economy.read_scenarios(source, None)
        years, scenarios = next(iter(rates.values())).shape
        found |= {"series": list(rates), "scenarios": scenarios, "years_each": years}
    else:
        found = _by_age(reading)
    facts = {name: value for name, value in reading.facts.items() if name != "count_unit"}
    lists = {name: getattr(reading, name) for name in ("columns", "totals", "skipped", "assumed")}
    return {"file": str(source), **found, **facts, **lists}


def _kind(source: Source) -> str:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the reader of the right kind gives its own
            if economy.clean_scenarios(source) is not None:
                return "scenarios"
            head = [cell for _, cells in read_sheets(Reading(source))[0].rows[:50] for cell in cells]
    except InputError:
        return "by age"
    known = {word_of(alias): name for alias, name in (members.ALIASES | economy.ALIASES).items()}
    columns = {column_name(cell, known) for cell in source.columns or head}
    if members.is_membership(Records(str(source), list(columns), [])):
        return "members"
    if columns & set(economy.SCENARIO_RATES):
        return "scenarios" if "scenario" in columns else "economic series"
    return "by age"


def _by_age(reading: Reading) -> dict[str, Any]:
    table = read_cells(reading.source, reading)
    measures = [name for name in _MEASURES if name in table]
    counts = [name for name in measures if name in _MEASURES[:2]]
    found: dict[str, Any] = {
        "kind": "population" if measures == ["exposure"] else "mortality",
        "measures": measures,
        "cells": len(table),
        "blank_values": int(table[measures].isna().sum().sum()),
        "ages": [int(table.age.min()), int(table.age.max())],
    }
    for key, name in (("year", "years"), ("sex", "sexes"), ("area", "areas")):
        found[name] = sorted(set(table[key].tolist())) if key in table else []
    keys = [key for key in ("area", "sex") if key in table]
    found["sums"] = {
        " ".join(label): {name: float(part[name].sum()) for name in counts}
        for label, part in (table.groupby(keys) if keys else [(("all",), table)])
        if counts
    }
    return found
