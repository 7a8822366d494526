"""The `[nation]` table."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from stochpension.errors import InputError
from stochpension.study.fields import Name, Number, Share, Table, Whole


class EarningsGroup(Table):
    """Members on a like contribution base."""

    name: Name
    """Its name in the results."""
    share: Annotated[Share, Field(gt=0)]
    """Of each cohort."""
    base: Annotated[Number, Field(gt=0, le=20)]
    """Against the other groups'. All are scaled to the fund's mean base."""


class CareerKind(Table):
    """Members who pay a like share of their months."""

    name: Name
    """Its name in the results."""
    share: Annotated[Share, Field(gt=0)]
    """Of each cohort at work."""
    density: Annotated[Share, Field(gt=0)]
    """The share of months paid, against the other kinds'. All are scaled to the fund's contributors."""


class Nation(Table):
    """The accounts of all the fund's members."""

    enabled: bool = True
    """Whether `run` values them. It needs the fund."""
    scenarios: Annotated[Whole, Field(ge=1, le=100_000)] = 500
    """They use this many of the run's first scenarios."""
    earnings: Annotated[tuple[EarningsGroup, ...], Field(min_length=1, max_length=10)] = (
        EarningsGroup(name="low", share=0.55, base=0.7),
        EarningsGroup(name="middle", share=0.33, base=1.05),
        EarningsGroup(name="high", share=0.12, base=2.25),
    )
    """The default is 55% on 0.7 of the mean base, which is the legal floor; 33% on 1.05; and 12% on 2.25. Under
    `mortality.income_gradient`, these groups' death rates add up to the overall ones."""
    careers: Annotated[tuple[CareerKind, ...], Field(min_length=1, max_length=10)] = (
        CareerKind(name="steady", share=0.55, density=1.0),
        CareerKind(name="flexible", share=0.2, density=0.65),
        CareerKind(name="broken", share=0.25, density=0.5),
    )
    """The default is 55% who pay every month, 20% who pay 65% of them, and 25% who pay half."""

    @property
    def bases(self) -> list[float]:
        """Each earnings group's, over the mean."""
        mean = sum(group.share * group.base for group in self.earnings)
        return [group.base / mean for group in self.earnings]

    @model_validator(mode="after")
    def _whole(self) -> Self:
        for key, groups in (("earnings", self.earnings), ("careers", self.careers)):
            if abs((total := sum(group.share for group in groups)) - 1) > 1e-6:
                raise InputError(f"the shares of '{key}' add up to {total:g}, not 1.")
            if len({group.name for group in groups}) < len(groups):
                raise InputError(f"two of '{key}' have the same name. Give each its own.")
        return self
