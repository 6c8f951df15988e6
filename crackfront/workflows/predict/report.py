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
    "initiation_time_h": "initiation (h)",
    "valid_from_h": "valid from (h)",
    "valid_to_h": "valid to (h)",
    "valid_decades": "decades of C*",
    "end": "what ends it",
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
    report.verdict(f"{content.life_verdict} {content.validity_verdict}")
    for text in content.record_verdicts:
        report.verdict(text)
    report.paragraph(UNTESTED)
    report.findings(content.findings)

    report.heading("The test")
    report.paragraph(f"The law is {content.forecast.plan.law}.")
    report.figure(
        plots.plot_history(content), "Against time. A reduction would find the shaded stretch valid."
    )
    if content.hold_gaps is not None:
        report.paragraph(content.hold_verdict)
        table = content.hold_gaps.round(dict.fromkeys(_GAP_HEADINGS.keys() - {"time_h"}, 1))
        report.table(table.rename(columns=_GAP_HEADINGS), "The tabulated transient beside the hold")
    if content.wanted_life:
        report.heading("Choice of load")
        report.figure(
            plots.plot_loads(content), "Life and valid span against load, by the middle of the law."
        )
        table = content.loads[list(_LOAD_HEADINGS)].round({"valid_decades": 2})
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
    report.table(content.fits.round({"shift_pct": 1}).rename(columns=_FIT_HEADINGS), "At the same toughness")
    if content.fe_diagram is not None:
        headings = {"Kr_fe": "Kr by finite elements", "gap_pct": "gap (%)"}
        report.table(
            content.fe_diagram.round({"gap_pct": 1}).rename(columns=headings), "Beside finite elements"
        )

    report.heading("Method")
    report.bullets([*_method(content), *content.notes])
    report.write(path)


def _method(content: Content) -> Iterator[str]:
    plan, limits = content.forecast.plan, content.forecast.plan.limits
    yield (
        f"C* and the displacements are from {plan.table.source}, in {content.model}. Each crack length is taken as "
        "loaded afresh, at small strain and with a straight front."
    )
    if plan.transient:
        yield (
            "Until creep is steady, the tip's C(t) exceeds C* and the creep zone adds to the displacement, by a table "
            "of finite element holds with calibrated rules for primary creep and yielding"
            f"{', and by a hold of this specimen' * bool(plan.hold)}. The law is driven by C(t), up to 2 C*."
        )
        why = (
            "to meet the given time"
            if plan.initiation_time
            else "a convention, midway between NSW's 1 and m + 1"
        )
        yield (
            f"Incubation: the first {plan.onset:g} mm take {content.forecast.course.delay:.3g} times the growth that "
            f"the law alone would give, which is {why}."
        )
        if plan.material.primary:
            yield "Primary creep hardens by its own strain at the reference stress, and adds to C*."
    else:
        yield "C* is steady from time zero, and there is no incubation."
    yield (
        f"The ligament collapses when the reference stress reaches {flow_stress(plan.material):.4g} MPa"
        + (f", and ruptures at a creep strain of {plan.ductility:.3g}." if plan.ductility else ".")
        + " There is no tertiary creep, and no tearing."
    )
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
    yield "The diagram, the NSW bounds and the validity limits are recalled, and conformance is not certified."
