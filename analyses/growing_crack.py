"""A test replayed: the specimen is loaded and held, and its crack advances along a given history."""

import contextlib
import json
import time
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from crackfront.analyses.fingerprint import fingerprint
from crackfront.analyses.store import store_folder
from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, without_remedy
from crackfront.common.machine.cache import machine_limits
from crackfront.common.machine.threads import one_model_at_a_time
from crackfront.common.progress import Progress, no_progress
from crackfront.common.writing import replacing
from crackfront.materials.constitutive.laws import Material
from crackfront.materials.constitutive.points import equivalent_strain
from crackfront.meshing.build import build_mesh
from crackfront.meshing.crack_path import CrackHistory
from crackfront.meshing.density import preset
from crackfront.meshing.layout import Layout
from crackfront.postprocess.nodal_fields import at_nodes, nodal_fields
from crackfront.postprocess.reciprocal import Reciprocal
from crackfront.postprocess.results import Fields, Replay
from crackfront.solvers.hold import Hold
from crackfront.solvers.loading import Loading
from crackfront.solvers.memory import check_model_memory
from crackfront.solvers.release import Release
from crackfront.solvers.settings import Settings
from crackfront.solvers.stepping import Stepper, StoppedError
from crackfront.specimens.specimen import Specimen

FORMAT_VERSION = 1
_SAVE_INTERVAL = 2.0  # seconds
_AT_POINTS = ("inelastic", "hardened", "plastic_strain", "crept")
_LESS_MEMORY = "Raise growing_cell in [ccg], or give fewer layers in [mesh]"
_FIRST_STRIDE = 1 / 16  # of the time by which the first cell is passed; creep forgets what it misses
_TIP_ZONE = 0.05  # of the ligament: nearer to the crack's path, the strain passes the end of any table


@one_model_at_a_time
def grow_crack(
    specimen: Specimen,
    material: Material,
    settings: Settings,
    load: float,
    history: CrackHistory,
    gauges: Sequence[str] = ("opening",),
    progress: Progress = no_progress,
    threads: int | None = None,
) -> Replay:
    """At collapse it returns the lengths that it reached. The state is kept in the store of solves as it goes, so a
    run that was cut off goes on from there, and one that has ended is not repeated."""
    modelled, layout = specimen.modelled_in(settings.state), Layout.of(material)
    mesh = build_mesh(modelled, 2, settings.density, history, layout=layout)
    layers = preset(settings.density).layers if settings.dimension == 3 else 1
    check_model_memory(len(mesh.cells) * layers, settings, remedy=_LESS_MEMORY)
    if settings.dimension == 3:
        mesh = build_mesh(modelled, 3, settings.density, history, layout=layout)
    with Loading(mesh, material, settings, threads=threads) as loading:
        key = fingerprint(mesh, material, settings, load, history, gauges, loading.model.cells)
        run = _Run(loading, history, gauges, store_folder() / f"growing-{key[:32]}.npz")
        run.start(load, progress)
        while not run.stopped and run.cell < history.cells:
            progress(run.cell / history.cells, f"crack at {history.lengths[run.cell]:.2f} mm")
            run.grow()
        return run.result()


