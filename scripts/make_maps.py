#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes data/maps.nc, the built-in maps. data/README.md says where the inputs come from."""

import argparse
import json
from pathlib import Path
from typing import Any, NamedTuple

import netCDF4
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from scipy.spatial import cKDTree

Array = NDArray[Any]

MONTHS = (np.arange(12) + 0.5) / 12  # their middles, as fractions of the year
FREEZING_C = -1.8

# The Black Sea and the Caspian, which the atlases lack: south, north, west, east, and a salinity.
INLAND_SEAS = [((40, 49, 27, 44), 18.0), ((35, 49, 44, 57), 12.0)]

# Ellipses, drawn by eye: latitude, longitude and their half-widths, in degrees.
DESERTS = [(23, 10, 10, 30), (24, 47, 10, 13), (31, 62, 7, 13), (43, 61, 6, 12), (41, 96, 7, 22),
           (7, 45, 6, 6), (-24, 19, 7, 8), (-25, 131, 9, 17), (33, -112, 9, 8), (-22, -69, 9, 3),
           (-45, -68, 7, 4)]
RAINFORESTS = [(-4, -63, 10, 15), (0, 20, 6, 12), (0, 120, 11, 32), (17, 101, 8, 9),
               (12, -84, 7, 9), (6, -6, 3, 8)]

# The edge of the sea ice, drawn by eye: longitude, then latitude at the greatest and least extent.
ARCTIC_EDGE = [(-180, 60, 74), (-165, 57, 73), (-140, 62, 72), (-100, 50, 73), (-78, 50, 76),
               (-58, 50, 78), (-50, 63, 78), (-40, 61, 78), (-20, 68, 76), (0, 76, 80),
               (12, 79, 81), (30, 76, 81), (45, 72, 81), (60, 67, 80), (100, 62, 79),
               (135, 52, 77), (148, 48, 76), (160, 57, 75)]
ANTARCTIC_EDGE = [(-180, 64, 75), (-150, 62, 74), (-110, 66, 71), (-70, 64, 70), (-50, 60, 66),
                  (-25, 56, 72), (0, 55, 69), (30, 57, 68), (60, 60, 66), (90, 59, 65),
                  (120, 62, 65), (150, 62, 66)]


class Field(NamedTuple):
    values: Array  # ([month,] latitude, longitude), on the cells of centres()
    units: str
    step: float  # to which the values are rounded
    source: str


def centres(n_lat: int) -> tuple[Array, Array]:
    """Latitudes and longitudes of a global grid of square cells, each (n_lat, 2 n_lat)."""
    along = (np.arange(2 * n_lat) + 0.5) * 180 / n_lat
    lat, lon = np.meshgrid(along[:n_lat] - 90, along - 180, indexing="ij")
    return lat, lon


def wrapped(lon: Array) -> Array:
    return np.asarray((lon + 180) % 360 - 180)


def ramp(x: Array, zero_at: float, one_at: float) -> Array:
    t = np.clip((x - zero_at) / (one_at - zero_at), 0, 1)
    return np.asarray(t * t * (3 - 2 * t))


def outlines(path: Path, layer: str, name: str = "") -> list[Array]:
    """The rings of a layer of a TopoJSON file, or of one country, as (longitude, latitude)."""
    topology = json.loads(path.read_text(encoding="utf-8"))
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    return [np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in ring])
            for shape in topology["objects"][layer]["geometries"]
            if not name or shape["properties"]["name"] == name
            for polygon in shape["arcs"] for ring in polygon]


def area_fraction(rings: list[Array], n_lat: int, per_cell: int = 32) -> Array:
    """The share of each cell inside clockwise rings: exact along per_cell meridians through it.

    Each meridian is walked south from the North Pole, which is sea, and enters land where a ring
    runs east. Antarctica, the date line and holes such as the Caspian then need no special case.
    """
    start = np.concatenate([ring[:-1] for ring in rings])
    run = np.concatenate([np.diff(ring, axis=0) for ring in rings])
    pitch = 180 / n_lat / per_cell
    x0 = (start[:, 0] + 180) / pitch - 0.5
    dx = wrapped(run[:, 0]) / pitch
    first = np.ceil(np.minimum(x0, x0 + dx)).astype(int)
    count = np.ceil(np.maximum(x0, x0 + dx)).astype(int) - first

    edge = np.repeat(np.arange(len(count)), count)
    meridian = first[edge] + np.arange(len(edge)) - (np.cumsum(count) - count)[edge]
    lat = start[edge, 1] + run[edge, 1] * (meridian - x0[edge]) / dx[edge]
    row = ((90 - lat) * n_lat / 180).astype(int)
    sines = np.sin(np.radians(np.linspace(90, -90, n_lat + 1)))
    south_share = (np.sin(np.radians(lat)) - sines[row + 1]) / (sines[row] - sines[row + 1])

    steps = np.zeros((n_lat + 1, 2 * n_lat))
    column = meridian // per_cell % (2 * n_lat)
    np.add.at(steps, (row, column), np.sign(dx[edge]) * south_share)
    np.add.at(steps, (row + 1, column), np.sign(dx[edge]) * (1 - south_share))
    return np.asarray(np.clip(np.cumsum(steps, axis=0)[-2::-1] / per_cell, 0, 1))


