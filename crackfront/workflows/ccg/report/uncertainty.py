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
    report.verdict(f"{uncertainty.statement} {uncertainty.advice}")
    if content.rates["valid_best"].any():
        caption = "The best estimate of each valid row, with its 95 % interval. Right: the same, in percent of it."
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
    report.table(pd.DataFrame(columns), "The budget of the best estimate, as standard uncertainties")
    report.note(
        "The sources are taken as independent, and are summed in squares. A 95 % interval reaches about twice as far "
        "as their sum. The law's da/dt is that in the middle of its range. The model's share is its error against a "
        "finer model of our own, with a straight front and small strain. Inputs that are not listed under Settings "
        "are the program's defaults, and not this laboratory's figures."
    )
