import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from experiments.derive_population import derive, un_people
from stochpension import InputError
from stochpension.china import figures
from stochpension.pool.fund import Fund
from stochpension.population.model import OLDEST, logistic_share
from stochpension.population.projection import Vitals, project, yearly_staying
from stochpension.population.resolve import participation_rates
from stochpension.readers.population import read_population
from stochpension.runs.preparing import prepare
from stochpension.scenarios.seeds import Block
from tests.helpers import shared, study_of


def people_in(text, scenarios=30):
    fund = Fund.of(prepare(study_of(text)).world)
    block = Block(1, 0, scenarios)
    return fund, fund.people(fund.generator.draw(block), block.normals("fertility", (len(fund.years),)))


def test_people_are_conserved_in_every_year_of_every_scenario():
    fund, people = people_in("")
    totals = people.projected.totals
    before = np.vstack([np.full(30, fund.bridge.projected.closing.sum()), totals["population"][:-1]])
    assert_allclose(totals["population"], before + totals["births"] - totals["deaths"], rtol=1e-12)
    assert totals["population"][-1].std() > 1e7 and (totals["movers"] >= 0).all()


def test_the_urban_share_follows_its_curve():
    fund, people = people_in("[population]\nurban_ceiling = 0.9\nurban_speed = 0.05")
    totals, start = people.projected.totals, fund.population.people
    expected = logistic_share(start[0].sum() / start.sum(), 0.9, 0.05, np.arange(2, 42))
    assert_allclose((totals["urban"] / totals["population"])[:40], np.tile(expected[:, None], 30))


def test_on_the_uns_own_rates_the_population_of_2050_is_the_uns():
    def un(name):
        return pd.read_csv(shared(f"data/china/wpp2024_{name}.csv"))

    years, ages = range(2025, 2050), np.arange(OLDEST + 1)
    mortality, indicators, births = (
        un("mortality_5x5"),
        un("indicators").set_index("year").loc[years],
        un("fertility_5x1"),
    )
    staying = np.empty((2, 2, len(years), OLDEST + 2, 1))
    for column, sex in enumerate(("male", "female")):
        tables = [mortality[(mortality.sex == sex) & (mortality.period_start == year // 5 * 5)] for year in years]
        force = np.array(
            [np.exp(np.interp(ages + 0.5, table.age + table.age_span.abs() / 2, np.log(table.mx))) for table in tables]
        )
        for area in range(2):
            yearly_staying(force[:, :, None], staying[area, column], np.ones(force.shape[1]))
    pattern = np.zeros((len(years), OLDEST + 1))
    pattern[:, 10:55] = (
        np.repeat(births.pivot_table("percent_of_tfr", "year", "age").loc[years].to_numpy(), 5, axis=1) / 500
    )
    rates = (indicators.tfr.to_numpy()[:, None].copy(), pattern, indicators.sex_ratio_at_birth.to_numpy().copy())
    vitals = Vitals(staying, *rates, np.zeros(len(years)), np.ones(OLDEST + 1), participation_rates())
    opening = np.array([[un_people(un("population_1x1"), sex, 2025) for sex in ("male", "female")]] * 2) / 2
    published = un("population_1x1").query("year in (2049, 2050)").population.sum() / 2
    found = project(opening, vitals, 1).totals["population"].item(-1)
    print(f"2050: {found / published - 1:+.2%}")
    assert found == pytest.approx(published, rel=0.01)


def test_fertility_has_the_uns_band_in_2050():
    fertility = people_in("[pool]\nhorizon = 25", 1000)[1].fertility[-1]
    assert np.quantile(fertility, [0.1, 0.5, 0.9]) == pytest.approx([0.817, 1.184, 1.528], abs=0.12)


def test_the_bundled_population_follows_from_its_sources():
    population, parameters, shares = derive(shared("data/china"))
    assert_allclose(population.population, pd.read_csv(figures.FOLDER / "population.csv").population, atol=1)
    assert_allclose(shares, pd.read_csv(figures.FOLDER / "province_shares.csv", index_col=0))
    bundled = json.loads((figures.FOLDER / "demography.json").read_text())
    for key in ("fertility", "urbanisation", "movement"):
        assert parameters[key] == pytest.approx(bundled[key], rel=1e-3)


def test_a_population_without_areas_is_all_urban_and_must_have_every_age(tmp_path):
    rows = [f"{sex},{age},100\n" for sex in ("male", "female") for age in range(101)]
    (tmp_path / "p.csv").write_text("sex,age,population\n" + "".join(rows))
    assert read_population(tmp_path / "p.csv", 2025, OLDEST).sum(axis=(1, 2)).tolist() == [20_200, 0]
    (tmp_path / "p.csv").write_text("sex,age,population\n" + "".join(rows[:40] + rows[41:]))
    with pytest.raises(InputError, match="male count at age 40"):
        read_population(tmp_path / "p.csv", 2025, OLDEST)


def test_a_reform_of_urbanisation_starts_from_todays_share():
    plain = Fund.of(prepare(study_of()).world)
    reformed = plain.varied(prepare(study_of("[population]\nurban_ceiling = 0.95\nurban_speed = 0.1")).world)
    today = plain.bridge.projected.closing
    step = logistic_share(today[0].sum() / today.sum(), 0.95, 0.1, 1)
    assert reformed.central()["urban_share"].item(0) == pytest.approx(step)


def test_a_fertility_path_is_followed_before_the_start_and_not_carried_back():
    def bridge(text):
        return Fund.of(prepare(study_of(text, start_year=2028)).world).bridge.fertility[:, 0].tolist()

    assert bridge("[population]\nfertility = {2026 = 1.4, 2027 = 2}") == [bridge("")[0], 1.4, 2]


def test_the_first_year_ends_on_the_official_counts_which_only_births_were_fitted_to():
    projected = Fund.of(prepare(study_of()).world).bridge.projected
    by_age, totals = projected.closing.sum(axis=(0, 1)), projected.totals
    found = [by_age.sum(), totals["urban"].item(), by_age[16:60].sum(), by_age[60:].sum(), by_age[65:].sum()]
    assert found == pytest.approx([1404.89e6, 953.8e6, 851.36e6, 323.38e6, 223.65e6], rel=0.006)
    assert totals["births"].item() == pytest.approx(7.92e6, rel=0.005)
