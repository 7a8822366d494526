"""The smallest divisor that meets a target, searched on the same scenarios throughout."""

from dataclasses import dataclass, field

import numpy as np

from stochpension.account.model import Accounts
from stochpension.account.summary import ByLedger
from stochpension.divisors.curves import curves
from stochpension.divisors.summary import Solved, TotalGap, Unsolved
from stochpension.engine.blocks import Runner
from stochpension.risk.quantities import Quantity, TailRisk
from stochpension.study import Study
from stochpension.study.compare import Targets
from stochpension.study.schema import Simulation
from stochpension.text.sentences import Sentence, sentence

SMALLEST, LARGEST = 12.0, 1200.0
FIRST_GRID = np.geomspace(SMALLEST, LARGEST, 25).tolist()
STEPS = 16  # each pass narrows the bracket this many times
REFINEMENTS = 2
SLOPE_SPAN = 0.02
DEFAULT_TARGETS = Targets(depletion_probability=0.5, gap=0)

_NEEDED = ("depletion_probability.booked", "depletion_probability.funded", "gap.total", "gap.natural")


class _Gap(TotalGap):
    natural: Quantity


class _Point(TailRisk):
    divisor: float
    depletion_probability: ByLedger[Quantity]
    gap: _Gap

    def measured(self, measure: str) -> tuple[float, float | None]:
        """What a target limits, and its Monte Carlo error."""
        if measure == "expected_shortfall":
            return self.expected_shortfall.value, self.expected_shortfall.mcse
        quantities = {
            "depletion_probability": self.depletion_probability.booked,
            "funded_depletion_probability": self.depletion_probability.funded,
            "gap": self.gap.total,
        }
        return quantities[measure].mean, quantities[measure].mcse


@dataclass
class _Search:
    place: int
    measure: str
    target: float
    points: dict[float, _Point] = field(default_factory=dict)

    def value(self, divisor: float) -> float:
        return self.points[divisor].measured(self.measure)[0]

    def bracket(self) -> tuple[float | None, float | None]:
        """The last divisor that misses before the first that meets the target, and that one."""
        below = None
        for divisor in sorted(self.points):
            if self.value(divisor) <= self.target + self._rounding:
                return below, divisor
            below = divisor
        return below, None

    def is_sample_maximum(self, below: float, meets: float) -> bool:
        """A target of zero that is met only once the last few scenarios stop running dry. More would raise it."""
        point, ledger = self.points[meets], self.points[below].depletion_probability
        last_few = (ledger.booked if self.measure == "depletion_probability" else ledger.funded).median == 0
        return last_few and all(
            abs(each or 0.0) <= self._rounding for each in (self.target, *point.measured(self.measure))
        )

    @property
    def _rounding(self) -> float:
        return 1e-12 if "probability" in self.measure else 1e-4  # a gap of exactly 0 is a difference of large sums

    def next_divisors(self) -> list[float]:
        below, meets = self.bracket()
        if meets is None:  # the gap can dip between two points and rise again
            best = min(self.points, key=self.value)
            below = max((divisor for divisor in self.points if divisor < best), default=None)
            meets = min((divisor for divisor in self.points if divisor > best), default=None)
        if below is None or meets is None:
            return []
        inside: list[float] = np.linspace(below, meets, STEPS + 1)[1:-1].tolist()
        return [*inside, below * (1 - SLOPE_SPAN), meets * (1 + SLOPE_SPAN)]

    def error(self, divisor: float) -> float | None:
        """The measure's Monte Carlo error, over its slope in the divisor."""
        low, high = (
            min(self.points, key=lambda at: abs(at - divisor * (1 + side))) for side in (-SLOPE_SPAN, SLOPE_SPAN)
        )
        error, fall = self.points[divisor].measured(self.measure)[1], self.value(low) - self.value(high)
        return None if error is None or fall <= 0 else error * (high - low) / fall


def targets_of(study: Study) -> dict[str, float]:
    return (study.compare.targets or DEFAULT_TARGETS).model_dump(exclude_none=True)


def solve_divisors(
    accounts: Accounts, simulation: Simulation, runner: Runner
) -> dict[int, dict[str, Solved | Unsolved]]:
    """For each member's place and each target: the divisor with its Monte Carlo error, or why there is none."""
    targets = targets_of(accounts.study)
    searches = [_Search(place, *target) for place in range(len(accounts.plans)) for target in targets.items()]
    for step in range(1 + REFINEMENTS):
        work: dict[int, list[float]] = {}
        for search in searches:
            if wanted := search.next_divisors() if step else FIRST_GRID:
                work[search.place] = sorted({*work.get(search.place, ()), *wanted})
        found = curves(accounts, work, simulation, runner, "Solving", _Point, _NEEDED)
        for search in searches:
            search.points |= {point.divisor: point for point in found.get(search.place, ())}
    solved: dict[int, dict[str, Solved | Unsolved]] = {place: {} for place in range(len(accounts.plans))}
    for search in searches:
        solved[search.place][search.measure] = _answer(search, accounts)
    return solved


def _answer(search: _Search, accounts: Accounts) -> Solved | Unsolved:
    below, meets = search.bracket()
    if meets is None or below is None:
        nearest = min(search.points, key=search.value) if meets is None else meets
        reason = _reason(search, nearest, accounts, meets is not None)
    elif search.is_sample_maximum(below, meets):
        nearest = max(divisor for divisor in FIRST_GRID if divisor <= below)
        reason = sentence(
            "Zero is only approached: the divisor that reaches it in these scenarios would rise with their number. "
            "Set a target above zero."
        )
    else:
        return Solved(
            target=search.target, divisor=meets, mcse=search.error(meets), value=search.value(meets), reason=None
        )
    return Unsolved(
        target=search.target,
        divisor=None,
        mcse=None,
        value=search.value(nearest),
        nearest_divisor=nearest,
        met_by_any=below is None,
        reason=reason,
    )


def _reason(search: _Search, best: float, accounts: Accounts, met: bool) -> Sentence:
    if accounts.plans[search.place].is_retired:
        return sentence("The pension is already in payment, so no divisor changes it.")
    if met:
        return sentence("Even a divisor of {divisor:.0f} meets the target.", divisor=best)
    if "probability" in search.measure:
        return sentence("In some scenarios the ledger runs dry whatever the divisor.")
    gap = search.points[best].gap
    if gap.total.mean - gap.natural.mean > 1e-4:
        return sentence(
            "The account is credited more than the fund earns, and what a larger divisor holds back from the pension "
            "grows at that rate and goes to heirs."
        )
    if search.measure == "expected_shortfall":
        return sentence(
            "In the worst scenarios the account is outlived, or credited more than the fund earns, and heirs get "
            "whatever a larger divisor holds back."
        )
    return sentence("Heirs take what the short-lived leave, so no divisor can turn the account into a gain.")
