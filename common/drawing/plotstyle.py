"""The one plot style: series differ by dash and marker as well as colour, so they read in grey."""

from typing import TYPE_CHECKING, Any

from crackfront.common.names import readable

if TYPE_CHECKING:
    from matplotlib.figure import Figure
else:
    Figure = Any  # for annotations, without matplotlib's start-up

GREY = "#a0a0a0"
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#7b3294", "#b8860b", "#333333", "#56b4e9", "#cc79a7")
_DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 3)), (0, (2, 1)))
_MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">")


def new_figure(rows: int = 1, columns: int = 1, **shared: Any) -> tuple[Figure, list[Any]]:
    """A figure that needs no display and shows itself in a notebook, and its axes row by row."""
    from crackfront.common.drawing.figure import InlineFigure  # matplotlib is kept out of start-up

    width = 6.6 if columns == 1 else min(4.9 * columns, 12.0)
    figure = InlineFigure(figsize=(width, 4.2 if rows == 1 else 3.5 * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).ravel())
    for axis in axes:
        axis.grid(color="#e4e4e4", linewidth=0.6)
        axis.set_axisbelow(True)
        axis.spines[["top", "right"]].set_visible(False)
        # The tick labels reach further, and to measure a spine is to place all its ticks again.
        axis.spines[:].set_in_layout(False)
    return figure, axes


def line(index: int) -> dict[str, Any]:
    """Keywords of `plot` for the index-th curve."""
    return {"color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}


def points(index: int) -> dict[str, Any]:
    """Keywords of `plot` for the index-th set of points."""
    marker = _MARKERS[index % len(_MARKERS)]
    return line(index) | {"linestyle": "none", "marker": marker, "markersize": 4.5, "fillstyle": "none"}


def marked_line(index: int) -> dict[str, Any]:
    """Keywords of `plot` for the index-th set of joined points."""
    return points(index) | line(index)


def plain_log_ticks(axis: Any) -> None:
    """Plain numbers on a finished plot's logarithmic axes: matplotlib's own overlap within a decade or two."""
    from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

    for scale in (axis.xaxis, axis.yaxis):
        if scale.get_scale() == "log":
            low, high = scale.get_view_interval()
            steps = LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,))
            scale.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]) if high < 5 * low else steps)
            scale.set_major_formatter("{x:g}" if low >= 1e-4 and high < 1e6 else _power_of_ten)
            scale.set_minor_locator(NullLocator())


def _power_of_ten(value: float, _: int | None) -> str:
    """In plain characters: starting matplotlib's mathematics takes longer than the rest of a figure."""
    factor, exponent = f"{value:.2e}".split("e")
    power = "10" + str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return power if float(factor) == 1 else f"{float(factor):g}·{power}"


def finish(figure: Figure, axis: Any, columns: int) -> None:
    """Plain ticks on every axis, and the legend of `axis` below them all."""
    for each in figure.axes:
        plain_log_ticks(each)
    handles, labels = axis.get_legend_handles_labels()
    if handles:
        figure.legend(
            handles, labels, loc="outside lower center", ncols=columns, fontsize="small", frameon=False
        )


def literal(text: object) -> str:
    """A user's text as a label: matplotlib reads $...$ as mathematics and hides a leading underscore."""
    label = readable(text).replace("$", r"\$")
    return f" {label}" if label.startswith("_") else label
