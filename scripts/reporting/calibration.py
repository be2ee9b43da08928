# SPDX-License-Identifier: GPL-3.0-or-later
"""The calibration errors of a result."""

from typing import Any

import numpy as np

from reporting import style
from reporting.page import Page, number
from reporting.source import Array, Source
from reporting.style import name_of

# The end of a variable's name, its label, and the factor from the file's unit to the label's.
QUANTITIES = [("phase_error", "phase error (°)", 1.0),
              ("amplitude_error", "amplitude error (%)", 100.0)]


def _rms(values: Array) -> float:
    finite = values[np.isfinite(values)]
    return float(np.sqrt(np.mean(finite**2))) if finite.size else np.nan


def _table(page: Page, source: Source) -> None:
    classes = source["baseline_class"]
    errors = [factor * source[f"baseline_{name}_mean"] for name, _, factor in QUANTITIES]
    visibility_k = (source["frame_visibility_rms"][:, :2] if "frame_visibility_rms" in source
                    else np.full((1, 1, source.length("baseline_kind")), np.nan))
    page.table(["baselines", "number", *(f"rms {label}" for _, label, _ in QUANTITIES),
                "rms error of XX and YY, with noise (K)"],
               ([name_of(name), number(np.sum(classes == index), "d"),
                 *(number(_rms(error[:, classes == index])) for error in errors),
                 number(_rms(visibility_k[..., index]))]
                for index, name in enumerate(source.labels("baseline_kind"))))


def _by_antenna(panel: Any, source: Source, name: str, label: str, factor: float) -> None:
    for port, values in zip(source.labels("port"), factor * source[f"{name}_mean"]):
        panel.plot(values, "o", markersize=2.5, label=name_of(port))
    panel.axhline(0, color=style.GREY, linewidth=0.6)
    panel.set(xlabel="antenna", ylabel=label)


def _figure(source: Source) -> Any:
    figure, axes = style.panels(2, 3, 5.0)
    length_wl, classes = np.hypot(source["u"], source["v"]), source["baseline_class"]
    for column, (name, label, factor) in enumerate(QUANTITIES):
        _by_antenna(axes[0, column], source, f"receiver_{name}", f"receiver {label}", factor)
        errors = factor * source[f"baseline_{name}_mean"]
        for index, kind in enumerate(source.labels("baseline_kind")):
            chosen = classes == index
            axes[1, column].plot(np.tile(length_wl[chosen], len(errors)), errors[:, chosen].ravel(),
                                 ".", markersize=2, color=style.COLOURS[2 + index],
                                 label=name_of(kind))
        axes[1, column].set(xlabel="baseline length (wavelengths)", ylabel=f"baseline {label}")
    _by_antenna(axes[0, 2], source, "system_temperature_error", "system temperature error (K)", 1.0)
    axes[0, 2].legend(loc="upper left", bbox_to_anchor=(1, 1), markerscale=2)
    axes[1, 2].axis("off")
    axes[1, 2].legend(*axes[1, 0].get_legend_handles_labels(), loc="center left", markerscale=5)
    return figure


def describe(page: Page, source: Source) -> None:
    if "baseline_phase_error_mean" not in source:
        return
    page.heading("Calibration")
    page.text("What calibration leaves in the visibilities, averaged over the run. A baseline's "
              "receivers share a noise source, are linked by closure, or include a NIR (mixed).")
    _table(page, source)
    page.figure("calibration", _figure(source), "Calibration errors by receiver and by baseline")
