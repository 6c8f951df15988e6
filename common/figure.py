"""A matplotlib figure that draws itself in a notebook without pyplot."""

import io

from matplotlib.figure import Figure
from matplotlib.image import imread


class InlineFigure(Figure):
    def _repr_png_(self) -> bytes:
        return png_bytes(self)


def png_bytes(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=110)
    return buffer.getvalue()


def picture_figure(png: bytes) -> Figure:
    """A rendered picture as a figure, so that every `plot` returns the same kind of thing."""
    image = imread(io.BytesIO(png))
    figure = InlineFigure(figsize=(image.shape[1] / 110, image.shape[0] / 110))
    axis = figure.add_axes((0, 0, 1, 1))
    axis.imshow(image)
    axis.set_axis_off()
    return figure
