"""One finite element analysis from start to end: mesh, load, measure, hold, with a checkpoint."""

import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from crackfront.analyses.constraint import Constraint
from crackfront.analyses.creep_hold import CreepMeasures, primary_notices, with_steady_flags
from crackfront.analyses.fingerprint import fingerprint
from crackfront.common.errors import InputError
from crackfront.common.machine.processes import on_root
from crackfront.common.machine.threads import one_model_at_a_time
from crackfront.common.progress import Progress, no_progress
from crackfront.materials.constitutive.laws import Material
from crackfront.meshing.layout import Layout
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.postprocess.measures import Measures, Row
from crackfront.postprocess.nodal_fields import nodal_fields
from crackfront.postprocess.results import Response
from crackfront.solvers.checkpoint import restore_checkpoint, save_checkpoint
from crackfront.solvers.loading import Loading
from crackfront.solvers.settings import Plasticity, Settings
from crackfront.solvers.stack import MPI
from crackfront.solvers.stepping import Stepper, StoppedError
from crackfront.specimens.specimen import Specimen, State

_SAVE_INTERVAL = 5.0  # seconds


@dataclass(frozen=True)
class Watcher:
    """What a caller wants to hear while the analysis runs."""

    progress: Progress = no_progress
    """After each step: the share of the work done, and where the analysis stands."""
    table: Callable[[str, pd.DataFrame], None] = lambda name, table: None
    """After each level or time: the rows so far of "results", "front" or "creep"."""


def solve_response(
    specimen: Specimen,
    material: Material,
    state: State,
    levels: Sequence[float],
    plasticity: Plasticity = "incremental",
    *,
    hold_times: Sequence[float] = (),
    **settings: Any,
) -> Response:
    """`run_analysis` in one process, with the fields of `Settings` as keywords. Raises if it stops early."""
    response = run_analysis(specimen, material, Settings(state, plasticity, **settings), levels, hold_times)
    if response.stopped:
        raise StoppedError(response.stopped)
    return response


@one_model_at_a_time
def run_analysis(
    specimen: Specimen,
    material: Material,
    settings: Settings,
    levels: Sequence[float],
    hold_times: Sequence[float] = (),
    *,
    comm: Any = None,
    threads: int | None = None,
    checkpoint: Path | None = None,
    watcher: Watcher | None = None,
    constraint: bool = False,
    to_steady: bool = True,
) -> Response:
    """Load through `levels` in rising order, then hold the highest for `hold_times` in hours.

    An analysis that cannot go on returns what converged, with the reason in `stopped`. A `checkpoint` made
    from the same inputs is resumed; any other is replaced. A hold resumes from its start, and is carried on
    `to_steady` creep. `constraint` adds T and Q.
    """
    from crackfront.meshing.build import build_mesh  # after the solver, whose absence has the fuller remedy

    comm, watcher = comm or MPI.COMM_SELF, watcher or Watcher()
    if not len(levels) or min(levels) < 0 or max(levels) <= 0:
        raise InputError("there is no load to apply", remedy="Give loads or displacements above zero")
    if len(hold_times) and (not material.creeps or settings.plasticity == "deformation"):
        raise InputError("a hold needs a creep law, and elastic or incremental loading before it")
    modelled, layout = specimen.modelled_in(settings.state), Layout.of(material)
    mesh = on_root(
        comm,
        lambda: build_mesh(
            modelled, settings.dimension, settings.density, front=settings.front, layout=layout
        ),
    )

    brisk = settings.dimension == 3 and not len(hold_times)  # in 2D there is little to save
    with Loading(mesh, material, settings, comm, threads) as loading:
        run = _Run(loading, [float(level) for level in levels], checkpoint, watcher, brisk, constraint)
        stopped, creep, fields = None, [], None
        steady: dict[str, float] = {}
        steady_flags: list[str] = []
        creep_fronts: list[Row] = []
        try:
            run.load(for_hold=len(hold_times) > 0)
            if len(hold_times):
                hold = CreepMeasures(loading, run.measures, min(hold_times), run.report_hold(max(hold_times)))
                creep_fronts = hold.fronts
                for hours in sorted(set(hold_times)):
                    creep.append(hold.row_at(hours))
                    watcher.table("creep", pd.DataFrame(creep))
                fields = nodal_fields(loading)
                if to_steady:
                    steady, steady_flags = hold.steady_state()
        except StoppedError as error:
            stopped = str(error)
        effort = {"linear_solver": loading.linear.method, "resumed_steps": run.resumed_steps}
        return Response(
            table=run.table(),
            front=run.front(),
            creep=pd.DataFrame([with_steady_flags(row, steady_flags) for row in creep]),
            steady_creep=steady,
            fields=fields or nodal_fields(loading),
            stopped=stopped,
            effort=asdict(loading.linear.effort) | effort,
            notices=primary_notices(material, creep),
            steady_flags=steady_flags,
            why_no_q=run.why_no_q(),
            creep_front=_along_front(mesh, creep_fronts),
        )


