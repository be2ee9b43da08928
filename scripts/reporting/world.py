# SPDX-License-Identifier: GPL-3.0-or-later
"""Maps, with coastlines from the simulator's own land fraction."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.ticker import FuncFormatter

from reporting import style
from reporting.source import Array, Source

LAND_FILE = Path(__file__).resolve().parents[2] / "data" / "maps.nc"
MARGIN_DEG = 2.0
CELL_DEG = 0.29  # a little over the 25 km of the grid, so that no gaps show
MOST_CELLS = 500  # across a map


def _wrap(lon_deg: Any, centre_deg: float = 0.0) -> Any:
    return (lon_deg - centre_deg + 180) % 360 - 180 + centre_deg


class World:
    """The part of the globe around some points, in plate carree. It may span the date line."""

    def __init__(self, lat_deg: Array, lon_deg: Array) -> None:
        self.centre_deg = float(np.angle(np.nanmean(np.exp(1j * np.radians(lon_deg))), deg=True))
        lon_deg = self.unwrap(lon_deg)
        self.south = max(float(np.nanmin(lat_deg)) - MARGIN_DEG, -90.0)
        self.north = min(float(np.nanmax(lat_deg)) + MARGIN_DEG, 90.0)
        self.aspect = 1 / max(float(np.cos(np.radians((self.south + self.north) / 2))), 0.25)
        west, east = float(np.nanmin(lon_deg)), float(np.nanmax(lon_deg))
        half = max((east - west) / 2 + MARGIN_DEG, 0.4 * self.aspect * (self.north - self.south))
        self.west = max((west + east) / 2 - half, self.centre_deg - 180)
        self.east = min((west + east) / 2 + half, self.centre_deg + 180)
        self._read_land()

    def unwrap(self, lon_deg: Array) -> Array:
        return np.asarray(_wrap(lon_deg, self.centre_deg))

    def _read_land(self) -> None:
        if not LAND_FILE.exists():
            raise FileNotFoundError(0, "the built-in maps are missing", str(LAND_FILE))
        maps = Source(LAND_FILE)
        lat, lon = (maps[name] for name in maps.variable("land_fraction").dimensions)
        lon = self.unwrap(lon)
        rows = np.flatnonzero((lat > self.south - 1) & (lat < self.north + 1))
        columns = np.argsort(lon)
        columns = columns[(lon[columns] > self.west - 1) & (lon[columns] < self.east + 1)]
        step = 1 + max(len(rows), len(columns)) // MOST_CELLS
        band = slice(rows[0], rows[-1] + 1, step)
        self.lat_deg, self.lon_deg = lat[band], lon[columns[::step]]
        self.land = maps.part("land_fraction", band)[:, columns[::step]]

    def draw(self, axes: Any, title: str) -> None:
        """Land lies under, and the coast over, whatever else is drawn on these axes."""
        axes.imshow(self.land > 0.5, cmap=ListedColormap(["#f3f7fb", "#e4e1d8"]), vmin=0, vmax=1,
                    origin="lower", zorder=0,
                    extent=(*self.lon_deg[[0, -1]], *self.lat_deg[[0, -1]]))
        if self.land.min() < 0.5 < self.land.max():
            axes.contour(self.lon_deg, self.lat_deg, self.land, [0.5], colors=style.INK,
                         linewidths=0.5, zorder=3)
        axes.set(xlim=(self.west, self.east), ylim=(self.south, self.north), aspect=self.aspect,
                 title=title, xlabel="longitude (° east)")
        if axes.get_subplotspec().is_first_col():
            axes.set_ylabel("latitude (° north)")
        axes.locator_params(nbins=5)
        axes.xaxis.set_major_formatter(
            FuncFormatter(lambda lon, _: f"{_wrap(lon):g}".replace("-", "−")))

    def dots(self, axes: Any, lat_deg: Array, lon_deg: Array, values: Array,
             scale: style.Scale) -> Any:
        """Squares about as large as a grid cell, for a map that fills most of its figure."""
        width_in, height_in = axes.figure.get_size_inches() * axes.get_position(True).size
        in_per_deg = min(height_in / (self.north - self.south),
                         width_in * self.aspect / (self.east - self.west))
        return axes.scatter(self.unwrap(lon_deg), lat_deg, c=values, marker="s", linewidths=0,
                            s=max(72 * CELL_DEG * in_per_deg, 0.8)**2, rasterized=True,
                            **scale._asdict())
