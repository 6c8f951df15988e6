"""The plots and report sections on primary creep, isochronous curves and rupture."""

import numpy as np
from matplotlib.figure import Figure

from crackfront.common.drawing import plotstyle
from crackfront.materials.constitutive.creep_strain import Isochronous
from crackfront.materials.constitutive.laws import Material, Norton, Primary
from crackfront.materials.creep_curves.primary import CurveFit
from crackfront.reports.builder import Report
from crackfront.workflows.norton.primary import PrimaryFindings
from crackfront.workflows.norton.tables import PRIMARY_FITS, RUPTURES, in_words


def plot_primary(found: PrimaryFindings) -> Figure:
    figure, axes = plotstyle.new_figure(1, 3 if found.law else 2)
    for index, fit in enumerate(found.fits):
        stretch, style = fit.stretch, plotstyle.line(index)
        share, fitted = stretch.hours / stretch.hours[-1], fit.residuals
        axes[1].plot(share, 100 * fitted, **style)
        if found.law:
            fitted = found.law.residuals(stretch)
            axes[2].plot(share, 100 * fitted, **style)
        label = f"{stretch.curve.stress:g} MPa"
        axes[0].plot(stretch.hours, 100 * stretch.strain, label=label, markevery=3, **plotstyle.points(index))
        axes[0].plot(
            stretch.hours, 100 * (stretch.strain + fitted * stretch.scale), **style | {"linestyle": "-"}
        )
    ends = [fit.stretch.hours[-1] for fit in found.fits]
    axes[0].set(xlabel="Time under load (h)", ylabel="Creep strain (%)", title="Measured and fitted")
    if max(ends) > 5 * min(ends):
        axes[0].set(xscale="log", xlim=(min(ends) / 300, 1.3 * max(ends)))
    axes[0].legend()
    for axis, title in zip(axes[1:], ("Each curve's own fit", "One law for all"), strict=False):
        axis.axhline(0, color="k", linewidth=0.8)
        axis.set(xlabel="Share of the time fitted", ylabel="Fit less test (% of last strain)", title=title)
    return figure


def plot_isochronous(
    primary: Primary | None, norton: Norton | None, modulus: float | None, fits: list[CurveFit]
) -> Figure:
    """At round times, with the tests' own strains. Lines are dotted outside the stresses and times fitted."""
    figure, (axis,) = plotstyle.new_figure()
    stretches = sorted((fit.stretch for fit in fits), key=lambda each: each.curve.stress)
    tested, ends = np.array([(each.curve.stress, each.hours[-1]) for each in stretches]).T
    stress = np.union1d(np.linspace(0, 1.15 * tested[-1], 300), tested)
    lasted = np.exp(np.interp(stress, tested, np.log(ends), left=-np.inf, right=-np.inf))
    material, elastic = (
        Material(modulus or 1.0, creep=norton, primary=primary),
        1 / modulus if modulus else 0.0,
    )
    rounds = [each * 10.0**power for power in range(-6, 8) for each in (1, 3)]
    for index, hours in enumerate([each for each in rounds if each <= ends.max()][-6:]):
        strain = 100 * (Isochronous(material, hours).creep_strain(stress) + elastic * stress)
        style = plotstyle.line(index) | {"linestyle": "-"}
        axis.plot(strain, stress, **style | {"linestyle": ":", "linewidth": 1})
        axis.plot(np.where(hours <= lasted, strain, np.nan), stress, label=f"{hours:g} h", **style)
        for each in stretches:
            crept = np.interp(hours, each.hours, each.strain, left=np.nan, right=np.nan)
            axis.plot(
                100 * (crept + elastic * each.curve.stress), each.curve.stress, **plotstyle.points(index)
            )
    most = 130 * (max(each.scale for each in stretches) + elastic * tested[-1])
    label = "Elastic and creep strain (%)" if modulus else "Creep strain (%)"
    axis.set(xlabel=label, ylabel="Stress (MPa)", xlim=(0, most), ylim=(0, stress[-1]))
    axis.legend(loc="lower right")
    return figure


def add_primary(report: Report, found: PrimaryFindings, isochronous: Figure | None) -> None:
    report.heading("Primary creep")
    first, *lines = found.verdict()
    report.paragraph(first)
    for line in lines:
        report.verdict(line)
    report.findings(found.findings, "Take care with primary creep")
    report.figure(plot_primary(found), "The curves up to their minimum rate, and the residuals.")
    report.table(in_words(found.table, PRIMARY_FITS), "Each curve's own fit, and the misfit of the one law")
    report.paragraph(
        "Strain = A stress^n hours^p, plus Norton's term, is fitted to each curve up to the end of its flattest "
        "stretch. Misfits are root mean squares, as shares of the strain there. The primary term still adds to the "
        "rate at the minimum, so the Norton law beside it is slower than that of the minimum rates."
    )
    if isochronous:
        report.heading("Isochronous curves")
        report.figure(
            isochronous,
            "Lines are the law, dotted outside the stresses and times fitted; points are the tests. "
            "Plastic strain on loading and tertiary creep are not included.",
        )
    report.heading("Rupture")
    broken = found.table.dropna(subset="rupture_life_h")
    if len(broken):
        report.table(in_words(broken, RUPTURES), "Life, creep strain of the last row, and their ratio")
    report.paragraph(
        f"{len(broken)} of {len(found.table)} curve(s) run to rupture. That is taken from the file's header. Where it "
        "does not say, the inverse of the rate must head for zero within 3 % more time."
    )
