"""What a chart shows under the pointer: the points of the drawn figure, with their values as its axes word them."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import FixedLocator, FuncFormatter
from matplotlib.transforms import Transform

from stochpension.numerics.arrays import Floats

MOST_POINTS = 160  # of one line or band

Marks = tuple[str, Floats, Floats]  # a label, where the points are, and the values that they stand for


def hover_panels(figure: Figure, band: str) -> list[dict[str, Any]]:
    """For a figure that has been laid out. Places are in thousandths of its width and height, from the top left."""
    return [panel for axes in figure.axes if (panel := _panel(figure, axes, band))["series"]]


def _panel(figure: Figure, axes: Axes, band: str) -> dict[str, Any]:
    to_figure, x_text, y_text = axes.transData - figure.transFigure, _wording(axes.xaxis), _wording(axes.yaxis)
    box = axes.get_position()
    series: list[dict[str, Any]] = []
    for label, places, values in _marks(axes, band):
        step = math.ceil(len(places) / MOST_POINTS) or 1
        points = [
            [round(1000 * x), round(1000 * (1 - y)), x_text(value[0]), y_text(value[1])]
            for (x, y), value in zip(to_figure.transform(places[::step]).tolist(), values[::step].tolist(), strict=True)
            if box.x0 - 0.002 <= x <= box.x1 + 0.002 and box.y0 - 0.002 <= y <= box.y1 + 0.002
        ]
        if points:
            series.append({"label": "" if label.startswith("_") else label, "points": points})
    series += [{"label": image.get_label(), "points": _cells(image, to_figure)} for image in axes.images]
    return {
        "x": axes.get_xlabel() or figure.get_supxlabel(),
        "y": axes.get_ylabel() or figure.get_supylabel(),
        "series": series,
    }


def _cells(image: AxesImage, to_figure: Transform) -> list[list[Any]]:
    """A heat map by whole years and ages. Each point has a fifth item, the cell's value."""
    cells: Floats = np.ma.filled(np.ma.asarray(image.get_array()), np.nan)
    left, right, bottom, top = image.get_extent()
    rows, columns = np.nonzero(np.isfinite(cells))
    x = left + (columns + 0.5) * (right - left) / cells.shape[1]
    y = bottom + (rows + 0.5) * (top - bottom) / cells.shape[0]
    places = to_figure.transform(np.c_[x, y]).tolist()
    return [
        [round(1000 * across), round(1000 * (1 - up)), math.floor(year), math.floor(age), f"{float(f'{value:.3g}'):g}"]
        for (across, up), year, age, value in zip(places, x + 1e-6, y + 1e-6, cells[rows, columns], strict=True)
    ]


def _marks(axes: Axes, band: str) -> Iterator[Marks]:
    for line in axes.lines:
        if line.get_transform() is axes.transData:  # not a rule across the panel
            points = np.asarray(line.get_xydata())
            yield str(line.get_label()), points, points
    for bars in axes.containers:
        if isinstance(bars, BarContainer) and len(bars):
            x, y, width, height = np.array([bar.get_bbox().bounds for bar in bars]).T
            if bars.orientation == "horizontal":
                yield str(bars.get_label()), np.c_[x + width, y + height / 2], np.c_[width, y + height / 2]
            else:
                yield str(bars.get_label()), np.c_[x + width / 2, y + height], np.c_[x + width / 2, height]
    for shape in axes.collections:
        if isinstance(shape, PolyCollection | LineCollection) and shape.get_paths():
            points = np.unique(np.concatenate([np.asarray(path.vertices) for path in shape.get_paths()]), axis=0)
            label = str(shape.get_label())
            yield band if label.startswith("_") else label, points, points


def _wording(axis: Axis) -> Callable[[float], str]:
    """To a hundredth of the axis or a little finer, which is about what the eye reads from it."""
    formatter, (low, high) = axis.get_major_formatter(), axis.get_view_interval()
    if isinstance(axis.get_major_locator(), FixedLocator) and len(ticks := axis.get_majorticklocs()):
        labels = formatter.format_ticks(list(ticks))
        return lambda value: labels[int(np.abs(ticks - value).argmin())]
    decimals = 2 - math.floor(math.log10(abs(high - low)))

    def text(value: float) -> str:
        value = float(f"{value:.3g}") if axis.get_scale() == "log" else round(value, decimals) + 0.0
        return str(formatter(value)) if isinstance(formatter, FuncFormatter) else f"{value:.10g}"

    return text
