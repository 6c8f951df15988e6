"""The plots of a prediction."""

import numpy as np

from crackfront.common.drawing import plotstyle
from crackfront.common.drawing.plotstyle import GREY, Figure, literal, new_figure
from crackfront.creep.prediction.diagram import curve_at
from crackfront.creep.prediction.forecast import C_STAR
from crackfront.creep.prediction.remaining import Overlay
from crackfront.workflows.predict.content import Content, hours

_VALID, _BAND = "#e3f1ea", "#dbe7f0"
_TIME, _CRACK, _DISPLACEMENT = "Time under load (h)", "Crack length (mm)", "Displacement (mm)"
_LEGEND = {"fontsize": "small", "frameon": False}
_MOST_POINTS = 4000


def plot_history(content: Content) -> Figure:
    figure, axes = new_figure(2, 2, sharex=True)
    crack, moved, tip, k = axes
    rows, law, life = content.forecast.history, content.forecast.plan.law, content.forecast.course.life
    time = rows["time_h"]
    for axis in axes:
        label = "valid" if axis is crack and rows["valid"].any() else None
        shade = {"transform": axis.get_xaxis_transform(), "color": _VALID, "linewidth": 0, "zorder": 0}
        axis.fill_between(time, 0, 1, where=rows["valid"], label=label, **shade)
    crack.plot(time, rows["crack_length_mm"], "k-")
    for bound, label in zip(content.life_bounds, ("95 % bounds", None), strict=True):
        crack.plot(time * bound / life, rows["crack_length_mm"], "k:", linewidth=1, label=label)
    if np.isfinite(initiation := content.forecast.initiation_time):
        onset = rows["crack_length_mm"][0] + content.forecast.plan.onset
        crack.plot(initiation, onset, label="initiation", **plotstyle.points(1) | {"markersize": 7})
    moved.plot(time, rows["displacement_mm"], "k-", label="total")
    for index, part in enumerate(("elastic", "plastic", "creep"), start=1):
        moved.plot(time, rows[f"{part}_mm"], label=part, **plotstyle.line(index))
    # Just after loading both are without bound, and would flatten the rest.
    later = rows[time >= 0.002 * life]
    tip.semilogy(later["time_h"], later[C_STAR], "k-", label="C*")
    if content.forecast.plan.transient:
        tip.plot(later["time_h"], later["c_t_N_per_mm_h"], label="C(t)", **plotstyle.line(1))
    if law.c_star_range and not later["in_law_range"].all():
        outside = later[C_STAR].where(~later["in_law_range"])
        tip.plot(
            later["time_h"], outside, color="#cc79a7", linewidth=5, zorder=1, label="outside the law's range"
        )
    k.plot(time, rows["k_MPa_sqrt_m"], "k-")
    crack.set(ylabel=_CRACK, xlim=(-0.02 * life, 1.05 * life))
    moved.set(ylabel="Load-line displacement (mm)")
    tip.set(xlabel=_TIME, ylabel="C* (N/(mm h))")
    k.set(xlabel=_TIME, ylabel="K (MPa √m)")
    for axis in (crack, moved, tip):
        if axis.get_legend_handles_labels()[0]:
            axis.legend(**_LEGEND).set_in_layout(False)  # or its best place is sought three times
    plotstyle.plain_log_ticks(tip)
    return figure


def plot_loads(content: Content) -> Figure:
    figure, (life, span) = new_figure(1, 2, sharex=True)
    rows = content.loads
    load = rows["load_N"]
    life.semilogy(
        load, rows[["life_low_h", "life_high_h"]], "k:", linewidth=1, label=["bounds of the life", None]
    )
    if not content.is_range:
        life.fill_between(load, rows["valid_from_h"], rows["valid_to_h"], color=_VALID, label="valid stretch")
        life.plot(load, rows["life_h"], label="life", **plotstyle.marked_line(0))
        life.plot(load, rows["initiation_time_h"], label="initiation", **plotstyle.line(1))
        life.plot(load, rows["transition_time_h"], label="transition", **plotstyle.line(2))
    span.plot(load, rows["valid_decades"], **plotstyle.marked_line(0))
    for axis in (life, span):
        axis.axvline(content.forecast.plan.setup.load, color="k", linewidth=0.8, label="this test")
        axis.locator_params("x", nbins=5)
    life.set(xlabel="Load (N)", ylabel=_TIME)
    span.set(
        xlabel="Load (N)",
        ylabel="Valid span of C* (decades)",
        ylim=(0, 1.1 * rows["valid_decades"].max() or 1),
    )
    plotstyle.finish(figure, life, columns=6)
    return figure


