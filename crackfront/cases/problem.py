"""The case files of `crackfront mesh` and `crackfront solve`."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Self

import pydantic

from crackfront.cases.analysis import AnalysisSection, MeshSection, mesh_doubts
from crackfront.cases.layers import Layered, LayerSection, check_layers
from crackfront.cases.loading import Case
from crackfront.cases.material import CaseMaterial, MaterialSection
from crackfront.cases.specimen import SpecimenSection
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding
from crackfront.materials.constitutive.creep_units import creep_unit_doubts
from crackfront.meshing.density import check_meshable
from crackfront.solvers.settings import Settings
from crackfront.specimens.specimen import Specimen


class MeshCase(Case):
    specimen: SpecimenSection
    analysis: AnalysisSection = AnalysisSection()
    mesh: MeshSection = MeshSection()
    layer: list[LayerSection] = pydantic.Field(default_factory=list)
    takes_layers = True

    @pydantic.model_validator(mode="after")
    def _layers_fit(self) -> Self:
        check_layers(self.layer, self.specimen.build())
        return self


@dataclass(frozen=True)
class Problem:
    specimen: Specimen
    described: CaseMaterial
    settings: Settings
    levels: list[float]
    findings: list[Finding]
    """Those of the case and its material."""


class SolveCase(MeshCase):
    material: MaterialSection

    def problem(self) -> Problem:
        """Read the files and make every check that needs no solver."""
        analysis = self.analysis
        with self.blame("material"):
            specimen, described = self.specimen.build(), self.material.build()
            check_meshable(specimen)
            require_state(analysis)
            layered = Layered.of(self.material, described, self.layer)
            if any(each.hardening and "given" in each.named_laws for each in layered.metals):
                raise InputError("has both a curve and ramberg_osgood", remedy="Keep the one to solve with")
            described = replace(described, material=layered.material(), notes=described.notes + layered.notes)
            theory = analysis.theory(described.material)
            levels = analysis.levels(specimen, described.material)
            findings = analysis.unit_doubts(specimen, described.material)
            doubts = partial(material_findings, creeps=bool(analysis.hold_times))
            findings += doubts(described) + layered.findings(doubts)
            findings += [*self.specimen.front_notes(analysis.state), *mesh_doubts(self.mesh.build())]
            settings = analysis.settings(theory, self.mesh, self.specimen)
            if theory != "elastic" or analysis.hold_times:
                findings += specimen.loading_doubts(analysis.state)
        with self.blame(f"analysis.{analysis.levels_key}"):
            if theory == "incremental" and any(later < earlier for earlier, later in pairwise(levels)):
                raise InputError(
                    "the values fall, and J has no meaning after unloading",
                    remedy="List them in rising order",
                )
        with self.blame("analysis.hold_times"):
            if analysis.hold_times and not described.material.creeps:
                raise InputError(
                    "a hold needs a creep law",
                    remedy="Add norton to [material], or primary, or both; or creep_curves",
                )
            if analysis.hold_times and theory == "deformation":
                raise InputError(
                    "a hold cannot follow deformation plasticity", remedy="Use incremental or elastic"
                )
        return Problem(specimen, described, settings, levels, findings)


def material_findings(described: CaseMaterial, *, creeps: bool) -> list[Finding]:
    """In a run where nothing `creeps`, a doubt about the creep law bears on no number."""
    if creeps:
        return [*described.findings, *described.primary_findings]
    of_creep = described.creep_fit.findings if described.creep_fit else creep_unit_doubts(described.material)
    return [each.as_note() if each in of_creep else each for each in described.findings]


def require_state(analysis: AnalysisSection) -> None:
    """Plane stress and plane strain differ severalfold in J, so neither is assumed."""
    if "state" not in analysis.model_fields_set:
        raise InputError(
            "is missing", place="analysis.state", remedy='Add state = "plane_strain", "plane_stress" or "3d"'
        )
