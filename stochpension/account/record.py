"""Which months a member pays, and on what base. Months are integers, as in `numerics.months`."""

import math
from dataclasses import dataclass, replace

import numpy as np

from stochpension.errors import InputError, warn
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
        before, density = min(start - 1, retirement), 1.0 if member.density is None else member.density
        since_entry = cls(
            born=born,
            start=start,
            first=born + parse_age(member.entry_age) + 1,
            last=min(retirement, _NEVER if member.stop_age is None else born + parse_age(member.stop_age)),
            deemed_years=0.0,
            past_years=0.0,
            breaks=tuple(months_of(span) for span in member.breaks or ()),
            density=density,
            earnings=tuple(sorted((member.earnings or {}).items())),
        )

        def years_from(first: int) -> tuple[float, float]:
            """Deemed, and open to payment so far."""
            months, parted = replace(since_entry, first=first).paying(first, before), max(accounts_began - first, 0)
            deemed = months[:parted].sum().item() / 12 * (not member.is_resident)
            return deemed if member.deemed_years is None else member.deemed_years, months[parted:].sum().item() / 12

        deemed, possible = years_from(first := since_entry.first)
        stated = member.total_years if member.paid_years is None else member.paid_years + deemed
        if stated is not None and stated > deemed + possible:  # so work began before the entry age
            first -= math.ceil(12 * (stated - deemed - possible) - 1e-6)
            deemed, possible = years_from(first) if member.paid_years is None else (deemed, years_from(first)[1])
        paid = possible * density if stated is None else stated - deemed
        if paid < 0:
            raise InputError(f"total_years is below the {deemed:.3g} deemed years. Correct it, or give 'deemed_years'.")
        if paid + deemed > max((before - born) / 12 - YOUNGEST_ENTRY, 0) + 0.1:
            raise InputError(
                f"{paid + deemed:g} years so far is more than this member can have worked. Give years, not months."
            )
        if paid > possible + 1:
            warn(
                f"member '{member.name}': only {possible:.1f} of the {paid:g} paid years can be since accounts began. "
                "If the rest were before, they are 'deemed_years'."
            )
        past_density = min(paid / possible, 1.0) if possible else 1.0
        return replace(
            since_entry,
            first=max(first, accounts_began),
            deemed_years=deemed,
            past_years=paid,
            past_density=past_density,
        )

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
