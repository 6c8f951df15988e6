"""The same model in CalculiX: writing its deck, running it, and taking J from its output."""

import math
import os
import re
import shutil
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError, InputError
from crackfront.materials.laws import Material, RambergOsgood
from crackfront.materials.points import MaterialPoints
from crackfront.materials.stress_update import PLANE_COMPONENTS
from crackfront.meshing.export import abaqus_mesh
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.postprocess.domain_integral import DomainIntegral
from crackfront.solvers.discretisation import Discretisation, restrained
from crackfront.solvers.settings import Settings

_ELEMENTS = {"plane_strain": "CPE8R", "plane_stress": "CPS8R", "3d": "C3D20R"}
# CalculiX makes a plane element one brick thick, which is in plane stress only if it is thin beside the cell.
_SHEET = 1e-4  # of the span
_TABLE_ROWS = 150  # CalculiX resamples a longer table at even steps of strain, which loses the knee


@dataclass(frozen=True)
class CalculixRun:
    seconds: float
    iterations: int
    seconds_per_iteration: float


def calculix_deck(
    mesh: SpecimenMesh,
    material: Material,
    settings: Settings,
    loads: Sequence[float],
    hold_times: Sequence[float] = (),
) -> str:
    """One small-strain step for each load, in increments of at most 0.1 P0, then one for each time of a hold."""
    specimen, model = mesh.specimen, Discretisation(mesh)
    if (
        settings.control != "load"
        or settings.pin_strength != 1
        or (mesh.dimension == 2 and specimen.side_groove)
    ):
        raise InputError(
            "a CalculiX deck cannot hold displacement control, elastic_pin, or side grooves in 2D",
            remedy="Use loads, and the 3d state for grooves",
        )
    thickness = _SHEET * specimen.span if settings.state == "plane_stress" else 1.0
    forces = model.gather(model.unit_load, model.owned_nodes)[:, 1] * thickness / model.copies
    lines = ["*MATERIAL, NAME=METAL", *_material_cards(material, settings)]
    lines += [
        "*SOLID SECTION, ELSET=ALL_CELLS, MATERIAL=METAL",
        *([f"{thickness:g}"] * (mesh.dimension == 2)),
    ]
    lines += ["*BOUNDARY", *(f"{node}, {axis}, {axis}" for node, axis in np.argwhere(restrained(mesh)) + 1)]
    output = [
        "*NODE PRINT, NSET=ALL_NODES, FREQUENCY=100000",
        "U",
        "*EL PRINT, ELSET=ALL_CELLS, FREQUENCY=100000",
    ]
    output += ["S, PEEQ" if _flows(material, settings) else "S", "*END STEP"]
    stress, before = material.reference_stress, 0.0
    for load in sorted(set(loads) - {0}):
        increments = (
            round((load - before) / specimen.reference_load(stress, settings.state) / 0.1) if stress else 1
        )
        share, before = 1 / max(increments, 1) + 1e-9, load
        lines += [
            "*STEP, NLGEOM=NO, INC=1000",
            "*STATIC",
            f"{min(share, 1):.10f}, 1., 1e-5, {min(share, 1):.10f}",
        ]
        lines += ["*CLOAD", *(f"{n + 1}, 2, {load * forces[n]:.12e}" for n in np.flatnonzero(forces))]
        lines += output
    if hold_times and material.creep:
        lines.insert(
            lines.index("*BOUNDARY") - 1 - (mesh.dimension == 2),
            f"*CREEP\n{material.creep.A:.10g}, {material.creep.n:.10g}, 0.",
        )
        for start, end in pairwise([0.0, *sorted(set(hold_times))]):
            # Backward Euler, so many increments.
            span = end - start
            increments = f"{span * 1e-5:.6e}, {span:.10e}, {span * 2e-6:.6e}, {span / 200:.6e}"
            lines += ["*STEP, NLGEOM=NO, INC=100000", "*VISCO, CETOL=1e-2", increments, *output]
    return abaqus_mesh(mesh, _ELEMENTS[settings.state]) + "\n".join(lines) + "\n"


