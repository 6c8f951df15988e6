"""`crackfront solve`: one finite element analysis of a case."""

from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from crackfront.analyses.store import stored_results
from crackfront.cases.loading import CaseSource
from crackfront.cases.measured import MeasuredSection
from crackfront.cases.problem import Problem, SolveCase
from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.findings import Finding, Graded, note
from crackfront.common.machine.processes import count_machines, launched_world, on_root
from crackfront.common.progress import Progress, no_progress
from crackfront.creep.as_tested.check import LoadingCheck, loading_table
from crackfront.creep.as_tested.measured import Measured
from crackfront.materials.constitutive.laws import Material
from crackfront.meshing.export import FIELD_SUFFIXES, files_for, mesh_files
from crackfront.meshing.layout import Layout
from crackfront.output import Output, Store, export
from crackfront.postprocess import constraint_plots, pictures, response_plots
from crackfront.postprocess.results import Response
from crackfront.provenance import Provenance
from crackfront.records.sources import as_path
from crackfront.reports.headings import HEADINGS, table_text
from crackfront.solvers.checkpoint import is_checkpoint
from crackfront.solvers.memory import check_memory
from crackfront.specimens.plane_error import plane_doubts

_FILES = (
    *(
        "results.csv",
        "front.csv",
        "creep.csv",
        "creep_front.csv",
        "loading_check.csv",
        "summary.json",
        "fields.vtu",
    ),
    *("front.png", "mesh.png", "plastic_zone.png", "report.html"),
)
_CHECKPOINT = "checkpoint.npz"
_HEADLINE = ["load_N", "J_N_per_mm", "opening_mm", "load_point_mm", "K_MPa_sqrt_m", "J_spread_pct"]
_HEADLINE += ["T_stress_MPa", "Q"]
_HELD = ["time_h", "c_t_N_per_mm_h", "opening_mm", "opening_rate_mm_per_h"]


class MeasuredCase(SolveCase):
    measured: MeasuredSection | None = None


@dataclass(frozen=True)
class SolveResult(Graded):
    """`table` is results.csv. `front`, `creep`, `creep_front` and `loading_check` are the files of those names."""

    _response: Response
    _problem: Problem
    _provenance: Provenance
    _measured: Measured | None = None
    _check: LoadingCheck | None = None

    @property
    def table(self) -> pd.DataFrame:
        return self._response.table

    @property
    def front(self) -> pd.DataFrame:
        return self._response.front

    @property
    def creep(self) -> pd.DataFrame:
        return self._response.creep

    @property
    def creep_front(self) -> pd.DataFrame:
        return self._response.creep_front

    @property
    def loading_check(self) -> pd.DataFrame:
        return loading_table([self._check] if self._check else [])

    @property
    def steady_creep(self) -> dict[str, float]:
        return self._response.steady_creep

    @property
    def stopped(self) -> str | None:
        """Why the analysis ended before its last load; None if it did not."""
        return self._response.stopped

    @property
    def _findings(self) -> list[Finding]:
        measured = [*self._measured.findings, *self._check.findings] if self._measured and self._check else []
        return [*self._problem.findings, *self._plane_doubts, *self._response.findings, *measured]

    @cached_property
    def _plane_doubts(self) -> list[Finding]:
        problem, material = self._problem, _solved_material(self._problem)
        load = self.table["load_N"].max()
        return (
            plane_doubts(problem.specimen, material, problem.settings.state, load, len(self.creep) > 0)
            if load > 0
            else []
        )

    def __repr__(self) -> str:
        lines = [f"{self._response.fields.mesh!r}; {self._problem.settings.in_words}"]
        lines += self._problem.described.notes
        if len(self.table):
            lines += ["", table_text(self.table.filter([*_HEADLINE, "mouth_sliding_mm"]))]
        lines += self._response.q_notes
        if len(self.creep):
            lines += ["", "While the highest load is held:", table_text(self.creep[_HELD])]
        if self.steady_creep:
            lines += ["", "Once creep is steady:"]
            lines += [f"  {HEADINGS[name]:24}{value:.5g}" for name, value in self.steady_creep.items()]
        lines += [
            *self._response.notices,
            *(each for each in self._problem.findings if "front-" in each.code),
        ]
        lines += [self._check.statement] if self._check else []
        return "\n".join(lines + [f"Stopped early: {self.stopped}"] * bool(self.stopped))

    def plot(self) -> Any:
        """J and the displacements against the load; the front in 3D; C(t) and the opening in a hold."""
        return response_plots.overview(self._response)

    def plot_constraint(self) -> Any:
        """T against the load and Q against J; in 3D, both along the front too."""
        return constraint_plots.overview(self._response)

    def plot_loading(self) -> Any:
        """The curve of [measured] over the model."""
        from crackfront.reports.loading import plot_loading

        if self._check is None:
            raise InputError(
                "there is no measured curve to plot", remedy="Add [measured] with record to the case"
            )
        return plot_loading(self._check)

    def plot_plastic_zone(self) -> Any:
        from crackfront.common.drawing.figure import picture_figure

        return picture_figure(self._pictures["plastic_zone"])

    def to_pyvista(self) -> Any:
        """The model with displacement, stress and plastic strain at its last state."""
        return pictures.to_pyvista(self._response.fields)

    def write_fields(self, path: Path | str, overwrite: bool = False) -> None:
        """The same as .vtu or .xdmf. Any file but this case's own, unchanged, needs `overwrite`."""
        files_for(as_path(path), FIELD_SUFFIXES)
        export(self._field_files(Path(path)), self._provenance, overwrite)

    def write(self, folder: Path | str, overwrite: bool = False) -> Path:
        with Output(folder, self._provenance, overwrite).claimed(_FILES) as output:
            self._write(output)
        return output.folder

    def _field_files(self, path: Path) -> dict[Path, bytes]:
        return mesh_files(self._response.fields.mesh, path, self._response.fields.values)

    @cached_property
    def _pictures(self) -> dict[str, bytes]:
        # Without yielding, or once creep has relaxed the stress, all of it would lie below the proof stress.
        yields = self._problem.settings.plasticity != "elastic" and self.creep.empty
        stress = self._problem.described.material.least_reference_stress
        return pictures.draw(self._response.fields, stress if yields else None)

    def _write(self, output: Output, report: bool = True) -> None:
        response = self._response
        output.write("results.csv", self.table)
        for name in ("front", "creep", "creep_front", "loading_check"):
            if len(table := getattr(self, name)):
                output.write(f"{name}.csv", table)
        summary = {
            "stopped": self.stopped,
            "warnings": self.warnings,
            "findings": self.findings,
            "steady_creep": self.steady_creep or None,
            "effort": response.effort,
            "Q_notes": response.q_notes,
        }
        output.write("summary.json", summary)
        for path, content in self._field_files(Path("fields.vtu")).items():
            output.write(path.name, content)
        if report:
            self._write_report(output)

    def _write_report(self, output: Output) -> None:
        from crackfront.common.drawing.figure import png_bytes  # matplotlib is a quarter of the start-up
        from crackfront.workflows.solve.report import solve_report

        response = self._response
        drawn: dict[str, bytes] = {}
        try:
            drawn = dict(self._pictures)
        except AnalysisError as error:
            response.notices.append(note("no-pictures", str(error)))
        if len(self.front):
            drawn["front"] = png_bytes(response_plots.front(self.front))
        for name, png in drawn.items():
            output.write(f"{name}.png", png)
        measured = (self._check, self._measured.notes) if self._check and self._measured else None
        report = solve_report(response, self._problem, self._findings, drawn, self._provenance, measured)
        output.write("report.html", report.write)


