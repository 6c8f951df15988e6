"""Fitting figures, words and tables to an A4 page. Lengths are in mm, and sizes of type in points.

Typst neither breaks a long word nor keeps a column as wide as its longest one, so both are settled here.
"""

import re
import struct
import textwrap
import unicodedata
from collections.abc import Sequence

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from crackfront.common.drawing.figure import lend_fonts
from crackfront.common.drawing.fonts import advance

WIDTH = 174.0
PADDING = 0.4
"""On each side of a cell, in em."""
POINT = 25.4 / 72

_INCH = 25.4
_TALLEST_FIGURE = 200.0
_FIGURE_SCALE = 0.85  # labels of 10 points print at 8.5, and legends at 7
_PRINT_DPI = 150
_TABLE_SIZE, _SMALL_SIZE, _LEAST_SIZE = 8.0, 6.3, 4.5
_LONGEST_WHOLE_WORD = 13.0  # in em: a longer one is broken before a table's type is made smaller
_NAME_WIDTH = 30.0
_SLACK = 0.1  # in em, for kerning


def resize(figure: Figure, height: float | None) -> None:
    """Give a figure the size at which it fits the page, with labels of the same printed size as any other."""
    most = np.array([WIDTH, min(height or np.inf, _TALLEST_FIGURE)]) / _INCH / _FIGURE_SCALE
    figure.set_size_inches(*np.minimum(figure.get_size_inches(), most))
    figure.set_dpi(_PRINT_DPI * _FIGURE_SCALE)
    for legend in figure.legends:
        _narrow(legend, figure)


def _narrow(legend: Legend, figure: Figure) -> None:
    """Wrap the labels of a legend that is wider than its figure. A very long one loses its middle."""
    lend_fonts(legend.get_texts())
    renderer = FigureCanvasAgg(figure).get_renderer()
    # Mathematics cannot be cut, and a plain dollar sign must stay with its backslash.
    plain = {label: label.get_text() for label in legend.get_texts()}
    plain = {
        label: text.replace(r"\$", "$") for label, text in plain.items() if not re.search(r"(?<!\\)\$", text)
    }
    for letters in (60, 45, 34, 26, 20, 15, 11, 8):
        if legend.get_window_extent(renderer).width <= 0.98 * figure.bbox.width:
            return
        for label, text in plain.items():
            kept = text if len(text) <= 3 * letters else f"{text[: 2 * letters - 1]}…{text[-letters:]}"
            label.set_text(textwrap.fill(kept, letters).replace("$", r"\$"))


def picture_size(png: bytes, height: float | None) -> tuple[float, float]:
    wide, high = struct.unpack(">II", png[16:24])
    pixel = min(_INCH / _PRINT_DPI, WIDTH / wide, min(height or np.inf, _TALLEST_FIGURE) / high)
    return wide * pixel, high * pixel


def printable(text: str) -> str:
    """With accents and Korean syllables composed, as macOS does not in file names, and no control characters."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text.replace("\r\n", "\n"))
    text = re.sub(r"(?<=\d) %", "\u00a0%", text)  # a line never starts with the sign
    return unicodedata.normalize("NFC", re.sub(r"[\ud800-\udfff]", "\ufffd", text))


def text_width(text: str, size: float, bold: bool = False) -> float:
    return sum(advance(character, bold) for character in text) * size * POINT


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
    words, cells, headings = np.array([_needs(*column) for column in zip(names, columns, strict=True)]).T
    edges = (2 * PADDING + _SLACK) * POINT * len(columns)
    short = _LONGEST_WHOLE_WORD * POINT
    # Running text needs more than its longest word, or its rows grow tall.
    least = np.minimum(np.maximum(words, cells), short)
    words = np.minimum(words, short)
    roomy = np.clip(WIDTH / (least.sum() + edges), _SMALL_SIZE, _TABLE_SIZE)
    size = float(max(min(roomy, WIDTH / (words.sum() + edges)), _LEAST_SIZE))
    room = max(WIDTH - edges * size, WIDTH / 4)
    widths = np.zeros(len(columns))
    for wanted in (words, least, np.minimum(headings, short), cells, headings):
        widths = _raised(widths, np.maximum(widths, wanted * size), room)
    if head:
        widths += (room - widths.sum()) / len(columns)
    else:
        widths = _raised(widths, np.maximum(widths, _NAME_WIDTH), room)
        widths = _raised(widths, widths + room * (np.arange(len(columns)) % 2), room)
    widths += edges * size / len(columns)
    return size, (widths * WIDTH / widths.sum()).tolist()


def _needs(name: str, cells: Sequence[str]) -> tuple[float, float, float]:
    """In type of one point, the widths of a column's longest word, longest cell and heading. A unit is one word."""

    def widest(texts: Sequence[str], breaks: str) -> float:
        return max(text_width(part, 1) for text in set(texts) for part in re.split(breaks, text))

    first, _, unit = name.partition("\n")
    word = max(widest([first, *cells], "[ \n]"), widest([unit], "\n"))
    return word, widest(cells, "\n"), widest([name], "\n")


def _raised(widths: np.ndarray, wanted: np.ndarray, room: float) -> np.ndarray:
    """The widths brought towards those wanted as far as the room allows, the narrowest first."""
    low, high = 0.0, room
    for _ in range(30):
        level = (low + high) / 2
        low, high = (level, high) if np.clip(level, widths, wanted).sum() <= room else (low, level)
    return np.clip(low, widths, wanted)