def _along_front(mesh: SpecimenMesh, rows: Sequence[Row]) -> pd.DataFrame:
    """Each row holds its load or time, and then the values at each layer boundary. In 2D there is no front."""
    if mesh.dimension == 2 or not rows:
        return pd.DataFrame()
    table = pd.concat(
        [pd.DataFrame(row).assign(crack_length_mm=mesh.front_lengths) for row in rows], ignore_index=True
    )
    table.insert(1, "z_mm", np.tile(mesh.front_positions, len(rows)))
    return table


class _Run:
    """The rows of one loading, and its checkpoint."""

    def __init__(
        self,
        loading: Loading,
        levels: list[float],
        checkpoint: Path | None,
        watcher: Watcher,
        brisk: bool,
        constraint: bool,
    ) -> None:
        self._loading, self._levels, self._checkpoint, self._watcher = loading, levels, checkpoint, watcher
        self._targets = sorted(set(levels))
        self.measures = Measures(loading)
        self._completed = Constraint(loading, self.measures).added_to if constraint else lambda row: row
        self._columns = [
            name for name in self._completed(self.measures.row()) if name not in ("front", "why_no_q")
        ]
        self._rows: list[Row] = []
        key = fingerprint(loading.model.mesh, loading.material, loading.settings, self._targets)
        # A brisk run may go on from a careful one, but not the other way round.
        self._brisk, self._key = brisk, key + brisk * " brisk"
        self._saved_at = time.monotonic()
        notes = restore_checkpoint(checkpoint, {key, self._key}, loading) if checkpoint else None
        if notes:
            # Older checkpoints do not hold their longest step. The first is up to three times the others.
            longest = loading.load * min(1.0, 3 / max(loading.linear.effort.steps, 1))
            self.measures.history = {"load": loading.load, "longest_step": longest} | notes["history"]
            self._rows = [self._completed(row) for row in notes["rows"]]
        self.resumed_steps = loading.linear.effort.steps

    def load(self, for_hold: bool) -> None:
        loading, stepper = self._loading, Stepper(self._loading, self._brisk, for_hold)
        self._report_rows()
        for target in self._targets[len(self._rows) :]:
            for _ in stepper.advance(target):
                self.measures.follow()
                self._watcher.progress(loading.level / self._targets[-1], f"{loading.load:.5g} N")
                if loading.level < target and loading.model.comm.bcast(
                    time.monotonic() > self._saved_at + _SAVE_INTERVAL
                ):
                    self._save()
            self._rows.append(self._completed(self.measures.row()))
            self._save()
            self._report_rows()

    def report_hold(self, last: float) -> Callable[[float], None]:
        return lambda hours: self._watcher.progress(min(hours / last, 1.0), f"hold, {hours:.3g} h")

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._rows_as_asked(), columns=self._columns)

    def front(self) -> pd.DataFrame:
        rows = [{"load_N": row["load_N"], **row["front"]} for row in self._rows_as_asked()]
        return _along_front(self._loading.model.mesh, rows)

    def why_no_q(self) -> list[list[str]]:
        return [row.get("why_no_q", []) for row in self._rows_as_asked()]

    def _report_rows(self) -> None:
        self._watcher.table("results", self.table())
        self._watcher.table("front", self.front())

    def _rows_as_asked(self) -> list[Row]:
        reached = dict(zip(self._targets, self._rows, strict=False))
        return [reached[level] for level in self._levels if level in reached]

    def _save(self) -> None:
        if self._checkpoint:
            notes = {"rows": self._rows, "history": self.measures.history}
            save_checkpoint(self._checkpoint, self._key, self._loading, notes)
            self._saved_at = time.monotonic()
