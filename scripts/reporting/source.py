# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the file to be drawn."""

import os
import re
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class BadInput(Exception):
    """The user can mend it."""


def flatten_config(text: str) -> dict[str, str]:
    """Full keys and their values, from a config as mirasim prints it."""
    values: dict[str, str] = {}
    groups: list[str] = []
    open_list = ""
    for line in map(str.strip, text.splitlines()):
        if open_list:
            values[open_list] += " " + line.removesuffix(";")
            open_list = "" if line == ");" else open_list
        elif line == "};":
            groups = groups[:-1]
        elif match := re.fullmatch(r"(\w+) = (.*?);?", line):
            key = ".".join([*groups, match[1]])
            if match[2] == "{":
                groups.append(match[1])
                continue
            values[key] = match[2].strip('"')
            open_list = key if match[2] == "(" else ""
    return values


def thinning(count: int, most: int) -> slice:
    """Picks up to `most` of so many rows. The step is odd: the switching repeats every two frames,
    and an even step would show X always from the pure snapshot and Y from the mixed one."""
    return slice(None, None, (1 + count // most) | 1)


class Source:
    """A NetCDF file whose numbers come as floats, with NaN in the gaps."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:  # an absolute path cannot be taken for a URL, and Latin-1 passes any bytes through
            self.dataset = netCDF4.Dataset(os.fsencode(path.resolve()).decode("latin-1"),
                                           encoding="latin-1")
        except OSError as error:
            raise BadInput(f"{path}: {error.strerror}") from error

    def __contains__(self, name: str) -> bool:
        return name in self.dataset.variables

    def __getitem__(self, name: str) -> Array:
        return self.part(name, ...)

    def variable(self, name: str) -> Any:
        if name not in self:
            raise BadInput(f'{self.path}: it has no variable "{name}"')
        return self.dataset.variables[name]

    def part(self, name: str, index: Any) -> Array:
        masked = self.variable(name)[index]
        return np.where(getattr(masked, "mask", False), np.nan, np.asarray(masked, dtype=float))

    def complex_part(self, name: str, index: Any) -> Array:
        """Of a variable whose last dimension is `complex`."""
        parts = self.part(name, index)
        return np.asarray(parts[..., 0] + 1j * parts[..., 1])

    def length(self, dimension: str) -> int:
        return len(self.dataset.dimensions.get(dimension, ()))

    def labels(self, name: str) -> list[str]:
        return [str(label) for label in self.variable(name)[:]]

    def text(self, attribute: str, variable: str = "") -> str:
        return str(getattr(self.variable(variable) if variable else self.dataset, attribute, ""))

    def flags(self, name: str) -> list[str]:
        return self.text("flag_meanings", name).split()

    def date(self, name: str, index: Any = ...) -> datetime:
        value, units = float(self.part(name, index)), self.text("units", name)
        if units.startswith("nano"):  # which xarray writes, and cftime does not read
            value, units = value / 1e3, units.replace("nano", "micro", 1)
        when: datetime = netCDF4.num2date(value, units, only_use_cftime_datetimes=False)
        return when

    @cached_property
    def config(self) -> dict[str, str]:
        return flatten_config(self.text("config"))

    @cached_property
    def pols(self) -> list[str]:
        """Other people's L1 files need not name them."""
        return (self.labels("pol") if "pol" in self
                else ["x", "y", "xy_re", "xy_im"][:self.length("pol")])
