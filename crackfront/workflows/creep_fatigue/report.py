"""The report of a table of creep-fatigue tests."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from crackfront.common.drawing.plotstyle import GREY, Figure, literal, new_figure, plain_log_ticks, points
from crackfront.common.findings import Finding
from crackfront.fatigue.creep.data_set import DataSet
from crackfront.fatigue.creep.hong_nam import HOLD_EXPONENT, hold_exponents
from crackfront.fatigue.creep.process_zone import exponent_table, zone_table
from crackfront.fatigue.prediction import Prediction
from crackfront.fatigue.printing import as_text
from crackfront.provenance import Provenance
from crackfront.reports.builder import Report
from crackfront.reports.lives import (
    add_models,
    add_notes,
    add_prediction,
    draw_lives,
    lives_figure,
    models_text,
)


def set_text(name: str, data: DataSet) -> str:
    lines = [f"{name}: {_verdict(data)}" if name else _verdict(data), models_text(data.calibrations)]
    if zones := data.calibrations.get("oh_nam"):
        lines.append("\nThe Coffin-Manson exponent at each temperature, by three theories and as measured:")
        lines.append(as_text(exponent_table(zones.constants, zones.tests)))
    return "\n".join(lines)


def write_report(
    path: Path,
    sets: Mapping[str, DataSet],
    prediction: Prediction | None,
    findings: list[Finding],
    notes: list[str],
    provenance: Provenance,
) -> None:
    report = Report("Creep-fatigue life", provenance)
    report.findings(findings)
    add_prediction(report, prediction)
    for name, data in sets.items():
        report.heading(name or "Calibration")
        report.verdict(_verdict(data))
        report.figure(
            sets_figure({"": data}),
            "Left: predicted against measured. Right: their ratio; a slope is a drift that the model misses.",
        )
        add_models(report, data.calibrations, data.skipped)
        if others := list(data.calibrations.values())[1:]:
            report.figure(lives_figure(others), "The other models.")
        report.table(_tests(data), "The tests; strains are fractions")
        if len(exponents := hold_exponents(data.leading.tests)):
            report.table(exponents, f"Measured exponent of life on hold time; the law has {HOLD_EXPONENT}")
        if zones := data.calibrations.get("oh_nam"):
            report.table(
                exponent_table(zones.constants, zones.tests), "Oh-Nam's alpha_f, and Coffin-Manson exponents"
            )
            sizes = zones.tests[list(zones.model.inputs)].join(zone_table(zones.constants, zones.tests))
            report.table(
                sizes, "Each test's alpha_f, with its zones and growth rate at the final crack length"
            )
    add_notes(report, notes)
    report.write(path)


def sets_figure(sets: Mapping[str, DataSet]) -> Figure:
    figure, axes = new_figure(len(sets), 2)
    for (name, data), lives, drift in zip(sets.items(), axes[::2], axes[1::2], strict=True):
        draw_lives(lives, data.leading)
        _draw_drift(drift, data)
        drift.set_title(literal(name), fontsize="medium")
    return figure


def _draw_drift(axis: Any, data: DataSet) -> None:
    leading = data.leading
    column, factor, label = "plastic_strain_range", 100, "Plastic strain range (%)"
    if column not in leading.model.inputs:
        column, factor, label = "hold_min", 1, "Hold (min)"
    rival = data.calibrations.get("hong_nam_modified" if leading.model.name == "hong_nam" else "hong_nam")
    axis.axhspan(0.5, 2, color=GREY, alpha=0.25, linewidth=0, label="factor of 2")
    axis.axhline(1, color="black", linewidth=0.8)
    for index, found in enumerate(filter(None, (leading, rival))):
        ratio = found.fitted / found.tests[found.model.response]
        axis.plot(factor * found.tests[column], ratio, label=found.model.title, **points(index))
    axis.set(yscale="log", xlabel=label, ylabel="Predicted / measured")
    low, high = axis.get_ylim()
    axis.set_ylim(min(low, 0.45), 1.5 * max(high, 2))
    plain_log_ticks(axis)
    axis.legend(loc="upper left", ncols=2, fontsize="small")


def _verdict(data: DataSet) -> str:
    leading, scores = data.leading, data.leading.scores()
    exponent = f" with m' = {leading.constants['m_prime']:.3f}" if leading.constants.get("m_prime") else ""
    worst = scores["fit_worst_factor"]
    text = f"The {leading.model.title} model{exponent} fits {scores['tests']} test(s)"
    text += f" within a factor {worst:.2f} on life"
    if not scores["tests_forecast"]:
        return f"{text}. They are too few to check the model by leaving one out."
    return f"{text}. It predicts a test left out of the fit within a factor {scores['leave_one_out_worst_factor']:.2f}."


def _tests(data: DataSet) -> pd.DataFrame:
    model = data.leading.model
    table = data.tests.filter(["test", *model.inputs, model.response]).assign(
        predicted=data.leading.predict(data.tests)
    )
    return table.rename(columns=lambda name: name.replace("_", " "))
