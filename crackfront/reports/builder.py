"""The one report builder. Every text passes through the template's escaping."""

import base64
import math
from collections.abc import Iterable, Iterator, Mapping
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from crackfront.common.figure import png_bytes
from crackfront.common.writing import number_text, write_text
from crackfront.provenance import Provenance, versions


class Report:
    """Blocks in reading order, closed by the inputs and versions that repeat the run."""

    def __init__(self, title: str, provenance: Provenance) -> None:
        self._title = title
        self._provenance = provenance
        self._blocks: list[dict[str, Any]] = []

    def heading(self, text: str) -> None:
        self._blocks.append({"kind": "heading", "text": text})

    def paragraph(self, text: str) -> None:
        self._blocks.append({"kind": "paragraph", "text": text})

    def verdict(self, text: str) -> None:
        """The answer in plain words, set off from the rest."""
        self._blocks.append({"kind": "verdict", "text": text})

    def warnings(self, texts: Iterable[str]) -> None:
        if lines := list(texts):
            self._blocks.append({"kind": "warnings", "lines": lines})

    def bullets(self, texts: Iterable[str]) -> None:
        if lines := list(texts):
            self._blocks.append({"kind": "bullets", "lines": lines})

    def table(self, table: pd.DataFrame, caption: str = "") -> None:
        rows = [[_cell(value) for value in row] for row in table.itertuples(index=False)]
        self._blocks.append({"kind": "table", "head": list(table.columns), "rows": rows, "text": caption})

    def facts(self, facts: Mapping[str, Any], caption: str = "") -> None:
        """A table of names and values."""
        rows = [[_cell(name), _cell(value)] for name, value in facts.items()]
        self._blocks.append({"kind": "table", "head": [], "rows": rows, "text": caption})

    def figure(self, figure: Figure | bytes, caption: str) -> None:
        """A matplotlib figure, or the bytes of a PNG."""
        png = figure if isinstance(figure, bytes) else png_bytes(figure)
        self._blocks.append({"kind": "figure", "png": base64.b64encode(png).decode(), "text": caption})

    def model_pictures(self, pictures: Mapping[str, bytes], load: float) -> None:
        self.figure(pictures["mesh"], "The mesh of the symmetric part of the specimen, and its crack tip.")
        self.figure(
            pictures["plastic_zone"],
            f"Von Mises stress at {load:.5g} N, at the end of the analysis. Any grey is below the proof stress. "
            "A 3D model is seen from its mid-plane on the left, and from its side face on the right.",
        )

    def write(self, path: Path) -> None:
        provenance = self._provenance
        closing = Report(self._title, provenance)
        closing.heading("Inputs and versions")
        closing.facts({name: str(value) for name, value in _flatten(provenance.settings)}, "Settings")
        files = [
            (file if isinstance(file, str) else file.name, digest)
            for file, digest in provenance.digests.items()
        ]
        closing.table(pd.DataFrame(files, columns=["input", "SHA-256"]), "Inputs")
        closing.facts(versions(), "Versions")
        source = resources.files(__package__).joinpath("report.html").read_text(encoding="utf-8")
        template = jinja2.Template(source, autoescape=True, trim_blocks=True, lstrip_blocks=True)
        write_text(path, template.render(title=self._title, blocks=self._blocks + closing._blocks))


def _cell(value: Any) -> tuple[str, bool]:
    """The text of a cell, and whether it is a number."""
    if isinstance(value, bool | np.bool_):
        return ("yes" if value else "no"), False
    if value is None or value is pd.NA or (isinstance(value, float) and math.isnan(value)):
        return "-", True
    if isinstance(value, float):
        return number_text(value), True
    return str(value), isinstance(value, int | np.integer)


def _flatten(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{key}.")
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            yield from _flatten({str(n): item for n, item in enumerate(value, 1)}, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", value
