"""A matplotlib figure that draws itself in a notebook without pyplot."""

import io
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.image import imread
from matplotlib.text import Text

from crackfront.common.drawing.fonts import further_fonts
from crackfront.common.machine.threads import Turns

_DPI = 110
_one_drawing_at_a_time = Turns()  # matplotlib has one parser of mathematics, and one list of fonts


class InlineFigure(Figure):
    def __init__(self, **options: Any) -> None:
        options.setdefault("dpi", _DPI)
        super().__init__(**options)

    @_one_drawing_at_a_time
    def draw(self, renderer: Any) -> None:
        lend_fonts(labels(self))
        super().draw(renderer)

    def _repr_png_(self) -> bytes:
        return png_bytes(self)


def labels(figure: Figure) -> list[Text]:
    """Every text of a figure."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if axis.get_units() is not None:
                axis.get_majorticklabels()  # the names of categories are set only on demand
    return figure.findobj(Text)


def lend_fonts(texts: Iterable[Text]) -> None:
    """Further fonts for the texts that need them, such as a Korean name. Other texts load none."""
    for text in texts:
        own = list(text.get_fontfamily())
        if lent := [name for name in map(_family, further_fonts(text.get_text())) if name not in own]:
            text.set_fontfamily(own + lent)


@cache
def _family(font: Path) -> str:
    """Make a font file known to matplotlib, for this process only."""
    known = len(fontManager.ttflist)
    fontManager.addfont(font)
    return fontManager.ttflist[known].name


def png_bytes(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    # savefig would draw it twice: once for the layout, and once for the picture.
    figure.set_dpi(max(figure.dpi, _DPI))
    FigureCanvasAgg(figure).print_png(buffer)
    return buffer.getvalue()


def picture_figure(png: bytes) -> Figure:
    """A rendered picture as a figure, so that every `plot` returns the same kind of thing."""
    image = imread(io.BytesIO(png))
    figure = InlineFigure(figsize=(image.shape[1] / _DPI, image.shape[0] / _DPI))
    axis = figure.add_axes((0, 0, 1, 1))
    axis.imshow(image)
    axis.set_axis_off()
    return figure
