#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""What `mirasim report` runs: report.py FILE.nc REPORT.html [FOLDER png|pdf]

On failure the reason goes to standard output, for the program to show. The exit status is then 2
for bad input, and otherwise 1.
"""

import importlib
import signal
import sys
from pathlib import Path

PACKAGES = {"numpy": "python3-numpy", "netCDF4": "python3-netcdf4",
            "matplotlib": "python3-matplotlib"}


def fail(status: int, reason: str) -> int:
    sys.stdout.buffer.write(reason.encode(errors="surrogateescape"))
    return status


def missing_packages() -> list[str]:
    missing = []
    for module, package in PACKAGES.items():
        try:
            importlib.import_module(module)
        except ImportError:
            missing.append(package)
    return missing


def main(arguments: list[str]) -> int:
    if len(arguments) not in (2, 4):
        return fail(2, __doc__)
    for interruption in (signal.SIGINT, signal.SIGTERM):  # unwind, which removes partial files
        signal.signal(interruption, lambda *_: sys.exit(1))
    if missing := missing_packages():
        return fail(1, f"{sys.executable} lacks modules that reports need; install "
                       f"{' '.join(missing)}, or name another Python in MIRASIM_PYTHON")

    from reporting import output, products, source
    try:
        destination = output.destination(Path(arguments[1]))
        page = products.describe(source.Source(Path(arguments[0])))
        if len(arguments) == 4:
            output.write_figures(page, Path(arguments[2]), arguments[3])
        output.write_whole(destination, page.html().encode(errors="replace"))
    except source.BadInput as error:
        return fail(2, str(error))
    except OSError as error:
        return fail(1, f"{error.filename}: {error.strerror}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