def _flows(material: Material, settings: Settings) -> bool:
    return material.plastic is not None and settings.plasticity == "incremental"


def _material_cards(material: Material, settings: Settings) -> list[str]:
    law, elastic = material.plastic, f"{material.modulus:.10g}, {material.poisson:.10g}"
    if law is None or settings.plasticity == "elastic":
        return ["*ELASTIC", elastic]
    if settings.plasticity == "deformation":
        raise InputError(
            "CalculiX has no small-strain deformation plasticity", remedy='Set plasticity = "incremental"'
        )
    table = law.tabulated(material.modulus) if isinstance(law, RambergOsgood) else law
    strain = table.plastic_strain
    if len(strain) > _TABLE_ROWS:
        strain = np.append(0.0, np.geomspace(strain[1], strain[-1], _TABLE_ROWS - 1))
    rows = zip(np.interp(strain, table.plastic_strain, table.stress), strain, strict=True)
    return ["*ELASTIC", elastic, "*PLASTIC", *(f"{stress:.10g}, {plastic:.10g}" for stress, plastic in rows)]


def run_calculix(deck: Path, threads: int, time_limit: float = math.inf) -> CalculixRun:
    """Run ccx on a deck, stopping it at the first iteration after `time_limit` seconds."""
    if not shutil.which("ccx"):
        raise AnalysisError("ccx was not found. On Debian or Ubuntu, install calculix-ccx.")
    # Line by line, or the C library would hold the iteration marks back.
    command = ["stdbuf", "-oL", "ccx", deck.stem]
    start, marks, lines = time.perf_counter(), [], []
    environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
    with subprocess.Popen(
        command, cwd=deck.parent, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        for line in process.stdout or ():
            lines.append(line)
            if re.match(r" iteration \d+", line):
                marks.append(time.perf_counter())
                if marks[-1] - start > time_limit and len(marks) > 1:
                    process.kill()
                    break
    seconds, text = time.perf_counter() - start, "".join(lines)
    if "*ERROR" in text:
        raise AnalysisError(f"CalculiX failed: {text[text.index('*ERROR') :][:200]}")
    return CalculixRun(seconds, len(marks), float(np.diff(marks).mean()) if len(marks) > 1 else seconds)


def calculix_result(
    output: Path, mesh: SpecimenMesh, material: Material, settings: Settings
) -> dict[str, float]:
    """J and both displacements at the last load of a .dat file. CalculiX has no J, so its displacements and
    Gauss point stresses go through our domain integral."""
    model, text = Discretisation(mesh), output.read_text()
    displacement = _last_block(text, "displacements")[model.owned_nodes, 1 : 1 + mesh.dimension].ravel()
    # CalculiX prints eight points for any cell, with x running fastest.
    order = (model.gauss_points > 0.5) @ 2 ** np.arange(mesh.dimension)

    def at_points(title: str) -> Floats:
        block = _last_block(text, title)[:, 2:]
        return block.reshape(len(mesh.cells), 8, -1)[model.cells][:, order].reshape(len(model.weights), -1)

    points = MaterialPoints(
        material, len(model.weights), settings.state, incremental=_flows(material, settings)
    )
    stress = points.update.full_stress
    stress[:] = at_points("stresses") * np.sqrt([1, 1, 1, 2, 2, 2])
    if _flows(material, settings):
        points.plastic_strain = at_points("equivalent plastic strain")[:, 0]
    working = stress if mesh.dimension == 3 else stress[:, PLANE_COMPONENTS]
    j = DomainIntegral(model).evaluate(displacement, working, points.stress_work())
    return {
        "J_N_per_mm": j.mean,
        "opening_mm": model.dot(model.gauge("opening"), displacement),
        "load_point_mm": model.dot(model.unit_load, displacement),
    }


def _last_block(text: str, title: str) -> Floats:
    body = text[text.rindex(f"\n {title} (") :].split("\n\n")[1]
    return np.loadtxt(body.splitlines(), ndmin=2)
