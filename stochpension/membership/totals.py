"""The summary of many weighted members: their total, its curve and groups, and the other basis."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from stochpension.account.calculator.ledgers import LEDGERS
from stochpension.account.model import Accounts
from stochpension.account.plans import bearing_increases
from stochpension.account.summary import ByLedger
from stochpension.divisors.curves import DEFAULT_DIVISORS
from stochpension.divisors.solver import targets_of
from stochpension.divisors.summary import TotalGap
from stochpension.engine.blocks import Draws, Runner, within
from stochpension.membership.alike import tallied_alike
from stochpension.membership.entries import Entry, Label, labels_of, sampled
from stochpension.membership.rows import MOST_EXACT_ROWS
from stochpension.membership.solving import solved_between
from stochpension.membership.summary import Basis, Group, MeanPoint, Solutions, TotalPoint
from stochpension.membership.tally import MULTIPLIERS, Tally, tallied
from stochpension.numerics.arrays import Floats
from stochpension.numerics.records import nested
from stochpension.risk.quantities import Quantity
from stochpension.risk.statistics import quantity_rows, tail_risk
from stochpension.study import Study
from stochpension.study.schema import Simulation

TYPICAL_ROWS = 160
MOST_CURVE_POINTS = 60
_SEARCHED = (12, 50, 80, 110, 140, 170, 200, 230, 260, 300, 350, 400, 480, 600, 1200)
_MEASURES = {"depletion_probability": "booked", "funded_depletion_probability": "funded", "gap": "gap"}


def totals_of(
    accounts: Accounts, entries: Sequence[Entry], sample: Simulation, runner: Runner, label: str, each_row: bool = False
) -> tuple[dict[str, Any], Draws]:
    """The fields of `Totals` but for the comparisons, and the draws: in all, and with `each_row` also its results."""
    divisors = tuple(sorted({*map(float, _SEARCHED), *_shown(accounts.study)}))
    tally = Tally(accounts.settings, sample, divisors, labels_of(entries), each_row)
    is_large = each_row and len(entries) > MOST_EXACT_ROWS
    typical = [entry.under(accounts.settings) for entry in sampled(entries, TYPICAL_ROWS)] if is_large else entries
    own = replace(tally, most_lives=1) if is_large else tally  # each typical row stands for many
    sums = averaged(tallied(own, typical, runner, label, "members" if each_row else None), typical)
    settings = accounts.bearing_increases().settings
    charged = [replace(entry, plan=bearing_increases(entry.plan, settings)) for entry in typical]
    other = Tally(settings, sample, tuple(map(float, _SEARCHED)))
    other_sums = averaged(tallied(other, charged, runner, "With increases", "increases" if each_row else None), charged)
    if is_large:
        exact = averaged(tallied_alike(tally, entries, runner, label, "rows"), entries)
        other_sums = _moved_onto(exact, sums, other_sums)
        sums = _moved_onto(exact, sums, sums) | _group_curves(tally, exact, sums, entries, typical) | exact
    fields = dict(_basis(tally, sums, entries)) | {
        "rows": len(entries),
        "people": sum(entry.weight for entry in entries),
        "scenarios": sample.scenarios,
        "typical_rows": len(typical) if is_large else None,
        "paid_in": quantity_rows(sums["paid_in"][None], sample)[0],
        "with_increases": _basis(other, other_sums, entries),
        "curve": _curve(tally, within(sums, "by_divisor")),
        "groups": _groups(tally, sums, entries),
    }
    return fields, {name: values for name, values in sums.items() if ":" not in name and name != "paid_out.pensions"}


def _moved_onto(exact: Draws, typical: Draws, other: Draws) -> Draws:
    """The `other` sums of the typical rows, with each gap as the exact one plus their change in it. That is scaled by
    the value of the pensions that it works on."""
    moved = {}
    for name in (*(name for name in exact if name.startswith("gap.")), "by_divisor:gap"):
        base = "gap.total" if name == "by_divisor:gap" else name
        pensions = "by_group:pensions_at_work" if other is typical else "by_group:pensions"
        scale = exact[pensions].sum() / (typical[pensions].sum() or np.inf)
        moved[name] = exact[base] + scale * (other[name] - typical[base])
    return other | moved


def _group_curves(tally: Tally, exact: Draws, sums: Draws, entries: Sequence[Entry], typical: Sequence[Entry]) -> Draws:
    """The same for each group. One that has no typical row gets NaN, and so no curve."""
    people = [defaultdict[Label, float](float) for _ in range(2)]
    for counted, rows in zip(people, (entries, typical), strict=True):
        for entry in rows:
            for label in entry.labels:
                counted[label] += entry.weight * entry.plan.has_account_pension
    scale = np.array([[people[0][label] / (people[1][label] or np.nan)] for label in tally.labels])
    change = sums["by_both:gap"] - sums["by_group:gap"].mean(axis=1, keepdims=True)
    pensions = [each["by_group:pensions_at_work"].sum(axis=1, keepdims=True) for each in (exact, sums)]
    size = pensions[0] / np.where(pensions[1] > 0, pensions[1], np.inf)
    curves = {f"by_both:{name}": scale * sums[f"by_both:{name}"] for name in LEDGERS}
    return curves | {"by_both:gap": exact["by_group:gap"].mean(axis=1, keepdims=True) + size * change}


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
    targets = targets_of(tally.settings.world.study)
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
        is_known = bool(np.isfinite(means["depletion_probability"]).all())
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
                if divisor in shown and is_known
            ],
            **_solutions(
                tally, {key: np.array([each, each * np.nan]) for key, each in means.items() if is_known}, people
            ),
        )
    return groups
