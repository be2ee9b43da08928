# SPDX-License-Identifier: GPL-3.0-or-later
"""Images in the antenna frame, with the fields of view and the horizon drawn over them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from reporting import style
from reporting.geometry import Pose
from reporting.source import Array, Source

SIDE = 360  # of the raster on which pixels are painted
OUTSIDE_ALPHA = 0.3
LEGEND = "Solid line: alias-free field of view. Dashed: extended field. Pale: not scored."
HORIZON = " Dotted: the horizon, if in view."


def _spacing(xi: Array, eta: Array) -> float:
    """The usual distance from a pixel to its nearest neighbour."""
    some = slice(None, None, max(len(xi) // 16, 1))
    distance = np.hypot(xi - xi[some, None], eta - eta[some, None])
    return min(float(np.median(np.where(distance > 0, distance, np.inf).min(axis=1))), 0.1)


def _nearest_pixels(x: Array, y: Array, reach: float) -> Array:
    """For each cell of the raster, the nearest pixel within reach, or -1. All are in cells."""
    steps = np.arange(-int(reach) - 1, int(reach) + 2)
    column, row = np.broadcast_arrays(np.rint(x)[:, None, None] + steps,
                                      np.rint(y)[:, None, None] + steps[:, None])
    distance = np.hypot(column - x[:, None, None], row - y[:, None, None])
    near = (distance <= reach) & (np.minimum(row, column) >= 0) & (np.maximum(row, column) < SIDE)
    order = np.argsort(distance[near])
    cells, first = np.unique((row * SIDE + column)[near][order].astype(int), return_index=True)
    nearest = np.full(SIDE * SIDE, -1)
    nearest[cells] = np.nonzero(near)[0][order][first]
    return nearest.reshape(SIDE, SIDE)


class Hexagon:
    """Paints values on any set of pixels. `regions` is by region and pixel."""

    def __init__(self, xi: Array, eta: Array, regions: Array | None, pose: Pose | None) -> None:
        spacing = _spacing(xi, eta)
        self.limit = float(max(np.abs(xi).max(), np.abs(eta).max())) + 2 * spacing
        self.height = float(np.abs(eta).max()) + 2 * spacing
        self.axis = np.linspace(-self.limit, self.limit, SIDE)
        cell = self.axis[1] - self.axis[0]
        self.nearest = _nearest_pixels((xi + self.limit) / cell, (eta + self.limit) / cell,
                                       max(0.72 * spacing / cell, 1.0))
        self.scored = np.ones(len(xi), dtype=bool)
        self.lines: list[tuple[Array, str]] = []
        if regions is not None and regions.any():
            self.scored = regions.any(axis=0)
            for inside, dashes in zip(regions, ("solid", "dashed")):
                self.lines += [(line, dashes) for line in self._outline(inside, spacing / cell)]
        if pose:
            self.lines.append((pose.horizon(), "dotted"))

    @classmethod
    def of_result(cls, source: Source, pose_prefix: str) -> "Hexagon":
        pose = Pose(source, pose_prefix) if source.config.get("scene.kind") != "uniform" else None
        return cls(source["xi"], source["eta"], source["in_region"] > 0, pose)

    def _paint(self, values: Array, blank: float) -> Array:
        return np.asarray(np.append(values, blank)[self.nearest])

    def _outline(self, inside: Array, spacing: float) -> list[Array]:
        """Smoothed over a pixel or two, which hides the steps of its edge."""
        if not inside.any():
            return []
        kernel = np.hanning(2 * int(1.5 * spacing) + 3)
        mask = self._paint(inside, 0.0)
        for axis in (0, 1):
            mask = np.apply_along_axis(np.convolve, axis, mask, kernel / kernel.sum(), "same")
        return list(Figure().subplots().contour(self.axis, self.axis, mask, [0.5]).allsegs[0])

    def draw(self, axes: Any, values: Array, scale: style.Scale, title: str) -> Any:
        ends = (-self.limit, self.limit)
        image = axes.imshow(self._paint(values, np.nan), origin="lower", extent=ends + ends,
                            alpha=self._paint(np.where(self.scored, 1.0, OUTSIDE_ALPHA), 0.0),
                            **scale._asdict())
        if self.lines:
            axes.add_collection(LineCollection(
                [line for line, _ in self.lines], linestyles=[dashes for _, dashes in self.lines],
                colors=style.INK, linewidths=0.9,
                path_effects=[withStroke(linewidth=1.8, foreground="white", alpha=0.7)]))
        ticks = [-0.5, 0.0, 0.5]
        axes.set(title=title, xticks=ticks, yticks=ticks, xlim=ends,
                 ylim=(-self.height, self.height), xlabel="ξ (direction cosine)")
        if axes.get_subplotspec().is_first_col():
            axes.set_ylabel("η (direction cosine)")
        return image

    def row(self, values: Array, scales: Sequence[style.Scale], titles: Sequence[str],
            label: str) -> Any:
        """A figure with a panel for each row of values. A single scale serves them all."""
        figure, axes = style.panels(1, len(values), 3.4 if len(values) > 2 else 4.3, sharey=True)
        for index, panel in enumerate(axes[0]):
            image = self.draw(panel, values[index], scales[index % len(scales)], titles[index])
            if len(scales) > 1:
                style.colour_bar(image, panel, label)
        if len(scales) == 1:
            style.colour_bar(image, axes[0], label)
        return figure

    def brightness_scale(self, pol: str, tb_k: Array) -> style.Scale:
        shown = tb_k[..., self.scored]
        return (style.diverging(shown) if pol.startswith("xy")
                else style.sequential(shown, least_span=1.0))


def bias_and_noise(source: Source, index: int) -> Any:
    """X and Y at one point of a study, or for one source of a budget."""
    xi, eta = source.part("xi", index), source.part("eta", index)
    used = np.isfinite(xi)
    view = Hexagon(xi[used], eta[used], source.part("in_region", index)[:, used] > 0, None)
    figure, axes = style.panels(1, 4, 3.5, sharey=True)
    for pair, name, label in ((axes[0, :2], "mean", "mean error (K)"),
                              (axes[0, 2:], "std", "noise (K)")):
        values = source.part(f"error_{name}", index)[:2, used]
        shown = values[:, view.scored]
        scale = style.diverging(shown) if name == "mean" else style.sequential(shown)
        images = [view.draw(panel, plane, scale, pol)
                  for panel, plane, pol in zip(pair, values, "XY")]
        style.colour_bar(images[0], pair, label)
    return figure
