"""Files as their publishers give them, against their printed totals and the tidy copies."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from stochpension.population.model import OLDEST
from stochpension.readers.mortality import read_mortality
from stochpension.readers.population import read_population
from stochpension.study.fields import Source
from tests.helpers import answer, refusal, shared

pytestmark = pytest.mark.filterwarnings("ignore::stochpension.errors.InputWarning")
YEARBOOK = "yearbook_mortality_editions_2000_2021.xlsx"


def published(name):
    return shared(f"data/as_published/{name}")


def tidy(name):
    return shared(f"data/china/{name}.csv")


def checked(name, *options):
    return answer("check", published(name), *options)["files"][0]


def test_the_human_mortality_database():
    files = [published(f"GBR_{name}_1x1.txt") for name in ("Deaths", "Exposures")]
    data = read_mortality(files).population("male")
    for path, cells in zip(files, (data.deaths, data.exposure), strict=True):
        assert_allclose(cells.T.ravel(), pd.read_csv(path, sep=r"\s+", skiprows=2).Male)
    assert data.rates.shape == (111, 73)


@pytest.mark.parametrize(
    ("name", "sheet", "men", "women"),
    [
        ("census2010_table3-1_A0301a.xls", None, 682_329_104, 650_481_765),
        ("census2020_table3-1.xlsx", "ALL", 721_416_394, 688_362_330),
        ("census2020_table3-1.xlsx", "ALLwo", 721_416_394, 688_362_330),
    ],
)
def test_census_populations_have_their_printed_totals(name, sheet, men, women):
    people = read_population(Source(path=published(name), sheet=sheet), 2020, OLDEST)
    assert people[0].sum(axis=1).tolist() == [men, women]


def test_check_accounts_for_every_row_and_column():
    found = checked("census2010_table3-1_A0301a.xls")
    assert (found["kind"], found["header_rows"], found["ages"]) == ("population", [4, 5], [0, 100])
    assert [total["agrees"] for total in found["totals"]] == [True] * 3
    reasons = [each["why"] for each in found["skipped"]]
    assert [reasons.count(why) for why in ("title", "total", "subtotal", "not a key or a measure")] == [2, 1, 20, 4]


def test_the_headerless_table_once_its_columns_are_named():
    name = "census2010_table6-4_headerless_bom.csv"
    assert "--columns" in refusal("check", published(name))
    found = checked(
        name, "--columns", "age,exposure,male_exposure,female_exposure,deaths,male_deaths,female_deaths,-,-,-"
    )
    assert found["sums"]["both"] == {"deaths": 7_421_990, "exposure": 1_330_613_984}
    assert found["sums"]["male"] == {"deaths": 4_293_783, "exposure": 681_275_604}


def test_the_yearbooks_sheets_are_the_tidy_file():
    assert "--sheet" in refusal("check", published(YEARBOOK))
    assert "--select part=1" in refusal("check", published(YEARBOOK), "--sheet", 2006)
    source = Source(path=published(YEARBOOK), sheet="2000-2021", select={"part": 1}, year_offset=-1)
    expected = pd.read_csv(tidy("nbs_yearly_mortality")).query("area == 'national'").dropna(subset=["deaths"])
    both = expected.merge(read_mortality([source]).rows, on=["year", "sex", "age"])
    assert len(both) == len(expected) > 5000
    assert_allclose(both[["deaths_x", "exposure_x"]], both[["deaths_y", "exposure_y"]])


def test_the_yearbooks_summaries_have_years_or_ages_across():
    years = read_mortality([Source(path=published(YEARBOOK), sheet="ALL", unit="‰", measure="mx")]).population()
    ages = read_mortality([Source(path=published(YEARBOOK), sheet="ALLwo", unit="‰")]).population()
    assert years.rates.shape == ages.rates.shape == (91, 22)
    assert years.rates[0, 0] == ages.rates[0, 0] == 0.02668


def test_the_uns_workbook_export_is_in_thousands_by_age_group():
    path = published("WPP2022_POP_F02_1_POPULATION_BY_AGE_BOTH_SEXES_ESTIMATES_CHN.csv")
    people = read_population(path, 2021, OLDEST).sum(axis=(0, 1))
    assert people[:5].sum() == pytest.approx(74_790_000)
    assert people.sum() == pytest.approx(1_425_893_000, abs=11_000)


def test_the_uns_portal_export_needs_a_country():
    name = "WPP2024_DataPortal_population_IND_NGA_2022-2023.csv"
    assert "--select location=India" in refusal("check", published(name))
    for country, people in pd.read_csv(published(name)).groupby("Location").Value.sum().items():
        assert checked(name, "--select", f"location={country}")["sums"]["both"]["exposure"] == people


def test_xtbml_is_the_tidy_table():
    expected = answer("lifetable", tidy("china_life_insurance_tables_2010_2013"), "--select", "table=CL5")
    assert answer("lifetable", published("t3379.xml")) == expected


def test_abridged_periods_give_the_uns_life_expectancy():
    table = answer("lifetable", tidy("wpp2024_mortality_5x5"), "--sex", "male", "--year", 2016)["rows"]
    expected = pd.read_csv(tidy("wpp2024_indicators")).query("2015 <= year < 2020").e0_male.mean()
    assert table[0]["ex"] == pytest.approx(expected, abs=0.2)


def test_a_province_by_age_group_keeps_its_total():
    path = tidy("census_provinces_by_age")
    data = read_mortality([Source(path=path, select={"province": "anhui"})]).population("male", "rural", (2020, 2020))
    rows = pd.read_csv(path).query("province == 'anhui' and sex == 'male' and area == 'rural' and year == 2020")
    assert data.exposure.sum() == pytest.approx(rows.population.sum())
