"""The parts of the report in their order, and the results of the series."""

from typing import Any

import numpy as np
import pandas as pd

from crackfront.creep.judging.intervals import TIME_ENDS
from crackfront.reports.builder import Report
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.plots import laws
from crackfront.workflows.ccg.report import annex, front_page, material, method, one_test, uncertainty
from crackfront.workflows.ccg.report.types import add_types


def build_report(content: Content) -> Report:
    about = content.report
    head = " · ".join(filter(None, (about.laboratory, about.number and f"Report {about.number}")))
    title = content.title or "Creep crack growth test report"
    report = Report(title, content.provenance, running_head=head, workers=content.workers)
    front_page.add(report, content)
    report.page_break()
    report.findings(content.findings, "Warnings")
    if about.notes:
        report.heading("Notes of the laboratory")
        report.bullets(about.notes)
    _add_series(report, content)
    material.add(report, content)
    for outcome in content.outcomes:
        one_test.add(report, content, outcome)
    annex.add(report, content)
    method.add(report, content)
    return report


def _add_series(report: Report, content: Content) -> None:
    report.heading("Results")
    if not front_page.lists_tests(content):
        report.table(front_page.overview(content), "The tests")
    _add_laws(report, content)
    if content.ductile:
        report.figure(
            laws.plot_other_parameters(content),
            "The growth rate against the stress intensity K, and against Ct, which describes creep near the tip alone.",
            height=62,
        )
        uncertainty.add(report, content)
    if content.by_type:
        add_types(report, content)
    _add_initiation(report, content)


def _add_laws(report: Report, content: Content) -> None:
    units, rates, rows = content.units, content.rates, []
    named = {"Reported": content.uncertainty.law, "Best estimate (annex A)": content.uncertainty.best_law}
    for name, law in named.items():
        if law and content.ductile:
            facts, ends = law.to_dict(), units.rate(np.array(law.interval(1 / units.c_star(1.0))))
            coefficient, phi = f"{units.coefficient(law.D, law.phi):.4g}", f"{law.phi:.3f}"
            rows.append(
                (
                    name,
                    coefficient,
                    _span(ends, ".3g"),
                    phi,
                    _span(facts["phi_interval"], ".3f"),
                    facts["points"],
                )
            )
    for each in content.ductile if len(content.ductile) > 1 else []:
        if law := units.law(each.rates):
            rows.append(
                (f"{each.name} alone", f"{law.D:.4g}", "-", f"{law.phi:.3f}", "-", int(each.valid.sum()))
            )
    if rows:
        caption = f"da/dt = D C*^φ, in {units.rate_unit} and {units.c_star_name}"
        head = ["Law", "D", "95 % interval of D", "φ", "95 % interval of φ", "Valid rows"]
        report.table(pd.DataFrame(rows, columns=head), caption)
        report.note(
            f"{content.uncertainty.scatter_statement} Both intervals include errors that all rows share, "
            "such as the load's. Those of the reported law leave out the errors of η and of the model, because the "
            "standard fixes both."
        )
    if k_law := units.k_law(rates):
        facts = k_law.to_dict()
        row = {"Law": "Reported", "A": f"{k_law.A:.4g}", "95 % bounds of A": _span(facts["A_bounds"], ".3g")}
        row |= {
            "m": f"{k_law.m:.3f}",
            "95 % bounds of m": _span(facts["m_bounds"], ".3f"),
            "Valid rows": facts["points"],
        }
        report.table(pd.DataFrame([row]), f"da/dt = A K^m, in {units.rate_unit} and MPa √m")
        report.note(
            "These bounds show the scatter of the rows alone. They leave out errors that a test's rows share."
        )


def _add_initiation(report: Report, content: Content) -> None:
    units, table = content.units, content.initiation
    report.subheading("Initiation")
    columns = {
        "Specimen": table["specimen"],
        "Growth\n(mm)": table["extension_mm"],
        "Time\n(h)": table["initiation_time_h"],
        "95 % interval\n(h)": [_span(ends, ".4g") for ends in table[TIME_ENDS].to_numpy()],
        "Initial K\n(MPa √m)": table["k_MPa_sqrt_m"],
        f"C* at that time\n({units.c_star_name})": units.c_star(table["c_star_N_per_mm_h"]),
        "Creep toughness\n(MPa √m)": table["toughness_MPa_sqrt_m"],
    }
    report.table(pd.DataFrame(columns), "The time from the first application of force to a set growth")
    if table[["initiation_time_h", "c_star_N_per_mm_h"]].isna().any(axis=None):
        report.note("A dash means that the record does not reach that growth, or gives no such value there.")
    if content.initiation_fits.empty:
        return
    texts = []
    for fit in content.initiation_fits.itertuples():
        found = [f"toughness = {fit.H_MPa_sqrt_m:.4g} t^{-fit.j:.3f}"] * pd.notna(fit.j)
        found += [f"t = {fit.B_h * units.c_star(1.0) ** fit.k:.4g} C*^{-fit.k:.3f}"] * pd.notna(fit.k)
        texts.append(f"At {fit.extension_mm:g} mm: {' and '.join(found)}.")
        if pd.notna(fit.time_factor):
            texts.append(
                f"The 95 % interval of the exponent of C* is {-fit.k_high:.2f} to {-fit.k_low:.2f}, and another "
                f"specimen should lie within a factor of {fit.time_factor:.2f} of that time."
            )
    report.figure(laws.plot_initiation(content), f"Initiation over the series. {' '.join(texts)}", height=62)


def _span(bounds: Any, form: str) -> str:
    return "-" if pd.isna(bounds[0]) else f"{bounds[0]:{form}} to {bounds[1]:{form}}"
