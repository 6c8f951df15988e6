"""Minimum creep rate against stress."""

from typing import Any

import numpy as np

from crackfront.common.drawing import plotstyle
from crackfront.common.drawing.plotstyle import Figure
from crackfront.materials.creep_curves.fit import CreepFit


def plot_minimum_rates(fit: CreepFit) -> Figure:
    """Each test's minimum rate with twice its uncertainty, and Norton's law through them."""
    figure, (axis,) = plotstyle.new_figure()
    draw_minimum_rates(axis, fit, named=True)
    return figure


def draw_minimum_rates(axis: Any, fit: CreepFit, named: bool = False) -> None:
    """`named` puts the tests in the legend."""
    for index, curve in enumerate(fit.curves):
        rate, style = curve.minimum.rate, plotstyle.points(index) | {"markersize": 7}
        axis.loglog(curve.stress, rate, label=plotstyle.literal(curve.name) if named else None, **style)
        axis.errorbar(curve.stress, rate, min(2 * curve.minimum.error, 0.9) * rate, ecolor="k", capsize=3)
    stresses = [curve.stress for curve in fit.curves]
    ends = np.array([0.95 * min(stresses), 1.05 * max(stresses)])
    if law := fit.law:
        axis.loglog(ends, law.rate(ends), "k-", linewidth=1, label=f"A = {law.A:.3g}, n = {law.n:.2f}")
        axis.legend()
    axis.set(xlabel="Stress (MPa)", ylabel="Minimum creep rate (1/h)", xlim=tuple(ends))
    plotstyle.plain_log_ticks(axis)
