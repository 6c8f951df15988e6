"""`crackfront verify`: the checks, on this installation."""

from concurrent.futures import Executor
from dataclasses import dataclass

import pandas as pd

from crackfront.common.machine.parallel import sharing_with
from crackfront.common.machine.processes import usable_cores
from crackfront.common.progress import Progress, no_progress
from crackfront.validation.verification import run_checks
from crackfront.workflows.verify.text import every_row, summary_page


@dataclass(frozen=True)
class VerifyResult:
    """`table` has a row for each comparison: check, case, source, reference, ours, tolerance, result and kind.

    `difference_pct` is ours less the reference, in percent of that. The result is pass, FAIL, skip, or known: a
    difference whose stated size is `known_pct` and whose cause is `note`. Only a FAIL makes `passed` false.
    """

    table: pd.DataFrame

    @property
    def passed(self) -> bool:
        return not (self.table["result"] == "FAIL").any()

    def __repr__(self) -> str:
        return every_row(self.table)

    def to_markdown(self) -> str:
        """One page, with a row for each group of comparisons."""
        return summary_page(self.table)


def verify(
    only: str = "",
    *,
    workers: int | None = 1,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> VerifyResult:
    """Run the checks whose names hold `only`. The other arguments are as in `study`."""
    with sharing_with(executor):
        return VerifyResult(run_checks(only, workers or min(usable_cores(), 4), progress or no_progress))
