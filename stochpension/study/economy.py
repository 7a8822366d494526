"""The `[economy]` tables."""

import math
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator, model_validator

from stochpension.errors import InputError
from stochpension.study.fields import Correlation, File, Number, Rate, RatePath, Share, Spread, Table, Word, Yearly


def _stationary(given: Any) -> float | tuple[float, ...]:
    lags = list(given) if isinstance(given, list | tuple) else [given]
    if not 1 <= len(lags) <= 3 or not all(type(each) in (int, float) and math.isfinite(each) for each in lags):
        raise InputError("write a number, or a list of up to three.")
    if np.abs(np.roots([1, *(-each for each in lags)])).max() >= 1 - 1e-9:
        raise InputError(f"with {given} the rate never settles at its mean. One lag must be between -1 and 1.")
    return float(lags[0]) if len(lags) == 1 else tuple(map(float, lags))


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
    """An autoregression in log(1 + rate)."""

    LEVEL_KEYS: ClassVar[tuple[str, ...]] = ("level", "level_ar")
    MODEL_KEYS: ClassVar[tuple[str, ...]] = ("mean", "mean_sd", "ar", "sd", "last", "earlier", "order", *LEVEL_KEYS)

    mean: Rate | None = None
    """The long-run rate: the process centres on log(1 + mean)."""
    mean_sd: Spread | None = None
    """The standard deviation of that centre, drawn once for each scenario."""
    ar: Annotated[Number | tuple[Number, ...], PlainValidator(_stationary), PlainSerializer(lambda ar: ar)] | None = (
        None
    )
    """The share of a year's distance from the centre that is left the next year; or a list, for more lags."""
    sd: Spread | None = None
    """The standard deviation of the yearly innovation."""
    last: Rate | None = None
    """The rate in the year before `start_year`."""
    earlier: tuple[Rate, ...] | None = None
    """The rates before that, the latest first, for more lags."""
    order: Literal[1, 2, 3, "aic", "bic"] | None = None
    """How many lags to fit, or the criterion that chooses. The default is 1."""
    level: Rate | None = None
    """Where a moving centre stands in the year before `start_year`. Wages have one by default, unless `ar`, `sd`,
    `last` or `order` is given without it."""
    level_ar: Annotated[Number, Field(ge=0, lt=1)] | None = None
    """The share of that centre's distance from `mean` that is left the next year."""

    @property
    def lags(self) -> tuple[float, ...]:
        return self.ar if isinstance(self.ar, tuple) else (self.ar or 0.0,)

    @model_validator(mode="after")
    def _a_rate_for_each_lag(self) -> Self:
        if self.ar is not None and self.earlier is not None and len(self.earlier) < len(self.lags) - 1:
            raise InputError(f"{len(self.lags)} lags need {len(self.lags) - 1} rates in 'earlier'.")
        if self.order and (unused := self.given(*self.LEVEL_KEYS)):
            raise InputError(f"'order' fits about one mean, which leaves no use for '{unused[0]}'. Remove one of them.")
        return self


def _whole_fund(shares: dict[str, float]) -> dict[str, float]:
    if abs(sum(shares.values()) - 1) > 1e-6:
        raise InputError(f"the shares add up to {sum(shares.values()):g}, not 1.")
    return shares


class Return(Process):
    """The fund's return."""

    MODEL_KEYS: ClassVar[tuple[str, ...]] = (*Process.MODEL_KEYS, "mix")

    mix: Annotated[dict[Literal["deposits", "entrusted", "nssf"], Share], AfterValidator(_whole_fund)] | None = None
    """Shares in deposits, the entrusted fund and the riskier social security fund. They set the other defaults."""
    at_retirement: Rate | None = None
    """A crash: the return in the year that each member retires. Those already retired, and the pooled fund, meet it
    in `start_year`."""


class Booking(Variable):
    """The rate credited to employees' accounts (记账利率). By default, a line in last year's wage growth."""

    WAGE_RULE_KEYS: ClassVar[tuple[str, ...]] = ("intercept", "slope", "mean_sd", "sd")
    MODEL_KEYS: ClassVar[tuple[str, ...]] = ("spread", *WAGE_RULE_KEYS, "floored")

    intercept: Rate | None = None
    """The line's value when wages do not grow."""
    slope: Annotated[Number, Field(ge=-2, le=2)] | None = None
    """Points of booking rate for each point of last year's wage growth."""
    mean_sd: Spread | None = None
    """The standard deviation of the line's level, drawn once for each scenario."""
    sd: Spread | None = None
    """The standard deviation of each year's departure from the line."""
    spread: Rate | None = None
    """Credit the year's return plus this, in place of the line."""
    floored: bool | None = None
    """Whether the deposit rate is a floor. The default is true for the line and false for `spread`."""
    return_share: Yearly[Share] | None = None
    """Credit this share of the year's return, and the rest at the rate above."""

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

    file: File | None = None
    """Your own yearly series to fit: `year`, and any of `inflation`, `wage_growth`, `return` and `booking`."""
    scenarios_file: File | None = None
    """Scenarios from another generator, in the form that `stochpension economy --export` writes."""
    model: Annotated[Literal["ar", "var"], Word] | None = None
    """Separate autoregressions (the default), or one VAR(1) in which each variable depends on all three."""
    innovations: Annotated[Literal["normal", "t", "bootstrap"], Word] | None = None
    """Normal (the default), Student's t, or the fitted residuals."""
    degrees_of_freedom: Annotated[Number, Field(ge=3, le=200)] | None = None
    """The degrees of freedom of the t distribution."""
    parameter_uncertainty: bool | None = None
    """Whether each scenario draws its own coefficients and innovation sd. The default is false."""
    inflation: Process = Process()
    """Consumer prices. Like wages and the return, they follow an autoregression in log(1 + rate)."""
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

    @property
    def wage_variable(self) -> str:
        return "real_wage_growth" if self.wage_growth is None else "wage_growth"

    @property
    def wages(self) -> Process:
        return self.wage_growth or self.real_wage_growth or Process()

    @property
    def processes(self) -> dict[str, Process]:
        """By name, in the order of their random streams."""
        return {"inflation": self.inflation, "return": self.fund_return, self.wage_variable: self.wages}

    @property
    def variables(self) -> dict[str, Variable]:
        """By their names in a file of scenarios."""
        return {
            "inflation": self.inflation,
            "wage_growth": self.wages,
            "return": self.fund_return,
            "booking": self.booking,
            "deposit": self.deposit,
        }

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.degrees_of_freedom and self.innovations != "t":
            raise InputError("'degrees_of_freedom' is for innovations = \"t\". Set that too.")
        if self.model == "var" and any(
            each.given("ar", "order", "earlier", *each.LEVEL_KEYS)
            for each in (self.inflation, self.wages, self.fund_return)
        ):
            raise InputError(
                "a VAR has its own coefficients, so it has no use for 'ar', 'order', 'earlier' or 'level'."
            )
        if self.wage_growth is not None and self.real_wage_growth is not None:
            raise InputError("give 'wage_growth' (nominal) or 'real_wage_growth', not both.")
        return self
