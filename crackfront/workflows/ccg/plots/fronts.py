"""The plot of a test's two measured crack fronts."""

from typing import Any

import numpy as np

from crackfront.common.drawing import plotstyle
from crackfront.common.drawing.plotstyle import Figure, new_figure
from crackfront.creep.setup import Setup
from crackfront.meshing.front import offsets_at


def plot_fronts(setup: Setup) -> Figure:
    """The readings, their mean, and the front that a curved model follows."""
    figure, (axis,) = new_figure()
    specimen = setup.specimen
    half, across = specimen.net_thickness / 2, np.linspace(-1, 1, 81)
    fronts: list[tuple[str, Any, Any]] = [
        ("initial", setup.initial_front, specimen.crack_length),
        ("final", setup.final_front, setup.final_crack_length),
    ]
    for index, ((name, readings, mean), shape) in enumerate(zip(fronts, setup.front_shapes, strict=True)):
        colour = {"color": plotstyle.line(index)["color"], "linewidth": 1}
        if readings:
            places = np.linspace(-half, half, len(readings))
            axis.plot(places, readings, label=f"{name} readings", **plotstyle.points(index))
        if mean:
            axis.plot([-half, half], [mean, mean], "--", label=f"{name} mean", **colour)
        if mean and shape:
            modelled = mean + specimen.span * offsets_at(shape, np.abs(across))
            axis.plot(half * across, modelled, label=f"{name}, as modelled", **colour)
    axis.set(xlabel="Distance from mid-thickness (mm)", ylabel="Crack length (mm)")
    plotstyle.finish(figure, axis, columns=2)
    return figure
