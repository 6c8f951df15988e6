"""The plot and report of `crackfront norton`."""

import numpy as np
from matplotlib.figure import Figure

from crackfront.common.drawing import plotstyle
from crackfront.common.findings import Finding
from crackfront.materials.creep_curves.fit import CreepFit
from crackfront.materials.creep_curves.minimum_rate import rate_history
from crackfront.materials.creep_curves.plot import draw_minimum_rates
from crackfront.provenance import Provenance
from crackfront.reports.builder import Report
from crackfront.workflows.norton.primary import PrimaryFindings
from crackfront.workflows.norton.primary_report import add_primary
from crackfront.workflows.norton.tables import RATES, in_words

_MOST_POINTS = 5000


def plot_curves(fit: CreepFit) -> Figure:
    tests = fit.curves
    figure, (curves, rates, history) = plotstyle.new_figure(1, 3)
    for index, test in enumerate(tests):
        shown, found = slice(None, None, 1 + test.time.size // _MOST_POINTS), test.minimum
        curves.plot(
            test.clock[shown], 100 * test.strain[shown], label=f"{test.stress:g} MPa", **plotstyle.line(index)
        )
        times = np.linspace(*found.window, 200)
        stretch = 100 * (found.strain + found.rate * (times - found.time))
        curves.plot(
            test.on_clock(times),
            stretch,
            "k|-",
            linewidth=2.5,
            markevery=[0, -1],
            label="minimum rate" if test is tests[-1] else None,
        )
        hours, slopes = rate_history(test.time, test.strain)
        history.loglog(
            test.on_clock(hours) - test.clock[0],
            np.where(slopes > 0, slopes, np.nan),
            **plotstyle.line(index),
        )
        history.plot(
            test.on_clock(np.maximum(found.window, hours[0])) - test.clock[0],
            [found.rate] * 2,
            "k|-",
            linewidth=2.5,
        )
    draw_minimum_rates(rates, fit)
    curves.set(xlabel="Time (h)", ylabel="Strain (%)")
    curves.legend()
    history.set(xlabel="Time from the first row (h)", ylabel="Creep rate (1/h)")
    plotstyle.plain_log_ticks(history)
    return figure


def norton_report(
    fit: CreepFit,
    provenance: Provenance,
    verdict: str,
    findings: list[Finding],
    primary: PrimaryFindings,
    isochronous: Figure | None,
) -> Report:
    report = Report("Norton creep constants", provenance)
    report.verdict(verdict)
    report.findings(findings)
    report.figure(
        plot_curves(fit),
        "Creep curves; their minimum rates against stress, with twice the uncertainty; their rates against time. "
        "A curve is drawn level across any rows that were left out.",
    )
    report.table(in_words(fit.table, RATES), "Minimum creep rates")
    report.heading("Method")
    report.paragraph(
        "A straight line is fitted over every window of each curve. Its slope, plus a multiple of its standard "
        "error, bounds the minimum rate from above, and the slope with the least bound is taken. The uncertainty "
        "holds the scatter, drift and wander of the strain, and the window's bias. "
        "Strain rate per hour = A stress^n, with the stress in MPa, is fitted by least squares in "
        "logarithms. Stress and strain are taken as the file gives them."
    )
    add_primary(report, primary, isochronous)
    report.heading("How the files were read")
    report.bullets(fit.notes)
    return report
