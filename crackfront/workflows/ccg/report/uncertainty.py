"""The part of the report that states the uncertainty of the best estimate."""

import pandas as pd

from crackfront.reports.builder import Report
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.plots.laws import plot_uncertainty


def add(report: Report, content: Content) -> None:
    uncertainty, table = content.uncertainty, content.uncertainty.table
    if table.empty:
        return
    report.subheading("Uncertainty")
    report.paragraph(
        "The reported C* follows the standard's formulas. The best estimate is the C* of the real specimen in three "
        "dimensions, as annex A explains. The figures below are for the best estimate."
    )
    report.verdict(f"{uncertainty.statement} {uncertainty.advice}")
    if content.rates["valid_best"].any():
        caption = (
            "Left: the reported C* and the best estimate of each valid row. Bars are the best estimate's 95 % "
            "interval. Right: the same bars and the reported C*, in percent from the best estimate."
        )
        report.figure(plot_uncertainty(content), caption, height=75)

    def shown(column: str, form: str) -> list[str]:
        return ["-" if pd.isna(value) else f"{value:{form}}" for value in table[column]]

    columns = {
        "Source": table["source"].replace({"eta": "η"}),
        "Of the input": table["input"],
        "Of C*, median\nrow (%)": shown("c_star_median_pct", ".1f"),
        "Of C*, worst\nrow (%)": shown("c_star_largest_pct", ".1f"),
        "Of the law's\nda/dt (%)": shown("da_dt_pct", ".1f"),
        "Of φ": shown("phi", ".3f"),
    }
    report.table(
        pd.DataFrame(columns), "The standard uncertainty of each input, and what it does to the best estimate"
    )
    report.note(
        "The sources are taken as independent, and are summed in squares. A 95 % interval reaches about twice as far "
        "as their sum. The law's da/dt is that in the middle of its range. The model's share is its error against a "
        "finer model of our own, with a straight front and small strain. Inputs that are not listed in the settings at "
        "the end of this report are the program's defaults, and not this laboratory's figures."
    )
