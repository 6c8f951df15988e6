"""Importing from the dolfinx wheel, whose libraries (MPI among them) must load in a certain order."""

import contextlib
import importlib
from collections.abc import Iterator

from crackfront.common.errors import AnalysisError


@contextlib.contextmanager
def wheel_imports() -> Iterator[None]:
    try:
        with contextlib.suppress(ImportError, ValueError):
            # For XDMF files. Loaded after the wheel's own HDF5, it would bind to that one and fail.
            importlib.import_module("h5py")
        with contextlib.suppress(ModuleNotFoundError):  # conda-forge's dolfinx has none
            importlib.import_module("dolfinx_solver")
        yield
    except ImportError as error:
        raise AnalysisError(
            f"this needs dolfinx, which could not be loaded ({error}). It installs with crackfront on Linux "
            "x86-64; elsewhere, use the conda environment in environment.yml."
        ) from error
