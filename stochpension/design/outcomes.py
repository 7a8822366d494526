"""What a package does to the fund and its members, in shared scenarios."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from stochpension.account.draws import Account
from stochpension.account.lifetime import discount_rate
from stochpension.account.model import Accounts
from stochpension.account.plans import with_credits
from stochpension.engine.blocks import Draws, Runner, joined, prefixed, within
from stochpension.errors import InputError
from stochpension.membership.entries import Entry, last_year, sampled
from stochpension.membership.rows import plan_membership
from stochpension.numerics.arrays import Floats
from stochpension.numerics.caching import cached_property
from stochpension.pool.draws import balances_by_horizon, money_flows, pension_level, project_funds
from stochpension.pool.fund import Fund
from stochpension.scenarios.seeds import Block
from stochpension.study import Study
from stochpension.study.schema import Simulation

DEFAULT_YEARS = 50
MOST_ROWS = 24  # of a membership, for the gap


@dataclass(frozen=True)
class Outcome:
    """Arrays have the scenarios last."""

    margin: Floats  # the goal is met where it is not negative
    levels: Floats  # the pension level, by year to the target
    gains: Floats  # each decade's change in lifetime value, over the mean value of its pensions without the package
    reserve_share: Floats  # of GDP, by year


@dataclass(frozen=True)
class Trial:
    accounts: Accounts
    fund: Fund
    last_year: int

    @classmethod
    def of(cls, accounts: Accounts) -> "Trial":
        fund, year = Fund.of(accounts.world), accounts.study.design.solvent_to
        last_year = year or fund.years[:DEFAULT_YEARS][-1]
        if last_year not in fund.years:
            raise InputError(f"design.solvent_to: choose a year from {fund.years[0]} to {fund.years[-1]}, not {year}.")
        return cls(accounts, fund, last_year)

    @property
    def decades(self) -> range:
        """Of births: those aged about 20 to 70 at the start. The first also has all born earlier."""
        first_year = self.fund.years[0]
        return range((first_year - 70) // 10 * 10, (first_year - 20) // 10 * 10 + 1, 10)

    def outcomes(
        self, studies: Sequence[Study | None], sample: Simulation, runner: Runner, label: str
    ) -> list[Outcome]:
        """None stands for the study itself."""
        cases = [self.accounts if study is None else self.accounts.varied(study) for study in studies]
        draws = runner.collect(label, partial(self._block, cases), sample)
        base = within(draws, "base")
        return [
            Outcome(
                margin=own["margin"],
                levels=own["levels"],
                gains=(own["value"] - base["value"]) / np.maximum(base["pensions"].mean(axis=1, keepdims=True), 1.0),
                reserve_share=own["reserve_share"],
            )
            for own in (within(draws, place) for place in range(len(cases)))
        ]

    @cached_property
    def _entries(self) -> list[Entry]:
        if self.accounts.study.membership.file:
            return sampled(plan_membership(self.accounts), MOST_ROWS)
        return [Entry.of(row, 1.0, plan, {}) for row, plan in enumerate(self.accounts.plans)]

    def _block(self, cases: Sequence[Accounts], block: Block) -> Draws:
        # Without the steerer, a fund finds its own slide and brake in the one pass.
        worlds = [replace(each.world, steerer_of=None) for each in (self.accounts, *cases)]
        funds = [replace(self.fund.varied(world), decades=self.decades) for world in worlds]
        names, parts = ["base", *range(len(cases))], []
        for results in project_funds(funds, block):
            part: Draws = {}
            for name, fund, flows in zip(names, funds, results, strict=True):
                part |= prefixed(name, self._measured(fund, flows))
            parts.append(part)
        draws = joined(parts)
        if self.accounts.study.design.goal == "gap":
            draws |= {f"{place}:margin": self._surplus(case, block) for place, case in enumerate(cases)}
        return draws

    def _measured(self, fund: Fund, flows: Draws) -> Draws:
        money, years = money_flows(fund, flows), self.last_year + 1 - fund.years[0]
        balances = balances_by_horizon(fund, flows, money)
        discount = (1 + discount_rate(self.accounts.world)) ** -(np.arange(len(fund.years)) + 0.5)
        pensions, bequests, paid = (discount @ flows[f"by_decade.{name}"] for name in ("pensions", "bequests", "paid"))
        return {
            "margin": balances[:years].min(axis=0),
            "levels": pension_level(flows)[:years],
            "pensions": pensions,
            "value": pensions + bequests - paid,
            "reserve_share": money["reserve"] / flows["gdp"],
        }

    def _surplus(self, case: Accounts, block: Block) -> Floats:
        """The members' gap with its sign turned, over what their accounts pay out and take in."""
        scenarios, gap, turnover = case.world.until(last_year(self._entries)).draw(block), np.zeros(1), np.ones(1)
        for entry in self._entries:
            outcome = Account(case.settings, with_credits(entry.under(case.settings).plan), scenarios).outcome
            gap = gap + entry.weight * outcome.gap["total"][0]
            turnover = turnover + entry.weight * (outcome.pensions[0] + outcome.bequests[0] + outcome.contributions)
        return -gap / turnover
