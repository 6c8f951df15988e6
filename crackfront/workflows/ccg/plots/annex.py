"""The plots of what the fit, the plane state and eta do to C*."""

import numpy as np

from crackfront.common.drawing import plotstyle
from crackfront.common.drawing.plotstyle import Figure, literal, new_figure
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.plots.shared import sparse

_CRACK = "Crack length (mm)"


def plot_assumptions(content: Content) -> Figure:
    """Each shift of C* along the crack, marked where the row is valid."""
    figure, (axis,) = new_figure()
    best, rates = content.best, content.rates
    labels = {step.name: step.label for step in best.steps}
    labels |= {"reported": "reported C*, in all"} if np.isfinite(best.largest("reported")) else {}
    shifts = best.rows.join(rates["crack_length_mm"])
    for number, (_, whole) in enumerate(shifts.groupby(rates["specimen"], sort=False)):
        rows = sparse(whole)
        for index, (name, label) in enumerate(labels.items()):
            style = plotstyle.marked_line(index) | ({"color": "k"} if name == "reported" else {})
            style |= {
                "label": None if number else literal(label),
                "markevery": best.judged[rows.index].tolist(),
            }
            axis.plot(rows["crack_length_mm"], rows[name], linewidth=0.8, **style)
    if not labels:
        axis.text(0.5, 0.6, "Only 3D solves can tell", transform=axis.transAxes, ha="center")
    shown = best.rows[list(labels)][best.judged].to_numpy(float).clip(-100, 100)
    axis.axhline(0, color="k", linewidth=0.8)
    axis.set(xlabel=_CRACK, ylabel="Shift of C* (%)")
    axis.set_ylim(min(-5, 1.25 * np.nanmin(shown, initial=0)), max(5, 1.25 * np.nanmax(shown, initial=0)))
    plotstyle.finish(figure, axis, columns=3)
    return figure


def most_sensitive(content: Content) -> str:
    """The test whose valid C* hangs most on the route."""
    rates = content.sensitivity.rates
    shifts = rates["c_star_shift_pct"].abs().where(rates["valid"]).fillna(0)
    return str(rates["specimen"][shifts.idxmax()])


def plot_sensitivity(content: Content) -> Figure:
    """For that test, by each route: the shift of C*, filled where the row is valid, and the plastic slope."""
    figure, (shifts, slopes) = new_figure(1, 2)
    sensitivity = content.sensitivity
    own = sensitivity.rates[sensitivity.rates["specimen"] == most_sensitive(content)]
    for index, (name, whole) in enumerate(own.groupby("route", sort=False)):
        rows = sparse(whole)
        style = plotstyle.marked_line(index) | {"linewidth": 0.8, "markersize": 3.5}
        style |= {"color": "k", "linestyle": "-", "linewidth": 1.4} if name == sensitivity.reference else {}
        crack, valid = rows["crack_length_mm"], rows["valid"]
        shifts.plot(crack, rows["c_star_shift_pct"], label=literal(sensitivity.labels[name]), **style)
        shifts.plot(
            crack[valid],
            rows["c_star_shift_pct"][valid],
            **style | {"fillstyle": "full", "linestyle": "none"},
        )
        slope = rows["plastic_rate_mm_per_h"] / rows["da_dt_mm_per_h"]
        slopes.plot(crack, slope.where(slope > 0), **style)
        if (slope > 0).any():
            slopes.set_yscale("log")
    low, high = shifts.get_ylim()
    shifts.set(xlabel=_CRACK, ylabel="Shift of C* (%)", ylim=(max(low, -110), min(high, 110)))
    slopes.set(xlabel=_CRACK, ylabel="Plastic rate over da/dt")
    plotstyle.finish(figure, shifts, columns=3)
    return figure
