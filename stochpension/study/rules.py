"""The tables that hold the scheme's rules. Their defaults are today's law."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from stochpension.errors import InputError
from stochpension.study.fields import Age, Divisor, Month, Number, Rate, RatePath, Share, Table, Whole, Word

PricingRule = Literal["life_expectancy", "limit_age", "annuity"]
_USES = {
    "statutory": (),
    "fixed": ("months",),
    "limit_age": ("interest", "limit_age"),
    "life_expectancy": ("interest", "table", "unisex", "reset_every"),
    "annuity": ("interest", "table", "unisex", "reset_every"),
}


class DivisorRule(Table):
    """How the divisor of a new pension is set. Pensions already in payment keep theirs."""

    rule: Annotated[Literal["statutory", "fixed", "life_expectancy", "limit_age", "annuity"], Word] = "statutory"
    """The law's table; one divisor for all; enough to last the remaining life expectancy, or to the limit age;
    or the price of a life annuity."""
    months: Divisor | None = None
    """The divisor, under the rule `fixed`."""
    interest: Rate | None = None
    """The interest that the divisor assumes. The default is the fund's long-run return."""
    limit_age: Annotated[Whole, Field(ge=75, le=120)] | None = None
    """The age to which the rule `limit_age` makes the account last. The default is 100."""
    table: Annotated[Literal["cohort", "period"], Word] | None = None
    """Whether the life table allows for expected improvement (`cohort`, the default) or not."""
    unisex: bool | None = None
    """Whether men and women share a divisor, in equal numbers, if the table has both. The default is true."""
    reset_every: Annotated[Whole, Field(ge=1, le=100)] | None = None
    """Years between new tables, each from the scenario's mortality up to then. The default is today's table."""
    multiplier: Annotated[Number, Field(ge=0.2, le=5)] | None = None
    """The rule's divisor is multiplied by this."""

    @model_validator(mode="after")
    def _keys_fit_the_rule(self) -> Self:
        for key in self.given("months", "interest", "limit_age", "table", "unisex", "reset_every"):
            if key not in _USES[self.rule]:
                raise InputError(f"the rule '{self.rule}' has no use for '{key}'. Remove it, or set 'rule'.")
        if self.rule == "fixed" and self.months is None:
            raise InputError("the rule 'fixed' needs 'months'.")
        return self


class Indexation(Table):
    """Each January's increase: the sum of these parts, and never a cut."""

    fixed: Rate = 0.0
    """A rate for every year."""
    path: RatePath | None = None
    """Rates by year. Each holds until the next year listed; it is 0 before the first."""
    prices: Share = 0.0
    """A share of the previous year's inflation."""
    wages: Share = 0.0
    """A share of the previous year's wage growth."""

    @property
    def is_granted(self) -> bool:
        return bool(self.fixed or self.path or self.prices or self.wages)


class AccountRules(Table):
    """How individual accounts pay."""

    divisor: DivisorRule = DivisorRule()
    contribution_rate: Annotated[Share, Field(gt=0, le=0.5)] | None = None
    """What employees pay into their accounts from `start_year`. The default is the law's."""
    inherited_before_retirement: Share = 1.0
    """The share of the balance that goes to heirs on death before retirement."""
    inherited_after_retirement: Share = 1.0
    """The same, on death after retirement."""
    stops_when_empty: Annotated[Literal["never", "booked", "funded"], Word] = "never"
    """The account closes once this ledger is empty. Under `funded`, heirs also get the funded balance."""
    indexation: Indexation = Indexation()
    """Each January's increase on the account pension, charged to the ledgers: these parts' sum, and never a cut."""
    bears_increases: bool = False
    """Charge the account its share of `pool.increase`, as in practice, and allow for that in priced divisors. The
    default is the papers' basis, on which the pooled fund bears it all."""
    resident_booking: Annotated[Literal["return", "deposit"], Word] | Rate | None = None
    """What residents' accounts are credited: the return but at least the deposit rate (the default), the deposit rate,
    or one rate. Without it, `economy.booking.spread` applies to them too."""


class Retirement(Table):
    """When employees who have not yet retired do so."""

    schedule: Annotated[Literal["2025", "none", "deng_yang"], BeforeValidator(str), Word] = "2025"
    """The delay: the law of 2025, none, or Deng and Yang's, which takes women to 60."""
    ages: dict[Literal["male", "female_55", "female_50"], Annotated[dict[Month, Age], Field(min_length=1)]] | None = (
        None
    )
    """Your own schedule for some categories: ages by birth month, joined by straight lines."""
    later: Annotated[Number, Field(ge=0, le=10)] = 0.0
    """Years added to the retirement age, up to 70."""
    phase_in: Annotated[Number, Field(ge=0, le=50)] = 15.0
    """The years over which `later` and `flexible` reach their full size, counted to the old retirement date."""
    flexible: Annotated[Number, Field(ge=-3, le=3)] = 0.0
    """Years by which members choose to retire late, or early if negative. Early is never below the age before
    the delay, nor short of the minimum years."""


class Benefits(Table):
    """The employees' pensions from the pooled fund."""

    transitional_rate: Annotated[Rate, Field(ge=0, le=0.05)] | None = None
    """The transitional pension for each year worked before accounts, as a share of the indexed wage."""
    benefit_base: Annotated[Number, Field(gt=0, le=5)] | None = None
    """The benefit base (计发基数) as a multiple of the average contribution base."""
