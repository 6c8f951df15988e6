"""`crackfront mesh`: a case's mesh, to look at or to take to another program."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from crackfront.cases.layers import layout_of
from crackfront.cases.loading import CaseSource
from crackfront.cases.problem import MeshCase, SolveCase
from crackfront.common.drawing.figure import picture_figure
from crackfront.common.findings import Finding, Graded, texts
from crackfront.meshing.density import check_meshable
from crackfront.meshing.export import MESH_SUFFIXES, files_for, mesh_files
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.output import export
from crackfront.postprocess import pictures
from crackfront.postprocess.results import Fields
from crackfront.provenance import Provenance
from crackfront.records.sources import as_path
from crackfront.solvers.memory import check_mesh_memory


@dataclass(frozen=True)
class MeshResult(Graded):
    _mesh: SpecimenMesh
    _case: CaseSource
    _provenance: Provenance
    _findings: list[Finding] = field(default_factory=list)

    def __repr__(self) -> str:
        return "\n".join([repr(self._mesh), *texts(self._findings, "note")])

    def to_pyvista(self) -> Any:
        return pictures.to_pyvista(Fields(self._mesh, 0.0, {}))

    def plot(self) -> Any:
        return picture_figure(self._picture())

    def write(self, path: Path | str, overwrite: bool = False, *, calculix: bool = False) -> None:
        """Write .msh, .vtu, .xdmf, .inp or a .png; with `calculix`, an .inp deck of the whole analysis.

        This case's own export is replaced if it is unchanged; any other file needs `overwrite`.
        """
        path, provenance = as_path(path), self._provenance
        files_for(path, (".inp",) if calculix else (*MESH_SUFFIXES, ".png"))
        if calculix:
            from crackfront.workflows.mesh.deck import checked_deck

            case = SolveCase.load(self._case)
            deck, self._findings[:] = checked_deck(self._mesh, case)
            provenance = case.provenance("mesh")
            files = {path: deck.encode()}
        elif path.suffix.lower() == ".png":
            files = {path: self._picture()}
        else:
            files = mesh_files(self._mesh, path)
        export(files, provenance, overwrite)

    def _picture(self) -> bytes:
        return pictures.draw(Fields(self._mesh, 0.0, {}), None)["mesh"]


def mesh(case: CaseSource) -> MeshResult:
    """Mesh the [specimen] of a case, in 3D if its state is "3d"."""
    case = SolveCase.keep(case)  # a CalculiX deck reads its material later
    loaded = MeshCase.load(case)
    with loaded.blame():
        specimen = loaded.specimen.build()
        settings = loaded.analysis.settings("elastic", loaded.mesh, loaded.specimen)
        check_meshable(specimen)
        check_mesh_memory(specimen, settings, layout := layout_of(loaded.layer))

    from crackfront.meshing.build import build_mesh

    return MeshResult(
        build_mesh(
            specimen.modelled_in(settings.state),
            settings.dimension,
            settings.density,
            front=settings.front,
            layout=layout,
        ),
        case,
        loaded.provenance("mesh"),
        loaded.specimen.front_notes(settings.state),
    )
