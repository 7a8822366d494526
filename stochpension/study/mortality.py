"""The `[mortality]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from stochpension.errors import InputError
from stochpension.study.fields import File, Number, Range, Rate, Table, Word


class Mortality(Table):
    """The death rates and their model."""

    model: Annotated[Literal["lc", "lc-svd", "static"], Word] | None = None
    """Lee-Carter by Poisson likelihood or by SVD, or one table for all years.
    The default is `lc` for deaths and exposures, and `lc-svd` for rates alone."""
    file: File | None = None
    """Your own data, in place of the UN's rates for China."""
    years: Range | None = None
    """The years to fit, such as "2000-2019". A static table takes the last of them."""
    ages: Range | None = None
    """The ages to use, such as "20-99"."""
    area: str | None = None
    """Which area of the file to use, if it has several."""
    jump_off: Annotated[Literal["observed", "fitted"], Word] | None = None
    """Whether the projection starts from the last fitted year's observed or fitted rates."""
    drift_uncertainty: bool | None = None
    """Whether each scenario draws its own drift. The default is true."""
    area_ratios: bool | None = None
    """Whether the censuses' ratios turn national rates into urban or rural ones.
    The default is true for the UN's rates and false for your own file."""
    multiplier: Annotated[Number, Field(ge=0.1, le=5)] | None = None
    """A stress: death rates are multiplied by this from `start_year`. Today's divisor tables do not foresee it."""
    extra_improvement: Annotated[Rate, Field(ge=-0.05, le=0.05)] | None = None
    """A stress: death rates fall by this much more each year from `start_year`."""

    @model_validator(mode="after")
    def _keys_fit_the_model(self) -> Self:
        if self.model == "static" and (unused := self.given("jump_off", "drift_uncertainty")):
            raise InputError(f"a static table is not projected, so it has no use for '{unused[0]}'. Remove it.")
        return self
