"""Annex A: what the Ramberg-Osgood fit, the plane state, the wake and eta each do to C*."""

import pandas as pd

from crackfront.materials.tensile.fit_plot import plot_fits
from crackfront.materials.tensile.fits import DESCRIPTIONS
from crackfront.reports.builder import Report
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.plots import annex as plots


def add(report: Report, content: Content) -> None:
    report.heading("Annex A. How far the assumptions move C*", new_page=True)
    if not content.ductile:
        report.paragraph(
            "The tests are creep-brittle. Their law is in K, which needs no plastic law and no η."
        )
        return
    _add_steps(report, content)
    report.subheading("The Ramberg-Osgood fit")
    _add_fits(report, content)


def _add_steps(report: Report, content: Content) -> None:
    best = content.best
    curve = "the measured tensile curve" if best.route.is_on_curve else "the same plastic law"
    wake = " It allows for the yielded metal behind a growing tip by a formula." * best.route.allows_for_wake
    curve += ", scaled to the strength that each loading curve shows" * bool(best.route.strengths)
    weld = " A welded specimen is solved with its layers, which give it an η of its own." * bool(
        content.welds
    )
    model = "finite elements" if best.is_solved and best.by == "table" else best.route.partition.label
    front = (
        "only two crack fronts are known, and it takes"
        if best.route.fronts
        else "it takes a straight crack front and"
    )
    report.paragraph(
        "C* is reported in a form that laboratories can compare, and that form makes assumptions. Our best estimate "
        f"does without them. It treats the specimen in three dimensions, by {model}, "
        f"with {curve}.{wake}{weld} It is not exact: {front} small strain."
    )
    report.verdict(best.statement)
    rows = [
        (step.label, step.in_place_of, "yes" if step.is_taken else "no", _signed(best.largest(step.name)))
        for step in best.steps
    ]
    if pd.notna(total := best.largest("reported")):
        rows.append(("the reported C*, in all", "the best estimate", "", _signed(total)))
    if not rows:
        return
    head = ["Assumption", "In place of", "Made in\nthis report", "Largest shift\nof C* (%)"]
    report.table(pd.DataFrame(rows, columns=head), f"What each assumption does, over {_rows(content)}")
    report.note(
        "η is the factor that turns the creep displacement rate into C*. At any one crack length, the shifts "
        "marked yes combine to give the whole. The largest shifts do not add up, as they fall at different lengths."
    )
    report.figure(
        plots.plot_assumptions(content), "The same shifts along the crack. Marks are valid rows.", height=75
    )


def _add_fits(report: Report, content: Content) -> None:
    given, sensitivity, units = content.given, content.sensitivity, content.units
    report.paragraph(
        "The plastic part of the displacement rate is calculated, not measured. The usual GE/EPRI estimate needs the "
        "tensile curve as a power law, called a Ramberg-Osgood fit. To show how much that fit matters, the tests are "
        "evaluated once with each fit, and once with the measured curve if there is one."
    )
    report.verdict(sensitivity.statement)
    if given.test and given.fits and given.fits.fits:
        fits = given.fits.fits
        caption = (
            "The tensile curve and its fits. "
            + "; ".join(f"{name}: {DESCRIPTIONS[name]}" for name in fits)
            + "."
        )
        report.figure(
            plot_fits(given.test, {name: fit.law for name, fit in fits.items()}), caption, height=75
        )
    table, reference = sensitivity.table, sensitivity.labels[sensitivity.reference]
    if len(table) < 2:
        return
    columns = {
        "Plastic rate": table["route"].map(sensitivity.labels),
        "\u03b1": table["alpha"],
        "n": table["n"],
        "Valid\nrows": table["valid_rows"],
        "Median\nshift (%)": table["median_shift_pct"].map(_signed),
        "Largest\nshift (%)": table["largest_shift_pct"].map(_signed),
        "D": units.coefficient(table["D_mm_per_h"], table["phi"]),
        "φ": ["-" if pd.isna(phi) else f"{phi:.3f}" for phi in table["phi"]],
    }
    report.table(
        pd.DataFrame(columns), f"The shift of C* from that of the {reference}, over {_rows(content)}"
    )
    report.figure(
        plots.plot_sensitivity(content),
        f"{plots.most_sensitive(content)}, the test that is moved most. Left: C*, with filled marks for valid rows. "
        "Right: the plastic displacement that each mm of growth causes.",
        height=80,
    )


def _rows(content: Content) -> str:
    valid = int(content.rates["valid"].sum())
    return f"the {valid} valid rows" if valid else "the rows with a positive C*, none of which is valid"


def _signed(percent: float) -> str:
    return "-" if pd.isna(percent) else f"{round(percent, 1) + 0.0:+.1f}"
