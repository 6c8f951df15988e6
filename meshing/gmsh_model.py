"""A private, silent Gmsh model."""

from collections.abc import Iterator
from contextlib import contextmanager

from crackfront.common.errors import AnalysisError

try:
    import gmsh
except ImportError as error:
    raise AnalysisError(
        "meshing needs Gmsh, which installs with crackfront on Linux x86-64 only. "
        "Elsewhere, run `pip install gmsh meshio h5py` or use the conda environment in environment.yml."
    ) from error
except OSError as error:
    raise AnalysisError(
        f"Gmsh cannot load a system library ({error}). On Debian or Ubuntu, install: libglu1-mesa libgl1 "
        "libxcursor1 libxft2 libxinerama1 libxrender1 libgomp1. On Fedora: mesa-libGLU libXcursor libXft "
        "libXinerama."
    ) from error

__all__ = ["gmsh", "private_model"]

_OPTIONS = {
    "General.Terminal": 0,
    "Geometry.Tolerance": 1e-11,  # the keyhole at the tip is far smaller than the default allows
    "Mesh.ElementOrder": 2,
    "Mesh.SecondOrderIncomplete": 1,
    "Mesh.SecondOrderLinear": 0,
}


@contextmanager
def private_model() -> Iterator[None]:
    """Work in a model of our own, and leave a notebook's running Gmsh as it was."""
    borrowed = gmsh.isInitialized()
    if not borrowed:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    previous_model = gmsh.model.getCurrent()
    previous_options = {name: gmsh.option.getNumber(name) for name in _OPTIONS}
    try:
        for name, value in _OPTIONS.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("crackfront")
        yield
    finally:
        if borrowed:
            gmsh.model.remove()
            gmsh.model.setCurrent(previous_model)
            for name, value in previous_options.items():
                gmsh.option.setNumber(name, value)
        else:
            gmsh.finalize()
