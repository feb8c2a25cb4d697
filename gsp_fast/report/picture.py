"""A result as a PNG, SVG or PDF picture."""

import io
import warnings
from typing import Any

from matplotlib import font_manager, style
from matplotlib.figure import Figure

from gsp_fast.model.answer import Instance
from gsp_fast.model.result import Result
from gsp_fast.model.schedule import ScheduleInstance
from gsp_fast.model.sheet import indices_in

from .chart import label
from .gantt import draw_schedule
from .summary import headline
from .supply import draw_cover

_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # Two dollar signs in an id are no formula.
    "svg.fonttype": "none",
    "svg.hashsalt": "gsp-fast",
    "pdf.fonttype": 42,
    "font.size": 9,
    "axes.axisbelow": True,
    "axes.edgecolor": "#888888",
    "axes.formatter.limits": (-4, 7),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": "#ececec",
}
# For the scripts that matplotlib's own font lacks, where the system has one of these.
_FALLBACK_FONTS = (
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "WenQuanYi Zen Hei", "Arial Unicode MS"),
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI"),
)


def render(result: Result, instance: Instance, extension: str) -> bytes:
    installed = set(font_manager.get_font_names())
    fonts = ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed), "sans-serif"]
    picture = io.BytesIO()
    with style.context(["default", {**_STYLE, "font.family": fonts}]), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # One for each glyph that no font has.
        draw(result, instance).savefig(picture, format=extension, dpi=150)
    return picture.getvalue()


def draw(result: Result, instance: Instance) -> Figure:
    indices = indices_in(instance, result)
    figure = Figure(figsize=(10, 5), layout="constrained")
    if isinstance(instance, ScheduleInstance):
        draw_schedule(figure, result.jobs or (), indices, instance)
    else:
        draw_cover(figure, result.chosen or (), indices, instance)
    name = f"{label(result.name)}\n" if result.name else ""
    figure.suptitle(name + headline(result), x=0.01, ha="left", fontsize=11)
    handles, names = figure.axes[0].get_legend_handles_labels()
    if handles:
        scale = 1 if len(indices) <= 100 else 2.5
        figure.legend(
            handles, names, loc="outside lower center", ncols=5, frameon=False, markerscale=scale
        )
    return figure
