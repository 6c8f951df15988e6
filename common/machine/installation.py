"""Which finite element stack is installed: conda-forge's, the wheel from pip, or a FEniCS from elsewhere.

Told from the packages' records alone, since importing a mixed stack can crash the process.
"""

import contextlib
import functools
import os
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from crackfront.common.errors import AnalysisError
from crackfront.common.machine.caller import environment_kept

_WHEEL, _FENICS = "dolfinx-solver-real", "fenics-dolfinx"


def stack_name() -> str | None:
    """None where there is no dolfinx."""
    if _package(_FENICS) is None:
        return "pip wheel" if _package(_WHEEL) else None
    return "mixed" if _intruders() else "conda-forge" if conda_prefix() else "own FEniCS"


def require_one_stack() -> None:
    if not (intruders := _intruders()):
        return
    repair = (
        "then make the conda environment again, since pip has overwritten some of its files"
        if conda_prefix()
        else "then install FEniCS again if it no longer imports"
    )
    raise AnalysisError(
        f"two finite element stacks are mixed in {sys.prefix}: FEniCS ({_FENICS}), and {' and '.join(intruders)} "
        f"from pip. They cannot run together. To repair it, run `pip uninstall {' '.join(intruders)}`, {repair}. "
        "Add crackfront with `python scripts/beside_fenics.py` in its clone, not with `pip install .`. "
        "If this is the clone's .venv, just delete it and run `make`."
    )


def remedy_for_loading(otherwise: str) -> str:
    """For a part of the stack that does not load. conda's needs nothing from the system, so it has lost files."""
    if prefix := conda_prefix():
        return (
            f"The conda environment {prefix} is incomplete, perhaps after a `pip uninstall`. Make it again: "
            "if it is the clone's .venv, delete it and run `make`. See docs/start/installing.md."
        )
    return otherwise


@functools.cache
def conda_prefix() -> Path | None:
    """The conda environment that dolfinx comes from. A virtual environment on conda's Python may hold the wheel."""
    if (fenics := _package(_FENICS)) is None:
        return None
    folder = Path(str(fenics.locate_file(""))).resolve()
    return next((up for up in folder.parents if any(up.glob(f"conda-meta/{_FENICS}-[0-9]*.json"))), None)


def installed_version(name: str) -> str | None:
    """Of a Python package, or of a library from conda such as MKL."""
    if package := _package(name):
        return package.version
    records = prefix.glob(f"conda-meta/{name}-[0-9]*.json") if (prefix := conda_prefix()) else ()
    return next((record.name.rsplit("-", 2)[1] for record in records), None)


@contextlib.contextmanager
def conda_programs_first() -> Iterator[None]:
    """conda's Python is set up for the compiler beside it, which is on PATH only once the environment is activated."""
    with environment_kept():  # setuptools also leaves variables behind when it compiles
        if prefix := conda_prefix():
            os.environ["PATH"] = f"{prefix / 'bin'}{os.pathsep}{os.environ.get('PATH', os.defpath)}"
        yield


def _intruders() -> list[str]:
    """pip's packages that clash with a FEniCS. One that was built from source may well stand on pip's MPI."""
    if _package(_FENICS) and (_package(_WHEEL) or conda_prefix()):
        return [name for name in (_WHEEL, "mpich") if _package(name)]
    return []


@functools.cache
def _package(name: str) -> metadata.Distribution | None:
    return next(iter(metadata.distributions(name=name)), None)
