"""The one place that imports the finite element stack, in the order its wheel needs."""

import contextlib
import importlib

from crackfront.common.errors import AnalysisError

try:
    with contextlib.suppress(ImportError, ValueError):
        # For XDMF files. Loaded after the wheel's own HDF5, it would bind to that one and fail.
        importlib.import_module("h5py")
    with contextlib.suppress(ModuleNotFoundError):  # conda-forge's dolfinx has none
        importlib.import_module("dolfinx_solver")
    import basix
    import basix.ufl
    import dolfinx
    import dolfinx.fem.petsc
    import ufl
    from dolfinx import fem
    from mpi4py import MPI
    from petsc4py import PETSc
except ImportError as error:
    raise AnalysisError(
        f"this needs dolfinx, which could not be loaded ({error}). It installs with crackfront on Linux "
        "x86-64; elsewhere, use the conda environment in environment.yml."
    ) from error

__all__ = ["MPI", "PETSc", "basix", "dolfinx", "fem", "ufl"]
