"""The `[mortality]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from stochpension.errors import InputError
from stochpension.study.fields import Files, Number, Range, Rate, Share, Source, Spread, Table, Whole, Word

Projected = Literal["lc-filtered", "li-lee", "lc", "lc-svd", "cbd", "apc", "rh", "m7", "plat", "plat-reduced"]
Lags = Annotated[Whole, Field(ge=0, le=5)]
FILTER_KEYS = ("lasting_sd", "passing_sd", "shared_trend", "trend_ar")
PROJECTION_KEYS = (
    *("jump_off", "youngest", "clip", "arima", "drift_uncertainty", "wander_sd", "wander_ar"),
    *("shock_probability", "shock_size", "bootstrap", "refits", *FILTER_KEYS),
)


class Mortality(Table):
    """The death rates and their model."""

    model: Annotated[Literal[Projected, "static"], Word] | None = None
    """A model of the family, or one table for all years. The default is `lc-filtered`, a Lee-Carter that starts from
    today's rate of improvement. With `wander_sd = 0` it is `li-lee`, or `lc` for data on one sex."""
    mix: Annotated[dict[Projected, Annotated[Number, Field(gt=0)]], Field(min_length=1)] | None = None
    """Weights by model, in place of `model`. Each scenario draws one."""
    file: Files | None = None
    """Your own data, in place of the UN's rates for China. Deaths and exposures may be a list of two files."""
    years: Range | None = None
    """The years to fit, such as "2000-2019". A static table takes the last of them."""
    ages: Range | None = None
    """The ages to use, such as "20-99"."""
    area: str | None = None
    """Which area of the file to use, if it has several."""
    youngest: Annotated[Whole, Field(ge=0, le=90)] | None = None
    """The first age that models other than Lee-Carter and Li-Lee are fitted to. Younger ages move like it."""
    clip: Annotated[Whole, Field(ge=0, le=20)] | None = None
    """How many of the oldest and of the youngest cohorts get no weight."""
    jump_off: Annotated[Literal["observed", "smoothed", "filtered", "fitted"], Word] | None = None
    """Which of the last fitted year's rates the projection starts from. `filtered` is for `lc-filtered` alone."""
    arima: tuple[Lags, Annotated[Whole, Field(ge=0, le=2)], Lags] | None = None
    """The order [p, d, q] of the trending indices, in place of a random walk with drift."""
    drift_uncertainty: bool | None = None
    """Whether each scenario draws its own drift."""
    wander_sd: Annotated[Spread, Field(le=0.05)] | None = None
    """How far the yearly change in log death rates wanders from its long-run value. 0 gives the plain model."""
    wander_ar: Annotated[Number, Field(ge=0, lt=1)] | None = None
    """The persistence of that wandering."""
    lasting_sd: Annotated[Spread, Field(le=0.2)] | None = None
    """For `lc-filtered`: the yearly noise in log death rates that stays."""
    passing_sd: Annotated[Spread, Field(ge=0.001, le=0.2)] | None = None
    """For `lc-filtered`: the noise that lasts one year, such as a bad winter's."""
    shared_trend: Share | None = None
    """For `lc-filtered`: how far each age starts from the mean of all ages' improvement, rather than its own."""
    trend_ar: Annotated[Number, Field(ge=0, le=0.99)] | None = None
    """For `lc-filtered`: the share of today's departure from the long-run drift that is left a year later."""
    shock_probability: Annotated[Share, Field(le=0.5)] | None = None
    """The chance of a one-year shock, such as a pandemic. The default is none."""
    shock_size: Annotated[Share, Field(gt=0)] | None = None
    """The rise in death rates in such a year."""
    bootstrap: Annotated[Literal["semiparametric", "residual"], Word] | None = None
    """Refit on resampled deaths, and give each scenario one refit. The default is not to."""
    refits: Annotated[Whole, Field(ge=2, le=5000)] | None = None
    """How many refits the bootstrap makes."""
    area_ratios: bool | None = None
    """Whether the censuses' ratios turn national rates into urban or rural ones.
    The default is true for the UN's rates and false for your own file."""
    income_gradient: Annotated[Number, Field(ge=1, le=2.6)] | None = None
    """Death rates on the lowest legal base over those on the highest, up to age 60. The default is 1.5 with the
    default model and data, and otherwise 1."""
    multiplier: Annotated[Number, Field(ge=0.1, le=5)] | None = None
    """A stress: death rates are multiplied by this from `start_year`. Today's divisor tables do not foresee it."""
    extra_improvement: Annotated[Rate, Field(ge=-0.05, le=0.05)] | None = None
    """A stress: death rates fall by this much more each year from `start_year`."""

    @property
    def files(self) -> tuple[Source, ...]:
        return self.file if isinstance(self.file, tuple) else (self.file,) if self.file else ()

    @property
    def is_filtered(self) -> bool:
        """Also where it is the default, which a study without wandering has no use for."""
        return "lc-filtered" in (self.mix or [self.model]) or not (self.model or self.mix or self.wander_sd == 0)

    @model_validator(mode="after")
    def _keys_fit_the_model(self) -> Self:
        if self.model and self.mix:
            raise InputError("give 'model' or 'mix', not both.")
        if self.model == "static" and (unused := self.given(*PROJECTION_KEYS)):
            raise InputError(f"a static table is not projected, so it has no use for '{unused[0]}'. Remove it.")
        if not self.is_filtered and (unused := self.given(*FILTER_KEYS)):
            raise InputError(f"'{unused[0]}' is for the model \"lc-filtered\". Remove it.")
        if self.jump_off == "filtered" and (self.mix or not self.is_filtered):
            raise InputError('the jump_off "filtered" is for the model "lc-filtered" alone. Use "smoothed".')
        for key, needed in (("refits", "bootstrap"), ("shock_size", "shock_probability")):
            if self.given(key) and not self.given(needed):
                raise InputError(f"'{key}' has no effect without '{needed}'. Set that too.")
        return self
