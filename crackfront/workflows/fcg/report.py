"""The report of `crackfront fcg`."""

import copy
from pathlib import Path

import pandas as pd

from crackfront.common.findings import Finding
from crackfront.fatigue.growth.specimens import specimen_scatter
from crackfront.provenance import Provenance
from crackfront.reports.builder import Report
from crackfront.workflows.fcg.outcome import TREATMENTS, Outcome
from crackfront.workflows.fcg.plots import available_plots

_HEADINGS = {
    "load_N": "load (N)",
    "stress_ratio": "R",
    "crack_length_mm": "a (mm)",
    "first_crack_length_mm": "first a (mm)",
    "last_crack_length_mm": "last a (mm)",
    "paris_m": "own m",
    "paris_C_m_per_cycle_at_1_MPa_sqrt_m": "own C (m/cycle, MPa√m)",
    "opening_load_N": "opening load (N)",
    "knee_load_N": "by the knee (N)",
    "offset_load_N": "by the offset (N)",
    "u": "U",
    "delta_k_eff_MPa_sqrt_m": "ΔK_eff (MPa√m)",
    "mcclung_plastic_zone_mm": "McClung's zone (mm)",
    "acting_residual_stress_MPa": "acting residual stress (MPa)",
    "fe_k_res_MPa_sqrt_m": "K_res, finite elements (MPa√m)",
    "weight_function_k_res_MPa_sqrt_m": "K_res, weight function (MPa√m)",
    "mean_ligament_stress_MPa": "mean ligament stress (MPa)",
    "ligament_yield_cycles": "cycles to ligament yield",
}
_METHODS = {
    "seven_point": "the slope of a quadratic through each seven successive points, at the middle one",
    "secant": "the slope between successive points, at their mean crack length",
}


def write_report(path: Path, outcome: Outcome, provenance: Provenance, findings: list[Finding]) -> None:
    context, plots = outcome.context, available_plots(outcome)
    # run.json knows a job by its case's settings, and the report lists the method that was used.
    provenance = copy.deepcopy(provenance)
    provenance.settings["fcg"]["method"] = outcome.method or outcome.case.fcg.method
    report = Report(outcome.case.title or "Fatigue crack growth", provenance)
    lives, lines = outcome.lives(), outcome.headline()
    report.verdict(" ".join(lives or lines[:2]))
    report.bullets(lines if lives else lines[2:])
    report.findings(findings)
    if outcome.rates is not None:
        report.heading("Growth rates")
        report.figure(plots["rates"](), "Crack length against cycles, and growth rate against ΔK.")
        _add_reduction(report, outcome)
    if outcome.closure is not None:
        report.heading("Crack closure")
        report.figure(plots["closure"](), "Opening loads, U, and what follows from U.")
        report.table(_titled(outcome.closure.table), "Closure measurements")
        report.paragraph(
            "U = (P_max - P_op)/(P_max - P_min). The acting residual stress of a CCT is √π U times the "
            "stress range, less the applied maximum: eq. 12 of Lee et al. as printed. Its √π arises only "
            "because their eq. 11, McClung's zone, lacks the 1/(βπ) of their eq. 10. Read it as a trend, not "
            "as a measurement."
        )
    if outcome.weld is not None:
        report.heading("Residual stress")
        report.figure(
            plots["residual_stress"](),
            "Residual stress, K_res and the effective stress ratio. Ratios below -4 are not drawn.",
        )
        if outcome.weld.models is not None:
            report.table(_titled(outcome.weld.models), "Finite element models")
            report.paragraph(
                "Each model cuts the crack into the unloaded plate: elastic, plane stress, with faces that "
                "do not touch. Both values of K_res are those of the profile less its mean, in the finite "
                "width. A mean ligament stress of zero shows equilibrium."
            )
    if outcome.prediction is not None:
        report.heading("Life")
        report.figure(
            plots["life"](), "Predicted growth for each treatment. Any test under the same cycle is in grey."
        )
        table = outcome.prediction.lives
        table = table.assign(
            treatment=table["treatment"].map(TREATMENTS), end=table["end"].str.replace("_", " ")
        )
        report.table(_titled(table), str(outcome.prediction.law))
    if context.notes:
        report.heading("What was read")
        report.bullets(dict.fromkeys(context.notes))
    report.write(path)


def _add_reduction(report: Report, outcome: Outcome) -> None:
    context = outcome.context
    checked = f"a yield strength of {context.yield_strength:g} MPa" if context.yield_strength else "not made"
    report.paragraph(
        f"Each rate is {_METHODS[outcome.method or 'seven_point']}; rates.csv lists them with their validity. "
        f"Ligament check: {checked}. Laws are fitted to the valid rates by least squares on ln(da/dN)."
    )
    constants = [
        {
            "law": name.capitalize(),
            "constant": constant,
            "value": getattr(fit.law, constant),
            "95 % low": low,
            "95 % high": high,
            "scatter of log10(da/dN)": fit.scatter,
            "points": fit.points,
        }
        for name, fit in outcome.fits.items()
        for constant, (low, high) in fit.bounds.items()
    ]
    report.table(pd.DataFrame(constants), "Constants, for da/dN in m/cycle and K in MPa√m")
    report.bullets(
        [
            *(
                f"{name.capitalize()}: {fit.law.to('mm/cycle', 'MPa sqrt(m)')}. "
                f"The bounds rest on {fit.basis}."
                for name, fit in outcome.fits.items()
            ),
            *(f"{name.capitalize()} was not fitted: {why}" for name, why in outcome.unfitted.items()),
        ]
    )
    if (scatter := specimen_scatter(outcome.specimens)) is not None:
        scatter = scatter.rename(index=lambda name: name.replace("_", " ")).reset_index(names="")
        report.table(_titled(scatter), f"Scatter over {len(outcome.series)} specimens")
    report.table(
        _titled(outcome.specimens), "Specimens; the predicted cycles are those of the pooled Paris law"
    )


def _titled(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=lambda name: _HEADINGS.get(name, name.replace("_", " ")))
