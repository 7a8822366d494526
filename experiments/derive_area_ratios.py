"""Rebuild the bundled urban-to-national and rural-to-national mortality ratios from census deaths.

    python experiments/derive_area_ratios.py census_mortality_by_area.csv

The file has the columns year, area (city, town, rural, national), sex, age, exposure and deaths.
"""

import sys

import numpy as np
import pandas as pd

from stochpension.china import figures

# The 2000 census is left out: China was 36% urban then, against 63% in the year that mortality is projected from.
CENSUSES = [2010, 2020]


def area_ratios(census: pd.DataFrame) -> pd.DataFrame:
    """Deaths over those expected at national rates, in five-year bands; the geometric mean of the censuses."""
    census = census[census.year.isin(CENSUSES)]
    national = census[census.area == "national"].assign(national_rate=lambda rows: rows.deaths / rows.exposure)
    cells = census[census.area != "national"].merge(national[["year", "sex", "age", "national_rate"]])
    cells["area"] = cells.area.replace({"city": "urban", "town": "urban"})
    cells["expected"] = cells.exposure * cells.national_rate
    cells["band"] = np.minimum(cells.age // 5 * 5, 95)  # too few centenarians for a band of their own
    bands = cells.groupby(["area", "sex", "band", "year"])[["deaths", "expected"]].sum()
    ratio = np.exp(np.log(bands.deaths / bands.expected).groupby(["area", "sex", "band"]).mean())
    return ratio.round(4).rename("ratio").reset_index()


if __name__ == "__main__":
    area_ratios(pd.read_csv(sys.argv[1])).to_csv(figures.FOLDER / "area_ratios.csv", index=False)
