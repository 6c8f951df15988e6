"""The plots of `crackfront fcg`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import EngFormatter

from crackfront.common.drawing.plotstyle import (
    GREY,
    Figure,
    line,
    literal,
    marked_line,
    new_figure,
    plain_log_ticks,
    points,
)
from crackfront.fatigue.growth.measured_closure import Closure
from crackfront.fatigue.growth.record import Series
from crackfront.fatigue.growth.specimens import paris_ratio
from crackfront.fatigue.growth.treatments import Prediction
from crackfront.fatigue.growth.weld import Weld
from crackfront.workflows.fcg.outcome import TREATMENTS, Outcome

_DELTA_K, _RATE, _LENGTH = "delta_k_MPa_sqrt_m", "da_dn_mm_per_cycle", "crack_length_mm"
_K_UNIT = "(MPa√m)"
_LENGTH_LABEL = "Crack length a (mm)"
_MOST_NAMED = 6
_MOST_POINTS = 2000
_LEGEND = {"fontsize": 8}


def available_plots(outcome: Outcome) -> dict[str, Callable[[], Figure]]:
    parts: dict[str, tuple[Callable[..., Figure], object]] = {
        "life": (_life, outcome.prediction),
        "rates": (_rates, outcome.rates),
        "closure": (_closure, outcome.closure),
        "residual_stress": (_residual_stress, outcome.weld),
    }
    return {name: partial(draw, outcome, part) for name, (draw, part) in parts.items() if part is not None}


def _rates(outcome: Outcome, rates: pd.DataFrame) -> Figure:
    figure, (growth, law) = new_figure(1, 2)
    named = len(outcome.series) <= _MOST_NAMED
    _draw_records(growth, outcome.series, named)
    valid = rates[rates["valid"]]
    if named and len(outcome.series) > 1:
        for index, series in enumerate(outcome.series):
            own = valid[valid["specimen"] == series.name]
            law.plot(
                own[_DELTA_K], own[_RATE], label=literal(series.name), **points(index) | {"markersize": 3}
            )
    else:
        law.plot(
            valid[_DELTA_K], valid[_RATE], ".", color=GREY, markersize=5 if named else 1.5, label="valid"
        )
    if not (flagged := rates[~rates["valid"] & (rates[_RATE] > 0)]).empty:
        law.plot(flagged[_DELTA_K], flagged[_RATE], "kx", markersize=4, label="not valid")
    for name, dashes in (("paris", "-"), ("forman", "--")):
        fitted = rates[rates["fitted"]]
        if name == "paris":
            fitted = fitted[fitted["stress_ratio"] == paris_ratio(outcome.context, rates)]
        for index, (ratio, own) in enumerate(fitted.groupby("stress_ratio") if name in outcome.fits else ()):
            own = own.sort_values(_DELTA_K)
            fit = outcome.fits[name].law.rate(own["k_max_MPa_sqrt_m"] * (1 - ratio), ratio)
            law.plot(
                own[_DELTA_K], fit, f"k{dashes}", linewidth=1, label=None if index else name.capitalize()
            )
    _label_rates(law, f"ΔK {_K_UNIT}")
    return figure


def _life(outcome: Outcome, prediction: Prediction) -> Figure:
    figure, (growth, law) = new_figure(1, 2)
    context = outcome.context
    loading = context.life_loading
    # Only a test under the same cycle from the same crack can be laid over the prediction.
    alike = [series for series in outcome.series if context.loading_of(series.name) == loading]
    start = context.specimen.crack_length
    _draw_records(growth, [s for s in alike if abs(s.crack_length[0] / start - 1) < 0.02], named=False)
    if outcome.rates is not None and alike:
        rates = outcome.rates
        rates = rates[rates["valid"] & rates["specimen"].isin([series.name for series in alike])]
        law.plot(rates[_DELTA_K], rates[_RATE], ".", color=GREY, markersize=3, label="measured")
    for name, curve in prediction.curves.groupby("treatment", sort=False):
        style = line(list(TREATMENTS).index(name)) | {"label": TREATMENTS[name]}
        arrested = (prediction.lives.set_index("treatment")["end"] == "arrest")[name]
        if arrested:
            style |= {"label": f"{TREATMENTS[name]} (arrests)", "marker": "x", "markevery": [-1]}
        growth.plot(curve["cycles"], curve[_LENGTH], **style)
        law.plot(curve[_DELTA_K], curve[_RATE].where(curve[_RATE] > 0), **style)
    # Rates near an arrest or an instability run over many decades, and would hide the rest.
    if (longest := prediction.lives["life_cycles"].max()) > 0:
        growth.set_xlim(0, min(growth.get_xlim()[1], 1.5 * longest))
    plain = prediction.curves.query("treatment == 'none'")[_RATE].dropna()
    _label_rates(law, f"Applied ΔK {_K_UNIT}", legend=False)
    if len(plain) > 1:
        low, high = law.get_ylim()
        law.set_ylim(max(low, plain.min() / 100), min(high, 10 * plain.quantile(0.95)))
        plain_log_ticks(law)
    figure.legend(*law.get_legend_handles_labels(), loc="outside lower center", ncols=3, **_LEGEND)
    return figure


def _closure(outcome: Outcome, closure: Closure) -> Figure:
    table, rates = closure.table, outcome.rates
    panels = ["loops"] * bool(closure.loops) + ["u"] + ["acting"] * ("acting_residual_stress_MPa" in table)
    panels += ["elber"] * ("elber" in outcome.fits)
    figure, axes = new_figure(*((2, 2) if len(panels) == 4 else (1, len(panels))))
    axis = dict(zip(panels, axes, strict=True))
    if closure.loops:
        _draw_loops(axis["loops"], closure)
    for panel, column, label in (
        ("u", "u", "U = ΔK_eff/ΔK"),
        ("acting", "acting_residual_stress_MPa", "Acting residual stress (MPa)"),
    ):
        if panel in axis:
            for index, (name, own) in enumerate(table.sort_values(_LENGTH).groupby("specimen")):
                axis[panel].plot(own[_LENGTH], own[column], label=literal(name), **marked_line(index))
            axis[panel].set(xlabel=_LENGTH_LABEL, ylabel=label)
    axis["u"].set_ylim(0, 1.05)
    if 1 < table["specimen"].nunique() <= _MOST_NAMED:
        axis["u"].legend(title="Specimen", **_LEGEND)
    if "elber" in axis and rates is not None:
        rows = rates[rates["fitted"]].sort_values("delta_k_eff_MPa_sqrt_m").dropna(subset="u")
        effective = rows["delta_k_eff_MPa_sqrt_m"]
        axis["elber"].plot(effective, rows[_RATE], ".", color=GREY, label="measured")
        axis["elber"].plot(effective, outcome.fits["elber"].law.rate(effective), "k-", lw=1, label="Elber")
        _label_rates(axis["elber"], f"ΔK_eff {_K_UNIT}")
    return figure


def _draw_loops(axis: Any, closure: Closure) -> None:
    for index, row in enumerate(_spread(len(closure.loops), 4)):
        loop, found = closure.loops[row], closure.table.iloc[row]
        shown = np.flatnonzero(loop.rising)[:: 1 + loop.load.size // _MOST_POINTS]
        owner = f"{literal(found['specimen'])}, " if closure.table["specimen"].nunique() > 1 else ""
        style = points(index) | {"markersize": 2, "label": f"{owner}a = {found[_LENGTH]:.3g} mm"}
        axis.plot(1000 * loop.subtracted[shown], loop.load[shown] / 1000, **style)
        mark = style | {
            "markersize": 9,
            "markeredgecolor": "k",
            "fillstyle": "full",
            "label": None,
            "zorder": 3,
        }
        axis.plot(0, found["opening_load_N"] / 1000, **mark)
    axis.set(xlabel="Subtracted displacement (µm)", ylabel="Load (kN)")
    axis.legend(title="Large mark: opening load", title_fontsize=8, markerscale=2, **_LEGEND)


def _residual_stress(outcome: Outcome, weld: Weld) -> Figure:
    figure, (stress, tip, k_res, ratio) = new_figure(2, 2)
    table, context = weld.table, outcome.context
    position = np.linspace(0, context.specimen.span, 1001)
    stress.plot(position, weld.profile(position), "k-", label="initial")
    if weld.points is not None:
        stress.plot(weld.points["position_mm"].abs(), weld.points["stress_MPa"], "k.", label="measured")
    if weld.redistributed is not None:
        cracks = list(weld.redistributed.groupby(_LENGTH))
        computed, size = weld.models is not None, np.abs(weld.profile(position)).max()
        for index, row in enumerate(_spread(len(cracks), 4), 1):
            length, own = cracks[row]
            own = own.assign(position_mm=own["position_mm"].abs()).sort_values("position_mm")
            if computed:  # the stress is singular at the tip
                own = own[own["stress_MPa"].abs() <= 2 * size]
            style = (line if computed else marked_line)(index)
            stress.plot(own["position_mm"], own["stress_MPa"], label=f"a = {length:.3g} mm", **style)
    stress.set(xlabel="Distance from the centre line (mm)", ylabel="Residual stress (MPa)")
    k_res.plot(table[_LENGTH], table["k_res_MPa_sqrt_m"], label="weight function", **line(1))
    if weld.models is not None:
        k_res.plot(
            weld.models[_LENGTH],
            weld.models["fe_k_res_MPa_sqrt_m"],
            label="finite elements, mean stress removed",
            **points(0),
        )
    k_res.set(xlabel=_LENGTH_LABEL, ylabel=f"K_res {_K_UNIT}")
    ratio.axhline(context.life_loading.stress_ratio, label="applied R", **line(0))
    for name in ("k_res", *weld.tip_stresses):
        style = line(list(TREATMENTS).index(name))
        ratio.plot(table[_LENGTH], table[f"{name}_effective_ratio"], label=TREATMENTS[name], **style)
        if f"{name}_MPa" in table:
            tip.plot(table[_LENGTH], table[f"{name}_MPa"], label=name.replace("_", " "), **style)
    tip.set(xlabel=_LENGTH_LABEL, ylabel="Residual stress at the tip (MPa)")
    ratio.set(xlabel=_LENGTH_LABEL, ylabel="Effective stress ratio", ylim=(max(ratio.get_ylim()[0], -4), 1))
    for axis in (stress, tip, k_res):
        axis.legend(**_LEGEND)
    ratio.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, **_LEGEND)
    return figure


def _draw_records(axis: Any, specimens: Sequence[Series], named: bool) -> None:
    for index, series in enumerate(specimens):
        rows = _spread(series.cycles.size, _MOST_POINTS)
        style = marked_line(index) | {"markersize": 3} if named else {"color": GREY, "linewidth": 0.8}
        cycles = series.cycles[rows] - (0 if named else series.cycles[0])
        axis.plot(cycles, series.crack_length[rows], label=literal(series.name), **style)
    axis.set(xlabel="Cycles", ylabel=_LENGTH_LABEL)
    axis.xaxis.set_major_formatter(EngFormatter(sep=""))
    if named and len(specimens) > 1:
        axis.legend(title="Specimen", **_LEGEND)


def _label_rates(axis: Any, label: str, legend: bool = True) -> None:
    axis.set(xlabel=label, ylabel="da/dN (mm/cycle)")
    if any(np.any(np.asarray(drawn.get_ydata(), dtype=float) > 0) for drawn in axis.lines):
        axis.set(xscale="log", yscale="log")
        plain_log_ticks(axis)
    if legend:
        axis.legend(**_LEGEND)


def _spread(count: int, most: int) -> list[int]:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()
