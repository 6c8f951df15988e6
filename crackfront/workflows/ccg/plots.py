"""The plots of creep crack growth."""

from typing import Any

import numpy as np
import pandas as pd

from crackfront.common import plotstyle
from crackfront.common.plotstyle import GREY, Figure, literal, new_figure
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.growth_law import nsw_rate
from crackfront.workflows.ccg.content import Content

_MOST_POINTS = 4000
_C_STAR = "C* (N/(mm h) = kJ/(m² h))"
_GROWTH_RATE = "da/dt (mm/h)"
_DOTS = {"linestyle": "none", "marker": ".", "markersize": 2, "color": GREY}


def plot_assumptions(content: Content) -> Figure:
    """Each shift of C* along the crack, marked where the row is valid."""
    figure, (axis,) = new_figure()
    best, rates = content.best, content.reported.rates
    labels = {step.name: step.label for step in best.steps}
    labels |= {"reported": "reported C*, in all"} if "plane" in labels else {}
    shifts = best.rows.join(rates["crack_length_mm"])
    for number, (_, whole) in enumerate(shifts.groupby(rates["specimen"], sort=False)):
        rows = _sparse(whole)
        crack, judged = rows["crack_length_mm"], best.judged[rows.index].tolist()
        for index, name in enumerate(labels):
            if name in labels:
                style = plotstyle.marked_line(index) | ({"color": "k"} if name == "reported" else {})
                axis.plot(
                    crack,
                    rows[name],
                    label=None if number else literal(labels[name]),
                    markevery=judged,
                    **style,
                )
    if not labels:
        axis.text(0.5, 0.6, "Only 3D solves can tell", transform=axis.transAxes, ha="center")
    shown = best.rows[best.judged].drop(columns=["c_star", "valid", "uncertainty"]).stack().clip(-100, 100)
    axis.axhline(0, color="k", linewidth=0.8)
    axis.set(xlabel="Crack length (mm)", ylabel="Shift of C* from the best choice (%)")
    axis.set_ylim(min(-5, 1.25 * shown.min()), max(5, 1.25 * shown.max()))
    plotstyle.finish(figure, axis, columns=3)
    return figure


def plot_growth(content: Content) -> Figure:
    figure, (axis,) = new_figure()
    _scatter(axis, content, "c_star_N_per_mm_h", _C_STAR)
    if law := content.reported.growth_law:
        c_star = np.geomspace(*law.c_star_range, 50)
        axis.plot(c_star, law.rate(c_star), "k-", linewidth=1, label=f"{law.D:.3g} C*^{law.phi:.3f}")
        axis.fill_between(c_star, *law.band(c_star), color="#dbe7f0", label="95 % prediction band")
    if (law := content.best.law) and abs(content.best.largest("reported")) > 0.05:
        c_star = np.geomspace(*law.c_star_range, 50)
        label = f"best estimate, {law.D:.3g} C*^{law.phi:.3f}"
        axis.plot(c_star, law.rate(c_star), label=label, linewidth=1.2, **plotstyle.line(1))
    if content.settings.ductility is not None:
        c_star = np.array(axis.get_xlim())
        for plane_strain, dashes, state in ((True, "--", "strain"), (False, ":", "stress")):
            rate = nsw_rate(c_star, content.settings.ductility, plane_strain)
            axis.plot(c_star, rate, color="k", linestyle=dashes, linewidth=1, label=f"NSW, plane {state}")
    plotstyle.finish(figure, axis, columns=3)
    return figure


def plot_initiation(content: Content) -> Figure:
    figure, (by_time, by_c_star) = new_figure(1, 2)
    fits = content.initiation_fits.set_index("extension_mm")
    for index, (extension, tests) in enumerate(content.initiation.groupby("extension_mm")):
        for axis, x, y, constants in (
            (by_time, "initiation_time_h", "toughness_MPa_sqrt_m", ["H_MPa_sqrt_m", "j"]),
            (by_c_star, "c_star_N_per_mm_h", "initiation_time_h", ["B_h", "k"]),
        ):
            axis.plot(tests[x], tests[y], label=f"{extension:g} mm", **plotstyle.points(index))
            if extension in fits.index:
                ends, (factor, power) = tests[x].agg(["min", "max"]), fits.loc[extension, constants]
                axis.plot(ends, factor * ends**-power, linewidth=1, **plotstyle.line(index))
            if (tests[[x, y]] > 0).all(axis=1).any():
                axis.set(xscale="log", yscale="log")
    by_time.set(xlabel="Initiation time (h)", ylabel="Creep toughness (MPa √m)")
    by_c_star.set(xlabel=_C_STAR, ylabel="Initiation time (h)")
    plotstyle.finish(figure, by_time, columns=3)
    return figure


def plot_other_parameters(content: Content) -> Figure:
    figure, (by_k, by_c_t) = new_figure(1, 2, sharey=True)
    _scatter(by_k, content, "k_MPa_sqrt_m", "K (MPa √m)")
    _scatter(by_c_t, content, "c_t_N_per_mm_h", "Ct (N/(mm h))")
    plotstyle.finish(figure, by_k, columns=4)
    return figure


