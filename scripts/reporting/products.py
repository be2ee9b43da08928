# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses the page for a file, and gives it what all pages have."""

from collections.abc import Callable

from reporting import budget, comparison, level0, level1, mission, run, study
from reporting.page import Page
from reporting.source import BadInput, Source

FORMAT_VERSION = 1

PAGES: dict[str, tuple[str, Callable[[Page, Source], None]]] = {
    "result": ("Run", run.describe),
    "study": ("Study", study.describe),
    "budget": ("Error budget", budget.describe),
    "comparison": ("Comparison", comparison.describe),
    "L0": ("Raw record", level0.describe),
    "L1": ("Images", level1.describe),
    "truth": ("Truth", level1.describe_truth),
}

FACTS = {"start": "run.start", "snapshots": "run.snapshots", "mode": "run.mode",
         "scene": "scene.kind", "errors": "instrument.errors", "seed": "run.seed"}


def _product(source: Source) -> str:
    if not source.text("mirasim_version"):
        if all(name in source for name in ("tb", "xi", "eta", "time")):
            return "L1"
        raise BadInput(f"{source.path}: it is neither one of mirasim's files nor an L1 file")
    if source.text("format_version") != str(FORMAT_VERSION):
        raise BadInput(f"{source.path}: it has format version {source.text('format_version')}, "
                       f"and this mirasim reads up to {FORMAT_VERSION}")
    if source.text("product") not in PAGES:
        raise BadInput(f'{source.path}: there is no report for the kind "{source.text("product")}"')
    return source.text("product")


def describe(source: Source) -> Page:
    kind, fill = PAGES[_product(source)]
    swept = source.labels("parameter") if "parameter" in source else []
    facts = {name: source.config.get(key, "") for name, key in FACTS.items() if key not in swept}
    page = Page(f"{kind}: {source.path.name}", {**facts, "window": source.text("window")},
                f"Written by {source.text('source') or 'another program'}.")
    try:
        if mission.is_mission(source):
            page.facts.update(snapshots="", days=source.config.get("mission.days", ""))
            mission.describe(page, source)
        if not mission.is_mission(source) or source.length("frame"):
            fill(page, source)
    except (ValueError, IndexError, RuntimeError) as error:  # as numpy and NetCDF put it
        raise BadInput(f"{source.path}: its content cannot be drawn: {error}") from error
    if source.text("config"):
        page.heading("Config")
        page.listing(source.text("config"), "Every key")
    return page
