# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures of mirasim's files. products.py chooses a page, and docs/reports.md describes them."""
