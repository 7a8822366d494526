"""The bundled death rates, and the ratios that make them urban or rural."""

from functools import cache

import numpy as np

from stochpension.china import figures
from stochpension.numerics.arrays import Floats
from stochpension.numerics.months import LIMIT_AGE
from stochpension.readers.mortality import MortalityFile, read_mortality

# The pandemic years would pull an end-point drift down and start the projection from raised rates.
FITTED_YEARS = "2000-2019"


@cache
def death_rates() -> MortalityFile:
    return MortalityFile("the UN's rates for China", read_mortality([figures.FOLDER / "death_rates.csv"]).rows)


@cache
def area_ratio(area: str, sex: str) -> Floats:
    """The area's death rate over the nation's, at each age from 0 to the limit age."""
    bands = [row for row in figures.rows("area_ratios") if (row["area"], row["sex"]) == (area, sex)]
    middles = [int(row["band"]) + 2 for row in bands]
    return np.interp(np.arange(LIMIT_AGE + 1), middles, [float(row["ratio"]) for row in bands])
