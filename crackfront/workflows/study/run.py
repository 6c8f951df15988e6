"""`crackfront study`: which Ramberg-Osgood fit can be trusted for J and the displacement?"""

from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from crackfront.cases.loading import CaseSource
from crackfront.cases.material import CaseMaterial
from crackfront.common.errors import InputError, suggest
from crackfront.common.findings import Finding, Graded
from crackfront.common.machine.memory import memory_available
from crackfront.common.machine.parallel import has_executor, sharing_with
from crackfront.common.machine.processes import launched_world, on_root, usable_cores
from crackfront.common.progress import Progress, no_progress
from crackfront.creep.as_tested.check import loading_table
from crackfront.output import Output, Store
from crackfront.provenance import Provenance
from crackfront.reports.headings import table_text
from crackfront.reports.loading import plot_loading
from crackfront.solvers.memory import check_memory, memory_needed
from crackfront.validation.fit_study import Outcome, Variant, is_stored_work, peak_errors, run_study
from crackfront.validation.study_plots import plot_errors
from crackfront.workflows.study.case import StudyCase
from crackfront.workflows.study.doubts import study_findings
from crackfront.workflows.study.measured import Compared, compare_measured, measured_variants, with_measured
from crackfront.workflows.study.report import RANKING, study_report, verdict

_FILES = ("errors.csv", "ranking.csv", "loading_check.csv", "report.html")
_STORES = [Store(f"solves/{'[0-9a-f]' * 32}.{kind}", is_stored_work, shared=True) for kind in ("json", "npz")]
_MEASURED = {"measured_rank": "Rank by measurement", "measured_error_pct": "Opening, against measured"}
_LEGEND = "each fit's largest error in percent, by finite elements (FE) and by the GE/EPRI estimate"
_SOLVES_PER_2D_WORKER = 12  # fewer are done sooner than another process starts


@dataclass(frozen=True)
class StudyResult(Graded):
    """`errors`, `ranking` and `loading_check` are the CSV files of those names."""

    errors: pd.DataFrame
    ranking: pd.DataFrame
    _findings: list[Finding]
    _outcomes: list[Outcome]
    _materials: dict[str, CaseMaterial]
    _provenance: Provenance
    _compared: dict[str, Compared]

    @property
    def loading_check(self) -> pd.DataFrame:
        return loading_table([each.check for each in self._compared.values()])

    def __repr__(self) -> str:
        lines = [note for material in self._materials.values() for note in material.notes]
        for outcome in self._outcomes:
            rows = self.ranking[self.ranking["variant"] == outcome.variant.name].drop(columns="variant")
            table = table_text(rows.rename(columns=RANKING | _MEASURED), "{:+.1f}")
            lines += ["", f"{outcome.variant.name}: {_LEGEND}", table, verdict(outcome)]
            if compared := self._compared.get(outcome.variant.name):
                lines += [compared.verdict, compared.check.statement]
        return "\n".join(lines).strip()

    def plot(self) -> Any:
        """Error against load. With several variants, each has a row, by finite elements only."""
        return plot_errors(self.errors)

    def plot_loading(self, variant: str | None = None) -> Any:
        """The curve of [measured] over the real curve's model and each fit's; by default, of the first variant."""
        if not self._compared:
            raise InputError(
                "there is no measured curve to plot", remedy="Add [measured] with record to the case"
            )
        if (compared := self._compared.get(variant or next(iter(self._compared)))) is None:
            raise InputError(
                f"{variant!r} is no measured variant", remedy=suggest(str(variant), self._compared)
            )
        return plot_loading(compared.check, compared.rivals)

    def write(self, folder: Path | str, overwrite: bool = False) -> Path:
        with Output(folder, self._provenance, overwrite).claimed(_FILES) as output:
            self._write(output)
        return output.folder

    def _write(self, output: Output) -> None:
        output.write("errors.csv", self.errors)
        output.write("ranking.csv", self.ranking)
        if self._compared:
            output.write("loading_check.csv", self.loading_check)
        report = study_report(
            self._outcomes, self._materials, self._findings, self._provenance, self._compared
        )
        output.write("report.html", report.write)


def study(
    case: CaseSource,
    folder: Path | str | None = None,
    *,
    overwrite: bool = False,
    workers: int | None = 1,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> StudyResult:
    """Judge each fit, by deformation plasticity and by GE/EPRI, against incremental plasticity on the curve.

    With a `folder` the results are written, and solves that an earlier run finished are not redone.
    `workers` processes share the solves, and None chooses to fit the work. An `executor`, such as a cluster's,
    takes their place.
    `progress` hears the share done and a status.
    """
    with sharing_with(executor):
        return _study(StudyCase.load(case), folder, overwrite, workers, progress)


def _study(
    loaded: StudyCase,
    folder: Path | str | None,
    overwrite: bool,
    workers: int | None,
    progress: Progress | None,
) -> StudyResult:
    world = launched_world()
    materials = loaded.materials()
    variants, provenance = loaded.variants(materials), loaded.provenance("study")
    measured = measured_variants(loaded, variants, materials)
    with loaded.blame():
        for variant in [] if has_executor() else variants:  # its workers check their own
            check_memory(variant.specimen, variant.settings)
    output = None if folder is None else Output(folder, provenance, overwrite)
    workers = world.size if world else _workers(variants, workers)
    with output.claimed_on_root(_FILES, _STORES) if output else nullcontext():
        with loaded.blame():
            store = output.folder.absolute() / "solves" if output else None
            outcomes = run_study(variants, workers, store, progress or no_progress)
            compared = compare_measured(measured, outcomes, workers, progress or no_progress)
        errors = pd.concat([outcome.errors for outcome in outcomes], ignore_index=True)
        findings = list(study_findings(loaded, materials, outcomes))
        findings += [
            each.about(name) if len(outcomes) > 1 else each
            for name, own in compared.items()
            for each in own.findings
        ]
        errors, ranking = with_measured(errors, peak_errors(errors), compared)
        result = StudyResult(errors, ranking, findings, outcomes, materials, provenance, compared)
        if output is not None:
            on_root(world, lambda: result._write(output))
    return result


def _workers(variants: list[Variant], asked: int | None) -> int:
    """As many as asked for, or as the work can use; never more than the memory holds."""
    if asked is None:
        asked = usable_cores()
        if all(variant.settings.dimension == 2 for variant in variants):
            asked = min(asked, sum(len(variant.laws) + 1 for variant in variants) // _SOLVES_PER_2D_WORKER)
    largest = max(memory_needed(variant.specimen, variant.settings) for variant in variants)
    return max(1, min(asked, int(memory_available() // largest)))
