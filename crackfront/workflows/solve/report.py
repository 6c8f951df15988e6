"""The report of one finite element analysis."""

from collections.abc import Mapping

from crackfront.cases.problem import Problem
from crackfront.common.findings import Finding
from crackfront.creep.as_tested.check import LoadingCheck
from crackfront.postprocess import constraint_plots, response_plots
from crackfront.postprocess.results import Response
from crackfront.provenance import Provenance
from crackfront.reports.builder import Report
from crackfront.reports.loading import add_loading

_COLUMNS = {
    "load_N": "Load (N)",
    "load_ratio": "P/P0",
    "J_N_per_mm": "J (N/mm)",
    "J_plastic_N_per_mm": "Plastic J (N/mm)",
    "K_MPa_sqrt_m": "K (MPa √m)",
    "opening_mm": "Opening (mm)",
    "load_point_mm": "Load point (mm)",
    "eta_opening": "η, opening",
    "J_spread_pct": "Spread of J (%)",
    "T_stress_MPa": "T (MPa)",
    "Q": "Q",
}
_STEADY = {
    "c_star_N_per_mm_h": "C* (N/(mm h))",
    "transition_time_h": "Transition time (h)",
    "opening_rate_mm_per_h": "Opening rate (mm/h)",
    "load_point_rate_mm_per_h": "Load-point rate (mm/h)",
    "eta_opening": "η, opening",
    "eta_load_point": "η, load point",
}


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
    theory = "elastic" if settings.plasticity == "elastic" else f"{settings.plasticity} plasticity"
    report.paragraph(f"{fields.mesh!r}; {settings.state.replace('_', ' ')}, {theory}, small strain.")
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
        report.table(response.table[list(_COLUMNS)].rename(columns=_COLUMNS))
        if response.steady_creep:
            report.facts(
                {_STEADY[name]: value for name, value in response.steady_creep.items()}, "Steady creep"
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
