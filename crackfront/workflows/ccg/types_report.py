"""The part of the report that sets each specimen type's growth law beside its constraint."""

import numpy as np
import pandas as pd

from crackfront.common import plotstyle
from crackfront.creep.judging.by_type import TypeComparison
from crackfront.reports.builder import Report
from crackfront.specimens.specimen import state_in_words

_MOST_POINTS = 1000
_HEADINGS = {
    "valid_rows": "valid rows",
    "D_mm_per_h": "D (mm/h)",
    "da_dt_mm_per_h": "da/dt (mm/h)",
    "T_stress_MPa": "T (MPa)",
    "crack_length_mm": "crack (mm)",
    "J_N_per_mm": "J (N/mm)",
}
_DECIMALS = {"T_stress_MPa": 1, "biaxiality": 2, "Q": 2}


def add_types(report: Report, by_type: TypeComparison, rates: pd.DataFrame) -> None:
    report.heading("Specimen types and constraint")
    report.paragraph(f"{by_type.statement} The series' own law is fitted to all types together.")
    at = f"da/dt is at C* = {by_type.c_star:.3g} N/(mm h). " * any(by_type.laws.values())
    report.table(
        by_type.types.round(_DECIMALS).rename(columns=_HEADINGS),
        f"The law of each type. {at}Constraint is the mean over its tests.",
    )
    if any(by_type.laws.values()):
        caption = "Left: the valid rows and the law of each type. Right: da/dt at the grey line, with its 95 % band."
        report.figure(_plot(by_type, rates), caption)
    tests = by_type.tests
    report.table(
        tests.drop(columns="note").round(_DECIMALS).rename(columns=_HEADINGS),
        "Each test, at the mean crack length of its valid rows, or else its initial one.",
    )
    noted = tests[tests["note"] != ""].groupby("note", sort=False)["specimen"]
    report.bullets(f"{', '.join(names)}: {note}" for note, names in noted)
    report.paragraph(
        f"Constraint is by finite elements in {state_in_words(by_type.state)}, on loading and before any creep. "
        "The biaxiality is T √(πa)/K. Q is the opening stress at 2J/sigma_0 less that of small-scale yielding, over "
        "sigma_0. The lower they are, the less the constraint."
    )


def _plot(by_type: TypeComparison, rates: pd.DataFrame) -> plotstyle.Figure:
    types, c_star = by_type.types, by_type.c_star
    measures = {"biaxiality": "Biaxiality, T √(πa)/K", "Q": "Q"}
    measures = {name: label for name, label in measures.items() if types[name].notna().any()}
    figure, (growth, *others) = plotstyle.new_figure(1, 1 + len(measures), sharey=True)
    for index, (name, law) in enumerate(by_type.laws.items()):
        members = by_type.tests["specimen"][by_type.tests["type"] == name]
        rows = rates[rates["valid"] & rates["specimen"].isin(members)]
        rows, style = rows.iloc[:: 1 + len(rows) // _MOST_POINTS], plotstyle.points(index)
        growth.plot(rows["c_star_N_per_mm_h"], rows["da_dt_mm_per_h"], label=name, **style)
        if law:
            growth.plot(law.c_star_range, law.rate(law.c_star_range), **plotstyle.line(index))
            spread = np.abs(np.subtract(law.band(c_star), law.rate(c_star))).reshape(2, 1)
            for axis, measure in zip(others, measures, strict=True):
                axis.errorbar(types[measure][index], law.rate(c_star), spread, capsize=3, **style)
    growth.axvline(c_star, color=plotstyle.GREY, linewidth=0.8)
    growth.set(xscale="log", yscale="log", xlabel="C* (N/(mm h))", ylabel="da/dt (mm/h)")
    for axis, label in zip(others, measures.values(), strict=True):
        axis.set(xlabel=label)
        axis.margins(x=0.15)
    plotstyle.finish(figure, growth, columns=5)
    return figure
