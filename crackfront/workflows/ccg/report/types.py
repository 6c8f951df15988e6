"""The part of the report that sets each specimen type's growth law beside its constraint."""

import numpy as np
import pandas as pd

from crackfront.common.drawing import plotstyle
from crackfront.creep.judging.by_type import TypeComparison
from crackfront.reports.builder import Report
from crackfront.specimens.specimen import state_in_words
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.plots.shared import c_star_label, growth_axes, sparse
from crackfront.workflows.ccg.units import Units

_HEADINGS = {
    "type": "Type",
    "specimen": "Specimen",
    "tests": "Tests",
    "valid_rows": "Valid\nrows",
    "D_mm_per_h": "D",
    "phi": "φ",
    "da_dt_mm_per_h": "da/dt",
    "T_stress_MPa": "T\n(MPa)",
    "biaxiality": "Biaxiality",
    "crack_length_mm": "Crack\n(mm)",
    "J_N_per_mm": "J\n(N/mm)",
}
_DECIMALS = {"T_stress_MPa": 1, "biaxiality": 2, "Q": 2}


def add_types(report: Report, content: Content) -> None:
    by_type, units = content.by_type, content.units
    assert by_type is not None
    types = by_type.types
    types["D_mm_per_h"] = units.coefficient(types["D_mm_per_h"], types["phi"])
    types["da_dt_mm_per_h"] = units.rate(types["da_dt_mm_per_h"])
    where = f"C* = {units.c_star(by_type.c_star):.3g} {units.c_star_name}"
    report.subheading("Specimen types and constraint")
    report.paragraph(f"{by_type.statement_at(where)} The series' own law is fitted to all types together.")
    if content.welds:
        report.paragraph("These laws take the best estimate of C*, which allows for each specimen's layers.")
    at = f"da/dt is in {units.rate_unit}, at {where}. " * any(by_type.laws.values())
    report.table(
        types.round(_DECIMALS).rename(columns=_HEADINGS),
        f"The law of each type. {at}Constraint is the mean over its tests.",
    )
    if any(by_type.laws.values()):
        caption = "Left: the valid rows and the law of each type. Right: da/dt at the grey line, with its 95 % band."
        rates = content.best.reduction.rates if content.welds and content.best.reduction else content.rates
        report.figure(_plot(by_type, rates, units), caption, height=70)
    tests = by_type.tests
    report.table(
        tests.drop(columns="note").round(_DECIMALS).rename(columns=_HEADINGS),
        "Each test, at the mean crack length of its valid rows, or else its initial one.",
    )
    noted = tests[tests["note"] != ""].groupby("note", sort=False)["specimen"]
    report.bullets(f"{', '.join(names)}: {note}" for note, names in noted)
    report.paragraph(
        f"Constraint is by finite elements in {state_in_words(by_type.state)}, on loading and before any creep. "
        "The biaxiality is T √(πa)/K. Q is the opening stress at 2J/\u03c30 less that of small-scale yielding, over "
        "\u03c30. The lower they are, the less the constraint."
    )


def _plot(by_type: TypeComparison, rates: pd.DataFrame, units: Units) -> plotstyle.Figure:
    types, c_star = by_type.types, by_type.c_star
    measures = {"biaxiality": "Biaxiality, T √(πa)/K", "Q": "Q"}
    measures = {name: label for name, label in measures.items() if types[name].notna().any()}
    figure, (growth, *others) = plotstyle.new_figure(1, 1 + len(measures), sharey=True)
    for index, (name, law) in enumerate(by_type.laws.items()):
        members = by_type.tests["specimen"][by_type.tests["type"] == name]
        rows = rates[rates["valid"] & rates["specimen"].isin(members)]
        rows, style = units.rows(sparse(rows)), plotstyle.points(index)
        growth.plot(rows["c_star_N_per_mm_h"], rows["da_dt_mm_per_h"], label=name, **style)
        if law:
            ends, rate = np.array(law.c_star_range), units.rate(law.rate(c_star))
            growth.plot(units.c_star(ends), units.rate(law.rate(ends)), **plotstyle.line(index))
            spread = np.abs(units.rate(np.array(law.band(c_star))) - rate).reshape(2, 1)
            for axis, measure in zip(others, measures, strict=True):
                axis.errorbar(types[measure][index], rate, spread, capsize=3, **style)
    growth.axvline(units.c_star(c_star), color=plotstyle.GREY, linewidth=0.8)
    growth_axes(growth, c_star_label(units), units, has_rows=True)
    for axis, label in zip(others, measures.values(), strict=True):
        axis.set(xlabel=label)
        axis.margins(x=0.15)
    plotstyle.finish(figure, growth, columns=5)
    return figure
