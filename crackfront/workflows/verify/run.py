"""`crackfront verify`: the independent checks, on this installation."""

import textwrap
from dataclasses import dataclass

import pandas as pd

from crackfront.common.processes import usable_cores
from crackfront.common.progress import Progress, no_progress
from crackfront.provenance import versions
from crackfront.validation.verification import run_checks

_INTRODUCTION = (
    "This page is the output of `crackfront verify --markdown`. Each row sets a result beside an independent "
    "reference: a closed form, a published value or another code. The tests run the same checks."
)


@dataclass(frozen=True)
class VerifyResult:
    """`table` has the columns check, case, source, reference, ours, tolerance and result."""

    table: pd.DataFrame

    @property
    def passed(self) -> bool:
        return not (self.table["result"] == "FAIL").any()

    def __repr__(self) -> str:
        lines = []
        for (check, source), rows in self.table.groupby(["check", "source"], sort=False):
            width = max(rows["case"].str.len().max(), 40)
            lines += [
                "",
                check,
                *textwrap.wrap(f"source: {source}", 110, initial_indent="  ", subsequent_indent="    "),
            ]
            lines.append(f"  {'case':{width}} {'reference':>12} {'ours':>12} {'tolerance':>10}  result")
            lines += [
                f"  {row.case:{width}} {row.reference:12.6g} {row.ours:12.6g} {row.tolerance:>10}  {row.result}"
                for row in rows.itertuples()
            ]
        return "\n".join([*lines[1:], "", self._tally()])

    def to_markdown(self) -> str:
        stack = ", ".join(f"{name} {version}" for name, version in versions().items())
        lines = ["# Verification", "", _INTRODUCTION, "", f"{self._tally()}, with {stack}."]
        for check, of_check in self.table.groupby("check", sort=False):
            lines += ["", f"## {check}"]
            for source, rows in of_check.groupby("source", sort=False):
                lines += [
                    "",
                    f"Source: {source}",
                    "",
                    "| case | reference | ours | tolerance | result |",
                    "|---|--:|--:|--:|---|",
                ]
                lines += [
                    f"| {row.case.replace('|', '/')} | {row.reference:.6g} | {row.ours:.6g} "
                    f"| {row.tolerance} | {row.result} |"
                    for row in rows.itertuples()
                ]
        return "\n".join(lines).replace("*", r"\*")

    def _tally(self) -> str:
        counts = self.table["result"].value_counts()
        return (
            f"{counts.get('pass', 0)} passed, {counts.get('FAIL', 0)} failed, {counts.get('skip', 0)} skipped"
        )


def verify(only: str = "", *, workers: int | None = 1, progress: Progress | None = None) -> VerifyResult:
    """Run the checks whose names hold `only`. `workers` and `progress` are as in `study`."""
    return VerifyResult(run_checks(only, workers or min(usable_cores(), 4), progress or no_progress))
