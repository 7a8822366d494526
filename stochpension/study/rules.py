"""The tables that hold the scheme's rules. Their defaults are today's law."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from stochpension.errors import InputError
from stochpension.study.fields import (
    Age,
    Divisor,
    File,
    Month,
    Number,
    PhaseIn,
    Rate,
    RatePath,
    Share,
    Table,
    Whole,
    Word,
    Year,
    Yearly,
    year_keys,
)

PricingRule = Literal["life_expectancy", "limit_age", "annuity"]
ByAge = Annotated[dict[Annotated[Whole, Field(ge=40, le=70)], Divisor], Field(min_length=1), PlainSerializer(year_keys)]
_USES = {
    "statutory": (),
    "fixed": ("months",),
    "by_age": ("by_age", "by_age_female", "file"),
    "swedish": ("interest",),
    "limit_age": ("interest", "limit_age"),
    "life_expectancy": ("interest", "table", "unisex", "reset_every"),
    "annuity": ("interest", "table", "unisex", "reset_every"),
}


class DivisorRule(Table):
    """How the divisor of a new pension is set. Pensions already in payment keep theirs."""

    rule: Annotated[
        Literal["statutory", "fixed", "by_age", "life_expectancy", "limit_age", "annuity", "swedish"], Word
    ] = "statutory"
    """The law's table; one divisor for all; your own table; enough to last the remaining life expectancy, or to the
    limit age; the price of a life annuity; or that price on the latest five years' mortality, as in Sweden."""
    months: Divisor | None = None
    """The divisor, under the rule `fixed`."""
    by_age: ByAge | None = None
    """Divisors by age at retirement, joined by straight lines. Beyond the ages given, they keep their ratio to the
    law's."""
    by_age_female: ByAge | None = None
    """Women's, if they differ."""
    file: File | None = None
    """The same from a table: `age`, and `divisor` or `male` and `female`."""
    interest: Rate | None = None
    """The interest that the divisor assumes. The default is the fund's long-run return, or 1.6% under `swedish`."""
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
    first_year: Year | None = None
    """Those who retire before it keep the law's divisor. The default is `start_year`."""
    phase_in: PhaseIn | None = None
    """The years over which the divisor moves from the law's to the new one, by the month of retirement."""
    protect_balances: bool | None = None
    """Whether what was paid in before `first_year`, with its interest, keeps the law's divisor."""

    @model_validator(mode="after")
    def _keys_fit_the_rule(self) -> Self:
        for key in self.given(*dict.fromkeys(key for keys in _USES.values() for key in keys)):
            if key not in _USES[self.rule]:
                raise InputError(f"the rule '{self.rule}' has no use for '{key}'. Remove it, or set 'rule'.")
        if self.rule == "fixed" and self.months is None:
            raise InputError("the rule 'fixed' needs 'months'.")
        if self.rule == "by_age" and (bool(self.by_age) == bool(self.file) or (self.file and self.by_age_female)):
            raise InputError("the rule 'by_age' needs either 'by_age', such as { 55 = 230, 60 = 200 }, or 'file'.")
        return self


class Indexation(Table):
    """Each January's increase: the sum of these parts, and never a cut."""

    fixed: Rate = 0.0
    """A rate for every year."""
    path: RatePath | None = None
    """Rates by year. Each holds until the next year listed; it is 0 before the first."""
    prices: Yearly[Share] = 0.0
    """A share of the previous year's inflation."""
    wages: Yearly[Share] = 0.0
    """A share of the previous year's wage growth. Before the first year listed, `pool.increase` has its default."""
    at_most_wages: bool | None = None
    """Whether the previous year's wage growth caps the sum, as in Japan."""

    @property
    def is_granted(self) -> bool:
        return bool(self.fixed or self.path or self.prices or self.wages)


