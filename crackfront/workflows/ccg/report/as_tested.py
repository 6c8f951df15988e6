"""The part of a test's pages that sets its loading curve and its crack fronts against the model."""

from crackfront.creep.as_tested.check import LoadingCheck
from crackfront.creep.judging.outcome import Outcome
from crackfront.reports.builder import Report
from crackfront.reports.loading import CAPTION, plot_loading
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.plots.fronts import plot_fronts


def add_in_brief(report: Report, content: Content, outcome: Outcome) -> None:
    """Under the plot of the record, which shows an unremarkable loading curve well enough."""
    if (check := content.ramps.checks.get(outcome.name)) and not _needs_a_plot(check):
        report.note(" ".join([check.statement, *check.details]))


def add(report: Report, content: Content, outcome: Outcome) -> None:
    setup, route = outcome.test.setup, content.best.route
    if (check := content.ramps.checks.get(outcome.name)) and _needs_a_plot(check):
        report.subheading("The loading curve")
        use = "takes that strength" if outcome.name in route.strengths else "takes the tensile curve as it is"
        report.paragraph(f"{check.statement} The best estimate {use}.")
        report.figure(plot_loading(check), CAPTION, height=70)
        report.note(" ".join(check.details))
    if setup.initial_front or setup.final_front:
        report.subheading("The crack fronts")
        effect = route.fronts.get(outcome.name)
        report.paragraph(effect.statement if effect else "Every result takes the mean of each front.")
        report.figure(
            plot_fronts(setup), "The readings across each front, on the fracture surface.", height=65
        )


def _needs_a_plot(check: LoadingCheck) -> bool:
    return bool(check.factor) or any(each.level == "warning" for each in check.findings)
