"""The `[valuation]` table."""

from typing import Annotated

from pydantic import Field

from stochpension.study.fields import File, Rate, Share, Table, Whole
from stochpension.study.rules import Indexation


class Valuation(Table):
    """The seven valuations."""

    enabled: bool = True
    """Whether `run` makes them."""
    scenarios: Annotated[Whole, Field(ge=1, le=100_000)] = 1000
    """They use this many of the run's first scenarios, since each values several hundred cohorts."""
    discount_rate: Rate | None = None
    """A fixed rate, in place of each scenario's own return."""
    enterprise_file: File | None = None
    """Your own enterprise members on 1 January of `start_year`, by sex and age."""
    public_file: File | None = None
    """The same, for the public sector."""
    residents_file: File | None = None
    """The same, for the residents' scheme."""
    entry_wage: Annotated[Share, Field(gt=0)] | None = None
    """A public-sector entrant's wage over the mean wage."""
    replacement_rate: Annotated[Share, Field(gt=0)] | None = None
    """A new public-sector pension over the last wage, for the benefit gradient. The default follows the formula."""
    fully_funded: Share | None = None
    """The share of public-sector members in units that the budget funds in full."""
    budget_share: Share | None = None
    """The budget's share of the other units' costs."""
    resident_increase: Indexation | None = None
    """The yearly increase on the residents' basic pension."""
