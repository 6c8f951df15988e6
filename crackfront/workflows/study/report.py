"""The report of the fit study."""

from collections.abc import Mapping, Sequence

import pandas as pd

from crackfront.cases.material import CaseMaterial
from crackfront.common.findings import Finding
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.materials.tensile.fit_plot import plot_fits
from crackfront.materials.tensile.fits import OBJECTIVES
from crackfront.provenance import Provenance
from crackfront.reports.builder import Report
from crackfront.reports.loading import add_loading
from crackfront.specimens.specimen import state_in_words
from crackfront.validation.fit_study import Outcome, peak_errors
from crackfront.validation.study_plots import plot_errors, plot_strength_rule
from crackfront.workflows.study.measured import Compared

RANKING = {
    "rank": "Rank",
    "fit": "Fit",
    "fe_J_error_pct": "J, FE",
    "fe_displacement_error_pct": "Opening, FE",
    "epri_J_error_pct": "J, GE/EPRI",
    "epri_displacement_error_pct": "Opening, GE/EPRI",
}
_METHOD = (
    "The reference is incremental von Mises plasticity on the real curve. Each fit is judged twice: by "
    "deformation plasticity on the same mesh, which shows the fit's own error, and by the GE/EPRI estimate, "
    "which adds the handbook method's. Error = (estimate - reference)/reference at equal load. The rank goes by "
    "the larger of the two peak FE errors. The opening is the load-line displacement of a C(T), the centre "
    "opening of a CCT, and the mouth opening of the others. "
    "All analyses are small-strain. The method is that of Huh, Kim and Yoon (2006)."
)


def verdict(outcome: Outcome) -> str:
    ranking, ratios = peak_errors(outcome.errors), outcome.errors["load_ratio"]
    judged = ranking.dropna(subset="fe_J_error_pct")
    if judged.empty:
        return "No fit could be solved over the whole range of loads."
    first, last = judged.iloc[0], judged.iloc[-1]
    text = (
        f"Over P/P0 {ratios.min():.3g} to {ratios.max():.3g}, fit {first['fit']} is the closest: at worst it is off by "
        f"{first['fe_J_error_pct']:+.0f} % in J and {first['fe_displacement_error_pct']:+.0f} % in the opening."
    )
    if len(judged) > 1:
        text += (
            f" Fit {last['fit']} is the furthest, at {last['fe_J_error_pct']:+.0f} % and "
            f"{last['fe_displacement_error_pct']:+.0f} %. Best first: {', '.join(judged['fit'])}."
        )
    return text


def study_report(
    outcomes: Sequence[Outcome],
    materials: Mapping[str, CaseMaterial],
    findings: list[Finding],
    provenance: Provenance,
    compared: Mapping[str, Compared],
) -> Report:
    report = Report(provenance.settings["title"] or "Which Ramberg-Osgood fit can be trusted?", provenance)
    if len(outcomes) == 1:
        report.verdict(" ".join([verdict(outcomes[0]), *(each.verdict for each in compared.values())]))
    else:
        _add_overview(report, outcomes)
    report.findings(findings)
    for outcome in outcomes:
        _add_variant(report, outcome, with_verdict=len(outcomes) > 1)
        if own := compared.get(outcome.variant.name):
            _add_measured(report, own)
    by_strength = {}
    for name, material in materials.items():
        laws = next(o.variant.laws for o in outcomes if o.variant.material.plastic is material.hardening)
        _add_material(report, name, material, laws)
        if material.test and material.test.proof_stress and material.test.tensile_strength:
            by_strength[name] = (material.test.proof_stress / material.test.tensile_strength, laws)
    if by_strength:
        report.figure(
            plot_strength_rule(by_strength),
            "Each exponent beside the rule that needs only the two strengths.",
        )
    for outcome in outcomes:
        if outcome.reference.pictures:
            report.heading(f"Model: {outcome.variant.name}")
            report.paragraph(f"{outcome.reference.mesh}.")
            report.model_pictures(outcome.reference.pictures, outcome.reference.last_load)
    report.heading("Method")
    report.paragraph(_METHOD)
    return report


def _add_overview(report: Report, outcomes: Sequence[Outcome]) -> None:
    ranking = peak_errors(pd.concat([outcome.errors for outcome in outcomes]))
    worst = ranking["fe_J_error_pct"].abs().groupby(ranking["fit"]).max().sort_values()
    listed = ", ".join(f"{name} {error:.0f} %" for name, error in worst.items())
    report.verdict(f"The largest error in J over all {len(outcomes)} variants, best fit first: {listed}.")
    table = ranking.pivot(index="variant", columns="fit", values="fe_J_error_pct").round()
    table = table.loc[[outcome.variant.name for outcome in outcomes]].rename_axis("Variant")
    report.table(table.reset_index(allow_duplicates=True), "Peak error in J by finite elements (%)")


def _add_variant(report: Report, outcome: Outcome, with_verdict: bool) -> None:
    variant = outcome.variant
    report.heading(f"{variant.specimen.label}, {variant.name}")
    if with_verdict:
        report.paragraph(verdict(outcome))
    report.table(
        peak_errors(outcome.errors)[list(RANKING)].round(1).rename(columns=RANKING), "Peak errors (%)"
    )
    caption = f"Error against load. P0 = {variant.reference_load:.5g} N"
    if variant.settings.state == "3d":
        model = state_in_words(variant.handbook_state)
        caption += f", the plane stress value. GE/EPRI is taken in {model}"
    source = variant.h_table.source if variant.h_table else "crackfront's own table"
    report.figure(plot_errors(outcome.errors), f"{caption}. The h functions are from {source}.")


def _add_measured(report: Report, compared: Compared) -> None:
    report.subheading("Against the measured loading curve")
    report.paragraph(compared.verdict)
    if len(peaks := compared.peaks.round(1)):
        table = pd.DataFrame({"Law": peaks.index, "Opening, FE": peaks.to_numpy()})
        report.table(table, "Peak errors against the measurement (%), the closest first")
    add_loading(report, compared.check, compared.notes, compared.rivals)


def _add_material(
    report: Report, name: str, material: CaseMaterial, laws: Mapping[str, RambergOsgood]
) -> None:
    test = material.test
    if test is None or material.fits is None:
        return
    report.heading(f"Material: {name}" if name else "Material")
    report.facts(
        {
            "Modulus (MPa)": test.modulus,
            "0.2 % proof stress (MPa)": test.proof_stress,
            "Tensile strength (MPa)": test.tensile_strength,
            "Uniform strain": test.uniform_strain,
        }
    )
    rows = []
    for label, law in laws.items():
        fit = None if label in material.named_laws else material.fits.fits[label]
        origin = (fit.residual, fit.description) if fit else (None, "given")
        rows.append((label, law.sigma_0, law.alpha, law.n, *origin))
    report.table(pd.DataFrame(rows, columns=["Fit", "σ0 (MPa)", "α", "n", "Residual (MPa)", "From"]))  # noqa: RUF001
    report.figure(plot_fits(test, laws), "The true curve with its fits.")
    fitted = (laws.keys() - material.named_laws.keys()) & set("ABC")
    report.bullets(
        [*material.notes, *([f"Fits A to C: {OBJECTIVES[material.objective]}."] if fitted else [])]
    )
