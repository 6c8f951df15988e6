"""How much memory an analysis needs, known before the mesh is built."""

from crackfront.common.errors import InputError
from crackfront.common.machine.cache import met_machine_limit
from crackfront.common.machine.memory import memory_available
from crackfront.meshing.density import preset
from crackfront.meshing.layout import PLAIN, Layout
from crackfront.meshing.outlines import cell_count
from crackfront.solvers.settings import Settings
from crackfront.specimens.specimen import Specimen

_GB = 1e9
_PROCESS = 0.45 * _GB
_MESH_PER_CELL = 2e4
_COARSER = "Use a coarser mesh or fewer layers in [mesh], or a machine with more memory"
# Peak bytes of a model of 10,000 cells, and the power of the cell count they grow with; from the scaling
# benchmarks. PARDISO's and the plane factors' allow for falling back to double precision.
_GROWTH = {
    (2, "pardiso"): (0.25 * _GB, 1.1),
    (2, "plain"): (0.4 * _GB, 1.1),
    (3, "layered"): (0.7 * _GB, 1.05),
    (3, "pardiso"): (2.7 * _GB, 1.2),
    (3, "mumps"): (2.8 * _GB, 1.25),
    (3, "plain"): (4.2 * _GB, 1.25),
}


def memory_needed(specimen: Specimen, settings: Settings, processes: int = 1, precise: bool = False) -> float:
    """Bytes, over all the processes that share one model. `precise` is as in `TangentSolver`."""
    return _needed(_cells(specimen, settings), settings, processes, precise)


def factor_memory(cells: int, dimension: int, method: str) -> float:
    size, power = _GROWTH.get((dimension, method), _GROWTH[2, "plain"])
    return size * (cells / 1e4) ** power


def check_memory(
    specimen: Specimen, settings: Settings, processes: int = 1, machines: int = 1, layout: Layout = PLAIN
) -> None:
    """Refuse an analysis that will not fit, before it is meshed. The running processes hold their share already."""
    cells = _cells(specimen, settings, layout)
    needed = _needed(cells, settings, processes, False) / machines
    _refuse_above(needed, _PROCESS * processes / machines, cells, _COARSER)


def check_model_memory(cells: int, settings: Settings, precise: bool = False, remedy: str = _COARSER) -> None:
    """The same for one process, by the cells that its mesh has."""
    _refuse_above(_needed(cells, settings, 1, precise), _PROCESS, cells, remedy)


def check_mesh_memory(specimen: Specimen, settings: Settings, layout: Layout = PLAIN) -> None:
    cells = _cells(specimen, settings, layout)
    _refuse_above(cells * _MESH_PER_CELL, 0.0, cells, _COARSER)


def _needed(cells: int, settings: Settings, processes: int, precise: bool) -> float:
    method: str = settings.linear_solver
    if method == "auto":
        direct = "pardiso" if processes == 1 else "mumps"
        method = "layered" if settings.dimension == 3 and not precise else direct
    return processes * _PROCESS + factor_memory(cells, settings.dimension, method)


def _cells(specimen: Specimen, settings: Settings, layout: Layout = PLAIN) -> int:
    return round(layout.cost(specimen) * cell_count(specimen, preset(settings.density), settings.dimension))


def _refuse_above(needed: float, held: float, cells: int, remedy: str) -> None:
    available = memory_available() + held
    if needed > available:
        met_machine_limit()
        raise InputError(
            f"{cells:,} cells need about {needed / _GB:,.1f} GB of memory, and {available / _GB:.1f} GB is free",
            place="mesh",
            remedy=remedy,
        )
