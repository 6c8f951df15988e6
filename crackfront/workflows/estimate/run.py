"""`crackfront estimate`: J and displacement by the GE/EPRI method."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from crackfront.cases.loading import CaseSource
from crackfront.cases.problem import SolveCase, material_findings, require_state
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, Graded, texts
from crackfront.common.machine.processes import has_fe_stack
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.output import Output
from crackfront.postprocess import response_plots
from crackfront.postprocess.results import LARGE_OPENING, flag_warnings
from crackfront.provenance import Provenance
from crackfront.records.sources import Data, as_source
from crackfront.reports.headings import table_text
from crackfront.specimens import epri
from crackfront.specimens.h_file import read_h_table
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.h_solid import tabulated_functions
from crackfront.specimens.plane_error import plane_doubts
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, Specimen, State
from crackfront.workflows.estimate.refined import refined_doubts, with_refined

_SHOWN = ["load_N", "load_ratio", "J_N_per_mm", "opening_mm", "K_MPa_sqrt_m"]
_SHOWN += ["J_refined_N_per_mm", "opening_refined_mm"]
_LEGEND = "J and the opening are GE/EPRI's. The refined values allow for this specimen's own plastic zone."


class EstimateCase(SolveCase):
    takes_layers = False


@dataclass(frozen=True)
class EstimateResult(Graded):
    """`table` is estimates.csv."""

    table: pd.DataFrame
    _findings: list[Finding]
    _notes: list[str]
    _provenance: Provenance

    def __repr__(self) -> str:
        notes = texts(self._findings, "note")  # no report holds them
        return "\n".join([*self._notes, table_text(self.table[_SHOWN]), _LEGEND, *notes])

    def plot(self) -> Any:
        return response_plots.loading(self.table)

    def write(self, folder: Path | str, overwrite: bool = False) -> Path:
        with Output(folder, self._provenance, overwrite).claimed(["estimates.csv"]) as output:
            output.write("estimates.csv", self.table)
        return output.folder


def estimate(case: CaseSource, *, h_table: Data | None = None) -> EstimateResult:
    """The GE/EPRI estimate at the loads of a `solve` case. `h_table` replaces the shipped h functions."""
    loaded = EstimateCase.load(case)
    own_table = None if h_table is None else as_source(h_table, "h_table")
    analysis, specimen = loaded.analysis, loaded.specimen.build()
    with loaded.blame("material"):
        require_state(analysis)
        described = loaded.material.build()
        material, law, state = described.material, described.material.plastic, analysis.state
        if not isinstance(law, RambergOsgood):
            raise InputError(
                "has no Ramberg-Osgood law", remedy='Add ramberg_osgood, or beside a curve fit = "D"'
            )
    with loaded.blame("analysis"):
        if analysis.openings or analysis.load_points:
            raise InputError("GE/EPRI takes loads", remedy="Give loads or load_ratios")
        if state == "3d" and h_table is not None:
            raise InputError(
                "a table of your own is for a plane state", remedy="Use one, or leave out the table"
            )
        loads = np.array(analysis.levels(specimen, material))
        findings = [*analysis.unit_doubts(specimen, material), *material_findings(described, creeps=False)]
    with loaded.blame("specimen"):
        if own_table is None:
            functions = _computed_table(specimen, state, law.n)
        else:
            functions = read_h_table(own_table, specimen.table_name, state)
    with loaded.blame():
        total = epri.estimate(specimen, material, state, loads, functions)
    plastic = epri.plastic_parts(specimen, law, material.modulus, state, loads, table=functions)
    moved = np.fmax(total.opening, total.crack_displacement)
    moved = np.fmax(moved, total.j / law.sigma_0)  # the tip's opening, for a table that gives no other
    table = pd.DataFrame(
        {
            "load_N": loads,
            "load_ratio": loads / specimen.reference_load(law.sigma_0, state),
            "J_N_per_mm": total.j,
            "opening_mm": total.opening,
            "crack_displacement_mm": total.crack_displacement,
            "K_MPa_sqrt_m": specimen.stress_intensity(loads) / SQRT_MM_PER_SQRT_M,
            "J_elastic_N_per_mm": total.j - plastic.j,
            "J_plastic_N_per_mm": plastic.j,
            "opening_plastic_mm": plastic.opening,
            "effective_crack_length_mm": epri.effective_crack(specimen, law, state, loads, functions),
            "flags": np.where(moved > LARGE_OPENING * specimen.span, "large_displacement", ""),
        }
    )
    table = with_refined(table, specimen, material, state, functions)
    findings += [*refined_doubts(table), *loaded.specimen.mean_notes("the GE/EPRI tables")]
    findings += epri.doubts(specimen, law, state, loads, functions)
    findings += [*flag_warnings(table), *plane_doubts(specimen, material, state, loads.max())]
    provenance = loaded.provenance("estimate")
    files = (*provenance.files, *([] if own_table is None else [own_table]))
    return EstimateResult(table, findings, described.notes, replace(provenance, files=files))


def _computed_table(specimen: Specimen, state: State, exponent: float) -> HFunctions:
    """The shipped one or, where that falls short in 3D, a solve of this specimen."""
    if state == "3d" and has_fe_stack():
        shipped = tabulated_functions(specimen)
        if not (shipped and shipped.covers(specimen.crack_ratio, exponent)):
            from crackfront.analyses.solid_solves import solved_for

            return solved_for(specimen, exponent)
    return epri.shipped_table(specimen, state)