def unit_vectors(lat: Array, lon: Array) -> Array:
    phi, lam = np.radians(lat), np.radians(lon)
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def regridded(path: Path, name: str, index: tuple[int, ...], n_lat: int, blur_deg: float) -> Array:
    """One layer of a Ferret variable, by Gaussian weights on the sphere that widen in gaps."""
    with netCDF4.Dataset(path) as file:
        layer = file[name][index + (Ellipsis,)].filled(np.nan)
        lat, lon = np.meshgrid(*(file[axis][:] for axis in file[name].dimensions[-2:]),
                               indexing="ij")
    known = ~np.isnan(layer)
    tree = cKDTree(unit_vectors(lat[known], lon[known]))
    distance, nearest = tree.query(unit_vectors(*centres(n_lat)), k=48 if blur_deg > 1 else 12)
    width = np.maximum(np.radians(blur_deg), 0.5 * distance[..., :1])
    weights = np.exp(-0.5 * (distance / width) ** 2)
    return np.asarray((weights * layer[known][nearest]).sum(-1) / weights.sum(-1))


def season(peak: float) -> Array:
    """+1 at that fraction of the year and -1 half a year later, shaped (month, 1, 1)."""
    return np.asarray(np.cos(2 * np.pi * (MONTHS - peak)).reshape(12, 1, 1))


def sea_ice(n_lat: int) -> Array:
    lat, lon = centres(n_lat)

    def cap(edge: list[tuple[int, int, int]], poleward: Array, greatest_at: float) -> Array:
        at, greatest, least = np.transpose(edge)
        winter, summer = (np.interp(lon, at, e, period=360) for e in (greatest, least))
        return ramp(poleward - summer - (winter - summer) * (1 + season(greatest_at)) / 2, -2, 2)

    return np.asarray(cap(ARCTIC_EDGE, lat, 0.19) + cap(ANTARCTIC_EDGE, -lat, 0.69))


def in_box(box: tuple[int, int, int, int], n_lat: int) -> Array:
    lat, lon = centres(n_lat)
    return np.asarray((lat > box[0]) & (lat < box[1]) & (lon > box[2]) & (lon < box[3]))


def sea_fields(ferret: Path) -> dict[str, Field]:
    salinity = regridded(ferret / "levitus_climatology.cdf", "SALT", (0,), 180, 0.1)
    sst = np.array([regridded(ferret / "ocean_atlas_subset.nc", "TEMP", (month, 0), 90, 0.7)
                    for month in range(12)])
    ship_sst = np.array([regridded(ferret / "coads_climatology.cdf", "SST", (month,), 90, 1.0)
                         for month in range(12)])
    for box, salinity_psu in INLAND_SEAS:
        salinity[in_box(box, 180)] = salinity_psu
        sst = np.where(in_box(box, 90), ship_sst, sst)
    sst = np.maximum(sst + sea_ice(90) * (FREEZING_C - sst), FREEZING_C)
    wind = np.array([regridded(ferret / "coads_climatology.cdf", "WSPD", (month,), 90, 2.5)
                     for month in range(12)])
    return {
        "salinity": Field(salinity, "psu", 0.01, "Levitus (1982), annual mean, NOAA"),
        "sea_temperature": Field(sst, "degC", 0.02, "World Ocean Atlas, monthly means, NOAA"),
        "wind_speed": Field(wind, "m/s", 0.05, "COADS, monthly means, NOAA; smoothed"),
        "sea_ice_fraction": Field(sea_ice(180), "1", 0.01, "synthetic"),
    }


def inside(ellipses: list[tuple[int, int, int, int]], lat: Array, lon: Array) -> Array:
    radii = [np.hypot((lat - y) / dy, wrapped(lon - x) / dx) for y, x, dy, dx in ellipses]
    return ramp(np.min(radii, axis=0), 1.5, 0.7)


