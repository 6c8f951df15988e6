"""Plots of a finite element response."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.drawing import plotstyle
from crackfront.postprocess.results import TRIAXIALITY_DISTANCE, Response

_MOST_FRONTS = 6
ACROSS = "Distance from mid-thickness (mm)"


def overview(response: Response) -> Any:
    has_front, has_hold = len(response.front) > 0, len(response.creep) > 0
    panels = [_draw_shape] * bool(response.fields.mesh.front) + [_draw_creep_front] * (has_front and has_hold)
    figure, axes = plotstyle.new_figure(1 + has_front + has_hold + bool(panels), 2)
    _draw_loading(response.table, *axes[:2])
    if has_front:
        _draw_front(response.front, *axes[2:4])
    if has_hold:
        _draw_hold(response, *axes[2 + 2 * has_front :][:2])
    for draw, axis in zip(panels, axes[-2:], strict=False):
        draw(response, axis)
    if len(panels) == 1:
        axes[-1].remove()
    return figure


def loading(table: pd.DataFrame) -> Any:
    figure, axes = plotstyle.new_figure(1, 2)
    _draw_loading(table, *axes)
    return figure


def front(table: pd.DataFrame) -> Any:
    figure, axes = plotstyle.new_figure(1, 2)
    _draw_front(table, *axes)
    return figure


def _draw_loading(table: pd.DataFrame, left: Any, right: Any) -> None:
    table = table.sort_values("load_N")
    load = table["load_N"] / 1e3
    for index, (part, label) in enumerate((("", "Total"), ("_elastic", "Elastic"), ("_plastic", "Plastic"))):
        left.plot(load, table[f"J{part}_N_per_mm"], label=label, **plotstyle.marked_line(index))
    for index, (name, label) in enumerate((("opening", "Opening"), ("load_point", "Load point"))):
        if f"{name}_mm" in table:
            right.plot(table[f"{name}_mm"], load, label=label, **plotstyle.marked_line(index))
    left.set(xlabel="Load (kN)", ylabel="J (N/mm)")
    right.set(xlabel="Displacement (mm)", ylabel="Load (kN)")
    for axis in (left, right):
        axis.update_datalim([(0, 0)])
        axis.autoscale_view()
        axis.set(xlim=0, ylim=0)
        axis.legend()


def fronts(table: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """The rows and the style of each load that is drawn."""
    loads = np.unique(table["load_N"][table["load_N"] > 0])
    shown = (
        loads[np.unique(np.linspace(len(loads) - 1, 0, _MOST_FRONTS).round().astype(int))]
        if len(loads)
        else []
    )
    for index, load in enumerate(shown):
        rows = table[table["load_N"] == load].drop_duplicates("z_mm")
        yield rows, {"label": f"{load / 1e3:.3g} kN", **plotstyle.marked_line(index)}


def _draw_front(table: pd.DataFrame, left: Any, right: Any) -> None:
    for rows, style in fronts(table):
        left.plot(rows["z_mm"], rows["J_N_per_mm"], **style)
        right.plot(rows["z_mm"], rows["triaxiality"], **style)
    for axis, label in ((left, "J (N/mm)"), (right, f"Triaxiality at {TRIAXIALITY_DISTANCE:g} b")):
        axis.set(xlabel=ACROSS, ylabel=label, ylim=(0, 1.05 * axis.get_ylim()[1]))
    if right.lines:
        right.legend(ncols=2, loc="lower left")


def _draw_shape(response: Response, axis: Any) -> None:
    mesh = response.fields.mesh
    tip = np.unique(mesh.points[mesh.ring == 0].round(9)[:, ::-1], axis=0)
    axis.plot(tip[:, 0], tip[:, 2], label="The mesh's front", **plotstyle.line(0))
    places = np.linspace(0, mesh.front_positions[-1], len(mesh.front))
    readings = mesh.specimen.crack_length + mesh.specimen.span * np.array(mesh.front)
    axis.plot(places, readings, label="Readings, made symmetric", **plotstyle.points(1))
    axis.axhline(mesh.specimen.crack_length, label="Their mean", linewidth=1, **plotstyle.line(2))
    axis.set(xlabel=ACROSS, ylabel="Crack length (mm)")
    axis.legend()


def _draw_creep_front(response: Response, axis: Any) -> None:
    times = list(response.creep_front.groupby("time_h")) if len(response.creep_front) else []
    for index, (time, rows) in enumerate(times[:: -1 - len(times) // (_MOST_FRONTS + 1)][::-1]):
        c_t = rows["c_t_N_per_mm_h"]
        axis.semilogy(rows["z_mm"], c_t.where(c_t > 0), label=f"{time:.3g} h", **plotstyle.marked_line(index))
    axis.set(xlabel=ACROSS, ylabel="C(t) (N/(mm h))")
    if axis.lines:
        axis.legend(ncols=2)


def _draw_hold(response: Response, left: Any, right: Any) -> None:
    creep, steady = response.creep, response.steady_creep
    time = creep["time_h"]
    c_t = creep["c_t_N_per_mm_h"].where(creep["c_t_N_per_mm_h"] > 0)
    left.plot(time, c_t, label="C(t), at the tip", **plotstyle.marked_line(0))
    if (unsure := creep["flags"].str.contains("tip_|rates_unresolved")).any():
        left.plot(time[unsure], c_t[unsure], "kx", markersize=9, label="Flagged")
    if steady:
        c_star, smooth = steady["c_star_N_per_mm_h"], np.geomspace(time.min(), time.max())
        left.loglog(
            smooth,
            c_star * (1 + steady["transition_time_h"] / smooth),
            label="C* (1 + t_T/t)",
            **plotstyle.line(1),
        )
        left.axhline(c_star, label="Steady C*", **plotstyle.line(2))
    left.set(xlabel="Time (h)", ylabel="C(t) (N/(mm h))", xscale="log", yscale="log")
    left.legend()
    right.loglog(time, creep["opening_creep_mm"], **plotstyle.marked_line(0))
    right.set(xlabel="Time (h)", ylabel="Opening gained in the hold (mm)")
