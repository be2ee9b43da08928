# SPDX-License-Identifier: GPL-3.0-or-later
"""The page of a raw record."""

from typing import Any

import numpy as np

from reporting import style
from reporting.geometry import lat_lon_deg
from reporting.page import Page
from reporting.source import Array, Source, thinning
from reporting.world import World

MOST_READOUTS = 1500


def _track(panel: Any, position_m: Array) -> None:
    lat_deg, lon_deg = lat_lon_deg(position_m)
    world = World(np.append(lat_deg - 20, lat_deg + 20), lon_deg)
    world.draw(panel, "Ground track (○ start)")
    panel.plot(world.unwrap(lon_deg), lat_deg, ".", color=style.COLOURS[1], markersize=2)
    panel.plot(world.unwrap(lon_deg[:1]), lat_deg[0], "o", color=style.COLOURS[1], markersize=8,
               fillstyle="none")


def array_and_track(page: Page, source: Source, position_m: Array) -> None:
    page.heading("Array and orbit")
    figure, axes = style.panels(1, 2, 4.2)
    place_wl, receivers = source["antenna_node"] @ source["lattice"], source["antenna_receiver"]
    for index, name in enumerate(source.flags("antenna_receiver")):
        axes[0, 0].plot(*place_wl[receivers == index].T, "o", label=name.upper())
    axes[0, 0].set(aspect=1, title="Antennas", xlabel="along ξ (wavelengths)",
                   ylabel="along η (wavelengths)")
    axes[0, 0].legend()
    _track(axes[0, 1], position_m)
    axes[0, 1].set_ylabel("latitude (° north)")
    page.figure("array", figure, "The antennas and the ground track")


def _correlations(source: Source, readout: int) -> Array:
    """Moduli by channel pair, through the arcsine law alone."""
    agreement = source.part("counts", readout) / source.part("samples", readout)
    part = np.sin(np.pi * (agreement - 0.5))
    kinds, meanings = source["cell_kind"], source.flags("cell_kind")
    real, imaginary = kinds == meanings.index("ii"), kinds == meanings.index("qi")
    k, j = source["cell_k"][real].astype(int), source["cell_j"][real].astype(int)
    matrix = np.full((source.length("channel"),) * 2, np.nan)
    matrix[k, j] = matrix[j, k] = np.hypot(part[real], part[imaginary])
    return matrix


def _correlator(page: Page, source: Source, science: Array) -> None:
    page.heading("Correlator")
    page.text("Normalised correlations of every pair of channels, before any correction.")
    hot = source["level"] == source.flags("level").index("hot")
    injected = np.flatnonzero(hot & (source["delay"] == 0))
    shown = [("Science", science[-1]), *(("Hot noise injection", row) for row in injected[:1])]
    figure, axes = style.panels(1, len(shown), 4.6)
    for panel, (title, readout) in zip(axes[0], shown):
        modulus = _correlations(source, readout)
        image = panel.imshow(modulus, **style.sequential(modulus)._asdict())
        panel.set(title=f"{title}, readout {readout}", xlabel="channel", ylabel="channel")
        style.colour_bar(image, panel, "modulus of the correlation")
    page.figure("correlations", figure, "Correlation matrices")


def _housekeeping(page: Page, source: Source) -> None:
    page.heading("Detectors and thermometers")
    page.text("Readouts in the order of the record. Calibration events are shaded.")
    rows = thinning(source.length("readout"), MOST_READOUTS)
    readouts = np.arange(source.length("readout"))[rows]
    figure, axes = style.panels(2, 1, 4.4, sharex=True)
    curves = [(source.part("detector_voltage", rows), "detector output (V)"),
              (source.part("physical_temperature", rows)[..., -1], "receiver temperature (K)")]
    for panel, (values, label) in zip(axes[:, 0], curves):
        panel.fill_between(readouts, values.min(axis=1), values.max(axis=1), alpha=0.25,
                           color=style.COLOURS[0], linewidth=0, label="all receivers")
        panel.plot(readouts, np.median(values, axis=1), linewidth=0.8, label="median")
        panel.set(ylabel=label, ylim=panel.get_ylim())
        panel.fill_between(readouts, *panel.get_ylim(), where=source.part("event", rows) >= 0,
                           color="#f0e6d2", linewidth=0, zorder=0)
    axes[0, 0].legend(loc="upper left", bbox_to_anchor=(1, 1))
    axes[1, 0].set_xlabel("readout")
    page.figure("housekeeping", figure, "Detector voltages and temperatures through the record")


def describe(page: Page, source: Source) -> None:
    events = source["event"]
    science = np.flatnonzero(events < 0)
    page.facts["readouts"] = f"{len(science)} science, {len(events) - len(science)} calibration"
    if not source.text("omits"):
        _correlator(page, source, science)
    _housekeeping(page, source)
    shown = science[thinning(len(science), MOST_READOUTS)]
    array_and_track(page, source, source["position"][shown])
