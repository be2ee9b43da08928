# SPDX-License-Identifier: GPL-3.0-or-later
"""A result on the ground."""

from reporting import swath
from reporting.geometry import Pose
from reporting.page import Page
from reporting.source import Source


def describe(page: Page, source: Source) -> None:
    if source.config.get("scene.kind") != "earth":
        return
    scored = source["in_region"].any(axis=0)
    swath.describe_frame(page, Pose(source, "sample_"), source["xi"][scored],
                         source["eta"][scored], source["sample_tb"][:, scored])
