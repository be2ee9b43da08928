# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a direction in the antenna frame meets the WGS 84 ellipsoid."""

from typing import Any, NamedTuple

import numpy as np

from reporting.source import Array, Source

RADII_M = np.array([6378137.0, 6378137.0, 6356752.314245])


class Ground(NamedTuple):
    """NaN for a direction that misses the Earth."""
    lat_deg: Array
    lon_deg: Array
    incidence_deg: Array


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def lat_lon_deg(position_m: Array) -> tuple[Array, Array]:
    """Exact on the ellipsoid, and within 0.03 degrees in low orbit."""
    normal = _unit(position_m / RADII_M**2)
    return (np.degrees(np.arcsin(normal[..., 2])),
            np.degrees(np.arctan2(normal[..., 1], normal[..., 0])))


class Pose:
    def __init__(self, source: Source, prefix: str, index: Any = ...) -> None:
        self.position_m = source.part(prefix + "position", index)
        self.axes = np.array([source.part(prefix + name, index)
                              for name in ("xi_axis", "eta_axis", "boresight")])

    def ground(self, xi: Array, eta: Array) -> Ground:
        with np.errstate(invalid="ignore"):
            ray = np.stack([xi, eta, np.sqrt(1 - xi**2 - eta**2)], axis=-1) @ self.axes
            origin, step = self.position_m / RADII_M, ray / RADII_M  # the Earth is now a unit ball
            a, b = np.sum(step**2, axis=-1), step @ origin
            range_m = (-b - np.sqrt(b**2 - a * (origin @ origin - 1))) / a
            point_m = self.position_m + np.where(range_m > 0, range_m, np.nan)[..., None] * ray
            cosine = -np.sum(ray * _unit(point_m / RADII_M**2), axis=-1)
            return Ground(*lat_lon_deg(point_m), np.degrees(np.arccos(np.minimum(cosine, 1))))

    def horizon(self) -> Array:
        """Rows of (xi, eta); NaN where it is behind the array."""
        origin = self.position_m / RADII_M
        distance2 = origin @ origin
        across = np.linalg.svd(origin[None, :])[2][1:]
        angle = np.linspace(0, 2 * np.pi, 721)
        ring = np.column_stack([np.cos(angle), np.sin(angle)]) @ across
        limb_m = (origin / distance2 + np.sqrt(1 - 1 / distance2) * ring) * RADII_M
        direction = _unit(limb_m - self.position_m) @ self.axes.T
        return np.where(direction[:, 2:] > 0, direction[:, :2], np.nan)
