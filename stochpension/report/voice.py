"""Words and numbers for a reader. No figure shows more digits than its Monte Carlo error supports."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from stochpension.language import Sentence, sentence

Format = Callable[[float, float | None], str]

_NAMES = {
    "male_entrant": sentence("Man, new entrant"),
    "female_55_entrant": sentence("Woman (55), new entrant"),
    "female_50_entrant": sentence("Woman (50), new entrant"),
    "male_near_retirement": sentence("Man, near retirement"),
    "female_55_near_retirement": sentence("Woman (55), near retirement"),
    "female_50_near_retirement": sentence("Woman (50), near retirement"),
}


@dataclass(frozen=True)
class Voice:
    language: str = "en"

    def __call__(self, text: str, **values: Any) -> str:
        return text.format(**values)

    def stored(self, stored: Sentence) -> str:
        return self(stored["text"], **stored.get("values", {}))

    def name(self, name: str) -> str:
        """The reader's name for one of the product's own members; a user's names stay as they are."""
        return self.stored(_NAMES[name]) if name in _NAMES else name

    def percent(self, value: float, error: float | None = None) -> str:
        text = rounded(100 * value, _scaled(error, 100), decimals=1)
        if 0 < value < 1 and float(text) in (0, 100):  # rounding must not turn a chance into a certainty
            step = 10.0 ** -len(text.partition(".")[2])
            return f"<{step:g}%" if value < 0.5 else f">{100 - step:g}%"
        return f"{text}%"

    def age(self, value: float, error: float | None = None) -> str:
        return rounded(value, error, decimals=1)

    def amount(self, value: float, error: float | None = None) -> str:
        """Yuan, without the unit."""
        return rounded(value, error, digits=3)

    def money(self, value: float, error: float | None = None) -> str:
        return self("{amount} yuan", amount=self.amount(value, error))

    def band(self, quantity: Mapping[str, Any], form: Format) -> str:
        # The edge of a 90% band is about twice as uncertain as the mean, if the draws are normal.
        error = _scaled(quantity["mcse"], 2)
        return self("{lower} to {upper}", lower=form(quantity["lower"], error), upper=form(quantity["upper"], error))

    def centre(self, quantity: Mapping[str, Any], form: Format, statistic: str = "mean") -> str:
        return "–" if quantity[statistic] is None else form(quantity[statistic], quantity["mcse"])

    def estimate(self, quantity: Mapping[str, Any], form: Format, statistic: str = "mean") -> str:
        """The centre with its band beneath, for a table's cell."""
        centre = self.centre(quantity, form, statistic)
        return centre if quantity["lower"] == quantity["upper"] else f"{centre}\n{self.band(quantity, form)}"


def rounded(value: float, error: float | None, decimals: int = 0, digits: int | None = None) -> str:
    """To `decimals` places and `digits` significant digits at most, and no finer than the error's leading digit."""
    if digits and value:
        decimals = min(decimals, digits - 1 - math.floor(math.log10(abs(value))))
    if error:
        decimals = min(decimals, -math.floor(math.log10(error)))
    return f"{round(value, decimals) + 0.0:,.{max(decimals, 0)}f}"


def _scaled(error: float | None, factor: float) -> float | None:
    return None if error is None else error * factor
