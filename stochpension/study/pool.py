"""The `[population]` and `[pool]` tables."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from stochpension.errors import InputError
from stochpension.study.fields import File, Number, Share, Table, Whole, Word, Year, Yuan, by_year, year_keys
from stochpension.study.rules import Indexation

Births = Annotated[Number, Field(gt=0, le=8)]
Factor = Annotated[Number, Field(gt=0, le=5)]
Persons = Annotated[Number, Field(gt=0, le=1e10)]


class Population(Table):
    """The population that the pooled fund draws on."""

    file: File | None = None
    """Your own population on 1 January of the base year, by sex, single age and, if you have it, area."""
    fertility: Annotated[dict[Year, Births], BeforeValidator(by_year), PlainSerializer(year_keys)] | None = None
    """Births for each woman, by year, in place of the model. Each holds until the next year listed; years between the
    base year and the first listed have the default `fertility_last`."""
    fertility_last: Births | None = None
    """Births for each woman in the year before `start_year`."""
    fertility_mean: Births | None = None
    """The long-run level of an AR(1) in log fertility."""
    fertility_ar: Annotated[Number, Field(ge=0, lt=1)] | None = None
    """The persistence of that AR(1)."""
    fertility_sd: Annotated[Number, Field(ge=0, le=0.3)] | None = None
    """The standard deviation of its yearly innovation."""
    sex_ratio: Annotated[Number, Field(ge=0.8, le=1.4)] | None = None
    """Boys born for each girl."""
    urban_ceiling: Annotated[Share, Field(gt=0)] | None = None
    """The urban share that the logistic curve tends to."""
    urban_speed: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    """That curve's yearly rate."""

    @model_validator(mode="after")
    def _one_fertility(self) -> Self:
        if self.fertility and (
            unused := self.given("fertility_last", "fertility_mean", "fertility_ar", "fertility_sd")
        ):
            raise InputError(f"'fertility' leaves no use for '{unused[0]}'. Remove one of them.")
        return self


class Base(Table):
    """The accounts that the fund is calibrated to. The default is the enterprise scheme's for 2025."""

    year: Annotated[Whole, Field(ge=2006, le=2099)] | None = None
    """A year before `start_year`. For any but 2025, give all the other keys."""
    contributions: Annotated[Yuan, Field(gt=0)] | None = None
    """Employers' and members' contributions in that year, in yuan."""
    subsidy: Yuan | None = None
    """Its fiscal subsidy, in yuan."""
    expenditure: Annotated[Yuan, Field(gt=0)] | None = None
    """All its spending, in yuan."""
    reserve: Annotated[Number, Field(ge=-1e15, le=1e15)] | None = None
    """The reserve at its end, in yuan."""
    active: Persons | None = None
    """Members not yet retired at its end."""
    retirees: Persons | None = None
    """Retirees at its end."""
    gdp: Annotated[Yuan, Field(gt=0)] | None = None
    """Its GDP, in yuan."""


class Pool(Table):
    """The pooled fund."""

    enabled: bool = True
    """Whether `run` projects the fund."""
    horizon: Annotated[Whole, Field(ge=1, le=75)] = 75
    """Years to project."""
    view: Annotated[Literal["whole", "pooled"], Word] = "whole"
    """The whole fund as it is run, or the pooled account alone: employers' contributions against basic and
    transitional pensions."""
    subsidy: bool = True
    """Whether the fiscal subsidy goes on, at its base-year share of GDP."""
    provinces: bool = True
    """Whether to project the provinces too. It needs the default base and population."""
    base: Base = Base()
    employer_rate: Annotated[Share, Field(le=0.9)] | None = None
    """The employers' contribution rate from `start_year`. The default is the law's."""
    increase: Indexation | None = None
    """The yearly increase on the whole pension, which the pooled account pays."""
    unemployment: Annotated[Share, Field(lt=1)] | None = None
    """The share of the urban labour force without work. Calibrated coverage offsets it, so change it in a reform."""
    compliance: Annotated[Share, Field(gt=0)] | None = None
    """The share of working members who pay in a year."""
    women_retiring_at_55: Share | None = None
    """The share of female members in the category `female_55`."""
    coverage_change: Annotated[dict[Year, Factor], BeforeValidator(by_year), PlainSerializer(year_keys)] | None = None
    """Multiples of the base year's coverage, by later year. Each holds until the next year listed; it is 1 before."""
    coverage: Factor | None = None
    """Young members over young urban workers, in place of the calibrated figure."""
    retiree_coverage: Factor | None = None
    """Retirees over former urban workers, in place of the calibrated figure."""
    wage_factor: Factor | None = None
    """Contributors' base over the average base, in place of the calibrated figure."""
    pension_factor: Factor | None = None
    """Basic and transitional pensions already in payment over the formula's, in place of the calibrated figure."""
    award_factor: Factor | None = None
    """Basic and transitional pensions awarded from `start_year`, over the formula's."""
    levy_rate: Annotated[Share, Field(le=0.2)] | None = None
    """The provinces' central adjustment levy."""