def _solved_material(problem: Problem) -> Material:
    """An elastic analysis leaves out any plastic law that the case has."""
    material = problem.described.material
    return material.without("plastic") if problem.settings.plasticity == "elastic" else material


def solve(
    case: CaseSource,
    folder: Path | str | None = None,
    *,
    overwrite: bool = False,
    report: bool = True,
    progress: Progress | None = None,
) -> SolveResult:
    """Solve a case. Past collapse the result holds the loads that converged, and `stopped` says why.

    With a `folder`, results are written as they converge, and a run that was cut off is resumed;
    `report=False` leaves out the pictures and report.html. `progress` hears the share done and a status.
    Under mpiexec the mesh is partitioned, and every rank gets the result.
    """
    world = launched_world()
    loaded = MeasuredCase.load(case)
    problem, provenance = loaded.problem(), loaded.provenance("solve")
    machines, material = count_machines(world), _solved_material(problem)
    with loaded.blame("measured"):
        measured = loaded.measured and loaded.measured.build(problem.specimen, material)
    with loaded.blame():
        ranks = world.size if world else 1
        on_root(
            world,
            lambda: check_memory(problem.specimen, problem.settings, ranks, machines, Layout.of(material)),
        )

    from crackfront.analyses.response import Watcher, run_analysis

    output = None if folder is None else Output(folder, provenance, overwrite)

    def write_so_far(name: str, table: pd.DataFrame) -> None:
        if output is not None and len(table):
            on_root(world, lambda: output.write(f"{name}.csv", table))
            on_root(world, output.publish)

    with output.claimed_on_root(_FILES, [Store(_CHECKPOINT, is_checkpoint)]) if output else nullcontext():
        with loaded.blame():
            response = run_analysis(
                problem.specimen,
                problem.described.material,
                problem.settings,
                problem.levels,
                loaded.analysis.hold_times,
                comm=world,
                checkpoint=output.folder / _CHECKPOINT if output else None,
                watcher=Watcher(progress or no_progress, write_so_far),
                constraint=True,
            )
        result = SolveResult(response, problem, provenance)
        if measured:
            (solved,) = stored_results(
                [measured.task(material, problem.settings)], 1, progress or no_progress
            )
            check = measured.check(measured.setup.name, material, problem.settings, solved)
            result = replace(result, _measured=measured, _check=check)
        if output is not None:
            on_root(world, lambda: result._write(output, report))
    return result
