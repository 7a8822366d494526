"""What differs between two runs, and whether by more than chance."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from stochpension.account.assumptions import DEPARTURES
from stochpension.account.section import undated
from stochpension.numerics.arrays import Floats
from stochpension.results.summary import Results, quantities
from stochpension.risk.intervals import Quantity, independent_units
from stochpension.study import Study
from stochpension.study.changes import dotted, with_files

COMPARISON_FORMAT = 1
STANDARD_ERRORS = 2  # chance alone passes this in about one comparison in twenty
_ROUNDING = 1e-9  # relative; two machines can differ by this much in the same run
_CHANCES = ("depletion_probability.booked", "depletion_probability.funded")
HEADLINES = {
    "members": (
        *_CHANCES,
        "depletion_age.booked",
        "never_depleted.booked",
        "gap.total",
        "real_pension",
        "replacement_rate",
    ),
    "membership": (*_CHANCES, "gap.total"),
    "pool": (
        *("first_deficit_year", "not_within_horizon.first_deficit", "depletion_year", "not_within_horizon.depletion"),
        *("actuarial_balance", "balancing_rate"),
    ),
    "valuations": ("present_value",),
}

Subject = tuple[str, str | None]  # a section, and the member or the valuation within it


@dataclass(frozen=True)
class _Headline:
    quantity: Quantity
    scenarios: int
    shares: Floats  # what each independent scenario or pair adds to the error of the mean


def compare_results(before: Results, after: Results) -> dict[str, Any]:
    runs = [_run(results.summary) for results in (before, after)]
    same_numbers = all(runs[0][key] == runs[1][key] for key in ("seed", "antithetic"))
    same_files = dict(before.summary["inputs"].items() & after.summary["inputs"].items())
    old, new = dict(_subjects(before)), dict(_subjects(after))
    return {
        "format": COMPARISON_FORMAT,
        "before": runs[0],
        "after": runs[1],
        "study": _changes(_settings(before.study), _settings(after.study)),
        "inputs": _changes(before.summary["inputs"], after.summary["inputs"]),
        "assumptions": [
            change
            for change in _assumption_changes(before.summary["assumptions"], after.summary["assumptions"])
            if change["key"] not in same_files  # whose names alone can differ
        ],
        "only_before": [{"section": section, "subject": name} for section, name in old if (section, name) not in new],
        "only_after": [{"section": section, "subject": name} for section, name in new if (section, name) not in old],
        "standard_errors": STANDARD_ERRORS,
        "results": [
            {"section": subject[0], "subject": subject[1], "quantity": name}
            | _difference(headline, new[subject][name], same_numbers)
            for subject, headlines in old.items()
            if subject in new
            for name, headline in headlines.items()
        ],
    }


def _run(summary: Mapping[str, Any]) -> dict[str, Any]:
    return {key: summary[key] for key in ("version", "scenarios", "seed", "antithetic", "start_year")}


def _changes(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {"key": key, "before": before.get(key), "after": after.get(key)}
        for key in {**before, **after}
        if before.get(key) != after.get(key)
    ]


def _settings(study: Study) -> dict[str, Any]:
    """Members go by name, and files by the saved copy's name, which does not change when the folder is moved."""
    tables = with_files(study.to_dict(), lambda path: Path(path).name)
    return dotted(tables | {"members": {member.pop("name"): member for member in tables.get("members", ())}})


def _assumption_changes(before: list[dict[str, Any]], after: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A topic that one run leaves out has not changed; but a run with no departures from the law follows it."""
    topics = {row["topic"]["text"] for row in before} & {row["topic"]["text"] for row in after} | {DEPARTURES["text"]}

    def identity(row: dict[str, Any]) -> str:
        return json.dumps([row["topic"], row["key"] if row["topic"] == DEPARTURES else row["label"]])

    old, new = ({identity(row): row for row in rows if row["topic"]["text"] in topics} for rows in (before, after))
    rows = old | new
    values = ({name: {"value": row["value"], "kind": row["kind"]} for name, row in side.items()} for side in (old, new))
    return [
        change | {key: rows[change["key"]][key] for key in ("key", "topic", "label")} for change in _changes(*values)
    ]


def _subjects(results: Results) -> Iterator[tuple[Subject, dict[str, _Headline]]]:
    summary, groups = results.summary, results.groups
    parts: list[tuple[Subject, Any, xr.Dataset]] = [
        (("members", name), member, results.draws.sel(member=name)) for name, member in summary["members"].items()
    ]
    parts += [((part, None), summary[part], groups[part]) for part in ("membership", "pool") if summary[part]]
    parts += [
        (("valuations", key), valuation, groups["valuations"][key].to_dataset(name="present_value"))
        for key, valuation in (summary["valuations"] or {}).items()
    ]
    for subject, tree, group in parts:
        found, headlines = quantities(tree), {}
        draws = {name: group[key].to_numpy() for name in found if (key := name.replace(".", "_")) in group}
        for name in HEADLINES[subject[0]]:
            flags = undated(draws, name)
            left_out = np.zeros(draws[name].shape, bool) if flags is None else flags.astype(bool)
            units = independent_units(draws[name], found[name]["mean"] or 0.0, left_out, results.study.simulation)
            headlines[name] = _Headline(found[name], left_out.size, units[0] / max(np.sum(~left_out), 1))
        yield subject, headlines


def _difference(before: _Headline, after: _Headline, same_numbers: bool) -> dict[str, Any]:
    """Of the means. On the same random numbers most of their errors cancel, so the error is taken pair by pair."""
    old, new = ({key: side.quantity[key] for key in ("mean", "mcse")} for side in (before, after))
    paired = same_numbers and (before.scenarios, before.shares.shape) == (after.scenarios, after.shares.shape)
    difference = error = exceeds = None
    if old["mean"] is not None and new["mean"] is not None:
        difference = 0.0 if math.isclose(old["mean"], new["mean"], rel_tol=_ROUNDING) else new["mean"] - old["mean"]
    if old["mcse"] is not None and new["mcse"] is not None:
        error = float(np.linalg.norm(after.shares - before.shares)) if paired else math.hypot(old["mcse"], new["mcse"])
    if difference == 0 or old["mean"] == new["mean"]:
        exceeds = False
    elif difference is not None and error is not None:
        exceeds = abs(difference) > STANDARD_ERRORS * error
    return {
        "before": old,
        "after": new,
        "difference": difference,
        "mcse": error,
        "paired": paired,
        "exceeds_error": exceeds,
    }
