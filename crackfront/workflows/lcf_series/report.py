"""The report of a series of low-cycle fatigue tests."""

from pathlib import Path

import numpy as np

from crackfront.common.drawing.plotstyle import Figure, line, literal, new_figure, plain_log_ticks, points
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding
from crackfront.fatigue.cyclic.masing import MASING_TOLERANCE, MasterCurve, rising_branch
from crackfront.fatigue.cyclic.series import Series
from crackfront.fatigue.cyclic.strain_life import CyclicCurve
from crackfront.fatigue.prediction import Prediction
from crackfront.provenance import Provenance
from crackfront.reports.builder import Report
from crackfront.reports.lives import add_models, add_notes, add_prediction, lives_figure, models_text

_TESTS = {
    "test": "test",
    "strain_amplitude": "strain amplitude",
    "plastic_strain_amplitude": "plastic strain amplitude",
    "stress_amplitude_MPa": "stress amplitude (MPa)",
    "mean_stress_MPa": "mean stress (MPa)",
    "cycles": "cycles",
    "runout": "run-out",
}
_ENERGIES = {
    "test": "test",
    "proportional_limit_shift_MPa": "shift (MPa)",
    "loop_energy_MJ_per_m3": "measured (MJ/m³)",
    "masing_energy_MJ_per_m3": "Masing (MJ/m³)",
    "non_masing_energy_MJ_per_m3": "non-Masing (MJ/m³)",
    "cycles": "cycles",
    "masing_check_cycles": "Masing cycles",
    "non_masing_check_cycles": "non-Masing cycles",
}


def series_text(series: Series) -> str:
    return "\n".join(
        [*_headline(series), *([models_text(series.calibrations)] if series.calibrations else [])]
    )


def write_report(
    path: Path,
    series: Series,
    prediction: Prediction | None,
    findings: list[Finding],
    notes: list[str],
    provenance: Provenance,
) -> None:
    report, tests = Report("Low-cycle fatigue: a series of tests", provenance), series.tests
    report.verdict(" ".join(_headline(series)))
    report.findings(findings)
    report.table(tests.filter(_TESTS).rename(columns=_TESTS), "The tests at half-life; strains are fractions")
    if series.calibrations:
        report.heading("Life")
        if "strain_amplitude" in tests:
            report.figure(strain_life_figure(series), "Strain amplitude against life.")
        add_models(report, series.calibrations, series.skipped)
        report.figure(lives_figure(list(series.calibrations.values())), "Predicted against measured life.")
    add_prediction(report, prediction)
    if series.curve:
        report.heading("Cyclic curve and loop energy")
        report.figure(_curve_figure(series, series.curve), "The cyclic stress-strain curve.")
        if series.master:
            report.figure(
                _masing_figure(series, series.master),
                "Left: half-life loops with their lower tips matched; Masing loops share one upper branch. "
                "Right: the upper branches, less each one's shift of the proportional limit.",
            )
        report.table(tests.filter(_ENERGIES).rename(columns=_ENERGIES), "Energy of the half-life loop")
        report.paragraph(
            "The Masing and non-Masing cycles are each test's own life times measured over model energy. "
            "They check the shape of the loop and are no forecast; the energy-life model is one."
        )
    add_notes(report, notes)
    report.write(path)


def strain_life_figure(series: Series) -> Figure:
    if not {"strain_amplitude", "cycles"} <= set(series.tests):
        raise InputError("the tests have no strain amplitude and life to plot", remedy="Add the columns")
    figure, (axis,) = new_figure()
    tests, law = series.tests, series.strain_life
    cycles = np.geomspace(tests["cycles"].min() / 2, tests["cycles"].max() * 2)
    total, plastic = tests["strain_amplitude"], tests.get("plastic_strain_amplitude")
    parts = {"total": total} | ({} if plastic is None else {"plastic": plastic, "elastic": total - plastic})
    for index, (name, strain) in enumerate(parts.items()):
        axis.plot(tests["cycles"], 100 * strain, label=name, **points(index))
    if "runout" in tests and tests["runout"].any():
        stopped = tests[tests["runout"]]
        axis.plot(stopped["cycles"], 100 * stopped["strain_amplitude"], "k4", markersize=14, label="run-out")
    if law:
        whole, ductile = law.strain_amplitude(cycles), law.epsilon_f * (2 * cycles) ** law.c
        for index, strain in enumerate((whole, ductile, whole - ductile)):
            axis.plot(cycles, 100 * strain, **line(index))
    elif found := series.calibrations.get("total_strain"):
        axis.plot(cycles, 100 * found.constants["C"] * cycles ** -found.constants["alpha"], **line(0))
    axis.set(xscale="log", yscale="log", xlabel="Life (cycles)", ylabel="Strain amplitude (%)")
    plain_log_ticks(axis)
    axis.legend()
    return figure


def _headline(series: Series) -> list[str]:
    lines = [f"The series has {len(series.tests)} tests."]
    if curve := series.curve:
        lines.append(
            f"Its cyclic stress-strain curve has K' = {curve.k_prime:.4g} MPa and n' = {curve.n_prime:.3g}."
        )
    if master := series.master:
        lines.append(
            f"The loops are {'Masing' if master.masing else 'non-Masing'}: with their lower tips matched, their "
            f"upper branches differ by {100 * master.mismatch.max():.1f} % of the stress range, "
            f"and Masing loops by at most {100 * MASING_TOLERANCE:g} %."
        )
        lines.append(
            f"The master curve of those branches has H = {master.coefficient:.4g} MPa and n = {master.n:.3g}."
        )
    return lines


def _curve_figure(series: Series, curve: CyclicCurve) -> Figure:
    figure, (axis,) = new_figure()
    tests = series.tests
    stress = np.linspace(0, 1.02 * tests["stress_amplitude_MPa"].max(), 200)
    strain = tests["plastic_strain_amplitude"] + tests["stress_amplitude_MPa"] / tests["modulus_MPa"]
    axis.plot(100 * curve.strain_amplitude(stress), stress, label="fit", **line(0))
    axis.plot(100 * strain, tests["stress_amplitude_MPa"], label="tests", **points(1))
    axis.set(xlabel="Strain amplitude (%)", ylabel="Stress amplitude (MPa)")
    axis.legend()
    return figure


def _masing_figure(series: Series, master: MasterCurve) -> Figure:
    figure, (matched, shifted) = new_figure(1, 2)
    modulus, reach = series.tests["modulus_MPa"].mean(), 0.0
    for index, ((name, loop), shift) in enumerate(zip(series.loops.items(), master.shifts, strict=True)):
        tip = loop.strain.argmin()
        matched.plot(
            100 * (loop.strain - loop.strain[tip]),
            loop.stress - loop.stress[tip],
            label=literal(name),
            **line(index),
        )
        strain, stress = rising_branch(loop)
        plastic = strain - stress / modulus
        shifted.plot(100 * plastic, stress - shift, **line(index))
        reach = max(reach, plastic.max())
    plastic = np.linspace(0, reach, 300)
    shifted.plot(
        100 * plastic, master.coefficient * plastic**master.n, "k", linewidth=0.8, label="master curve"
    )
    matched.set(xlabel="Strain from the lower tip (%)", ylabel="Stress from the lower tip (MPa)")
    shifted.set(
        xlabel="Plastic strain from the lower tip (%)", ylabel="Stress less the shift (MPa)", ylim=(0, None)
    )
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure
