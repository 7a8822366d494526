"""From complete `[mortality]` settings and data to a projection."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from stochpension.errors import InputError, located
from stochpension.mortality.bootstrap import refits
from stochpension.mortality.components import component_of, static_component
from stochpension.mortality.indices import Wander
from stochpension.mortality.projection import Component, Projection
from stochpension.mortality.sexes import Fits, fit_sexes
from stochpension.readers.mortality import MortalityData
from stochpension.study.mortality import Mortality

BOOTSTRAP_SEED = 0  # the refits belong to the model, so they do not change with the run's seed


@dataclass(frozen=True)
class Built:
    projection: Projection
    fits: Mapping[str, Fits]  # by model
    failed_refits: int = 0


def build(settings: Mortality, populations: Mapping[str, MortalityData]) -> Built:
    if settings.model == "static":
        return Built(Projection((static_component(populations),), np.ones(1), 0), {})
    shares = dict(sorted((settings.mix or {settings.model or "lc": 1.0}).items(), key=lambda item: -item[1]))
    fits, components, weights, failed = {}, [], [], 0
    for model, share in shares.items():
        with located(f"the model {model}"):
            fits[str(model)] = fit = fit_sexes(populations, str(model), settings.youngest or 0, settings.clip or 0)
            if not fit.converged:
                raise InputError("its fit has not converged. Choose another model, or ages and years with more deaths.")
            own, failures = _components(settings, str(model), fit, populations)
        components += own
        # The fit itself is the central path, and is simulated only where there are no refits.
        weights += [share] if len(own) == 1 else [0.0, *[share / (len(own) - 1)] * (len(own) - 1)]
        failed += failures
    years = next(iter(populations.values())).years
    projection = Projection(
        tuple(components),
        np.array(weights) / sum(weights),
        int(years[0]),
        bool(settings.drift_uncertainty),
        Wander(settings.wander_ar or 0.0, settings.wander_sd, len(years)) if settings.wander_sd else None,
        settings.shock_probability or 0.0,
        float(np.log1p(settings.shock_size or 0.0)),
    )
    return Built(projection, fits, failed)


def _components(
    settings: Mortality, model: str, fits: Fits, populations: Mapping[str, MortalityData]
) -> tuple[list[Component], int]:
    """The fit's component, then those of its refits; and how many refits failed."""
    components, count = [component_of(fits, populations, settings, model)], settings.refits or 0
    if settings.bootstrap is None:
        return components, 0
    for refit in refits(fits, settings.bootstrap, count, np.random.default_rng(BOOTSTRAP_SEED)):
        try:
            components += [component_of(refit, populations, settings, model)] if refit else []
        except InputError:
            continue  # counted below
    failed = count + 1 - len(components)
    if failed > count / 2:
        raise InputError(f"{failed} of {count} bootstrap refits failed. Choose ages and years with more deaths.")
    return components, failed
