"""The summary of many weighted members: their total, its curve and groups, and the other basis."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from stochpension.account.calculator.ledgers import LEDGERS
from stochpension.account.model import Accounts
from stochpension.account.plans import bearing_increases
from stochpension.account.summary import ByLedger
from stochpension.divisors.curves import DEFAULT_DIVISORS
from stochpension.divisors.solver import DEFAULT_TARGETS
from stochpension.divisors.summary import TotalGap
from stochpension.engine.blocks import Draws, Runner, within
from stochpension.membership.entries import Entry, labels_of
from stochpension.membership.solving import solved_between
from stochpension.membership.summary import Basis, Group, MeanPoint, Solutions, TotalPoint
from stochpension.membership.tally import MULTIPLIERS, Tally, tallied
from stochpension.numerics.arrays import Floats
from stochpension.numerics.records import nested
from stochpension.risk.quantities import Quantity
from stochpension.risk.statistics import quantity_rows, tail_risk
from stochpension.study import Study
from stochpension.study.schema import Simulation

MOST_CURVE_POINTS = 60
_SEARCHED = (12, 50, 80, 110, 140, 170, 200, 230, 260, 300, 350, 400, 480, 600, 1200)
_MEASURES = {"depletion_probability": "booked", "funded_depletion_probability": "funded", "gap": "gap"}


def totals_of(
    accounts: Accounts, entries: Sequence[Entry], sample: Simulation, runner: Runner, label: str, each_row: bool = False
) -> tuple[dict[str, Any], Draws]:
    """The fields of `Totals` but for the comparisons, and the draws: in all, and with `each_row` also its results."""
    divisors = tuple(sorted({*map(float, _SEARCHED), *_shown(accounts.study)}))
    tally = Tally(accounts.settings, sample, divisors, labels_of(entries), each_row)
    sums = averaged(tallied(tally, entries, runner, label, "members" if each_row else None), entries)
    settings = accounts.bearing_increases().settings
    charged = [replace(entry, plan=bearing_increases(entry.plan, settings)) for entry in entries]
    other = Tally(settings, sample, tuple(map(float, _SEARCHED)))
    other_sums = averaged(tallied(other, charged, runner, "With increases", "increases" if each_row else None), charged)
    fields = dict(_basis(tally, sums, entries)) | {
        "rows": len(entries),
        "people": sum(entry.weight for entry in entries),
        "scenarios": sample.scenarios,
        "paid_in": quantity_rows(sums["paid_in"][None], sample)[0],
        "with_increases": _basis(other, other_sums, charged),
        "curve": _curve(tally, within(sums, "by_divisor")),
        "groups": _groups(tally, sums, entries),
    }
    return fields, {name: values for name, values in sums.items() if ":" not in name}


def with_pension(entries: Sequence[Entry]) -> float:
    """The people that chances are averaged over. With none, the chances' sums are zero and stay so."""
    return sum(entry.weight for entry in entries if entry.plan.has_account_pension) or 1.0


def averaged(sums: Draws, entries: Sequence[Entry]) -> Draws:
    chances = ("depletion_probability", "share_outliving", "by_divisor:booked", "by_divisor:funded")
    return sums | {name: values / with_pension(entries) for name, values in sums.items() if name.startswith(chances)}


def _shown(study: Study) -> list[float]:
    chosen = sorted(map(float, study.compare.divisors or DEFAULT_DIVISORS))
    return chosen[:: -(-len(chosen) // MOST_CURVE_POINTS)]


def _basis(tally: Tally, sums: Draws, entries: Sequence[Entry]) -> Basis:
    names = [name for name in sums if name.startswith(("gap.", "depletion_probability.", "share_outliving"))]
    figures = nested(
        dict(zip(names, quantity_rows(np.array([sums[name] for name in names]), tally.sample), strict=True))
    )
    curves = within(sums, "by_divisor")
    found = {
        measure: [(each.mean, each.mcse) for each in quantity_rows(curves[name], tally.sample)]
        for measure, name in _MEASURES.items()
    }
    tails = tail_risk(curves["gap"], tally.sample)
    found["expected_shortfall"] = [(each.expected_shortfall.value, each.expected_shortfall.mcse) for each in tails]
    measured = {measure: np.array(pairs, dtype=np.float64).T for measure, pairs in found.items()}
    return Basis(**figures, **_solutions(tally, measured, sum(entry.weight for entry in entries)))


def _solutions(tally: Tally, measured: Mapping[str, Floats], people: float) -> dict[str, Solutions]:
    """`measured` has each measure's values and their errors, (2, points). A target in yuan is for each person."""
    targets = (tally.settings.world.study.compare.targets or DEFAULT_TARGETS).model_dump(exclude_none=True)
    count = len(tally.divisors)
    grids = {
        "solved": (np.array(tally.divisors), np.s_[:, :count]),
        "table_multiplier": (MULTIPLIERS, np.s_[:, count:]),
    }
    return {
        key: {
            measure: solved_between(
                points,
                measured[measure][part][0],
                measured[measure][part][1],
                target if "probability" in measure else target * people,
            )
            for measure, target in targets.items()
            if measure in measured
        }
        for key, (points, part) in grids.items()
    }


def _curve(tally: Tally, curves: Draws) -> list[TotalPoint]:
    shown = _shown(tally.settings.world.study)
    rows = [tally.divisors.index(divisor) for divisor in shown]
    gaps, booked, funded = (quantity_rows(curves[name][rows], tally.sample) for name in ("gap", *LEDGERS))
    return [
        TotalPoint(
            divisor=divisor,
            depletion_probability=ByLedger[Quantity](booked=booked[at], funded=funded[at]),
            gap=TotalGap(total=gaps[at]),
            **dict(tail),
        )
        for at, (divisor, tail) in enumerate(zip(shown, tail_risk(curves["gap"][rows], tally.sample), strict=True))
    ]


def _groups(tally: Tally, sums: Draws, entries: Sequence[Entry]) -> dict[str, dict[str, Group]]:
    draws, curves, shown = within(sums, "by_group"), within(sums, "by_both"), _shown(tally.settings.world.study)
    gaps, paid_in = draws["gap_at_work"], draws["paid_in_at_work"]
    everyone = [kind == "sex" for kind, _ in tally.labels]

    def summary(values: Floats) -> Quantity:
        return quantity_rows(values[None], tally.sample)[0]

    groups: dict[str, dict[str, Group]] = {}
    for at, label in enumerate(tally.labels):
        own, pays = [entry for entry in entries if label in entry.labels], bool(paid_in[at].all())
        people, pensioners = sum(entry.weight for entry in own), with_pension(own)
        means = {
            measure: curves[name][at] / (1 if name == "gap" else pensioners) for measure, name in _MEASURES.items()
        }
        groups.setdefault(label[0], {})[label[1]] = Group(
            people=people,
            depletion_probability=summary(draws["depletion_probability"][at] / pensioners),
            gap=summary(draws["gap"][at]),
            gap_per_yuan=summary(gaps[at] / paid_in[at]) if pays else None,
            transfer=summary(gaps[at] - paid_in[at] * gaps[everyone].sum(axis=0) / paid_in[everyone].sum(axis=0))
            if pays
            else None,
            curve=[
                MeanPoint(
                    divisor=divisor, gap=means["gap"][row], depletion_probability=means["depletion_probability"][row]
                )
                for row, divisor in enumerate(tally.divisors)
                if divisor in shown
            ],
            **_solutions(tally, {measure: np.array([each, each * np.nan]) for measure, each in means.items()}, people),
        )
    return groups
