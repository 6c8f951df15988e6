"""The report of `crackfront ccg`."""

from collections.abc import Iterator
from pathlib import Path

from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.route import Route
from crackfront.creep.setup import Setup
from crackfront.reports.builder import Report
from crackfront.workflows.ccg import plots as ccg_plots
from crackfront.workflows.ccg import replay_plots
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.types_report import add_types

_HEADINGS = {
    "load_N": "load (N)",
    "initial_k_MPa_sqrt_m": "initial K (MPa √m)",
    "initial_load_ratio": "initial P/P0",
    "initiation_time_h": "initiation (h)",
    "transition_time_h": "transition (h)",
    "force_applied_h": "first force (h)",
    "dropped_rows": "file rows dropped",
    "unused_columns": "columns unused",
    "valid_rows": "valid rows",
    "extension_mm": "extension (mm)",
    "toughness_MPa_sqrt_m": "toughness (MPa √m)",
    "k_MPa_sqrt_m": "K (MPa √m)",
    "j_plastic_N_per_mm": "plastic J (N/mm)",
    "j_creep_N_per_mm": "creep J (N/mm)",
    "c_star_N_per_mm_h": "C* (N/(mm h))",
    "plastic_from": "plastic J from",
    "H_MPa_sqrt_m": "H (MPa √m)",
    "B_h": "B (h)",
    "D_mm_per_h": "D (mm/h)",
    "validity_changes": "validity changes",
    "median_shift_pct": "median shift (%)",
    "largest_shift_pct": "largest shift (%)",
}


def write_report(path: Path, content: Content) -> None:
    report = Report(content.title or "Creep crack growth", content.provenance)
    report.verdict(content.best.statement)
    report.figure(
        ccg_plots.plot_assumptions(content),
        "How far C* moves when one choice of the best estimate (the real curve, 3D, computed eta) gives way to "
        "the one named. Marks are valid rows.",
    )
    report.verdict(f"Reported: {content.verdict}")
    report.verdict(content.best_verdict)
    report.warnings(content.warnings)

    report.heading("Growth rate")
    report.figure(
        ccg_plots.plot_growth(content),
        "da/dt against C*. Invalid rows are grey; rows without a positive C* and da/dt are only in rates.csv.",
    )
    report.table(content.specimens.rename(columns=_HEADINGS), "Specimens")
    report.facts(content.reason_counts.to_dict(), "Invalid rows by reason")
    report.figure(
        ccg_plots.plot_other_parameters(content),
        "da/dt against K, for creep-brittle rows, and against Ct, for small-scale creep. Grey is invalid for C*.",
    )

    if content.by_type:
        add_types(report, content.by_type, content.reported.rates)

    report.heading("Initiation")
    report.table(content.initiation.rename(columns=_HEADINGS), "Creep toughness")
    if not content.initiation_fits.empty:
        caption = "Over the series: toughness = H t^-j, and initiation time = B C*^-k. Errors are 95 %."
        report.table(content.initiation_fits.rename(columns=_HEADINGS), caption)
        report.figure(ccg_plots.plot_initiation(content), "Each test at each extension, with those fits.")

    if len(content.sensitivity.table) > 1:
        report.heading("Sensitivity to the fit and the partition")
        report.paragraph(content.sensitivity.statement)
        caption = f"C* is compared with that of the route '{content.sensitivity.reference}'."
        table = content.sensitivity.table.round({"median_shift_pct": 1, "largest_shift_pct": 1})
        report.table(table.rename(columns=_HEADINGS), caption)
        report.figure(
            ccg_plots.plot_sensitivity(content),
            f"{caption} Left: every row, filled where it is valid by that route. Right: the valid rows.",
        )

    for test in content.tests:
        report.heading(f"Record of {test.setup.name}")
        report.figure(
            ccg_plots.plot_record(test, content.rates_of(test)),
            "Above: the record under load. Below: the parts of the displacement rate.",
        )
        report.bullets([*test.record.notes, _thinning(test)])
        if overlay := content.overlays.get(test.setup.name):
            report.paragraph(overlay.statement)
            report.figure(
                replay_plots.plot_replay(test, overlay),
                f"A crack grown along the record, through cells of {overlay.cell:.3g} mm. The record is shifted to "
                "meet it at the first row under load.",
            )
            report.figure(
                replay_plots.plot_wake(overlay),
                "The wake at the last crack length, in 3D on the mid-plane. Triangles mark the first and last tip.",
            )

    report.heading("Method")
    report.bullets([*_method(content), *content.notes])
    report.paragraph(
        "C*, Ct, the transition time and the validity limits follow ASTM E1457 as recalled. Its text was not "
        "checked, and conformance with it is not certified."
    )
    report.write(path)


