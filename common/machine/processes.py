"""Running under mpiexec. Importing this starts no MPI, so serial commands stay quick."""

import contextlib
import importlib.util
import os
import platform
import sys
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.machine.caller import process_kept
from crackfront.common.machine.installation import remedy_for_loading, require_one_stack

_SIZE_VARIABLES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE")  # MPICH and Slurm's PMI-2; Open MPI
_ALONE = ContextVar("alone", default=False)
_PATIENCE = 3.0  # seconds


@contextlib.contextmanager
def stack_imports() -> Iterator[None]:
    """Import from the finite element stack. The wheel's libraries, MPI among them, must load in a certain order."""
    require_one_stack()
    try:
        with process_kept():
            with contextlib.suppress(ImportError, ValueError):
                # For XDMF files. Loaded after the wheel's own HDF5, it would bind to that one and fail.
                importlib.import_module("h5py")
            with contextlib.suppress(ModuleNotFoundError):  # conda-forge's dolfinx has none
                importlib.import_module("dolfinx_solver")
            if _ALONE.get() and "petsc4py.PETSc" not in sys.modules and "mpi4py.MPI" in sys.modules:
                # In another program's pool of ranks, whose others would never join in starting it.
                importlib.import_module("petsc4py").init(comm=sys.modules["mpi4py.MPI"].COMM_SELF)
            yield
    except ImportError as error:
        remedy = remedy_for_loading(
            "With micromamba, mamba or conda on PATH, run `make` in crackfront's clone, which installs "
            "environment.yml. See docs/start/installing.md."
        )
        raise AnalysisError(f"this needs dolfinx, which could not be loaded ({error}). {remedy}") from error


def is_launched() -> bool:
    """Whether mpiexec or the like may have started several processes. Asking involves none of the others."""
    return "PMIX_RANK" in os.environ or any(os.environ.get(name, "1") != "1" for name in _SIZE_VARIABLES)


def launched_world() -> Any:
    """MPI's world if a launcher started several processes, otherwise None; also None within `alone`."""
    if _ALONE.get() or not is_launched():
        return None
    with stack_imports():
        from mpi4py import MPI

        # These start collectively, so every rank loads them, even one that will only hand out tasks.
        for library in ("dolfinx", "petsc4py.PETSc"):
            importlib.import_module(library)

    return MPI.COMM_WORLD if MPI.COMM_WORLD.size > 1 else None


def alone[T](task: Callable[[], T]) -> T:
    """Run a task that one rank was handed, as a serial program would: the others are not there to answer."""
    with being_alone():
        return task()


@contextlib.contextmanager
def being_alone() -> Iterator[None]:
    token = _ALONE.set(True)
    try:
        yield
    finally:
        _ALONE.reset(token)


def is_root() -> bool:
    world = launched_world()
    return world is None or world.rank == 0


def on_root[T](comm: Any, action: Callable[[], T]) -> T:
    """Do something on the first process alone, and give every process its result or its error."""
    if comm is None or comm.size == 1:
        return action()
    result: Any = None
    if comm.rank == 0:
        try:
            result = action()
        except (InputError, AnalysisError) as error:
            result = error
    result = comm.bcast(result)
    if isinstance(result, InputError | AnalysisError):
        raise result
    return result


def count_machines(comm: Any) -> int:
    return 1 if comm is None else len(set(comm.allgather(platform.node())))


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class FailureWatch:
    """Makes an error on one rank stop them all, and an error on every rank be reported once."""

    def __init__(self) -> None:
        world = launched_world()
        # Its own communicator, since the other ranks may be inside any collective call of the world's.
        self._comm = None if world is None else world.Dup()
        self._alone = False

    def is_mine_to_report(self) -> bool:
        """Call on failure. Waits briefly to learn whether all the other ranks failed too."""
        if self._comm is None:
            return True
        everyone, deadline = self._comm.Ibarrier(), time.monotonic() + _PATIENCE
        while not everyone.Test():
            if time.monotonic() > deadline:
                self._alone = True
                break
            time.sleep(0.01)
        return self._alone or self._comm.rank == 0

    def stop_the_others(self, status: int) -> None:
        if self._alone:
            time.sleep(0.2)  # for the launcher to pass the message on
            launched_world().Abort(status)


def has_fe_stack() -> bool:
    return importlib.util.find_spec("dolfinx") is not None
