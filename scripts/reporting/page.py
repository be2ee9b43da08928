# SPDX-License-Identifier: GPL-3.0-or-later
"""A page of headings, tables and figures. All text is escaped here, and only here."""

import base64
import io
import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, NamedTuple

STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff;
       max-width: 1060px; margin: 0 auto; padding: 24px 20px 48px; }
h1 { font-size: 26px; margin: 0 0 10px; overflow-wrap: anywhere; }
h2 { font-size: 19px; margin: 34px 0 6px; padding-top: 14px; border-top: 1px solid #dde2e8; }
p { margin: 6px 0 10px; color: #465262; overflow-wrap: anywhere; }
nav a { margin-right: 16px; color: #1d5fa8; text-decoration: none; display: inline-block; }
dl { display: flex; flex-wrap: wrap; gap: 6px 28px; margin: 0 0 14px; }
dt { font-size: 12px; color: #66717f; } dd { margin: 0; overflow-wrap: anywhere; }
img { display: block; max-width: 100%; height: auto; margin: 8px 0; }
.wide { overflow-x: auto; margin: 8px 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 14px; }
th, td { padding: 3px 12px; text-align: right; border-bottom: 1px solid #e8ebef; }
th { font-weight: 600; border-color: #9aa4b1; } .words { text-align: left; }
.bad, .good, .doubt { font-weight: 600; }
.bad { color: #b3261e; } .good { color: #1b6e3c; } .doubt { color: #8a5a00; }
p.bad, p.good, p.doubt { font-size: 18px; }
details { margin: 8px 0; } summary { cursor: pointer; color: #1d5fa8; }
pre { font-size: 12px; background: #f5f7f9; padding: 12px; overflow-x: auto; }
footer { margin-top: 30px; font-size: 12px; color: #66717f; }
"""

DISPLAY_DPI, DRAWING_DPI = 100, 130


class Cell(NamedTuple):
    text: str
    style: str = ""  # "" for a number; or "words", with "good", "bad" or "doubt" if wanted


def number(value: float, form: str = ".3f") -> Cell:
    return Cell(format(value, form).replace("-", "−") if math.isfinite(value) else "–")


def render(figure: Any, form: str) -> bytes:
    """As "png" or "pdf", without a date, so that the same file always gives the same bytes."""
    stream = io.BytesIO()
    figure.savefig(stream, format=form, dpi=DRAWING_DPI,
                   metadata={"CreationDate": None} if form == "pdf" else None)
    return stream.getvalue()


def _folded(markup: str, summary: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>{markup}</details>" if summary else markup


class Page:
    """Whatever is given a `fold` starts hidden under that line."""

    def __init__(self, title: str, facts: dict[str, str], footer: str) -> None:
        self.title, self.facts, self.footer = title, facts, footer
        self.figures: dict[str, tuple[Any, bytes]] = {}  # by file name: the figure and its PNG
        self._headings: list[str] = []
        self._body: list[str] = []

    def heading(self, title: str) -> None:
        self._body.append(f'<h2 id="s{len(self._headings)}">{escape(title)}</h2>')
        self._headings.append(title)

    def text(self, words: str, style: str = "") -> None:
        self._body.append(f'<p class="{style}">{escape(words)}</p>')

    def listing(self, text: str, fold: str) -> None:
        self._body.append(_folded(f"<pre>{escape(text)}</pre>", fold))

    def figure(self, name: str, figure: Any, description: str, fold: str = "") -> None:
        png = render(figure, "png")
        self.figures[name] = figure, png
        width, height = (round(inches * DISPLAY_DPI) for inches in figure.get_size_inches())
        self._body.append(_folded(
            f'<img alt="{escape(description)}" width="{width}" height="{height}" '
            f'src="data:image/png;base64,{base64.b64encode(png).decode()}">', fold))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[Cell | str]],
              fold: str = "") -> None:
        cells = [[cell if isinstance(cell, Cell) else Cell(cell, "words") for cell in row]
                 for row in rows]
        if not cells:
            return
        lines = ["".join(f'<th class="{"words" if cell.style else ""}">{escape(title)}</th>'
                         for title, cell in zip(header, cells[0]))]
        lines += ["".join(f'<td class="{cell.style}">{escape(cell.text)}</td>' for cell in row)
                  for row in cells]
        table = "".join(f"<tr>{line}</tr>\n" for line in lines)
        self._body.append(_folded(f'<div class="wide"><table>{table}</table></div>', fold))

    def html(self) -> str:
        facts = "".join(f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>"
                        for name, value in self.facts.items() if value)
        links = "".join(f'<a href="#s{index}">{escape(title)}</a>'
                        for index, title in enumerate(self._headings))
        return "\n".join([
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(self.title)}</title><style>{STYLE}</style></head><body>",
            f"<h1>{escape(self.title)}</h1><dl>{facts}</dl><nav>{links}</nav>", *self._body,
            f"<footer>{escape(self.footer)}</footer></body></html>\n"])