def plot_calibration(content: Content) -> Figure:
    figure, (axis,) = new_figure()
    rows = content.calibration.table.dropna(subset="measured_life_h")
    measured, lives = rows["measured_life_h"], rows.filter(like="life_h")
    ends = np.array([lives.min().min() / 1.5, lives.max().max() * 1.5])
    axis.loglog(ends, ends, "k-", linewidth=0.8, label="as measured")
    axis.fill_between(ends, ends / 2, ends * 2, color=_BAND, zorder=0, label="within a factor of 2")
    for index, (key, label) in enumerate(
        (("predicted_life_h", "from the other tests"), ("uncalibrated_life_h", "without calibration"))
    ):
        if rows[key].notna().any():
            axis.plot(measured, rows[key], label=label, **plotstyle.points(index) | {"markersize": 7})
    heights = rows["predicted_life_h"].fillna(rows["uncalibrated_life_h"])
    for name, *place in zip(rows["specimen"], measured, heights, strict=True):
        axis.annotate(literal(name), place, (7, -9), textcoords="offset points", fontsize="small")
    axis.set(xlabel="Measured life (h)", ylabel="Predicted life (h)", xlim=ends, ylim=ends)
    plotstyle.finish(figure, axis, columns=4)
    return figure


def plot_diagram(content: Content) -> Figure:
    figure, (axis, by_law) = new_figure(1, 2)
    diagram, path = content.diagram, content.diagram.path
    for index, factor in enumerate((0.01, 1.0, 10.0)):
        curve = diagram.curve if factor == 1 else curve_at(content.forecast.plan, factor * diagram.hours)
        style = {"color": "k"} if factor == 1 else plotstyle.line(index + 1) | {"color": GREY, "linewidth": 1}
        axis.plot(curve["Lr"], curve["Kr"], label=f"at {hours(factor * diagram.hours)}", **style)
    if (by_fe := content.fe_diagram) is not None:
        axis.plot(by_fe["Lr"], by_fe["Kr_fe"], label="finite elements", **plotstyle.points(2))
    axis.plot(
        path["Lr"], path["Kr"], markevery=10, label="specimen, a mark each decade", **plotstyle.marked_line(0)
    )
    if diagram.initiation_time > 0:
        at = path.iloc[int(np.abs(np.log(path["time_h"] / diagram.hours)).argmin())]
        axis.plot(at["Lr"], at["Kr"], "*", color="#d55e00", markersize=11, label="initiation")
    widest = min(1.05 * diagram.curve["Lr"].max(), max(2.0, 1.1 * path["Lr"].max()))
    axis.set(xlabel="Lr", ylabel="Kr", xlim=(0, widest), ylim=(0, max(1.1, min(1.05 * path["Kr"].max(), 3))))
    fits = content.fits[::-1]
    bars = by_law.barh(
        fits["law"].map(literal), fits["initiation_time_h"].fillna(0), 0.55, color=_BAND, edgecolor="k"
    )
    by_law.bar_label(bars, [f" {hours(time)}" for time in fits["initiation_time_h"]], fontsize="small")
    by_law.margins(x=0.18, y=max(0.05, 2 / len(fits) ** 2))
    by_law.set(xlabel="Initiation time by the diagram (h)")
    plotstyle.finish(figure, axis, columns=6)
    return figure


def plot_record(overlay: Overlay) -> Figure:
    figure, axes = new_figure(1, 2, sharex=True)
    record, course = overlay.record, overlay.course
    shown = slice(None, None, 1 + overlay.time.size // _MOST_POINTS)
    pairs = [(record.crack_length, course.curves.crack), (record.displacement, overlay.displacement)]
    for axis, (measured, predicted), label in zip(axes, pairs, (_CRACK, _DISPLACEMENT), strict=True):
        axis.plot(overlay.time[shown], measured[shown], ".", markersize=3, color="#56b4e9", label="record")
        axis.plot(course.time, predicted, "k-", linewidth=1, label="predicted")
        axis.set(xlabel=_TIME, ylabel=label)
    facts = overlay.summary | ({"remaining_life_h": 0.0} if overlay.plan.law.is_range else {})
    for index, (key, label) in enumerate(
        (("remaining_life_h", "by the law"), ("remaining_at_pace_h", "at its pace"))
    ):
        if facts[key] > 0:
            end = facts["elapsed_h"] + facts[key]
            axes[0].axvline(end, linewidth=1, label=f"end, {label}", **plotstyle.line(index + 1))
    plotstyle.finish(figure, axes[0], columns=4)
    return figure
