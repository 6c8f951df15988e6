"""Plots of the T-stress and Q."""

from typing import Any

from crackfront.common.drawing import plotstyle
from crackfront.postprocess.response_plots import ACROSS, fronts
from crackfront.postprocess.results import Response

_T_STRESS = "T-stress (MPa)"


def overview(response: Response) -> Any:
    table = response.table.sort_values("load_N")
    figure, axes = plotstyle.new_figure(1 + (len(response.front) > 0), 2)
    axes[0].plot(table["load_N"] / 1e3, table["T_stress_MPa"], **plotstyle.marked_line(0))
    axes[0].set(xlabel="Load (kN)", ylabel=_T_STRESS)
    axes[1].plot(table["J_N_per_mm"], table["Q"], **plotstyle.marked_line(0))
    axes[1].set(xlabel="J (N/mm)", ylabel="Q")
    if len(response.front):
        for rows, style in fronts(response.front):
            axes[2].plot(rows["z_mm"], rows["T_stress_MPa"], **style)
            axes[3].plot(rows["z_mm"], rows["Q"], **style)
        for axis, label in ((axes[2], _T_STRESS), (axes[3], "Q")):
            axis.set(xlabel=ACROSS, ylabel=label, xlim=(0, 1.03 * response.front["z_mm"].max()))
        plotstyle.finish(figure, axes[2], columns=6)
    # Q is of the order of one, and an axis fitted to less would magnify its error.
    axes[1].update_datalim([(0, -0.5), (table["J_N_per_mm"].max(), 0.1)])
    for axis in axes:
        axis.update_datalim([(0, 0)])
        axis.axhline(0, color="k", linewidth=0.8)
        axis.autoscale_view()
    for axis, rows in zip(axes[1::2], (table, response.front), strict=False):
        if rows["Q"].isna().all():
            axis.text(0.5, 0.5, "No load has a Q", transform=axis.transAxes, ha="center")
    return figure


def caption(response: Response) -> str:
    text = (
        "T is that of the elastic solution at each load. Q is the opening stress at 2J/sigma_0 less that of "
        "small-scale yielding, over sigma_0. Below zero, either shows a loss of constraint."
    )
    in_3d = " Above and in the table, both are at mid-thickness. Neither has a value at the surface."
    return text + in_3d * (len(response.front) > 0)
