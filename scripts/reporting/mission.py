# SPDX-License-Identifier: GPL-3.0-or-later
"""Years of a mission: bias by time and latitude, its trends, and the radiometers' parameters."""

from typing import Any

import numpy as np

from reporting import style
from reporting.page import Page, number
from reporting.source import Array, Source
from reporting.style import name_of

FIGURES = {"mean": "mean (K)", "rms": "rms (K)", "drift": "drift (K a year)",
           "seasonal": "seasonal amplitude (K)", "orbital": "orbital amplitude (K)"}
KINDS = ["LICEFs", "NIRs"]
PASSES = ["ascending", "descending"]
MOST_COLUMNS = 400


def is_mission(source: Source) -> bool:
    return "window_time" in source


def _mean(values: Array, axis: int | tuple[int, ...]) -> Array:
    """Over what is not a gap; NaN, without a warning, where all is."""
    count = np.isfinite(values).sum(axis=axis)
    return np.asarray(np.nansum(values, axis=axis) / np.where(count > 0, count, np.nan))


def _years(source: Source) -> Array:
    """Of each window, as a calendar year with its fraction."""
    first = source.date("window_time", (0, 0))
    time_s = source["window_time"][:, 0]
    days = first.timetuple().tm_yday - 1 + first.hour / 24 + (time_s - time_s[0]) / 86400
    return np.asarray(first.year + days / 365.25)


def _trends(page: Page, source: Source) -> None:
    page.heading("Stability")
    page.text("One fit of a constant, a drift, a yearly sinusoid and a step between the passes. "
              "The orbital amplitude is half of descending less ascending.")
    nirs = np.flatnonzero(source["antenna_receiver"] == 1)
    groups = [("antenna_temperature_bias", index, f"mean of the {kind}")
              for index, kind in enumerate(KINDS)]
    groups += [("antenna_temperature_error", int(k), source.labels("antenna")[k]) for k in nirs]
    rows = [(label, name_of(port), [source[f"{name}_{figure}"][index, p] for figure in FIGURES])
            for name, index, label in groups for p, port in enumerate(source.labels("port"))]
    if "brightness_bias_mean" in source:
        rows += [(f"images, {name_of(region)}", name_of(port),
                  [source[f"brightness_bias_{figure}"][p, r] for figure in FIGURES])
                 for r, region in enumerate(source.labels("region"))
                 for p, port in enumerate(source.labels("port"))]
    page.table(["bias of", "pol", *FIGURES.values()],
               ([label, port, *map(number, values)] for label, port, values in rows))


def _biases(source: Source) -> dict[str, Array]:
    """By window, frame and port."""
    bias_k = source["antenna_temperature_bias"]
    biases = {kind: bias_k[:, :, index] for index, kind in enumerate(KINDS)}
    if "frame_bias" in source:
        biases["alias-free images"] = source["frame_bias"][:, :2, 0].reshape(*bias_k.shape[:2], 2)
    return biases


def _by_time(source: Source, years: Array) -> Any:
    biases = _biases(source)
    figure, axes = style.panels(len(biases), 1, 2.1 * len(biases), sharex=True)
    for panel, (name, bias_k) in zip(axes[:, 0], biases.items()):
        for index, port in enumerate(source.labels("port")):
            panel.plot(years, _mean(bias_k[..., index], 1), ".", label=name_of(port),
                       markersize=1.5 if len(years) > MOST_COLUMNS else 4)
        panel.axhline(0, color=style.GREY, linewidth=0.6)
        panel.set_ylabel(f"{name} (K)")
    axes[0, 0].legend(loc="upper left", bbox_to_anchor=(1, 1), markerscale=3)
    axes[-1, 0].set_xlabel("year")
    return figure


def _binned(values: Array) -> Array:
    parts = np.array_split(values, min(len(values), MOST_COLUMNS))
    return np.array([_mean(part, 0) for part in parts])


