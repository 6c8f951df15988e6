"""A measured loading curve over its model, as `solve`, `study` and `ccg` show it."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.drawing import plotstyle
from crackfront.common.drawing.plotstyle import GREY, Figure
from crackfront.creep.as_tested.check import LoadingCheck
from crackfront.reports.builder import Report

CAPTION = (
    "Left: the measured loading curve over the model, from the gauge's true zero. Right: the same less the elastic "
    "line, and less any creep."
)
_MOST_ROWS = 2000

type Rivals = Mapping[str, tuple[Floats, Floats]]
"""By label, the loads and openings of other models."""


def add_loading(
    report: Report, check: LoadingCheck, notes: Iterable[str], rivals: Rivals | None = None
) -> None:
    report.verdict(check.statement)
    report.figure(plot_loading(check, rivals), CAPTION)
    report.note(" ".join([*check.details, *notes]))


def plot_loading(check: LoadingCheck, rivals: Rivals | None = None) -> Figure:
    figure, (whole, plastic) = plotstyle.new_figure(1, 2)
    model, zero = check.model, check.fit.zero
    logged, moved = check.ramp.before_hold
    rows = slice(None, None, 1 + logged.size // _MOST_ROWS)
    whole.plot(moved[rows] - zero, logged[rows] / 1e3, color=GREY, linewidth=0.8, label="as logged")

    def draw(load: Floats, opening: Floats, elastic: Floats, label: str, **style: Any) -> None:
        whole.plot(opening, load / 1e3, label=plotstyle.literal(label), **style)
        plastic.plot(opening - elastic, load / 1e3, **style)

    line = check.on_measured_line(check.loads, 0.0)
    draw(check.loads, check.measured, line, "fitted points", **plotstyle.points(0) | {"color": "k"})
    load = np.linspace(0, check.loads[-1], 200)
    elastic = model.compliance * load
    draw(load, elastic + model.plastic(load), elastic, "model", **plotstyle.line(1))
    if check.factor:
        label = f"model, {check.factor:.3f} times as strong"
        draw(load, check.fitted(load), check.on_measured_line(load, 0.0), label, **plotstyle.line(0))
    for index, (label, (loads, opening)) in enumerate((rivals or {}).items()):
        style = plotstyle.marked_line(index + 2) | {"linewidth": 0.8, "markersize": 3}
        draw(loads, opening, model.compliance * loads, label, **style)

    # A model near collapse, or a long tearing, must not squeeze the points.
    reach, bent = check.measured[-1], max(np.abs(check.measured - line).max(), 0.05 * line[-1])
    top = 1.08 * logged.max() / 1e3
    whole.set(xlabel="Opening (mm)", ylabel="Load (kN)", ylim=(0, top))
    whole.set_xlim(max(whole.get_xlim()[0], -reach), min(whole.get_xlim()[1], 2.5 * reach))
    plastic.set(xlabel="Plastic opening (mm)", ylabel="Load (kN)", ylim=(0, top))
    plastic.set_xlim(
        min(plastic.get_xlim()[0], -0.1 * bent), np.clip(plastic.get_xlim()[1], bent, 2.5 * bent)
    )
    plastic.locator_params(axis="x", nbins=5)
    plotstyle.finish(figure, whole, columns=5)
    return figure