def plot_record(test: Growth, rates: pd.DataFrame) -> Figure:
    """The record with its thinned points, and the parts of the displacement rate as sizes and as shares."""
    figure, (crack, displacement, sizes, shares) = new_figure(2, 2, sharex=True)
    record, points, rates = test.record, _sparse(test.points), _sparse(rates)
    rows = slice(None, None, 1 + record.time.size // _MOST_POINTS)
    for axis, values, column, label in (
        (crack, record.crack_length, "crack_length_mm", "Crack length (mm)"),
        (
            displacement,
            record.displacement,
            "displacement_mm",
            f"Displacement, {test.setup.recorded.label} (mm)",
        ),
    ):
        axis.plot(record.time[rows], values[rows], label="record", **_DOTS)
        axis.plot(points["time_h"], points[column], label="points used", **plotstyle.points(0))
        axis.set(ylabel=label)
    crack.legend()
    time, total = rates["time_h"], rates["total_rate_mm_per_h"]
    sizes.plot(time, total, color="k", linewidth=1, label="total")
    for index, part in enumerate(("creep", "elastic", "plastic")):
        rate = rates[f"{part}_rate_mm_per_h"]
        sizes.plot(time, rate.where(rate > 0), label=part, **plotstyle.marked_line(index))
        due_to_crack = total - rates["uncracked_rate_mm_per_h"]
        shares.plot(time, rate / due_to_crack.where(due_to_crack > 0), **plotstyle.marked_line(index))
    if (total > 0).any():
        sizes.set_yscale("log", nonpositive="mask")
        # A part too small to matter must not squeeze the rest.
        floor = 1e-4 * total[total > 0].min()
        if sizes.get_ylim()[0] < floor:
            sizes.set_ylim(floor, 3 * total.max())
    sizes.set(xlabel="Time (h)", ylabel="Displacement rate (mm/h)")
    sizes.legend()
    plotstyle.plain_log_ticks(sizes)
    low, high = shares.get_ylim()
    shares.set(xlabel="Time (h)", ylabel="Share of the total rate", ylim=(max(low, -1.0), min(high, 2.0)))
    return figure


def plot_sensitivity(content: Content) -> Figure:
    """The shift of C* along the crack by each route, filled where the row is valid by that route."""
    figure, (shifts, growth) = new_figure(1, 2)
    sensitivity = content.sensitivity
    for index, (name, route) in enumerate(sensitivity.rates.groupby("route", sort=False)):
        style = plotstyle.marked_line(index) | ({"color": "k"} if name == sensitivity.reference else {})
        for number, (_, whole) in enumerate(route.groupby("specimen", sort=False)):
            rows = _sparse(whole)
            valid, label = rows[rows["valid"]], None if number else literal(name)
            shifts.plot(
                rows["crack_length_mm"], rows["c_star_shift_pct"], label=label, linewidth=0.8, **style
            )
            filled = style | {"fillstyle": "full", "linestyle": "none"}
            shifts.plot(valid["crack_length_mm"], valid["c_star_shift_pct"], **filled)
            growth.plot(valid["c_star_N_per_mm_h"], valid["da_dt_mm_per_h"], **style | {"linestyle": "none"})
    low, high = shifts.get_ylim()
    shifts.set(xlabel="Crack length (mm)", ylabel="Shift of C* (%)", ylim=(max(low, -110), min(high, 110)))
    _logarithmic(growth, _C_STAR, sensitivity.rates["valid"].any())
    plotstyle.finish(figure, shifts, columns=4)
    return figure


def _scatter(axis: Any, content: Content, column: str, label: str) -> None:
    drawn = False
    for index, test in enumerate(content.tests):
        rates = _sparse(content.rates_of(test))
        rates = rates[(rates[column] > 0) & (rates["da_dt_mm_per_h"] > 0)]
        name = literal(test.setup.name)
        for rows, style in (
            (rates[rates["valid"]], {"label": name, "fillstyle": "full"}),
            (rates[~rates["valid"]], {"label": f"{name}, invalid", "color": GREY}),
        ):
            if len(rows):
                axis.plot(rows[column], rows["da_dt_mm_per_h"], **plotstyle.points(index) | style)
                drawn = True
    _logarithmic(axis, label, drawn)


def _logarithmic(axis: Any, label: str, drawn: bool) -> None:
    if not drawn:
        axis.set(xlim=(1, 100), ylim=(1e-3, 1e-1))
        axis.text(0.5, 0.5, "No rows to show", transform=axis.transAxes, ha="center")
    axis.set(xscale="log", yscale="log", xlabel=label, ylabel=_GROWTH_RATE)


def _sparse(table: pd.DataFrame) -> pd.DataFrame:
    return table.iloc[:: 1 + len(table) // _MOST_POINTS]
