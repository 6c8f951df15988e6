"""A private, silent Gmsh model."""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from crackfront.common.errors import AnalysisError
from crackfront.common.machine.caller import process_kept, signals_kept
from crackfront.common.machine.child import ChildError, call_in_child
from crackfront.common.machine.installation import remedy_for_loading, require_one_stack
from crackfront.common.machine.threads import one_model_at_a_time

require_one_stack()  # conda-forge's Gmsh links to its MPI
try:
    with process_kept():  # conda-forge's build sets a signal handler as it loads
        import gmsh
except ImportError as error:
    raise AnalysisError(
        "meshing needs Gmsh, which pip installs with crackfront on Linux x86-64 only. Elsewhere, run "
        "`pip install gmsh meshio h5py`. Or, with micromamba, mamba or conda on PATH, run `make` in "
        "crackfront's clone, which installs environment.yml. See docs/start/installing.md."
    ) from error
except OSError as error:
    remedy = remedy_for_loading(
        "On Debian or Ubuntu, install: libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libxrender1 "
        "libgomp1. On Fedora: mesa-libGLU libXcursor libXft libXinerama."
    )
    raise AnalysisError(f"Gmsh cannot load a system library ({error}). {remedy}") from error

__all__ = ["apart_from_running_gmsh", "gmsh", "private_model"]

_OPTIONS = {
    "General.Terminal": 0,
    "Geometry.Tolerance": 1e-11,  # the keyhole at the tip is far smaller than the default allows
    "Mesh.ElementOrder": 2,
    "Mesh.SecondOrderIncomplete": 1,
    "Mesh.SecondOrderLinear": 0,
}


def apart_from_running_gmsh[**P, T](function: Callable[P, T]) -> Callable[P, T]:
    """For a module's function that uses `private_model`: run it in a child process if the caller's Gmsh is up.

    Options and sizes are global in Gmsh, and its way of restoring the defaults deletes the user's saved options.
    """

    @functools.wraps(function)
    @one_model_at_a_time
    def apart(*arguments: P.args, **keywords: P.kwargs) -> T:
        if not gmsh.isInitialized():
            return function(*arguments, **keywords)
        try:
            return call_in_child(functools.partial(apart, *arguments, **keywords))
        except ChildError as error:
            raise AnalysisError(f"Gmsh failed ({error}).") from error

    return apart


@contextmanager
def private_model() -> Iterator[None]:
    """Start Gmsh with our options alone, and end it afterwards."""
    if gmsh.isInitialized():
        raise RuntimeError("Gmsh is running already: use apart_from_running_gmsh")
    with process_kept():
        with signals_kept():  # at once, so that the caller's handlers work while it meshes
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("crackfront")
            yield
        finally:
            gmsh.finalize()
