"""One model fitted to each sex, alone or about a trend that is common to both."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from stochpension.errors import InputError
from stochpension.mortality.fitting import MortalityFit, cells_of, fit_cells, fit_model
from stochpension.numerics.arrays import Floats
from stochpension.readers.mortality import MortalityData

ALL_AGES = ("lc", "lc-svd", "li-lee", "lc-filtered")  # the other models are made for older ages


@dataclass(frozen=True)
class Fits:
    """One model on each sex. With a `common` fit, each sex's is of what that leaves."""

    by_sex: Mapping[str, MortalityFit]
    common: MortalityFit | None = None
    fallbacks: tuple[str, ...] = ()  # what was fitted in place of what was asked for

    @property
    def converged(self) -> bool:
        return all(fit.converged for fit in (*self.by_sex.values(), *([self.common] if self.common else [])))

    def refitted(self, deaths: Mapping[str, Floats]) -> "Fits":
        if self.common is None:
            return Fits({sex: fit.refitted(deaths[sex]) for sex, fit in self.by_sex.items()})
        common = self.common.refitted(np.sum(list(deaths.values()), axis=0))
        moved = np.exp(common_trend(common) - common_trend(self.common))
        offset = {
            sex: replace(fit, cells=replace(fit.cells, exposure=fit.cells.exposure * moved))
            for sex, fit in self.by_sex.items()
        }
        return Fits({sex: fit.refitted(deaths[sex]) for sex, fit in offset.items()}, common, self.fallbacks)


def fit_sexes(populations: Mapping[str, MortalityData], model: str, youngest: int, clip: int) -> Fits:
    if len({(tuple(data.years), tuple(data.ages)) for data in populations.values()}) > 1:
        raise InputError("the sexes have different ages or years. Choose those that both have.")
    model = "rh-detrended" if model == "rh" else model
    model = "lc" if model == "lc-filtered" and len(populations) < 2 else model
    if model not in ("li-lee", "lc-filtered"):
        return Fits(
            {
                sex: fit_model(data.from_age(0 if model in ALL_AGES else youngest), model, clip)
                for sex, data in populations.items()
            }
        )
    if len(populations) < 2:
        raise InputError("li-lee needs both sexes. For one, use lc.")
    cells = {sex: cells_of(data, clip) for sex, data in populations.items()}
    male, female = cells.values()
    both = replace(
        male,
        deaths=male.deaths + female.deaths,
        exposure=male.exposure + female.exposure,
        weight=np.minimum(male.weight, female.weight),
    )
    common = fit_cells(populations["male"], "lc", both)
    offset = {sex: replace(own, exposure=own.exposure * np.exp(common_trend(common))) for sex, own in cells.items()}
    fits = {sex: fit_cells(populations[sex], "lc" if model == "li-lee" else "ap", own) for sex, own in offset.items()}
    flat = {sex: fit_cells(populations[sex], "ap", offset[sex]) for sex, fit in fits.items() if not fit.converged}
    said = (f"Li-Lee's {sex} term did not converge, so it is fitted with the same shape at every age." for sex in flat)
    return Fits(fits | flat, common, tuple(said))


def common_trend(common: MortalityFit) -> Floats:
    return common.estimates.bx @ common.estimates.kt
