"""results.xlsx: the report's results as numbers, in the units and under the names of the CSV files."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from crackfront.common.findings import listed
from crackfront.reports.workbook import workbook_bytes
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.report.front_page import UNCHECKED, identity
from crackfront.workflows.ccg.report.one_test import criteria_table

_MOST_ROWS = 20_000  # more take minutes to write


def results_workbook(content: Content) -> bytes:
    every = 1 + (len(content.rates) - 1) // _MOST_ROWS
    summary = [
        *_summary(content),
        *[("Rates", f"one row in {every}; rates.csv has them all", "")] * (every > 1),
    ]
    criteria = [
        criteria_table(each).rename(columns=str.lower).assign(specimen=each.name) for each in content.outcomes
    ]
    return workbook_bytes(
        {
            "Summary": pd.DataFrame(summary, columns=["item", "value", "unit"]),
            "Tests": content.specimens,
            "Criteria": pd.concat(criteria)[["specimen", "criterion", "limit", "value", "result"]],
            "Rates": content.rates.iloc[::every],
            "Budget": content.uncertainty.table,
            "Uncertainty": content.budget_rows.iloc[::every],
            "Initiation": content.initiation,
            "Loading": content.ramps.table,
            "Fits": content.sensitivity.table,
            "Findings": pd.DataFrame(listed(content.findings), columns=["level", "code", "text"]),
        }
    )


def _summary(content: Content) -> Iterator[tuple[str, Any, str]]:
    yield from ((name, text, "") for name, text in identity(content).items())
    uncertainty = content.uncertainty
    laws = {"": uncertainty.law, "Best estimate: ": uncertainty.best_law if content.ductile else None}
    for name, law in laws.items():
        if law:
            yield f"{name}D of da/dt = D C*^phi", law.D, "mm/h, for C* in N/(mm h)"
            yield f"{name}phi", law.phi, ""
            facts = law.to_dict()
            for index, end in enumerate(("from", "to")):
                yield f"{name}95 % interval of D, {end}", facts["D_interval_mm_per_h"][index], "mm/h"
                yield f"{name}95 % interval of phi, {end}", facts["phi_interval"][index], ""
            yield f"{name}C* from", law.c_star_range[0], "N/(mm h)"
            yield f"{name}C* to", law.c_star_range[1], "N/(mm h)"
    if k_law := content.k_law:
        yield "A of da/dt = A K^m", k_law.A, "mm/h, for K in MPa √m"
        yield "m", k_law.m, ""
        yield "K from", k_law.k_range[0], "MPa √m"
        yield "K to", k_law.k_range[1], "MPa √m"
    if not (laws[""] or k_law):
        yield "Law", content.no_law, ""
    if content.ductile and (statement := uncertainty.to_dict()["statement"]):
        yield "Uncertainty", statement, "see the sheets Budget and Uncertainty"
    yield "Warnings", len(content.warnings), "see the sheet Findings"
    yield "Method", UNCHECKED, ""