def _thinning(test: Growth) -> str:
    if test.increment is None:
        return f"The {len(test.points)} points under load were not thinned."
    return (
        f"{test.record.time.size} rows under load were averaged to {len(test.points)} points, in steps of "
        f"{test.increment:.3g} mm of growth."
    )


def _method(content: Content) -> Iterator[str]:
    rules, route, limits = content.rules, content.reported.route, content.rules.limits
    material, settings = route.material, content.settings
    yield (
        f"Rates are by the {settings.rate_method.replace('_', '-')} method, in {content.model}, with "
        f"E = {material.modulus:.6g} MPa, Poisson's ratio {material.poisson:g} and the creep exponent "
        f"m = {rules.creep_exponent:g}."
    )
    yield f"{route.partition.method} The creep rate is the rest of the total."
    if law := route.law:
        constants = f"sigma_0 = {law.sigma_0:.5g} MPa, alpha = {law.alpha:.5g}, n = {law.n:.5g}"
        yield f"Plasticity is by {route.source}: {constants}."
    if route.law and not route.partition.is_solved:
        yield f"The GE/EPRI functions are from {content.tests[0].setup.h_table(route.state).source}."
    yield from (
        f"{test.setup.name}: the gauge is {test.setup.gauge_offset or 0:g} mm outside the front face. The elastic, "
        "plastic and creep parts were each converted to the load line, by crackfront's own solutions."
        for test in content.tests
        if test.setup.recorded.arm
    )
    yield from (
        f"{test.setup.name}: the gauge is {test.setup.gauge_offset:g} mm outside the cracked edge. The elastic, "
        "plastic and creep parts were each converted to that edge, by crackfront's own solutions."
        for test in content.tests
        if test.setup.is_converted and test.setup.recorded.on_edge
    )
    yield from dict.fromkeys(_c_star_formula(test.setup, route) for test in content.tests)
    yield (
        f"A row is valid if its crack is growing and has grown by {limits.min_extension:g} mm, creep is "
        f"{limits.min_creep_share:g} or more of the displacement rate, the time under load exceeds the "
        f"transition time, and the displacement is within {limits.max_displacement_ratio:g} W. "
        "A rate across a jump in a signal or a change of load is invalid, as is one within the transition time "
        "after a change of load."
    )
    yield (
        f"Initiation is at {settings.initiation_extension:g} mm of growth, and its time counts from the first "
        "application of force. A specimen's transition time is the largest t_T = K²/(E' (m + 1) C*) of its "
        "undisturbed rows that have enough creep."
    )
    yield (
        "The creep toughness is √(K² + E' (plastic J + creep J)), as recalled. Each J is its displacement in place "
        "of the rate in the formula of C*, the plastic one with the plastic exponent."
    )
    afresh = "" if "growing" in content.best.method else ", and each crack length as loaded afresh"
    yield (
        f"The best estimate is by {content.best.method}. It is not exact either: it takes a straight crack front "
        f"and small strain{afresh}."
    )
    yield "The law is a least-squares line of log da/dt on log C*. Its bounds assume independent rows."
    if settings.ductility is not None:
        yield (
            f"NSW: da/dt = 3 C*^0.85/{settings.ductility:g} in mm/h and MJ/(m² h) in plane stress, and 30 times "
            "that in plane strain."
        )


def _c_star_formula(setup: Setup, rules: Route) -> str:
    specimen, gauge = setup.specimen, setup.measured
    computed = "eta of a Norton solid, from crackfront's own h functions"
    factor = computed if rules.computes_eta(specimen) else f"eta = {rules.eta or specimen.eta_formula}"
    name = specimen.name + f", {gauge.label}" * (len(set(specimen.gauges.values())) > 1)
    area = f"{specimen.tips} B_N b".removeprefix("1 ")
    exponent = f"(m - {gauge.exponent_offset})" if gauge.exponent_offset else "m"
    return f"{name}: C* = P creep rate/({area}) {exponent}/(m + 1) eta, with {factor}."
