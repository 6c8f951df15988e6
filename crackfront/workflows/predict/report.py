"""The report of `crackfront predict`."""

from collections.abc import Iterator
from pathlib import Path

from crackfront.creep.prediction.ligament import flow_stress
from crackfront.reports.builder import Report
from crackfront.workflows.predict import plots
from crackfront.workflows.predict.content import UNTESTED, Content

_LOAD_HEADINGS = {
    "load_N": "load (N)",
    "life_h": "life (h)",
    "life_low_h": "lower bound (h)",
    "life_high_h": "upper bound (h)",
    "initiation_time_h": "initiation (h)",
    "valid_from_h": "valid from (h)",
    "valid_to_h": "valid to (h)",
    "valid_decades": "decades of C*",
    "end": "what ends it",
}
_TEST_HEADINGS = {
    "load_N": "load (N)",
    "creep_factor": "creep factor",
    "growth_factor": "growth factor",
    "incubation_factor": "incubation factor",
    "crack_length_mm": "to a crack of (mm)",
    "measured_life_h": "measured (h)",
    "predicted_life_h": "from the other tests (h)",
    "uncalibrated_life_h": "without calibration (h)",
}
_SHIFT_HEADINGS = {
    "low_pct": "shortens it by (%)",
    "high_pct": "lengthens it by (%)",
    "in_bounds": "in the bounds",
}
_GAP_HEADINGS = {
    "time_h": "time (h)",
    "theta": "θ, or t/t_T for Norton's law",
    "opening_gap_pct": "gap in opening (%)",
    "creep_gap_pct": "in its creep part (%)",
    "c_t_gap_pct": "in C(t) (%)",
}
_FIT_HEADINGS = {
    "isochronous_proof_MPa": "isochronous 0.2 % stress (MPa)",
    "initiation_time_h": "initiation (h)",
    "shift_pct": "shift (%)",
}


def write_report(path: Path, content: Content) -> None:
    report = Report(content.title or "Predicted creep crack growth test", content.provenance)
    report.verdict(f"{content.life_verdict} {content.load_verdict} {content.validity_verdict}")
    report.verdict(content.calibration_verdict)
    for text in content.record_verdicts:
        report.verdict(text)
    report.paragraph(UNTESTED)
    report.findings(content.findings)

    if content.calibration.lessons:
        _add_calibration(report, content)
    report.heading("What moves the life")
    shifts = content.sensitivity.assign(low_pct=content.sensitivity["low_pct"].abs())
    shifts = shifts.round(1).assign(in_bounds=shifts["in_bounds"].map({True: "yes", False: "no"}))
    report.table(shifts.rename(columns=_SHIFT_HEADINGS), "Each input is changed alone")
    report.paragraph("The bounds take the initial crack and the load to be as the case states them.")

    report.heading("The test")
    report.paragraph(f"The law is {content.forecast.plan.law}.")
    report.figure(
        plots.plot_history(content),
        "Against time. A reduction would find the shaded stretch valid."
        + " The hours are for the middle of the range, and are no prediction." * content.is_range,
    )
    if content.hold_gaps is not None:
        report.paragraph(content.hold_verdict)
        table = content.hold_gaps.round(dict.fromkeys(_GAP_HEADINGS.keys() - {"time_h"}, 1))
        report.table(
            table.rename(columns=_GAP_HEADINGS),
            "The error of the stored results, beside the finite element model",
        )
    if content.wanted_life:
        report.heading("Choice of load")
        report.figure(plots.plot_loads(content), "Life and valid span against load.")
        table = content.loads[list(_LOAD_HEADINGS)].round({"valid_decades": 2})
        if content.is_range:
            table = table.drop(columns=["life_h", "initiation_time_h", "valid_from_h", "valid_to_h"])
        report.table(table.rename(columns=_LOAD_HEADINGS))
    for overlay in content.overlays:
        report.heading(f"Record of {overlay.name}")
        report.figure(plots.plot_record(overlay), "Over the prediction for its own specimen, load and gauge.")
        report.bullets(overlay.record.notes)

    report.heading("Initiation")
    report.verdict(f"{content.initiation_verdict} {content.fe_verdict}")
    report.figure(
        plots.plot_diagram(content),
        "Left: the time-dependent failure assessment diagram. The crack initiates when the specimen's point meets "
        f"the curve of its own time. {content.diagram.toughness}. Right: that time by each plastic law.",
    )
    fits = content.fits.assign(shift_pct=content.fits["shift_pct"].round(1) + 0.0)  # with no -0
    report.table(fits.rename(columns=_FIT_HEADINGS), "At the same toughness")
    if content.fe_diagram is not None:
        headings = {"Kr_fe": "Kr by finite elements", "gap_pct": "gap (%)"}
        report.table(
            content.fe_diagram.round({"gap_pct": 1}).rename(columns=headings), "Beside finite elements"
        )

    report.heading("Method")
    report.bullets([*_method(content), *content.notes])
    report.write(path)


