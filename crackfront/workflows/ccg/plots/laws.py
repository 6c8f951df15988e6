"""The plots of a series: its growth rate against C* or K, and its initiation."""

from typing import Any

import numpy as np

from crackfront.common.drawing import plotstyle
from crackfront.common.drawing.plotstyle import GREY, Figure, literal, new_figure
from crackfront.creep.reduction.growth_law import nsw_rate
from crackfront.creep.reduction.k_law import K
from crackfront.creep.reduction.rates import C_STAR
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.plots.shared import K_LABEL, c_star_label, growth_axes, sparse
from crackfront.workflows.ccg.uncertainty import BEST, HIGH, LOW

_MOST_NAMED = 9  # tests, each with a mark of its own
_BARS = "#8a9bab"
_BAND = {"color": "#dbe7f0", "label": "95 % of rows"}


def plot_growth(content: Content) -> Figure:
    return _figure(content, _draw_c_star)


def plot_k(content: Content) -> Figure:
    return _figure(content, _draw_k)


def plot_laws(content: Content) -> Figure:
    """Against C*, or K, or both, as the tests call for."""
    return _figure(content, *[_draw_c_star] * bool(content.ductile), *[_draw_k] * bool(content.brittle))


def plot_uncertainty(content: Content) -> Figure:
    return _figure(content, _draw_best, _draw_gaps)


def plot_other_parameters(content: Content) -> Figure:
    figure, (by_k, by_c_t) = new_figure(1, 2, sharey=True)
    _scatter(by_k, content, K, K_LABEL, "valid")
    _scatter(by_c_t, content, "c_t_N_per_mm_h", f"Ct ({content.units.c_star_name})", "valid")
    plotstyle.finish(figure, by_k, columns=5)
    return figure


def plot_initiation(content: Content) -> Figure:
    """The creep toughness against time, and that time against C*, or against K if all tests are creep-brittle."""
    figure, (by_time, by_load) = new_figure(1, 2)
    fits, units = content.initiation_fits.set_index("extension_mm"), content.units
    time = "initiation_time_h"
    panels = [(by_time, time, "toughness_MPa_sqrt_m", ["H_MPa_sqrt_m", "j"], 1.0)]
    panels += [
        (by_load, C_STAR, time, ["B_h", "k"], units.c_star(1.0))
        if content.ductile
        else (by_load, K, time, [], 1.0)
    ]
    for index, (extension, tests) in enumerate(content.initiation.groupby("extension_mm")):
        for axis, x, y, constants, scale in panels:
            axis.plot(
                scale * tests[x], tests[y], label=f"{extension:g} mm of growth", **plotstyle.points(index)
            )
            if constants and extension in fits.index:
                ends, (factor, power) = tests[x].agg(["min", "max"]), fits.loc[extension, constants]
                axis.plot(scale * ends, factor * ends**-power, linewidth=1, **plotstyle.line(index))
            if (tests[[x, y]] > 0).all(axis=1).any():
                axis.set(xscale="log", yscale="log")
    by_time.set(xlabel="Initiation time (h)", ylabel="Creep toughness (MPa √m)")
    by_load.set(xlabel=c_star_label(units) if content.ductile else K_LABEL, ylabel="Initiation time (h)")
    plotstyle.finish(figure, by_time, columns=3)
    return figure


def _figure(content: Content, *drawers: Any) -> Figure:
    figure, axes = new_figure(1, len(drawers))
    entries: dict[str, Any] = {}
    for axis, draw in zip(axes, drawers, strict=True):
        draw(axis, content)
        plotstyle.plain_log_ticks(axis)
        entries |= {label: handle for handle, label in zip(*axis.get_legend_handles_labels(), strict=True)}
    if entries:
        figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=4, fontsize="small", frameon=False
        )
    return figure


def _draw_c_star(axis: Any, content: Content) -> None:
    units = content.units
    _scatter(axis, content, C_STAR, c_star_label(units), "valid")
    if law := content.standard.growth_law:
        _draw_law(axis, content, law, np.geomspace(*law.c_star_range, 50), units.c_star(1.0))
    _draw_bars(axis, content, {"color": _BARS, "linewidth": 0.7, "zorder": 1.5})
    if (law := content.uncertainty.best_law) and abs(content.best.largest("reported")) > 0.05:
        c_star = np.array(law.c_star_range)
        style = {"label": "best estimate", "linewidth": 1.0, "color": "k", "linestyle": "-."}
        axis.plot(units.c_star(c_star), units.rate(law.rate(c_star)), **style)
    if content.settings.ductility is not None:
        ends = np.array(axis.get_xlim())
        for plane_strain, dashes, state in ((True, "--", "strain"), (False, ":", "stress")):
            rate = units.rate(nsw_rate(ends / units.c_star(1.0), content.settings.ductility, plane_strain))
            axis.plot(ends, rate, color="k", linestyle=dashes, linewidth=1, label=f"NSW, plane {state}")


def _draw_best(axis: Any, content: Content) -> None:
    """The valid rows of the best estimate, and its law."""
    units, rows = content.units, _draw_bars(axis, content, {"color": _BARS, "linewidth": 0.9})
    axis.plot(
        rows[BEST],
        rows["da_dt_mm_per_h"],
        label="best estimate",
        **plotstyle.points(0) | {"fillstyle": "full"},
    )
    axis.plot(rows[C_STAR], rows["da_dt_mm_per_h"], label="reported", **plotstyle.points(1))
    if law := content.uncertainty.best_law:
        at = np.geomspace(*law.c_star_range, 30)
        ends = units.rate(
            np.clip([law.interval(each) / law.rate(each) for each in at], 0.1, 10).T * law.rate(at)
        )
        axis.plot(
            units.c_star(at), units.rate(law.rate(at)), "k-.", linewidth=1, label="law of the best estimate"
        )
        axis.fill_between(units.c_star(at), *ends, **_BAND | {"label": "95 % interval of that law"})
    growth_axes(axis, c_star_label(units), units, len(rows) > 0)


def _draw_gaps(axis: Any, content: Content) -> None:
    """The same bars about the best estimate, where even narrow ones show, and the reported C* against them."""
    rows = _best_rows(content)
    low, high, reported = (100 * (rows[name] / rows[BEST] - 1) for name in (LOW, HIGH, C_STAR))
    axis.vlines(rows[BEST], low, high, color=_BARS, linewidth=0.9)
    axis.plot(rows[BEST], reported.clip(lower=-100), **plotstyle.points(1))
    axis.axhline(0, color="k", linewidth=0.8)
    axis.set(xscale="log", xlabel=c_star_label(content.units), ylabel="From the best estimate (%)")


def _best_rows(content: Content) -> Any:
    rates = content.rates
    return content.units.rows(sparse(rates[rates["valid_best"] & rates[LOW].notna()]))


def _draw_bars(axis: Any, content: Content, style: dict[str, Any]) -> Any:
    """Returns the rows that it drew. An interval that reaches zero must not stretch the axis."""
    if len(rows := _best_rows(content)):
        low = np.maximum(rows[LOW], rows[BEST] / 10)
        axis.hlines(rows["da_dt_mm_per_h"], low, rows[HIGH], label="95 % interval of the best C*", **style)
    return rows


def _draw_k(axis: Any, content: Content) -> None:
    _scatter(axis, content, K, K_LABEL, "valid_k")
    if law := content.k_law:
        _draw_law(axis, content, law, np.geomspace(*law.k_range, 50), 1.0)


def _draw_law(axis: Any, content: Content, law: Any, at: Any, scale: float) -> None:
    rate = content.units.rate
    axis.plot(scale * at, rate(law.rate(at)), "k-", linewidth=1, label="fitted law")
    axis.fill_between(scale * at, *map(rate, law.band(at)), **_BAND)


def _scatter(axis: Any, content: Content, column: str, label: str, validity: str) -> None:
    drawn, is_named = False, len(content.outcomes) <= _MOST_NAMED
    for index, outcome in enumerate(content.outcomes):
        rates = content.units.rows(sparse(outcome.rates))
        rates = rates[(rates[column] > 0) & (rates["da_dt_mm_per_h"] > 0)]
        valid, style = rates[validity], plotstyle.points(index if is_named else 0)
        name = literal(outcome.name) if is_named else "valid"
        for rows, more in (
            (rates[~valid], {"color": GREY}),
            (rates[valid], {"fillstyle": "full", "label": name}),
        ):
            if len(rows):
                is_told = more.get("label") in axis.get_legend_handles_labels()[1]
                axis.plot(
                    rows[column],
                    rows["da_dt_mm_per_h"],
                    **style | more | ({"label": None} if is_told else {}),
                )
                drawn = True
    if not content.rates[validity].all():
        axis.plot([], [], **plotstyle.points(0) | {"color": GREY, "label": "not valid"})
    growth_axes(axis, label, content.units, drawn)
