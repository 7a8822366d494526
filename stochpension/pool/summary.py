"""The pooled fund's part of `summary.json`. Money is in nominal yuan."""

from pydantic import Field

from stochpension.account.summary import Variant
from stochpension.numerics.records import Record, SectionSummary
from stochpension.risk.quantities import Quantity, TailMeasure, Timing


class Outlasting(Record):
    depletion: Quantity


class NotWithinHorizon(Outlasting):
    first_deficit: Quantity


class Headline(Record):
    first_deficit_year: Timing
    not_within_horizon: NotWithinHorizon
    depletion_year: Timing
    actuarial_balance_over: dict[str, Quantity] = Field(default_factory=dict)  # by a shorter horizon, in years
    actuarial_balance: Quantity
    balancing_rate: Quantity


class Money(Record):
    contributions: Quantity
    subsidy: Quantity
    interest: Quantity
    expenditure: Quantity
    balance: Quantity
    reserve: Quantity


class FundYear(Money):
    year: int
    contributors: Quantity
    active: Quantity
    retirees: Quantity
    payroll: Quantity
    gdp: Quantity
    dependency_ratio: Quantity
    spending: dict[str, Quantity]
    spending_by_class: dict[str, Quantity]
    population: Quantity
    urban_share: Quantity
    fertility: Quantity
    share_of_payroll: Money
    share_of_gdp: Money
    real: Money
    first_deficit_probability: float  # by this year
    depletion_probability: float
    cash_balance: Quantity | None = None  # contributions less spending; older results lack these five
    cost_rate: Quantity | None = None  # spending over payroll
    pension_level: Quantity | None = None  # the mean pension over the benefit base
    payable_share: Quantity | None = None  # of spending, from income alone
    other_income: Quantity | None = None


class Calibration(Record):
    year: int
    factors: dict[str, float]
    published: dict[str, float]
    modelled: dict[str, float]
    pension_factor_steps: dict[str, float] = Field(default_factory=dict)  # as each cause of spending is added


class JudgementEnd(Record):
    """On the path without randomness."""

    value: float
    depletion_year: float | None
    balancing_rate: float


class JudgementRange(Record):
    kind: str  # policy, or unknowns
    lower: JudgementEnd
    central: JudgementEnd
    upper: JudgementEnd


class BackcastRow(Record):
    """In yuan or persons. `expected` is the median, within its 90% band."""

    quantity: str
    base_year: int
    year: int
    actual: float
    expected: float
    lower: float
    upper: float

    @property
    def error(self) -> float:
        return self.expected / self.actual - 1


class FundDifference(Record):
    first_deficit_year: Timing
    depletion_year: Timing
    actuarial_balance: Quantity


class FundVariant(Headline, Variant):
    difference: FundDifference
    median_reserve_share_of_gdp: list[float]
    pension_level: Quantity | None = None  # in the year of `compared_with`


class FundRisk(Record):
    """The study itself, on the comparisons' scenarios."""

    year: int
    pension_level: Quantity  # in that year
    actuarial_balance: Quantity


class Regime(Record):
    depletion_year: Timing
    not_within_horizon: Outlasting
    transfer: Quantity  # received in the first year
    transfer_share: Quantity
    first_year_transfer: float | None = None  # its mean


class Province(Record):
    name_zh: str
    calibration: Calibration
    alone: Regime
    levy: Regime
    pooled: Regime
    in_force: Regime | None = None


class Provinces(Record):
    scenarios: int
    by_province: dict[str, Province]


class SchemeYear(Record):
    year: int
    contributions: Quantity
    subsidy: Quantity
    expenditure: Quantity
    share_of_gdp: dict[str, Quantity]  # of those three


class SchemePath(Record):
    scenarios: int
    years: list[SchemeYear]


class PoolSummary(Headline, SectionSummary):
    KEY = "pool"

    view: str
    subsidy: bool
    horizon: int
    pool_scenarios: int
    path_scenarios: int
    opening_reserve: float
    contribution_rate: float | None = None  # today's, in this view
    sufficient_rate: TailMeasure | None = None  # the balancing rate that suffices in its `level` of the scenarios
    calibration: Calibration
    views: dict[str, Headline]
    years: list[FundYear]
    reforms: dict[str, FundVariant]
    stresses: dict[str, FundVariant]
    comparison_scenarios: int | None = None  # absent without reforms, stresses or sets
    compared_with: FundRisk | None = None
    crossed: dict[str, FundVariant] = Field(default_factory=dict)  # `<reform>+<stress>`, against that stress
    provinces: Provinces | None
    judgement_set: str | None = None  # None if they are drawn, or the results are older than that
    judgements: dict[str, JudgementRange] = Field(default_factory=dict)  # those that are drawn
    sets: dict[str, Headline] = Field(default_factory=dict)  # of low, central and high cost
    backcast: list[BackcastRow] = Field(default_factory=list)
    schemes: dict[str, SchemePath] = Field(default_factory=dict)
