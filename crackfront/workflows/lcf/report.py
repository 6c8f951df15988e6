"""The report of one fatigue test."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.drawing.plotstyle import GREY, Figure, line, new_figure, points
from crackfront.fatigue.cyclic.life import Life
from crackfront.fatigue.cyclic.record.cycles import Cycles
from crackfront.provenance import Provenance
from crackfront.reports.builder import Report
from crackfront.workflows.lcf.text import life_facts, loop_facts, verdict

_SIGNS = (
    ("loop_energy", "loop_energy_MJ_per_m3", "Loop energy (MJ/m³)", 1),
    ("cusp", "cusp_depth", "Cusp depth (% of stress range)", 100),
    ("crack_length", "crack_length_mm", "Crack length (mm)", 1),
    ("", "plastic_strain_range", "Plastic strain range (%)", 100),
    ("", "mean_stress_MPa", "Mean stress (MPa)", 1),
)


def write_report(path: Path, record: Cycles, life: Life, provenance: Provenance) -> None:
    table = record.table
    report = Report(f"Low-cycle fatigue: {provenance.source.name if provenance.source else ''}", provenance)
    report.verdict(verdict(record, life))
    report.findings(life.findings)
    report.facts(life_facts(record, life), "Life")
    report.figure(
        stress_figure(record, life),
        record.worded(
            "Stress against cycles. The critical cycle is where the stress leaves its steady second stage."
        ),
    )
    if signs := [
        (sign, column, record.worded(label), factor)
        for sign, column, label, factor in _SIGNS
        if column in table
    ]:
        report.figure(_signs_figure(table, life, signs), "The other measures of each cycle.")
    report.heading("Half-life")
    report.facts(loop_facts(record, life))
    if record.loops:
        report.figure(_loops_figure(record, life), "Hysteresis loops.")
    if hold := record.holds.get(life.half_life_cycle):
        figure, (axis,) = new_figure()
        axis.plot(hold.time / 60, hold.stress, **line(0))
        axis.fill_between(hold.time / 60, hold.stress, color=GREY, alpha=0.25, linewidth=0)
        axis.set(xlabel="Time in the hold (min)", ylabel="Stress (MPa)", ylim=(0, None))
        report.figure(
            figure, "The stress in the hold at half-life. The shaded area is the stress-time integral."
        )
    report.heading("How the file was read")
    report.bullets(record.notes)
    report.write(path)


def stress_figure(record: Cycles, life: Life) -> Figure:
    """With the ratio as the criterion, it gets a panel of its own beside the stresses."""
    table, criterion = record.table, life.criterion
    figure, axes = new_figure(1, 2 if criterion.signal == "ratio" else 1)
    names = {"max_stress_MPa": "peak stress", "stress_amplitude_MPa": "stress amplitude"}
    for index, column in enumerate(name for name in names if name in table):
        axes[0].plot(
            table["cycle"], table[column], label=record.worded(names[column]), **_style(table, index)
        )
    if criterion.signal == "ratio":
        axes[1].plot(*criterion.history(table), label="peak ratio", **_style(table, 2))
    for axis, knee in zip(axes, (life.knee, life.ratio_knee), strict=False):
        if knee:
            axis.plot(knee.stage_cycle, knee.stage_value, color="black", linewidth=0.8, label="second stage")
            level = np.interp(knee.cycle, knee.stage_cycle, knee.stage_value)
            axis.plot(knee.cycle, level, "kv", markersize=9, label=f"critical cycle {knee.cycle}")
    axes[-1].axhline(
        criterion.drop_to / 100 * life.reference,
        color=GREY,
        linestyle=":",
        label=f"{criterion.drop_to:g} % of the {criterion.reference} {criterion.signal}",
    )
    if failure := life.failure_cycle:
        level = np.interp(failure, *criterion.history(table))
        axes[-1].plot(failure, level, "kX", markersize=9, label=f"failure cycle {failure}")
    for axis, label in zip(
        axes, (record.worded("Stress (MPa)"), "Tensile over compressive peak"), strict=False
    ):
        axis.set(xlabel="Cycle", ylabel=label, ylim=(0, 1.06 * axis.get_ylim()[1]))
        axis.legend(loc="lower left")
    return figure


def _style(table: pd.DataFrame, index: int) -> dict[str, Any]:
    return points(index) if len(table) < 150 else line(index) | {"linewidth": 1.0}


def _signs_figure(table: pd.DataFrame, life: Life, signs: list[tuple[str, str, str, int]]) -> Figure:
    figure, axes = new_figure((len(signs) + 1) // 2, min(len(signs), 2))
    for axis, (sign, column, label, factor) in zip(axes, signs, strict=False):
        axis.plot(table["cycle"], factor * table[column], **_style(table, 0))
        axis.set(xlabel="Cycle", ylabel=label)
        if cycle := life.critical_cycles.get(sign):
            axis.axvline(cycle, color="black", linestyle="--", linewidth=1, label=f"critical cycle {cycle}")
            axis.legend()
    for axis in axes[len(signs) :]:
        axis.remove()
    return figure


def _loops_figure(record: Cycles, life: Life) -> Figure:
    logged = np.array(list(record.loops))
    wanted = {
        "last": None if life.failure_cycle else logged[-1],
        "failure": life.failure_cycle,
        "near critical": life.knee.cycle if life.knee else None,
        "first": logged[0],
        "half-life": life.half_life_cycle,
    }
    chosen = {int(logged[np.abs(logged - cycle).argmin()]): name for name, cycle in wanted.items() if cycle}
    figure, (axis,) = new_figure()
    for index, cycle in enumerate(sorted(chosen)):
        loop = record.loops[cycle]
        axis.plot(100 * loop.strain, loop.stress, label=f"cycle {cycle}, {chosen[cycle]}", **line(index))
    axis.set(xlabel="Strain (%)", ylabel="Stress (MPa)")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return figure
