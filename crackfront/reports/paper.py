"""Fitting figures, words and tables to an A4 page. Lengths are in mm, and sizes of type in points.

Typst neither breaks a long word nor keeps a column as wide as its longest one, so both are settled here.
"""

import re
import struct
import unicodedata
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from crackfront.common.fonts import advance

WIDTH = 174.0
PADDING = 1.2
"""On each side of a cell."""

_INCH = 25.4
_TALLEST_FIGURE = 200.0
_FIGURE_SCALE = 0.85  # labels of 10 points print at 8.5, and legends at 7
_PRINT_DPI = 150
_TABLE_SIZES = (8.0, 7.5, 7.0, 6.5, 6.0)
_LONGEST_WHOLE_WORD = 13.0  # in em: a longer one is broken before a table's type is made smaller
_SLACK = 0.3  # for kerning


def resize(figure: Figure, height: float | None) -> None:
    """Give a figure the size at which it fits the page, with labels of the same printed size as any other."""
    most = np.array([WIDTH, min(height or np.inf, _TALLEST_FIGURE)]) / _INCH / _FIGURE_SCALE
    figure.set_size_inches(*np.minimum(figure.get_size_inches(), most))
    figure.set_dpi(_PRINT_DPI * _FIGURE_SCALE)


def picture_size(png: bytes, height: float | None) -> tuple[float, float]:
    wide, high = struct.unpack(">II", png[16:24])
    pixel = min(_INCH / _PRINT_DPI, WIDTH / wide, min(height or np.inf, _TALLEST_FIGURE) / high)
    return wide * pixel, high * pixel


def printable(text: str) -> str:
    """With accents and Korean syllables composed, as macOS does not in file names, and no control characters."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text.replace("\r\n", "\n"))
    return unicodedata.normalize("NFC", re.sub(r"[\ud800-\udfff]", "\ufffd", text))


def text_width(text: str, size: float, bold: bool = False) -> float:
    return sum(advance(character, bold) for character in text) * size * _INCH / 72


def pieces(text: str, room: float, size: float, bold: bool = False) -> list[str]:
    """The text, cut wherever a line may end inside a word that is wider than `room`."""
    if text_width(text, size, bold) <= room:
        return [text]
    found = [""]
    for word in re.split(r"([ \n])", text):
        too_wide = text_width(word, size, bold) > room
        for character in word:
            if too_wide and not unicodedata.category(character).startswith("M"):
                found.append("")
            found[-1] += character
    return found


def fit_columns(head: Sequence[str], rows: Sequence[Sequence[str]]) -> tuple[float, list[float]]:
    """The largest type at which no number or ordinary word is broken, and column widths that fill the page.

    Without a head the columns are names and values in turn, and the values get the room that is left.
    """
    columns = list(zip(*rows, strict=True))
    names = head or [""] * len(columns)
    words, cells, whole = np.array([_needs(*column) for column in zip(names, columns, strict=True)]).T
    edge = 2 * PADDING + _SLACK
    room = max(WIDTH - edge * len(columns), WIDTH / 4)
    # Running text needs more than its longest word, or its rows grow tall.
    least = np.maximum(words, np.minimum(cells, text_width("\u2003", _LONGEST_WHOLE_WORD)))
    size = next((size for size in _TABLE_SIZES if least.sum() * size <= room), _TABLE_SIZES[-1])
    widths = np.zeros(len(columns))
    for wanted in (words, least, cells, whole):
        widths = _raised(widths, np.maximum(widths, wanted * size), room)
    takers = np.ones(len(columns)) if head else np.arange(len(columns)) % 2
    widths = (
        _raised(widths, widths + room * takers, room)
        if not head
        else widths + (room - widths.sum()) / len(columns)
    )
    widths += edge
    return size, (widths * WIDTH / widths.sum()).tolist()


def _needs(name: str, cells: Sequence[str]) -> tuple[float, float, float]:
    """In type of one point, the widths of a column's longest word, longest cell, and longest cell or heading."""

    def widest(texts: Sequence[str], breaks: str, bold: bool) -> float:
        return max(text_width(part, 1, bold) for text in set(texts) for part in re.split(breaks, text))

    word = max(widest([name], "[ \n]", True), widest(cells, "[ \n]", False))
    cell = widest(cells, "\n", False)
    longest = text_width("\u2003", _LONGEST_WHOLE_WORD)
    return min(word, longest), cell, max(cell, widest([name], "\n", True))


def _raised(widths: np.ndarray, wanted: np.ndarray, room: float) -> np.ndarray:
    """The widths brought towards those wanted as far as the room allows, the narrowest first."""
    low, high = 0.0, room
    for _ in range(30):
        level = (low + high) / 2
        low, high = (level, high) if np.clip(level, widths, wanted).sum() <= room else (low, level)
    return np.clip(low, widths, wanted)
