"""The part of `summary.json` on whether the bands hold."""

from typing import Generic, TypeVar

from stochpension.economy.backtest import SeriesBacktest
from stochpension.mortality.backtest import Backtest
from stochpension.numerics.records import Record, SectionSummary
from stochpension.risk.sobol import SobolIndices

T = TypeVar("T")


class ComparedBacktest(Backtest):
    plain_lee_carter: Backtest


class OwnBacktest(ComparedBacktest):
    model: str
    coverage_90: float | None


class NoBacktest(Record):
    error: str


class EconomyFit(Record):
    years: str
    ar: list[float]
    sd: float
    historical_mean: float
    ljung_box_p: float
    jarque_bera_p: float
    skewness: float
    kurtosis: float


class FitStatistics(Record):
    """The last four are None for rates without exposures."""

    model: str
    sex: str
    parameters: int
    converged: bool
    log_likelihood: float | None
    deviance: float | None
    aic: float | None
    bic: float | None


class MemberOutputs(Record, Generic[T]):
    gap: T
    depletion_probability: T


class Outputs(Record, Generic[T]):
    """Something that is found for each member's main results, and for the fund's actuarial balance."""

    scenarios: int
    members: dict[str, MemberOutputs[T]]
    pool: T | None


class VarianceSplit(Record):
    drivers: dict[str, SobolIndices]
    kinds: dict[str, SobolIndices]


class Ends(Record):
    low: float
    high: float


class Swings(Record):
    """Means with one assumption moved."""

    base: float
    changes: dict[str, Ends]


class CheckSummary(SectionSummary):
    KEY = "checks"

    backtest: OwnBacktest | NoBacktest | None
    other_backtests: dict[str, ComparedBacktest]
    economy_backtests: dict[str, SeriesBacktest]
    economy_fits: dict[str, EconomyFit]
    mortality_fits: list[FitStatistics]
    attribution: Outputs[VarianceSplit] | None
    tornado: Outputs[Swings]
