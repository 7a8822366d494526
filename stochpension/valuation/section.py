"""The valuations in a run."""

from functools import partial

import numpy as np
import xarray as xr

from stochpension.account.job import Job, Part, draws_dataset
from stochpension.account.model import Accounts
from stochpension.account.precision import Valued
from stochpension.account.variants import Variants
from stochpension.china import history, schemes
from stochpension.engine.blocks import Draws, Runner, within
from stochpension.numerics.records import nested
from stochpension.pool.section import if_it_fits
from stochpension.pool.settings import BaseYear, default_base, pool_assumptions
from stochpension.risk.intervals import quantity
from stochpension.risk.statistics import quantity_rows
from stochpension.valuation.elasticities import elasticities_of
from stochpension.valuation.enterprise import BAND
from stochpension.valuation.measures import measures_of
from stochpension.valuation.reforms import reformed_valuers, valued_reforms
from stochpension.valuation.settings import valuation_assumptions
from stochpension.valuation.summary import (
    Basis,
    BirthYears,
    CashFlow,
    FirstYearFlow,
    OwnMembers,
    ValuationSummary,
    ValuedGroup,
)
from stochpension.valuation.valuer import KEYS, Valuer, valuation_block

# The nearest published figure for each first-year flow, and the share of it that the flow stands for.
_PUBLISHED = {
    ("public_liability", "expenditure"): ("public_expenditure", 1.0),
    ("public_liability", "contributions"): ("public_contributions", 1.0),
    ("public_burden", "subsidy"): ("public_fiscal_subsidy", 1.0),
    ("enterprise_liability", "employer_contributions"): ("enterprise_contributions", 16 / 24),
    ("enterprise_liability", "pooled_pensions"): ("enterprise_expenditure", 1.0),
    ("resident_basic_burden", "subsidy"): ("residents_fiscal_subsidy", 1.0),
}


def prepare_valuations(accounts: Accounts, variants: Variants) -> Job | None:
    study = accounts.study
    valuer = if_it_fits(accounts.world, Valuer.of, "the valuations") if study.valuation.enabled else None
    if valuer is None:
        return None
    reformed = reformed_valuers(valuer, variants)

    def simulate(_: Valued, runner: Runner) -> Part:
        summary, draws = valuation_summary(valuer, runner, reformed)
        return Part(summary, {"valuations": draws_dataset(draws), "parallelogram": parallelogram(valuer)})

    return Job(simulate, pool_assumptions(study) + valuation_assumptions(study))


def valuation_summary(valuer: Valuer, runner: Runner, reformed: dict[str, Valuer]) -> tuple[ValuationSummary, Draws]:
    """The summary, and each present value's draws."""
    study = valuer.fund.world.study
    sample = study.simulation.at_most(study.valuation.scenarios)
    draws = runner.collect("Valuations", partial(valuation_block, valuer), sample)
    central, own_members, own_base = valuer.central(), valuer.own_members, valuer.fund.calibrated.base
    base = BaseYear(**dict(default_base())) if own_members else own_base
    elasticities = elasticities_of(valuer, central)
    valuations, given_rate = {}, study.valuation.discount_rate
    stated_rate = valuer.generator.long_run_return if given_rate is None else given_rate
    for key in KEYS:
        own = within(draws, key)
        cash, present = own.pop("cash"), own.pop("present_value")
        by_measure = {
            name.removeprefix("measures."): own.pop(name) for name in list(own) if name.startswith("measures.")
        }
        at_mid_year = key.startswith("enterprise")
        measures = (
            measures_of(by_measure, draws["discount:rates"], at_mid_year, stated_rate, sample) if by_measure else {}
        )
        figures = nested({name: quantity_rows(values[None], sample)[0] for name, values in own.items()})
        is_own = key in own_members
        flows = quantity_rows(cash[: np.flatnonzero(cash.any(axis=1)).max(initial=0) + 1], sample)
        valuations[key] = ValuedGroup(
            group="closed",
            discount_rate="return" if study.valuation.discount_rate is None else study.valuation.discount_rate,
            present_value=quantity(present, sample),
            share_of_gdp=quantity(present / (own_base if is_own else base).gdp, sample),
            parts=figures["parts"],
            cohorts=[
                BirthYears(born_from=int(year), born_to=int(year) + BAND - 1, present_value=value)
                for year, value in figures.get("born", {}).items()
            ],
            cash_flows=[CashFlow(year=year, amount=amount) for year, amount in enumerate(flows, sample.start_year)],
            first_year={
                name: FirstYearFlow(modelled=flow, published=None if is_own else _published(key, name))
                for name, flow in figures["first_year"].items()
            },
            elasticities=elasticities[key],
            **measures,
        )
    owned = OwnMembers(valuations=own_members, gdp=own_base.gdp, gdp_year=own_base.year)
    basis = Basis(
        scenarios=sample.scenarios,
        gdp=base.gdp,
        gdp_year=base.year,
        own_members=owned if own_members else None,
        stated_rate=stated_rate,
        published_year=history.LAST_YEAR,
        calibration=valuer.public.calibration,
    )
    present_values = {key: draws[f"{key}:present_value"] for key in KEYS}
    reforms = valued_reforms(valuer, reformed, runner)
    return ValuationSummary(valuations=valuations, valuation_basis=basis, valued_reforms=reforms), present_values


def parallelogram(valuer: Valuer) -> xr.Dataset:
    """The public liability on the central path by (age, year), and each sex's retirement age by year."""
    scenarios, group = valuer.discounted(valuer.generator.central()), valuer.public.group
    cells = valuer.on_the_diagram(scenarios)["public_liability"].total.cells
    years = np.arange(cells.shape[1])
    grid = np.zeros((group.age.max() + cells.shape[1], cells.shape[1]))
    np.add.at(grid, (group.age[:, None] + years, years), cells)
    lines = [
        np.interp(years, group.years_to_retire[own], (group.age + group.years_to_retire)[own], right=np.nan)
        for own in (group.sex == 0, group.sex == 1)
    ]
    return xr.Dataset(
        {
            "present_value": (("age", "year"), grid[: group.age.max() + 1]),
            "retirement_age": (("sex", "year"), np.array(lines)),
        },
        {"age": np.arange(group.age.max() + 1), "year": valuer.fund.years[0] + years, "sex": ["male", "female"]},
    )


def _published(key: str, flow: str) -> float | None:
    series, share = _PUBLISHED.get((key, flow), (None, 0.0))
    return None if series is None else share * schemes.yuan(series)
