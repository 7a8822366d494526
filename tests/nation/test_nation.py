import numpy as np
import pytest

import stochpension
from stochpension import InputError
from stochpension.account.plans import with_credits
from stochpension.nation.section import BAND, entries_of
from stochpension.pool.calculator import cohorts as kernel
from stochpension.pool.fund import Fund
from stochpension.pool.members import member_cells
from stochpension.runs.preparing import prepare
from tests.helpers import study_of

STUDY = "[[members]]\n[pool]\nprovinces = false\nhorizon = 10\n[nation]\nenabled = true\n"


def test_the_split_rows_keep_the_funds_head_count_balances_and_credits():
    accounts = prepare(study_of(STUDY))
    fund = Fund.of(accounts.world)
    state, cells = fund.calibrated.state, list(member_cells(fund, fund.calibrated.state, BAND))
    entries = entries_of(accounts, cells)
    weights = np.array([entry.weight for entry in entries])
    assert weights.sum() == pytest.approx(fund.settings.base.active + fund.settings.base.retirees)
    booked = state[:, [kernel.BOOKED, kernel.RETIRED_BOOKED]].sum()
    assert weights @ [entry.plan.terms.opening.booked for entry in entries] == pytest.approx(booked)
    split, whole = (
        sum(entry.weight * with_credits(entry.plan).terms.credits[:1].sum() for entry in each)
        for each in (entries, entries_of(accounts, cells, by_earnings=False, by_career=False))
    )
    assert split == pytest.approx(whole, rel=0.002)


def test_the_nation_reconciles_with_the_account_burden():
    summary = stochpension.run(study_of(STUDY + "[valuation]\nenabled = true", 20)).summary
    nation, burden = summary["nation"], summary["valuations"]["enterprise_account_burden"]["present_value"]["mean"]
    assert nation["without_splits"]["both"]["gap"]["mean"] == pytest.approx(burden, rel=0.02)
    assert nation["share_outliving"]["mean"] < nation["depletion_probability"]["booked"]["mean"]
    earnings, sexes = nation["groups"]["earnings"], nation["groups"]["sex"]
    assert earnings["low"]["transfer"]["mean"] < 0 < earnings["high"]["transfer"]["mean"]
    assert sexes["male"]["depletion_probability"]["mean"] < sexes["female"]["depletion_probability"]["mean"]


def test_shares_must_add_up():
    with pytest.raises(InputError, match=r"add up to 0\.5"):
        study_of("[nation]\nearnings = [{ name = 'a', share = 0.5, base = 1 }]")
