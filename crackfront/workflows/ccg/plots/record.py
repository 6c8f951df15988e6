"""The plots of one test: its record, its loading, and the parts of its displacement rate."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from crackfront.common.drawing import plotstyle
from crackfront.common.drawing.plotstyle import GREY, Figure, new_figure
from crackfront.creep.as_tested.check import LoadingCheck
from crackfront.creep.judging.outcome import Outcome
from crackfront.creep.record.conditions import TEMPERATURE_LIMIT
from crackfront.creep.record.growth import Growth
from crackfront.workflows.ccg.plots.shared import MOST_POINTS, sparse
from crackfront.workflows.ccg.units import Units

_DOTS = {"linestyle": "none", "marker": ".", "markersize": 2, "color": "#707070"}
_EXCLUDED = "#f3dcc8"
_EARLY_GROWTH = 1.0  # mm: strain alone can mimic this much (Tarnowski et al. 2015)
_TIME_MARKS = 5


def plot_record(outcome: Outcome, units: Units, check: LoadingCheck | None) -> Figure:
    """Up to six panels, as far as the record has them."""
    test, record = outcome.test, outcome.test.record
    panels: list[Callable[[Any], None]] = [
        partial(_draw_history, test, "crack_length_mm", record.crack_length, "Crack length (mm)"),
        partial(_draw_history, test, "displacement_mm", record.displacement, "Displacement (mm)"),
        partial(_draw_parts, outcome, units),
        partial(_draw_signal, test),
    ]
    panels += [partial(_draw_loading, test, check)] * bool(record.loading)
    panels += [partial(_draw_temperature, test)] * bool(record.temperature)
    figure, axes = new_figure((len(panels) + 1) // 2, 2)
    for axis, draw in zip(axes, panels, strict=False):
        draw(axis)
    for axis in axes[len(panels) :]:
        axis.remove()
    return figure


def plot_signal(test: Growth) -> Figure:
    figure, (axis,) = new_figure()
    _draw_signal(test, axis)
    return figure


def _rows(test: Growth) -> slice:
    return slice(None, None, 1 + test.record.time.size // MOST_POINTS)


def _over_time(test: Growth, axis: Any, label: str) -> None:
    ends = test.record.time[[0, -1]]
    for span in test.setup.exclude:
        axis.axvspan(*np.clip(span, *ends), color=_EXCLUDED, linewidth=0, zorder=0)
    axis.set(xlabel="Time (h)", ylabel=label)


def _draw_history(test: Growth, column: str, values: Any, label: str, axis: Any) -> None:
    points, rows = sparse(test.points), _rows(test)
    axis.plot(test.record.time[rows], values[rows], label="record", **_DOTS)
    axis.plot(points["time_h"], points[column], label="points for the rates", **plotstyle.points(0))
    axis.legend(loc="upper left", fontsize="small", frameon=False)
    _over_time(test, axis, label)


def _draw_parts(outcome: Outcome, units: Units, axis: Any) -> None:
    rates = units.rows(sparse(outcome.rates))
    time, total = rates["time_h"], rates["total_rate_mm_per_h"]
    axis.plot(time, total, color="k", linewidth=1, label="total")
    for index, part in enumerate(("creep", "elastic", "plastic")):
        rate = rates[f"{part}_rate_mm_per_h"]
        axis.plot(time, rate.where(rate > 0), label=part, **plotstyle.marked_line(index) | {"markersize": 3})
    if (total > 0).any():
        axis.set_yscale("log", nonpositive="mask")
        # A part too small to matter must not squeeze the rest.
        axis.set_ylim(max(axis.get_ylim()[0], 1e-3 * total[total > 0].min()), 4 * total.max())
    axis.legend(loc="upper left", ncols=2, fontsize="small", frameon=False, columnspacing=1.0)
    plotstyle.plain_log_ticks(axis)
    _over_time(outcome.test, axis, f"Displacement\nrate ({units.rate_unit})")


def _draw_signal(test: Growth, axis: Any) -> None:
    """While the tip only blunts this plot is straight, and growth starts where it leaves that line (ASTM STP 791)."""
    record, setup = test.record, test.setup
    early = np.flatnonzero(record.crack_length <= setup.specimen.crack_length + _EARLY_GROWTH).max(initial=0)
    rows = slice(0, max(early + 1, 4), 1 + early // MOST_POINTS)
    time, moved, signal = record.time[rows], record.displacement[rows], record.crack.signal[rows]
    axis.plot(moved, signal, **_DOTS | {"markersize": 2 if time.size > 50 else 6})
    # The times are spread along the curve, so that one can be read off for growth_start.
    path = sum((each - each.min()) / (np.ptp(each) or 1.0) for each in (moved, signal))
    marks = np.searchsorted(np.maximum.accumulate(path), np.linspace(0, 2, _TIME_MARKS + 2)[1:-1])
    for row in np.unique(marks.clip(max=time.size - 1)):
        axis.plot(moved[row], signal[row], "o", color="k", markersize=3)
        style = {"textcoords": "offset points", "ha": "right", "fontsize": "small"}
        axis.annotate(f"{time[row]:.4g} h", (moved[row], signal[row]), (-3, 4), **style)
    if setup.growth_start is not None:
        start = [
            np.interp(setup.growth_start, record.time, each)
            for each in (record.displacement, record.crack.signal)
        ]
        axis.plot(*start, label="start of growth", **plotstyle.points(1) | {"markersize": 8})
        axis.legend(loc="lower right", fontsize="small", frameon=False)
    axis.ticklabel_format(useOffset=False)
    axis.set(
        xlabel="Displacement (mm)",
        ylabel="Potential, V/V0" if setup.probe_spacing else "Logged crack length (mm)",
    )


def _draw_loading(test: Growth, check: LoadingCheck | None, axis: Any) -> None:
    assert test.record.loading is not None
    load, moved = (each[:: 1 + each.size // MOST_POINTS] for each in test.record.loading.before_hold)
    axis.plot(moved, load / 1000, label="loading", **plotstyle.points(0))
    along = np.linspace(load[0], test.setup.load)
    if check:
        label, opening = "model", check.fit.zero + check.model.compliance * along + check.model.plastic(along)
    else:
        label, opening = "elastic, calculated", (along - load[0]) / test.setup.load * test.record.elastic
    axis.plot(opening, along / 1000, color=GREY, linewidth=1, label=label)
    axis.legend(loc="upper left", fontsize="small", frameon=False)
    axis.set(xlabel="Displacement (mm)", ylabel="Load (kN)")


def _draw_temperature(test: Growth, axis: Any) -> None:
    held, rows = test.record.temperature, _rows(test)
    assert held is not None
    axis.plot(test.record.time[rows], held.values[rows], **_DOTS)
    for side in (-1, 1):
        axis.axhline(held.nominal + side * TEMPERATURE_LIMIT, linewidth=1, **plotstyle.line(1))
    axis.ticklabel_format(axis="y", useOffset=False)
    _over_time(test, axis, "Temperature (°C)")
