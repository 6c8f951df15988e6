"""The plot and report of `crackfront norton`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from crackfront.common import plotstyle
from crackfront.materials.creep_curves import CreepCurve
from crackfront.materials.laws import Norton
from crackfront.provenance import Provenance
from crackfront.reports.builder import Report

_MOST_POINTS = 5000
_HEADINGS = {
    "stress_MPa": "stress (MPa)",
    "temperature_K": "temperature (K)",
    "minimum_rate_per_h": "minimum rate (1/h)",
    "rate_error_pct": "standard error (%)",
    "window_start_h": "from (h)",
    "window_end_h": "to (h)",
}


def plot_curves(tests: Sequence[CreepCurve], law: Norton | None) -> Figure:
    figure, (curves, rates) = plotstyle.new_figure(1, 2)
    for index, test in enumerate(tests):
        shown, found = slice(None, None, 1 + test.time.size // _MOST_POINTS), test.minimum
        curves.plot(
            test.time[shown], 100 * test.strain[shown], label=f"{test.stress:g} MPa", **plotstyle.line(index)
        )
        times = np.array(found.window)
        stretch = 100 * (found.strain + found.rate * (times - found.time))
        curves.plot(
            times, stretch, "k|-", linewidth=2.5, label="flattest stretch" if test is tests[-1] else None
        )
        rates.loglog(test.stress, found.rate, **plotstyle.points(index) | {"markersize": 7})
    if law is not None:
        stresses = np.array(
            [0.95 * min(test.stress for test in tests), 1.05 * max(test.stress for test in tests)]
        )
        rates.loglog(
            stresses, law.rate(stresses), "k-", linewidth=1, label=f"A = {law.A:.3g}, n = {law.n:.2f}"
        )
        rates.legend()
    curves.set(xlabel="Time (h)", ylabel="Strain (%)")
    curves.legend()
    rates.set(xlabel="Stress (MPa)", ylabel="Minimum creep rate (1/h)")
    plotstyle.plain_log_ticks(rates)
    return figure


def write_report(
    path: Path,
    provenance: Provenance,
    curves: pd.DataFrame,
    figure: Figure,
    verdict: str,
    warnings: list[str],
    notes: list[str],
) -> None:
    report = Report("Norton creep constants", provenance)
    report.verdict(verdict)
    report.warnings(warnings)
    report.figure(figure, "Creep curves, and their minimum rates against stress.")
    report.table(curves.dropna(axis="columns", how="all").rename(columns=_HEADINGS), "Minimum creep rates")
    report.heading("Method")
    report.paragraph(
        "Each curve is averaged in 200 equal steps of time. A straight line slides along it, over the shortest "
        "of 5, 10, 20 and 40 % of those points that fixes its slope to 0.3 %; the least slope is the minimum "
        "rate. Strain rate per hour = A stress^n, with the stress in MPa, is fitted by least squares in "
        "logarithms. Stress and strain are taken as the file gives them."
    )
    report.heading("What was read")
    report.bullets(notes)
    report.write(path)
