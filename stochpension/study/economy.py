"""The `[economy]` tables."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from stochpension.errors import InputError
from stochpension.study.fields import Correlation, Number, Rate, RatePath, Spread, Table


class Variable(Table):
    """A yearly rate: from its model, or fixed, or on a path."""

    MODEL_KEYS: ClassVar[tuple[str, ...]] = ()

    fixed: Rate | None = None
    """One rate for every year, in place of the model."""
    path: RatePath | None = None
    """Rates by year, in place of the model. Each holds until the next year listed, and the last for ever."""
    shift: RatePath | None = None
    """Added to the rate, by year. Each holds until the next year listed; it is 0 before the first."""

    @property
    def is_modelled(self) -> bool:
        return self.fixed is None and self.path is None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        sources = self.given("fixed", "path") + self.given(*self.MODEL_KEYS)[:1]
        if len(sources) > 1:
            raise InputError(f"'{sources[0]}' leaves no use for '{sources[1]}'. Remove one of them.")
        return self


class Process(Variable):
    """An AR(1) in log(1 + rate)."""

    MODEL_KEYS: ClassVar[tuple[str, ...]] = ("mean", "mean_sd", "ar", "sd", "last")

    mean: Rate | None = None
    """The long-run rate: the process centres on log(1 + mean)."""
    mean_sd: Spread | None = None
    """The standard deviation of that centre, drawn once for each scenario."""
    ar: Annotated[Number, Field(gt=-1, lt=1)] | None = None
    """The share of a year's distance from the centre that is left the next year."""
    sd: Spread | None = None
    """The standard deviation of the yearly innovation."""
    last: Rate | None = None
    """The rate in the year before `start_year`."""


class Return(Process):
    """The fund's return."""

    at_retirement: Rate | None = None
    """A crash: the return in the year that each member retires. The pooled fund meets it in its first year."""


class Booking(Variable):
    """The rate credited to employees' accounts (记账利率). By default, a line in last year's wage growth."""

    WAGE_RULE_KEYS: ClassVar[tuple[str, ...]] = ("intercept", "slope", "mean_sd", "sd")
    MODEL_KEYS: ClassVar[tuple[str, ...]] = ("spread", *WAGE_RULE_KEYS, "floored")

    intercept: Rate | None = None
    """The line's value when wages do not grow."""
    slope: Annotated[Number, Field(ge=0, le=2)] | None = None
    """Points of booking rate for each point of last year's wage growth."""
    mean_sd: Spread | None = None
    """The standard deviation of the line's level, drawn once for each scenario."""
    sd: Spread | None = None
    """The standard deviation of each year's departure from the line."""
    spread: Rate | None = None
    """Credit the year's return plus this, in place of the line."""
    floored: bool | None = None
    """Whether the deposit rate is a floor. The default is true for the line and false for `spread`."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if self.spread is not None and (unused := self.given(*self.WAGE_RULE_KEYS)):
            raise InputError(f"'spread' leaves no use for '{unused[0]}'. Remove one of them.")
        return self


class Correlations(Table):
    """Correlations between the economic variables."""

    inflation_wage: Correlation | None = None
    """Between the yearly innovations of inflation and wage growth."""
    inflation_return: Correlation | None = None
    """Between the yearly innovations of inflation and the return."""
    wage_return: Correlation | None = None
    """Between the yearly innovations of wage growth and the return."""
    long_run: Correlation | None = None
    """Between the uncertain long-run centres of inflation and the return."""


class Economy(Table):
    """Prices, wages, the fund's return and the rates credited."""

    inflation: Process = Process()
    real_wage_growth: Process | None = None
    """Wage growth above inflation. This is the default way to model wages."""
    wage_growth: Process | None = None
    """Nominal wage growth, in place of `real_wage_growth`."""
    fund_return: Return = Field(Return(), alias="return")
    """What the fund really earns, nominal. Present values are discounted at it."""
    booking: Booking = Booking()
    deposit: Variable = Variable()
    """The one-year deposit rate."""
    correlation: Correlations = Correlations()

    @model_validator(mode="after")
    def _one_wage_model(self) -> Self:
        if self.wage_growth is not None and self.real_wage_growth is not None:
            raise InputError("give 'wage_growth' (nominal) or 'real_wage_growth', not both.")
        return self
