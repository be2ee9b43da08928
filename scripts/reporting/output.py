# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes files so that they appear whole or not at all."""

import os
from pathlib import Path

from reporting.page import Page, render
from reporting.source import BadInput


def destination(path: Path) -> Path:
    """Where a file will go, through any link. Refuses early what could not be written."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise BadInput(f"{path}: cannot be written: it is not a regular file")
    if not target.parent.is_dir():
        raise BadInput(f"{path}: cannot be written: its folder does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise BadInput(f"{path}: cannot be written: Permission denied")
    return target


def write_whole(target: Path, content: bytes) -> None:
    temporary = target.with_name(f".mirasim-{os.getpid()}-report.part")
    try:
        with temporary.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(target)
    except OSError as error:
        raise OSError(error.errno, f"cannot be written: {error.strerror}", str(target)) from error
    finally:
        temporary.unlink(missing_ok=True)


def write_figures(page: Page, folder: Path, form: str) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(f"{folder}: cannot hold the figures: {error.strerror}") from error
    for name, (figure, png) in page.figures.items():
        write_whole(destination(folder / f"{name}.{form}"),
                    png if form == "png" else render(figure, form))
