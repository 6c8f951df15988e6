"""Page one: who, what, the law, one plot, whether each test is valid, and the signatures."""

from collections import Counter
from collections.abc import Iterable, Iterator

import pandas as pd

from crackfront.reports.builder import Report
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.plots.laws import plot_laws
from crackfront.workflows.ccg.report.one_test import dates_of, verdict_on

UNCHECKED = (
    "The tests were evaluated by the formulas of ASTM E1457. We have not checked these formulas against the text "
    "of the standard, and claim no conformance with it. The results apply only to the specimens tested."
)
_NOT_STATED = "not stated"
_MOST_TESTS, _MOST_LETTERS = 8, 45  # that page one has room for, in its table and in a name
_PLOT_HEIGHT, _ROW_HEIGHT = 92.0, 4.5  # mm


def add(report: Report, content: Content) -> None:
    about, laws = content.report, list(law_sentences(content))
    report.facts(identity(content), columns=2)
    for sentence in laws:
        report.verdict(sentence)
    report.paragraph(" ".join(_remarks(content)))
    lines = (len(content.outcomes) if lists_tests(content) else 2) + 3 * (len(laws) - 1)
    caption = "Crack growth rate. Grey marks miss a validity criterion and take no part in the law."
    caption += " Bars are the 95 % interval of the best estimate." * bool(content.rates["valid_best"].any())
    report.figure(plot_laws(content), caption, height=_PLOT_HEIGHT - _ROW_HEIGHT * lines)
    if lists_tests(content):
        report.table(overview(content))
    else:
        valid = int(content.specimens["valid"].sum())
        report.paragraph(
            f"{valid} of the {len(content.outcomes)} tests are valid. The table under Results lists each."
        )
    report.note(UNCHECKED)
    operator = about.operator or _joined(o.test.setup.details.get("Operator", "") for o in content.outcomes)
    report.signatures({"Tested by": operator, "Approved by": about.approver})


def lists_tests(content: Content) -> bool:
    """Whether page one has room for a line on each."""
    return len(content.outcomes) <= _MOST_TESTS and all(
        len(o.name) <= _MOST_LETTERS for o in content.outcomes
    )


def identity(content: Content) -> dict[str, str]:
    about, tests = content.report, [outcome.test for outcome in content.outcomes]
    kinds = Counter(test.setup.specimen.name for test in tests)
    dates = [date for test in tests for date in dates_of(test)]
    temperatures = sorted({test.temperature for test in tests if test.temperature is not None})
    facts = {
        "Laboratory": about.laboratory,
        "Report number": about.number,
        "Customer": about.customer,
        "Dates of testing": f"{min(dates)} to {max(dates)}" if dates else "",
        "Material": about.material or _joined(test.setup.details.get("Material", "") for test in tests),
        "Temperature": _joined((f"{each:g} °C" for each in temperatures[:1] + temperatures[-1:]), " to "),
        "Specimens": ", ".join(f"{count} {kind}" for kind, count in kinds.items()),
        "Test": "creep crack growth at constant load",
    }
    return {name: text or _NOT_STATED for name, text in facts.items()}


def law_sentences(content: Content) -> Iterator[str]:
    units = content.units
    law, k_law = units.law(content.rates), units.k_law(content.rates)
    if law:
        yield (
            f"The crack growth rate is da/dt = {law.D:.4g} C*^{law.phi:.3f}, with da/dt in {units.rate_unit} and C* in "
            f"{units.c_star_name}. This holds for C* from {law.c_star_range[0]:.3g} to {law.c_star_range[1]:.3g}."
        )
    if k_law:
        start = (
            "In the creep-brittle tests it" if law else "The material is creep-brittle. Its crack growth rate"
        )
        yield (
            f"{start} is da/dt = {k_law.A:.4g} K^{k_law.m:.3f}, with da/dt in {units.rate_unit} and K in MPa √m. "
            f"This holds for K from {k_law.k_range[0]:.3g} to {k_law.k_range[1]:.3g}."
        )
    if not (law or k_law):
        yield content.no_law


def overview(content: Content) -> pd.DataFrame:
    specimens = content.specimens
    return pd.DataFrame(
        {
            "Specimen": specimens["specimen"],
            "Load\n(kN)": specimens["load_N"] / 1000,
            "Initial K\n(MPa √m)": specimens["initial_k_MPa_sqrt_m"],
            f"Initiation at\n{content.settings.initiation_extension:g} mm (h)": specimens[
                "initiation_time_h"
            ],
            "Duration\n(h)": specimens["duration_h"],
            "Valid\nrows": [f"{each.valid.sum()} of {len(each.rates)}" for each in content.outcomes],
            "Result": list(map(verdict_on, content.outcomes)),
        }
    )


def _remarks(content: Content) -> Iterator[str]:
    if content.ductile:
        yield "C* measures how hard creep drives the crack, and is found from the specimen's displacement rate."
        yield content.best.statement.removesuffix(".") + " (annex A)."
        yield from filter(None, [content.uncertainty.statement])
    if content.welds:
        yield "For a welded specimen, use that best estimate: only it allows in full for the weld's layers."
    if content.brittle:
        yield "Creep-brittle means that the crack outruns creep, so that the stress intensity K governs it."
    if any(outcome.summary["reason"] and outcome.valid.any() for outcome in content.outcomes):
        yield "The valid rows of every test count towards the law, even where the test itself is not valid."
    if excluding := sum(bool(outcome.test.setup.exclude) for outcome in content.outcomes):
        yield f"Some hours were excluded from {excluding} test(s). Each test's pages state which."
    if count := len(content.warnings):
        yield f"Read the {f'{count} warnings' if count > 1 else 'warning'} on the next page before using these results."


def _joined(texts: Iterable[str], between: str = ", ") -> str:
    return between.join(dict.fromkeys(filter(None, texts)))
