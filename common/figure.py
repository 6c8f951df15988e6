"""A matplotlib figure that draws itself in a notebook without pyplot."""

import io

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imread

_DPI = 110


class InlineFigure(Figure):
    def _repr_png_(self) -> bytes:
        return png_bytes(self)


def png_bytes(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    # savefig would draw it twice: once for the layout, and once for the picture.
    figure.set_dpi(_DPI)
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
