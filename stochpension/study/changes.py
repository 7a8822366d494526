"""Reforms and stresses: changes to a study's tables."""

import tomllib
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from stochpension.errors import InputError, suggest
from stochpension.study.economy import Booking, Process

Tables = dict[str, Any]
CHANGEABLE = ("mortality", "economy", "account", "retirement", "benefits", "population", "pool", "valuation")

_RATE_MODEL = {*Process.MODEL_KEYS, *Booking.MODEL_KEYS}
# Setting a key drops the keys of the same table that would contradict it.
_DISPLACES = {
    "fixed": {"path", *_RATE_MODEL},
    "path": {"fixed", *_RATE_MODEL},
    **{key: {"fixed", "path"} for key in Process.MODEL_KEYS},
    **{key: {"fixed", "path", "spread"} for key in Booking.WAGE_RULE_KEYS},
    "spread": {"fixed", "path", "floored", *Booking.WAGE_RULE_KEYS},
    "fertility": {"fertility_last", "fertility_mean", "fertility_ar", "fertility_sd"},
    **{f"fertility_{key}": {"fertility"} for key in ("last", "mean", "ar", "sd")},
    "schedule": {"ages"},
    "wage_growth": {"real_wage_growth"},
    "real_wage_growth": {"wage_growth"},
}
_WHOLE_VALUES = ("path", "shift", "fertility", "coverage_change")  # given by year, and replaced as one


@cache
def built_in() -> dict[str, dict[str, Tables]]:
    return tomllib.loads(Path(__file__).with_name("variants.toml").read_text(encoding="utf-8"))


def changed(
    tables: Tables, name: str, own: Mapping[str, Tables], start_year: int, trail: tuple[str, ...] = ()
) -> Tables:
    """`tables` under a named change, or several joined with +. The study's `own` names come before built-in ones."""
    known = built_in()["reforms"] | built_in()["stresses"] | dict(own)
    if name not in known and "+" in name:
        change: Tables = {"combine": [part.strip() for part in name.split("+")]}
    elif name not in known:
        raise InputError(f"no reform or stress is named '{name}'. {suggest(name, known)}")
    elif name in trail:
        raise InputError(f"'{name}' combines itself. Give your own change a name of its own.")
    else:
        change = dict(known[name])
    parts = change.pop("combine", [])
    if not isinstance(parts, list) or not all(isinstance(part, str) for part in parts):
        raise InputError('\'combine\' is a list of names, such as ["life_annuity", "booking_at_return"].')
    for part in parts:
        tables = changed(tables, part, own, start_year, (*trail, name))
    for key in change:
        if key not in CHANGEABLE:
            raise InputError(f"a reform or stress cannot change '{key}'. {suggest(key, (*CHANGEABLE, 'combine'))}")
    return merged(tables, change, start_year)


def merged(base: Tables, change: Tables, start_year: int) -> Tables:
    is_increase = "wages" in base  # its parts add up, so none displaces another
    dropped = set() if is_increase else {other for key in change for other in _DISPLACES.get(key, ())}
    if change.get("rule", base.get("rule")) != base.get("rule"):
        dropped |= base.keys() - {"interest"} if change["rule"] not in ("fixed", "statutory") else base.keys()
    if change.get("model", base.get("model")) != base.get("model"):
        dropped |= base.keys() - {"file", "years", "ages", "area", "area_ratios", "multiplier", "extra_improvement"}
    result = {key: value for key, value in base.items() if key not in dropped}
    for key, value in change.items():
        if isinstance(value, dict) and key in _WHOLE_VALUES:
            result[key] = {_year(str(year), start_year): rate for year, rate in value.items()}
        elif isinstance(value, dict):
            inner = result.get(key)
            result[key] = merged(inner if isinstance(inner, dict) else {}, value, start_year)
        else:
            result[key] = value
    return result


def _year(text: str, start_year: int) -> str:
    return str(start_year + int(text)) if text[:1] == "+" and text[1:].isdecimal() else text


def dotted(tables: Tables, prefix: str = "") -> dict[str, Any]:
    """Every value under its whole key, such as `account.divisor.rule`."""
    flat: dict[str, Any] = {}
    for key, value in tables.items():
        name = f"{prefix}.{key}" if prefix else key
        flat |= dotted(value, name) if isinstance(value, dict) and key not in _WHOLE_VALUES else {name: value}
    return flat


def with_files(tables: Tables, convert: Callable[[str], str]) -> Tables:
    """A copy with the value of every file key converted."""
    converted = dict(tables)
    for key, value in tables.items():
        if isinstance(value, dict):
            converted[key] = with_files(value, convert)
        elif str(key).endswith("file") and isinstance(value, str):
            converted[key] = convert(value)
    return converted
