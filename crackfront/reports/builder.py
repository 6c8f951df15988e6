"""The one report builder: one content, written as HTML or as PDF. No text is ever read as markup."""

import base64
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from crackfront.common.drawing.figure import png_bytes
from crackfront.common.drawing.fonts import font_warnings
from crackfront.common.findings import Finding, texts
from crackfront.common.names import readable
from crackfront.common.writing import number_text, write_bytes, write_text
from crackfront.provenance import Provenance, versions
from crackfront.reports import inputs
from crackfront.reports.pdf import pdf_bytes
from crackfront.reports.printer import FigurePrinter

Cell = tuple[str, bool]
"""Its text, and whether it is set as a number."""


class Report:
    """Blocks in reading order, closed by the inputs and versions that repeat the run.

    A `running_head`, even an empty one, makes it a report to sign. Its figures are then drawn for paper,
    it lists only the settings that differ from their defaults, and its end is marked. `workers` processes may draw
    its figures, by default one for each core.
    """

    def __init__(
        self,
        title: str,
        provenance: Provenance,
        *,
        running_head: str | None = None,
        workers: int | None = None,
    ) -> None:
        self._title = readable(title)
        self._provenance = provenance
        self._running_head = running_head or ""
        self._signed = running_head is not None
        self._blocks: list[dict[str, Any]] = []
        self._printer = FigurePrinter(workers)

    def heading(self, text: str, *, new_page: bool = False) -> None:
        if new_page:
            self.page_break()
        self._add("heading", text)

    def subheading(self, text: str) -> None:
        self._add("subheading", text)

    def page_break(self) -> None:
        """It never leaves a page empty."""
        self._add("page_break")

    def paragraph(self, text: str) -> None:
        self._add("paragraph", text)

    def note(self, text: str) -> None:
        """Small print."""
        self._add("note", text)

    def verdict(self, text: str) -> None:
        """The answer in plain words, set off from the rest."""
        self._add("verdict", text)

    def warnings(self, texts: Iterable[str], title: str = "Take care") -> None:
        if lines := list(texts):
            self._add("warnings", title, lines=lines)

    def findings(self, findings: Sequence[Finding], title: str = "Take care") -> None:
        """The warnings, set off and each with its code, and then the notes in small print."""
        self.warnings((f"{each} [{each.code}]" for each in findings if each.level == "warning"), title)
        for text in texts(findings, "note"):
            self.note(text)

    def bullets(self, texts: Iterable[str]) -> None:
        if lines := list(texts):
            self._add("bullets", lines=lines)

    def table(self, table: pd.DataFrame, caption: str = "", *, muted: Iterable[bool] | None = None) -> None:
        """`muted` tells for each row whether it is greyed. A line break in a heading puts a unit under a name."""
        rows = [[_cell(value) for value in row] for row in table.itertuples(index=False)]
        flags = [] if muted is None else zip(range(len(rows)), muted, strict=True)
        grey = [index for index, flag in flags if flag]
        rows = _aligned_by_column(rows) if self._signed else rows
        self._add("table", caption, head=list(map(str, table.columns)), rows=rows, muted=grey)

    def facts(self, facts: Mapping[str, Any], caption: str = "", *, columns: int = 1) -> None:
        """A table of names and values, with `columns` pairs side by side. It reads down, then across."""
        pairs = [[_cell(name), _cell(value)] for name, value in facts.items()]
        if self._signed:
            pairs = [[(text, False) for text, _ in pair] for pair in pairs]
        depth = math.ceil(len(pairs) / columns)
        pairs += [[("", False)] * 2] * (depth * columns - len(pairs))
        rows = [[cell for pair in pairs[row::depth] for cell in pair] for row in range(depth)]
        self._add("table", caption, head=[], rows=rows, muted=[])

    def figure(self, figure: Figure | bytes, caption: str, *, height: float | None = None) -> None:
        """A matplotlib figure, or the bytes of a PNG. `height` is its greatest height on paper, in mm.

        It is drawn now, and only the picture is kept. A report to sign resizes the figure for paper, and if it is
        long, leaves the drawing until it is written.
        """
        if isinstance(figure, bytes) or not self._signed:
            self._add(
                "figure",
                caption,
                png=figure if isinstance(figure, bytes) else png_bytes(figure),
                height=height,
            )
            return
        self._add("figure", caption, height=height)
        self._printer.add(figure, self._blocks[-1])

    def model_pictures(self, pictures: Mapping[str, bytes], load: float) -> None:
        self.figure(pictures["mesh"], "The mesh, which ends at each plane of symmetry, and its crack tip.")
        self.figure(
            pictures["plastic_zone"],
            f"Von Mises stress at {load:.5g} N, at the end of the analysis. Any grey is below the proof stress. "
            "A 3D model is seen from its mid-plane on the left, and from its side face on the right.",
        )

    def signatures(self, roles: Mapping[str, str]) -> None:
        """For each role its printed name, which may be empty, and lines for the signature and the date."""
        if roles:
            self._signed = True
            self._add("signatures", roles=[(role, name or "") for role, name in roles.items()])

    def write(self, path: Path) -> None:
        """As one HTML file."""
        pages = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
        pages.filters["base64"] = lambda png: base64.b64encode(png).decode()
        source = resources.files(__package__).joinpath("report.html").read_text(encoding="utf-8")
        text = pages.from_string(source).render(
            title=self._title, running_head=self._running_head, signed=self._signed, blocks=self._closed()
        )
        write_text(path, text)

    def write_pdf(self, path: Path) -> list[str]:
        """As A4 pages. Returns a warning for the user if some character is in no font."""
        pdf, text = pdf_bytes(self._title, self._running_head or self._title, self._closed())
        write_bytes(path, pdf)
        return font_warnings(text + self._printer.text)

    def _add(self, kind: str, text: str = "", **parts: Any) -> None:
        self._blocks.append({"kind": kind, "text": readable(text), **parts})

    def _closed(self) -> list[dict[str, Any]]:
        self._printer.finish()
        provenance = self._provenance
        closing = Report(self._title, provenance, running_head="" if self._signed else None)
        closing.heading("Inputs and versions")
        if self._signed:
            closing.facts(inputs.chosen_settings(provenance), "Settings that differ from their defaults")
            closing.table(inputs.files(provenance), "Inputs")
            closing.note(f"Versions: {', '.join(map(' '.join, versions().items()))}.")
            closing._add("end", "End of report")
        else:
            closing.facts(inputs.all_settings(provenance), "Settings")
            closing.table(inputs.files(provenance), "Inputs")
            closing.facts(versions(), "Versions")
        return self._blocks + closing._blocks


def _cell(value: Any) -> Cell:
    if isinstance(value, bool | np.bool_):
        return ("yes" if value else "no"), False
    if value is None or value is pd.NA or (isinstance(value, float) and math.isnan(value)):
        return "-", True
    if isinstance(value, float):
        return number_text(value), True
    return readable(value), isinstance(value, int | np.integer)


def _aligned_by_column(rows: list[list[Cell]]) -> list[list[Cell]]:
    """A column is set as numbers if it holds nothing else. Numbers that come as text count."""
    numeric = [all(_reads_as_number(text) for text, _ in column) for column in zip(*rows, strict=True)]
    return [[(text, flag) for (text, _), flag in zip(row, numeric, strict=True)] for row in rows]


def _reads_as_number(text: str) -> bool:
    """So does a range, or a count such as "3 of 5"."""
    try:
        [float(part) for part in re.split(" to | of ", text)]
    except ValueError:
        return text in ("", "-")
    return len(text) < 28