class _Run:
    def __init__(self, loading: Loading, history: CrackHistory, gauges: Sequence[str], store: Path) -> None:
        self._loading, self._history, self._gauges, self._store = loading, history, gauges, store
        self.cell, self.stopped = 0, ""
        self._rows: list[dict[str, float]] = []
        self._hold: Hold | None = None
        self._saved_at, self._limits = time.monotonic(), machine_limits()

    def start(self, load: float, progress: Progress) -> None:
        """Go on from the stored state, or else load the specimen and hold it until the crack moves."""
        if self._restore(self._stored()):
            return
        loading, start = self._loading, self._history.times[0]
        for _ in Stepper(loading, brisk=True).advance(load):
            progress(0.0, f"{loading.load:.5g} N")
        first_stride = _FIRST_STRIDE * self._history.times[self._history.steps]
        self._hold = Hold(loading, first_stride=first_stride) if loading.material.creeps else None
        self._release = Release(loading, self._hold, loading.points.inelastic.copy())
        reciprocal = Reciprocal(loading, self._gauges)
        self._add_row(reciprocal, 0.0)
        while self._hold and self._hold.time < start:
            self._release.wait(start)
            self._add_row(reciprocal, self._hold.time)
            progress(0.0, f"hold, {self._hold.time:.3g} h")
        if start > self._rows[-1]["time_h"]:
            self._add_row(reciprocal, start)
        self._save(self._state())

    def grow(self) -> None:
        """By one cell. If that fails, the state is the one before it."""
        history, before = self._history, self._state()
        times = history.times[self.cell * history.steps :][: history.steps + 1]
        try:
            self._release.let_go(history.tips[self.cell + 1])
            reciprocal = Reciprocal(self._loading, self._gauges)
            self._release.open(times)
        except StoppedError as error:
            self._restore(before)
            self.stopped = without_remedy(error)
        else:
            self.cell += 1
            self._add_row(reciprocal, times[-1])
        if self.stopped or self.cell == history.cells or time.monotonic() > self._saved_at + _SAVE_INTERVAL:
            self._save(self._state())

    def result(self) -> Replay:
        loading, points, model = self._loading, self._loading.points, self._loading.model
        fields = nodal_fields(loading)
        creep = equivalent_strain(points.inelastic - self._release.plastic)
        values = fields.values | {"creep_strain": at_nodes(model, creep[:, None])[:, 0].clip(min=0)}
        away = model.point_positions[:, 1] > _TIP_ZONE * model.mesh.specimen.ligament
        is_beyond = bool(points.is_beyond_table()[away].any())
        return Replay(
            pd.DataFrame(self._rows), Fields(fields.mesh, fields.load, values), self.stopped, is_beyond
        )

    def _add_row(self, reciprocal: Reciprocal, hours: float) -> None:
        place = {"time_h": float(hours), "crack_length_mm": float(self._history.lengths[self.cell])}
        self._rows.append(place | reciprocal.parts(self._release.plastic))

    def _state(self) -> dict[str, Any]:
        loading = self._loading
        header = {"format_version": FORMAT_VERSION, "load": loading.load, "rows": self._rows}
        state = {
            "header": json.dumps(header | {"cell": self.cell, "stopped": self.stopped}),
            "displacement": loading.displacement,
            "plastic": self._release.plastic,
            **{name: getattr(loading.points, name) for name in _AT_POINTS},
            **{f"hold.{name}": value for name, value in (self._hold.memory if self._hold else {}).items()},
        }
        return {name: np.array(value) for name, value in state.items()}

    def _restore(self, state: dict[str, Floats]) -> bool:
        loading, header = self._loading, json.loads(str(state.get("header", "{}")))
        if header.get("format_version") != FORMAT_VERSION:
            return False
        self.cell, self.stopped, self._rows = header["cell"], header["stopped"], header["rows"]
        loading.load, loading.displacement = header["load"], state["displacement"]
        for name in _AT_POINTS:
            setattr(loading.points, name, state[name])
        memory = {name[5:]: value[()] for name, value in state.items() if name.startswith("hold.")}
        self._hold = Hold(loading, memory) if memory else None
        if self._hold:
            loading.points.allow_creep(0.0)
        loading.forget_trial()
        self._release = Release(loading, self._hold, state["plastic"])
        self._release.let_go(self._history.tips[self.cell])
        return True

    def _save(self, state: dict[str, Any]) -> None:
        if self.stopped and machine_limits() > self._limits:  # with more memory it may go on
            return
        # A store that cannot be written only costs time.
        with contextlib.suppress(InputError), replacing(self._store) as scratch, scratch.open("wb") as stream:
            np.savez(stream, **state)
        self._saved_at = time.monotonic()

    def _stored(self) -> dict[str, Floats]:
        try:
            with np.load(self._store, allow_pickle=False) as file:
                return dict(file)
        except (OSError, EOFError, ValueError, zipfile.BadZipFile):
            return {}