class AccountRules(Table):
    """How individual accounts pay."""

    divisor: DivisorRule = DivisorRule()
    contribution_rate: Yearly[Annotated[Share, Field(gt=0, le=0.5)]] | None = None
    """What employees pay into their accounts from `start_year`. The default is the law's."""
    inherited_before_retirement: Share = 1.0
    """The share of the balance that goes to heirs on death before retirement."""
    inherited_after_retirement: Share = 1.0
    """The same, on death after retirement."""
    stops_when_empty: Annotated[Literal["never", "booked", "funded"], Word] = "never"
    """The account closes once this ledger is empty. Under `funded`, heirs also get the funded balance."""
    inheritance_gains: bool | None = None
    """Whether the balances of employees who die at work are shared among survivors of their age, as in Sweden."""
    first_year: Year | None = None
    """The last four keys apply only to those who retire from this year. By default they apply to all."""
    phase_in: PhaseIn | None = None
    """The years over which the heirs' shares and the gains reach their full size, by the month of retirement."""
    indexation: Indexation = Indexation()
    """Each January's increase on the account pension, charged to the ledgers: these parts' sum, and never a cut."""
    bears_increases: bool = False
    """Charge the account its share of `pool.increase`, as in practice, and allow for that in priced divisors. The
    default is the papers' basis, on which the pooled fund bears it all."""
    resident_booking: Annotated[Literal["return", "deposit"], Word] | Rate | None = None
    """What residents' accounts are credited: the return but at least the deposit rate (the default), the deposit rate,
    or one rate. Without it, `economy.booking.spread` applies to them too."""

    @model_validator(mode="after")
    def _balances_go_one_way(self) -> Self:
        if self.inheritance_gains and self.inherited_before_retirement:
            raise InputError("'inheritance_gains' gives heirs nothing. Set inherited_before_retirement = 0.")
        return self


class Retirement(Table):
    """When employees who have not yet retired do so."""

    schedule: Annotated[Literal["2025", "none", "deng_yang"], BeforeValidator(str), Word] = "2025"
    """The delay: the law of 2025, none, or Deng and Yang's, which takes women to 60."""
    ages: dict[Literal["male", "female_55", "female_50"], Annotated[dict[Month, Age], Field(min_length=1)]] | None = (
        None
    )
    """Your own schedule for some categories: ages by birth month, joined by straight lines."""
    later: Yearly[Annotated[Number, Field(ge=0, le=10)]] = 0.0
    """Years added to the retirement age, up to 70. A path is by the old retirement date, and is not phased in."""
    first_year: Year | None = None
    """`later` and `flexible` begin with those who would have retired in it. The default is `start_year`."""
    phase_in: PhaseIn = 15.0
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
    multiplier: Yearly[Annotated[Number, Field(gt=0, le=5)]] | None = None
    """New basic and transitional pensions are multiplied by this, by the year of retirement."""


class Automatic(Table):
    """Rules that react within each scenario, to what is known by then. They cover the enterprise employees."""

    first_year: Year | None = None
    """When they begin. The default is `start_year`."""
    coefficient: bool = False
    """Finland's: new pensions fall as the value of a life annuity at 62 rises."""
    retirement_link: Share = 0.0
    """The share of the gain in life expectancy at 65 that is added to the retirement age, with five years' notice."""
    slide: bool = False
    """Japan's: the fall in contributors and 0.3 points come off each increase, but never make it a cut."""
    brake: bool = False
    """Sweden's: while the fund's assets are short of its liability, accounts and pensions lose a third of the
    shortfall each year. They regain it when assets exceed the liability."""
    largest_cut: Annotated[Share, Field(gt=0, le=0.5)] | None = None
    """The most that the brake takes in one year. The default is a third, which it would if there were no assets."""

    @property
    def follows_the_fund(self) -> bool:
        return self.slide or self.brake

    @model_validator(mode="after")
    def _keys_fit(self) -> Self:
        if self.largest_cut and not self.brake:
            raise InputError("'largest_cut' limits the brake. Remove it, or set brake = true.")
        return self
