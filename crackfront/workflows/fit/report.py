"""The report of `crackfront fit`."""

import pandas as pd

from crackfront.common.findings import Finding
from crackfront.materials.tensile.curve import TensileTest
from crackfront.materials.tensile.fit_plot import plot_fits
from crackfront.materials.tensile.fits import OBJECTIVES, Fits
from crackfront.provenance import Provenance
from crackfront.reports.builder import Report


def fit_report(
    test: TensileTest,
    fits: Fits,
    findings: list[Finding],
    properties: dict[str, str],
    table: pd.DataFrame,
    provenance: Provenance,
) -> Report:
    report = Report(f"Tensile properties and fits: {test.file.name if test.file else ''}", provenance)
    report.findings(findings)
    report.facts(properties, "Engineering values")
    report.heading("Ramberg-Osgood fits")
    report.table(table, f"Fits A to C use {OBJECTIVES[fits.objective]}")
    report.bullets(f"No fit {name}: {reason}." for name, reason in fits.missing.items())
    report.figure(
        plot_fits(test, {name: fit.law for name, fit in fits.fits.items()}),
        "D and E come from engineering values, so they fall below the true curve at large strain.",
    )
    report.heading("How the file was read")
    report.bullets(test.notes)
    return report
