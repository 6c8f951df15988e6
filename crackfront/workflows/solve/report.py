"""The report of one finite element analysis."""

from collections.abc import Mapping

from crackfront.cases.problem import Problem
from crackfront.common.findings import Finding
from crackfront.creep.as_tested.check import LoadingCheck
from crackfront.postprocess import constraint_plots, response_plots
from crackfront.postprocess.results import Response
from crackfront.provenance import Provenance
from crackfront.reports.builder import Report
from crackfront.reports.headings import HEADINGS
from crackfront.reports.loading import add_loading

_COLUMNS = ["load_N", "load_ratio", "J_N_per_mm", "J_plastic_N_per_mm", "K_MPa_sqrt_m", "opening_mm"]
_COLUMNS += ["load_point_mm", "mouth_sliding_mm", "eta_opening", "J_spread_pct", "T_stress_MPa", "Q"]


def solve_report(
    response: Response,
    problem: Problem,
    findings: list[Finding],
    pictures: Mapping[str, bytes],
    provenance: Provenance,
    measured: tuple[LoadingCheck, list[str]] | None = None,
) -> Report:
    """`measured` has the notes on its record too."""
    settings, fields = problem.settings, response.fields
    report = Report(
        provenance.settings["title"] or f"Analysis of a {problem.specimen.name} specimen", provenance
    )
    report.paragraph(f"{fields.mesh!r}; {settings.in_words}, small strain.")
    if settings.front:
        report.paragraph(
            "The crack front is curved. J and C(t) are normal to it, and their means are over the thickness."
        )
    if response.stopped:
        report.verdict(f"Stopped early: {response.stopped}")
    report.findings(findings)
    report.bullets(problem.described.notes)
    if len(response.table):
        report.heading("Results")
        report.table(response.table.filter(_COLUMNS).rename(columns=HEADINGS))
        if response.steady_creep:
            report.facts(
                {HEADINGS[name]: value for name, value in response.steady_creep.items()}, "Steady creep"
            )
        report.figure(response_plots.overview(response), "Loads and displacements are the whole specimen's.")
        report.heading("Constraint")
        if not settings.front:
            report.figure(constraint_plots.overview(response), constraint_plots.caption(response))
        report.bullets(response.q_notes)
    if measured:
        report.heading("The measured loading curve")
        add_loading(report, *measured)
    if "mesh" in pictures:
        report.heading("Model")
        report.model_pictures(pictures, fields.load)
    return report
