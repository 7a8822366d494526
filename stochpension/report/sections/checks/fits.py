"""A mortality fit's residuals and parameters."""

from collections.abc import Mapping

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from stochpension.report import drawing
from stochpension.report.document import Chart
from stochpension.report.voice import Voice


def fit_charts(fits: Mapping[str, xr.Dataset], say: Voice) -> list[Chart]:
    """`fits` is by sex."""
    names = {sex: {"male": say("Men"), "female": say("Women")}.get(sex, say("All")) for sex in fits}
    titles = {
        "ax": say("Level, by age"),
        "bx": say("Loadings, by age"),
        "kt": say("Indices, by year"),
        "gc": say("Cohort effect, by birth year"),
    }
    series = {
        (sex, name, term): (fit[name].isel(term=term) if "term" in fit[name].dims else fit[name]).to_series()
        for sex, fit in fits.items()
        for name in titles
        if name in fit and fit[name].any()
        for term in range(fit[name].sizes.get("term", 1))
    }

    def draw_residuals() -> Figure:
        figure, grid = drawing.panels(list(names.values()), height=3.0, sharey=True)
        for axes, fit in zip(grid, fits.values(), strict=True):
            extent = (
                float(fit.year[0]) - 0.5,
                float(fit.year[-1]) + 0.5,
                float(fit.age[0]) - 0.5,
                float(fit.age[-1]) + 0.5,
            )
            drawing.heat_map(axes, fit["residual"].to_numpy(), extent)
            axes.grid(visible=False)
            axes.locator_params(axis="x", integer=True, nbins=5)
        grid[0].set_ylabel(say("Age"))
        return figure

    def draw_parameters() -> Figure:
        shown = list(dict.fromkeys(name for _, name, _ in series))
        figure, grid = drawing.panels([titles[name] for name in shown], columns=4, height=2.3)
        for (sex, name, term), values in series.items():
            style = ("-", "--", ":")[term]
            grid[shown.index(name)].plot(
                values, style, color=drawing.COLOURS[list(fits).index(sex)], label=None if term else names[sex]
            )
            grid[shown.index(name)].locator_params(axis="x", integer=True, nbins=4)
        drawing.legend(figure)
        return figure

    residuals = pd.concat({sex: fit["residual"].to_pandas() for sex, fit in fits.items()}, names=["sex"])
    parameters = pd.concat(series, names=["sex", "parameter", "term", "age or year"]).to_frame("value")
    pattern = say("Deviance residuals. Diagonal stripes are cohort effects that the model misses.")
    return [
        Chart("residuals", say("What the mortality model misses"), pattern, residuals, draw_residuals, "0.00"),
        Chart(
            "parameters",
            say("The mortality model's parameters"),
            say("A second or third index is dashed or dotted. A term that both sexes share shows as one line."),
            parameters,
            draw_parameters,
            "0.0000",
        ),
    ]
