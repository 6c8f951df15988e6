"""A report's blocks as a PDF. Typst gets them as JSON data for report.typ, never as markup."""

import json
import math
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from importlib import resources
from pathlib import Path
from typing import Any

from crackfront.common.drawing import fonts
from crackfront.reports import paper

# Sizes of type, in points.
_SIZES = {"title": 15, "heading": 11.5, "subheading": 9.5, "body": 8.5, "small": 7.5}
_STYLES = {"title": "title", "heading": "heading", "subheading": "subheading", "note": "small"}
_SIGNATURES_IN_A_ROW = 3
_LINES_KEPT_TOGETHER = 16


def pdf_bytes(title: str, running_head: str, blocks: Iterable[Mapping[str, Any]]) -> tuple[bytes, str]:
    """The PDF, and a text with every character that it holds."""
    import typst  # only one command needs it

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        shown = [block for block in blocks if block["kind"] != "table" or any(block["rows"])]
        shown.insert(0, {"kind": "title", "text": title})
        content = {
            "title": paper.printable(title),
            "running_head": _text(running_head, paper.WIDTH - 40, _SIZES["small"]),
            "sizes": _SIZES,
            "width": paper.WIDTH,
            "padding": paper.PADDING,
            "blocks": [_laid_out(block, folder / f"{number}.png") for number, block in enumerate(shown)],
        }
        text = json.dumps(content, ensure_ascii=False)
        (folder / "content.json").write_text(text, encoding="utf-8")
        (folder / "report.typ").write_bytes(resources.files(__package__).joinpath("report.typ").read_bytes())
        # These fonts alone, so that the pages are the same on every computer.
        for number, font in enumerate([fonts.REGULAR, fonts.BOLD, *fonts.further_fonts(text)]):
            shutil.copyfile(font, folder / f"{number}{font.suffix}")
        known = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[scratch])
        return typst.compile(str(folder / "report.typ"), font_paths=known, pdf_tags=False), text


def _text(text: str, room: float, size: float, bold: bool = False) -> list[str]:
    return paper.pieces(paper.printable(text), room, size, bold)


def _laid_out(block: Mapping[str, Any], picture: Path) -> dict[str, Any]:
    kind, room = block["kind"], paper.WIDTH - 14  # inside a box and a bullet
    size = _SIZES[_STYLES.get(kind, "body")]
    laid: dict[str, Any] = {"kind": kind, "text": _text(block["text"], room, size, bold=True)}
    if "lines" in block:
        laid["lines"] = [_text(line, room, size) for line in block["lines"]]
    elif kind == "table":
        laid |= _table(block)
    elif kind == "figure" and block["png"]:
        picture.write_bytes(block["png"])
        laid |= {"file": picture.name, "size": paper.picture_size(block["png"], block["height"])}
    elif kind == "signatures":
        laid["columns"] = min(max(len(block["roles"]), 2), _SIGNATURES_IN_A_ROW)
        room = paper.WIDTH / laid["columns"] - 25
        laid["roles"] = [[_text(text, room, size, bold=True) for text in pair] for pair in block["roles"]]
    return laid


def _table(block: Mapping[str, Any]) -> dict[str, Any]:
    head = [paper.printable(name) for name in block["head"]]
    rows = [[paper.printable(text) for text, _ in row] for row in block["rows"]]
    size, widths = paper.fit_columns(head, rows)
    rooms = [width - 2 * paper.PADDING * paper.POINT * size for width in widths]

    def cut(row: list[str]) -> list[list[str]]:
        return [paper.pieces(text, room, size) for text, room in zip(row, rooms, strict=False)]

    def lines(text: str, room: float) -> int:
        return text.count("\n") + math.ceil(paper.text_width(text, size) / max(room, 1))

    heights = [max(1, *map(lines, row, rooms)) for row in rows]
    return {
        "size": size,
        "widths": widths,
        "numeric": [all(cell[1] for cell in column) for column in zip(*block["rows"], strict=True)],
        "head": cut(head),
        "rows": list(map(cut, rows)),
        "muted": block["muted"],
        "short": sum(heights) <= _LINES_KEPT_TOGETHER,
        "tall_rows": [index for index, height in enumerate(heights) if height > _LINES_KEPT_TOGETHER],
    }