def _by_latitude(source: Source, years: Array) -> Any:
    biases, direction = _biases(source), source["window_direction"]
    figure, axes = style.panels(len(biases), 2, 2.6 * len(biases), sharex=True, sharey=True)
    for row, (name, bias_k) in zip(axes, biases.items()):
        anomaly_k = _mean(bias_k, 2) - _mean(bias_k, (0, 1, 2))
        meshes = []
        for index in np.unique(direction).astype(int):
            chosen = direction == index
            meshes.append(row[index].pcolormesh(
                _binned(years[chosen]), _mean(source["window_latitude"][chosen], 0),
                _binned(anomaly_k[chosen]).T, shading="nearest", rasterized=True,
                **style.diverging(_binned(anomaly_k))._asdict()))
            row[index].set_title(f"{name}, {PASSES[index]}")
        row[0].set_ylabel("latitude (° north)")
        style.colour_bar(meshes[0], row, "bias less its mean over the mission, (X + Y) / 2 (K)")
    return figure


def _versions(source: Source, name: str) -> list[tuple[Array, dict[str, Any]]]:
    """What the file has of a parameter, and how each is drawn."""
    looks: dict[str, dict[str, Any]] = {
        f"{name}_true": {"label": "true", "color": style.INK, "linewidth": 0.8, "zorder": 3},
        name: {"label": "found", "color": style.COLOURS[1]}}
    return [(source[key], look) for key, look in looks.items() if key in source]


def _parameters(source: Source, years: Array) -> Any:
    figure, axes = style.panels(3, 2, 7.0, sharex=True)
    is_nir = source["antenna_receiver"] == 1
    licefs = np.flatnonzero(~is_nir[source["channel_antenna"].astype(int)])
    one = licefs[:1]
    shown = [("detector_gain", licefs, 1e3, "mean gain of the LICEFs (mV/K)"),
             ("detector_offset", licefs, 1e3, "their mean offset (mV)"),
             ("loss", ~is_nir, 1.0, "their mean front-end loss (dB)"),
             ("detector_offset", one, 1e3, "offset of the first LICEF (mV)"),
             ("loss", is_nir, 1.0, "mean front-end loss of the NIRs (dB)"),
             ("patch_loss", is_nir, 1.0, "their mean patch loss, L1 (dB)")]
    for panel, (name, chosen, factor, title) in zip(axes.ravel(), shown):
        for values, look in _versions(source, name):
            panel.plot(years, factor * _mean(values[:, chosen].reshape(len(years), -1), 1), **look)
        panel.set_title(title)
    axes[0, 0].legend()
    return figure


def _nirs(source: Source, years: Array) -> Any:
    channels = np.flatnonzero(source["antenna_receiver"][source["channel_antenna"].astype(int)])[:8]
    figure, axes = style.panels(len(channels) // 2, 2, 0.9 * len(channels) + 0.4, sharex=True)
    for values, look in _versions(source, "nir_injection"):
        for panel, channel in zip(axes.ravel(), channels):
            panel.plot(years, values[:, channel], **look)
            panel.set_title(f"injection of {source.labels('channel')[channel]} (K)")
    axes[0, 0].legend()
    return figure


def _jumps(source: Source, years: Array) -> Any:
    figure, axes = style.panels(1, 1, 3.6)
    for values, look in _versions(source, "offset_jump"):
        window, channel = np.nonzero(np.nan_to_num(values))
        axes[0, 0].plot(years[window], channel, "." if look["label"] == "true" else "o",
                        markerfacecolor="none", markersize=2 if look["label"] == "true" else 5,
                        **look)
    axes[0, 0].set(xlabel="year", ylabel="channel", title="jumps of the offsets")
    axes[0, 0].legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def describe(page: Page, source: Source) -> None:
    """Of a result, L1 or truth file."""
    years = _years(source)
    if "antenna_temperature_bias" in source:
        _trends(page, source)
        page.figure("bias_by_time", _by_time(source, years), "Bias of each window")
        if source.length("window_frame") > 1:
            page.figure("bias_by_latitude", _by_latitude(source, years),
                        "Bias by latitude and time")
    page.heading("Radiometers")
    page.figure("parameters", _parameters(source, years), "Gains, offsets and losses")
    page.figure("nir_gains", _nirs(source, years), "The NIRs' gains")
    page.figure("jumps", _jumps(source, years), "Jumps of the detectors' offsets")