def soil_temperature_c(height_km: Array) -> Array:
    """Falls with latitude and height, and swings with the season, most in the northern lands."""
    lat, lon = centres(len(height_km))
    sine = np.sin(np.radians(lat))
    mean = 28 - 20 * sine**2 - 26 * sine**4 - (5 + 7 * ramp(lat, -55, -70)) * height_km
    ice_sheet = ramp(abs(lat), 58, 66) * ramp(height_km, 0.5, 1.5)  # emits from below the seasons
    swing = np.where(lat > 0, 17, 10) * sine * (1 - ice_sheet)
    return np.asarray(mean + 3 * inside(DESERTS, lat, lon) + swing * season(0.55))


def soil_fields(ferret: Path) -> dict[str, Field]:
    lat, lon = centres(180)
    height_km = np.maximum(regridded(ferret / "etopo60.cdf", "ROSE", (), 180, 0.5), 0) / 1000
    desert, rainforest = inside(DESERTS, lat, lon), inside(RAINFORESTS, lat, lon)
    taiga = ramp(abs(lat - 57), 13, 4)
    barren = np.maximum.reduce([desert, ramp(lat, 62, 78), ramp(lat, -52, -62),
                                ramp(height_km, 2, 4.5)])
    fields = {
        "soil_temperature": (soil_temperature_c(height_km), "degC", 0.25),
        "soil_moisture": (0.04 + (0.17 + 0.15 * rainforest + 0.07 * taiga) * (1 - desert),
                          "m3/m3", 0.001),
        "clay_fraction": (0.22 + 0.18 * rainforest - 0.12 * desert - 0.08 * taiga, "1", 0.001),
        "sand_fraction": (0.42 - 0.08 * rainforest + 0.30 * desert + 0.08 * taiga, "1", 0.001),
        "vegetation_depth": ((0.25 + 0.75 * rainforest + 0.25 * taiga) * (1 - barren), "Np", 0.002),
    }
    return {name: Field(*field, "synthetic") for name, field in fields.items()}


def coast_fields(atlas: Path) -> dict[str, Field]:
    land = area_fraction(outlines(atlas / "land-10m.json", "land"), 1440)
    greenland = area_fraction(outlines(atlas / "countries-50m.json", "countries", "Greenland"), 180)
    inland_ice = ramp(gaussian_filter(greenland, (0.5, 1.5)), 0.45, 0.85)
    return {
        "land_fraction": Field(land, "1", 1 / 250, "Natural Earth 4.1.0, 1:10 million"),
        "land_ice_fraction": Field(inland_ice + (centres(180)[0] < -60), "1", 0.01, "synthetic"),
    }


def add_axis(file: Any, name: str, values: Array, **attributes: str) -> str:
    if name not in file.dimensions:
        file.createDimension(name, len(values))
        axis = file.createVariable(name, "f8", (name,))
        axis.setncatts(attributes)
        axis[:] = values
    return name


def write(path: Path, fields: dict[str, Field]) -> None:
    with netCDF4.Dataset(path, "w") as file:
        file.title = "The built-in maps of mirasim, made by scripts/make_maps.py"
        for name, field in fields.items():
            n_lat = field.values.shape[-2]
            lat, lon = centres(n_lat)
            axes = [add_axis(file, f"lat{n_lat}", lat[:, 0], units="degrees_north"),
                    add_axis(file, f"lon{2 * n_lat}", lon[0], units="degrees_east")]
            if field.values.ndim == 3:
                axes.insert(0, add_axis(file, "month", np.arange(1, 13)))
            counts = np.round(field.values / field.step)
            kind = "u1" if counts.min() >= 0 and counts.max() < 255 else "i2"
            variable = file.createVariable(name, kind, axes, zlib=True, complevel=9,
                                           chunksizes=(1, n_lat, 2 * n_lat)[-len(axes):])
            variable[:] = counts
            variable.setncatts({"scale_factor": field.step, "units": field.units,
                                "source": field.source})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("atlas", type=Path, help="the folder of the npm package world-atlas")
    parser.add_argument("--ferret", type=Path, default=Path("/usr/share/ferret-vis/data"),
                        help="the folder of Debian's ferret-datasets")
    parser.add_argument("-o", "--output", type=Path, default=Path("data/maps.nc"))
    args = parser.parse_args()
    fields = coast_fields(args.atlas) | sea_fields(args.ferret) | soil_fields(args.ferret)
    write(args.output, fields)


if __name__ == "__main__":
    main()