def _add_calibration(report: Report, content: Content) -> None:
    report.heading("Calibration")
    if content.calibration.table[["predicted_life_h", "uncalibrated_life_h"]].notna().any(axis=None):
        report.figure(
            plots.plot_calibration(content),
            "The time that each test took to its last crack length, and that time as predicted without it.",
        )
    report.table(content.calibration.table.rename(columns=_TEST_HEADINGS))
    report.paragraph(
        "The creep factor is the test's creep rate over the material's, from its displacement. The growth factor is "
        "its crack growth rate over the law's. The incubation factor is how many times longer its first "
        f"{content.forecast.plan.incubation_length:g} mm took than that rate gives. "
        "The prediction takes the geometric mean of each. A blank means that the test does not show it."
    )


def _method(content: Content) -> Iterator[str]:
    plan, limits = content.forecast.plan, content.forecast.plan.limits
    yield (
        f"C* and the displacements are from {plan.table.source}, in {content.model}. Each crack length is taken as "
        "loaded from zero, at small strain and with a straight front."
    )
    if plan.transient:
        yield (
            "Until creep is steady, the tip's C(t) exceeds C* and the creep zone adds to the displacement, by a table "
            "of finite element results for stationary cracks, with fitted rules for primary creep and yielding"
            f"{', and by a finite element model of this specimen' * bool(plan.hold)}. "
            "The law is driven by C(t), up to 2 C*."
        )
        if plan.material.primary:
            yield "Primary creep hardens by its own strain at the reference stress, and adds to C*."
    else:
        yield "C* is steady from time zero."
    why = "which the tests show" if plan.delay else "which is a convention: the geometric mean of 1 and m + 1"
    yield (
        f"Incubation: the first {plan.incubation_length:g} mm take {content.forecast.course.delay:.3g} times the "
        f"growth that the law alone would give, {'to meet the given time' if plan.initiation_time else why}."
        if content.forecast.course.delay != 1
        else "There is no incubation."
    )
    yield f"The ligament collapses when the reference stress reaches {flow_stress(plan.material):.4g} MPa."
    if plan.rupture:
        yield (
            f"It ruptures when its time over a bar's life at that stress sums to {plan.endurance:.3g}. That life is "
            f"{plan.rupture.B:.4g} stress^-{plan.rupture.nu:.4g} hours, with any creep factor taken in."
        )
    elif plan.ductility:
        yield f"It ruptures at a creep strain of {plan.endurance * plan.ductility:.3g}."
    yield "The displacement has no tertiary creep, and there is no tearing."
    yield (
        f"A row is valid once the crack has grown by {limits.min_extension:g} mm and the transition time, "
        f"{content.forecast.transition_time:.3g} h, is past, while creep is {limits.min_creep_share:g} or more of the "
        f"displacement rate and the displacement is within {limits.max_displacement_ratio:g} W."
    )
    if not plan.law.c_star_range:
        yield "The law's range of C* is not known, so use outside it is not marked."
    if content.diagram.toughness.is_implied:
        yield (
            "No toughness was given, so it is that of this predicted test at its initiation. The diagram's time is "
            "then no second opinion: it shows only what the diagram and the fits do to it."
        )
    yield (
        "We have not checked the diagram, the Nikbin-Smith-Webster (NSW) model or the validity limits against their "
        "published texts, and claim no conformance with any standard."
    )
