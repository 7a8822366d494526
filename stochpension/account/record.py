"""Which months a member pays, and on what base. Months are integers, as in `numerics.months`."""

from dataclasses import dataclass, replace

import numpy as np

from stochpension.errors import InputError
from stochpension.numerics.arrays import Floats
from stochpension.study.members import YOUNGEST_ENTRY, Member, months_of
from stochpension.text.parsing import parse_age

_NEVER = 10**6


@dataclass(frozen=True)
class WorkRecord:
    born: int
    start: int  # the valuation month, which parts the past from the future
    first: int  # the first month that can be paid: after entry, and once accounts had begun
    last: int  # the last, but for paying on
    deemed_years: float
    past_years: float  # paid before the start
    breaks: tuple[tuple[int, int], ...] = ()
    density: float = 1.0
    past_density: float = 1.0
    earnings: tuple[tuple[int, float], ...] = ()  # levels by age
    past_level: float = 1.0  # of the base before the start, over what today's implies
    pays_on_from: int = _NEVER

    @classmethod
    def of(cls, member: Member, born: int, retirement: int, start: int, accounts_began: int) -> "WorkRecord":
        entry, before = born + parse_age(member.entry_age), min(start - 1, retirement)
        deemed = member.deemed_years
        if deemed is None:
            deemed = 0.0 if member.is_resident else max(min(accounts_began - 1, retirement) - entry, 0) / 12
        record = cls(
            born=born,
            start=start,
            first=max(entry + 1, accounts_began),
            last=min(retirement, _NEVER if member.stop_age is None else born + parse_age(member.stop_age)),
            deemed_years=deemed,
            past_years=0.0,
            breaks=tuple(months_of(span) for span in member.breaks or ()),
            density=1.0 if member.density is None else member.density,
            earnings=tuple(sorted((member.earnings or {}).items())),
        )
        possible, paid = record.paying(record.first, before).sum().item() / 12, member.paid_years
        if paid is None:
            paid = possible * record.density if member.total_years is None else member.total_years - deemed
        if paid < 0:
            raise InputError(f"total_years is below the {deemed:.3g} deemed years. Correct it, or give 'deemed_years'.")
        if paid + deemed > max((before - born) / 12 - YOUNGEST_ENTRY, 0) + 0.1:
            raise InputError(
                f"{paid + deemed:g} years so far is more than this member can have worked. Give years, not months."
            )
        return replace(record, past_years=paid, past_density=min(paid / possible, 1.0) if possible else 1.0)

    def paying(self, first: int, last: int) -> Floats:
        """The share of each month that is paid."""
        months = np.arange(first, last + 1)
        shares = np.where(months < self.start, self.past_density, self.density)
        shares *= (self.first <= months) & (months <= self.last)
        for since, until in self.breaks:
            shares[(since <= months) & (months <= until)] = 0.0
        shares[months >= self.pays_on_from] = 1.0
        return shares

    def levels(self, first: int, last: int) -> Floats:
        """Each month's base against average wages, where the start's is 1."""
        months = np.arange(first, last + 1)
        levels = np.where(months < self.start, self.past_level, 1.0)
        if not self.earnings:
            return levels
        ages, shape = np.transpose(self.earnings)
        by_age = np.interp((np.append(months, min(self.start, self.last)) - self.born - 1) / 12, ages, shape)
        return levels * by_age[:-1] / by_age[-1]

    def years(self, retirement: int) -> float:
        """Deemed years included."""
        paying_on = max(min(self.start - 1, retirement) + 1 - self.pays_on_from, 0)
        return self.deemed_years + self.past_years + (paying_on + self.paying(self.start, retirement).sum().item()) / 12

    def average_index(self, index: float, last: int, unpaid_index: float | None) -> float:
        """Over the months to `last`, if today's is `index`. Unpaid months are left out, or count as `unpaid_index`."""
        paying, levels = self.paying(self.first, last), self.levels(self.first, last)
        if not paying.any():
            return index
        if unpaid_index is None:
            return float(index * (paying @ levels) / paying.sum())
        return float(np.mean(index * paying * levels + unpaid_index * (1 - paying)))

    def index_behind(self, average: float, last: int, unpaid_index: float | None) -> float:
        """The reverse: today's index, if the average to `last` is known."""
        nothing, one = (self.average_index(index, last, unpaid_index) for index in (0.0, 1.0))
        if average <= nothing:
            raise InputError(
                f"contribution_index: the unpaid months alone give {nothing:.2f}. Check it, and the years."
            )
        return (average - nothing) / (one - nothing)
