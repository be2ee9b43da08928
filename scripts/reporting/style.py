# SPDX-License-Identifier: GPL-3.0-or-later
"""The look that all figures share."""

from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from reporting.source import Array

WIDTH_IN = 10.6
INK, GREY = "#1c2430", "#8a94a1"
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]  # colour-blind safe
NAMES = {"x": "X", "y": "Y", "xy_re": "Re XY", "xy_im": "Im XY", "h": "H", "v": "V",
         "af": "alias-free", "eaf": "extended", "shared_source": "shared source"}

matplotlib.rcdefaults()  # a user's own settings might send text to TeX
matplotlib.rcParams.update({
    "text.parse_math": False, "font.size": 9, "axes.titlesize": 10, "legend.frameon": False,
    "axes.spines.top": False, "axes.spines.right": False, "axes.edgecolor": GREY,
    "xtick.color": GREY, "ytick.color": GREY, "xtick.labelcolor": INK, "ytick.labelcolor": INK,
    "axes.formatter.useoffset": False, "axes.prop_cycle": matplotlib.cycler(color=COLOURS),
    "lines.linewidth": 1.3, "lines.markersize": 3.5, "image.interpolation": "nearest",
    "pdf.fonttype": 42})


def name_of(label: str) -> str:
    return NAMES.get(label, label)


def panels(rows: int, columns: int, height_in: float, **sharing: Any) -> tuple[Any, Array]:
    """A figure as wide as the page, and its axes by row and column."""
    figure = Figure(figsize=(WIDTH_IN, height_in), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def broken_key(key: str) -> str:
    """A long config key, on two lines."""
    return key.replace(".", ".\n", 1) if len(key) > 30 else key


def suits_log(values: Array) -> bool:
    """Whether they are spread more evenly on a logarithmic axis."""
    distinct = np.unique(values)
    if len(distinct) < 3 or distinct[0] <= 0 or distinct[-1] < 4 * distinct[0]:
        return False
    linear, log = (np.diff(on).max() / np.ptp(on) for on in (distinct, np.log(distinct)))
    return bool(log < linear)


def plain_log(panel: Any) -> None:
    """Labels a panel's logarithmic axes without mathtext. Call it once all is drawn."""
    for axis in (panel.xaxis, panel.yaxis):
        if axis.get_scale() == "log":
            low, high = axis.get_view_interval()
            axis.set_major_locator(MaxNLocator(5) if high / low < 6 else
                                   LogLocator(subs=(1, 2, 5) if high / low < 100 else (1,)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())


class Scale(NamedTuple):
    """The keywords that give imshow, scatter and pcolormesh their colours."""
    cmap: str
    vmin: float
    vmax: float


def _limits(values: Array) -> tuple[float, float]:
    """A few outliers do not set the range."""
    finite = values[np.isfinite(values)]
    low, high = np.percentile(finite, [0.5, 99.5]) if finite.size else (0.0, 0.0)
    return float(low), float(high)


def sequential(values: Array, least_span: float = 1e-3) -> Scale:
    low, high = _limits(values)
    margin = max(least_span - (high - low), 0.0) / 2
    return Scale("viridis", low - margin, high + margin)


def diverging(values: Array) -> Scale:
    limit = max(_limits(np.abs(values))[1], 1e-3)
    return Scale("RdBu_r", -limit, limit)


def colour_bar(mappable: Any, axes: Any, label: str) -> None:
    bar = mappable.axes.figure.colorbar(mappable, ax=axes, label=label, location="bottom",
                                        shrink=0.8, aspect=26 * np.size(axes), pad=0.02)
    bar.outline.set_visible(False)
    bar.ax.locator_params(nbins=2 * min(np.size(axes), 3) + 1)
