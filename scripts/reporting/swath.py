# SPDX-License-Identifier: GPL-3.0-or-later
"""One frame laid on the ground, which needs no more than its pose."""

import numpy as np

from reporting import style
from reporting.geometry import Pose
from reporting.page import Page
from reporting.source import Array
from reporting.world import World


def describe_frame(page: Page, pose: Pose, xi: Array, eta: Array, tb_k: Array) -> None:
    """tb_k holds X and Y, whose mean needs no rotation to the ground's frame."""
    ground = pose.ground(xi, eta)
    seen = np.isfinite(ground.incidence_deg)
    if not seen.any():
        return
    page.heading("On the ground")
    page.text("The sample frame on a map, and against incidence. X and Y are the antenna's.")
    lat_deg, lon_deg, incidence_deg = (values[seen] for values in ground)
    half_stokes_k = tb_k[:2, seen].mean(axis=0)
    figure, axes = style.panels(1, 2, 4.6)
    world = World(lat_deg, lon_deg)
    world.draw(axes[0, 0], "")
    dots = world.dots(axes[0, 0], lat_deg, lon_deg, half_stokes_k,
                      style.sequential(half_stokes_k))
    style.colour_bar(dots, axes[0, 0], "(X + Y) / 2 (K)")
    for name, values in zip("XY", tb_k[:2, seen]):
        axes[0, 1].plot(incidence_deg, values, ".", markersize=2.5, label=name)
    axes[0, 1].set(xlabel="incidence (°)", ylabel="brightness temperature (K)")
    axes[0, 1].legend(markerscale=4)
    page.figure("footprint", figure, "The frame on a map, and its brightness against incidence")
