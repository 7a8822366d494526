"""Charts outside the page: in a notebook, or as files."""

import io
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from stochpension.errors import InputError
from stochpension.report.document import Chart, Section
from stochpension.report.drawing import house_style

DPI = 200
_CHINESE = re.compile("[\u3400-\u9fff]")
_PREFERRED_FONTS = ("Noto Sans CJK", "Noto Sans SC", "Source Han Sans", "Microsoft YaHei", "PingFang", "SimHei")


class _Standalone(Figure):
    """Keeps the house style whenever it is drawn, and shows in Jupyter without pyplot."""

    def draw(self, renderer: Any) -> None:
        with house_style():
            super().draw(renderer)

    def savefig(self, fname: Any, **options: Any) -> None:
        suffix = Path(fname).suffix[1:] if isinstance(fname, str | Path) else ""
        if (options.get("format") or suffix).lower() in ("svg", "svgz"):
            options.setdefault("metadata", {"Date": None})
        elif _has_chinese(self) and not chinese_font():
            raise InputError(
                "this chart has Chinese text, and matplotlib has no font for it. Save it as SVG, or install a font "
                "such as Noto Sans CJK SC and delete fontlist-*.json from matplotlib's cache folder."
            )
        with house_style():
            super().savefig(fname, **{"dpi": DPI, **options})

    def _repr_svg_(self) -> str:
        text = io.StringIO()
        self.savefig(text, format="svg")
        return text.getvalue()


def charts_in(sections: Iterable[Section]) -> dict[str, Chart]:
    return {block.key: block for section in sections for block in section.blocks if isinstance(block, Chart)}


def standalone(chart: Chart) -> Figure:
    with house_style(chart.key):
        figure = chart.draw()
        if _has_chinese(figure) and (font := chinese_font()):
            for text in figure.findobj(Text):
                text.set_fontfamily([*text.get_fontfamily(), font])
    figure.__class__ = _Standalone
    return figure


@cache
def chinese_font() -> str | None:
    """The name of a font that matplotlib knows and that has simplified Chinese characters."""
    fonts = sorted(
        (font for font in font_manager.fontManager.ttflist if not font.name.startswith("Last Resort")),
        key=lambda font: (not font.name.startswith(_PREFERRED_FONTS), not font.name.endswith("SC"), font.name),
    )
    for font in fonts:
        try:
            if font_manager.get_font(font.fname).get_char_index(ord("账")):
                return font.name
        except (OSError, RuntimeError):  # removed since matplotlib listed it, or unreadable
            continue
    return None


def _has_chinese(figure: Figure) -> bool:
    return any(_CHINESE.search(text.get_text()) for text in figure.findobj(Text))
