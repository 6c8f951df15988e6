"""Cholesky factors by MKL's PARDISO, within one process.

Called through ctypes because the wrappers on PyPI offer neither single precision nor keeping the ordering.
"""

import ctypes
import ctypes.util
import functools
from collections.abc import Callable
from importlib import metadata
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError
from crackfront.common.machine.installation import conda_prefix
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.linear.tangent import Tangent
from crackfront.solvers.linear.triangle import SINGLE_SHIFTS, WholeTangent, scale_to_unit_diagonal

_ORDER, _FACTORISE, _SOLVE, _RELEASE = 11, 22, 33, -1
_POSITIVE_DEFINITE = 2
_NOT_POSITIVE, _NO_MEMORY = -4, (-2, -9)
_PHASES = {_ORDER: "ordering", _FACTORISE: "factorisation", _SOLVE: "solve", _RELEASE: "release"}
_CAUSES = {
    -1: "inconsistent input",
    -3: "a reordering problem",
    -4: "a zero pivot",
    -5: "an internal error",
    -8: "too large for 32-bit integers",
}


@functools.cache
def mkl() -> Any:
    """The MKL runtime, or None where it is not installed."""
    try:
        paths = [str(file.locate()) for file in metadata.files("mkl") or [] if "libmkl_rt.so" in file.name]
    except metadata.PackageNotFoundError:
        prefix = conda_prefix()
        paths = sorted(map(str, prefix.glob("lib/libmkl_rt.*"))) if prefix else []
    for path in paths or [ctypes.util.find_library("mkl_rt") or "libmkl_rt.so"]:
        try:
            return ctypes.CDLL(path)
        except OSError:
            continue
    return None


@functools.cache
def _integer() -> Any:
    """MKL's integer type. MKL_INTERFACE_LAYER or the calling program chooses it, once for the process.

    So it is measured, by how much of a 64-bit number MKL overwrites with LAPACK's version.
    """
    version = [ctypes.c_int64(-1) for _ in range(3)]
    mkl().ilaver(*map(ctypes.byref, version))
    return np.int64 if version[0].value >= 0 else np.int32


class PardisoFactors:
    """Of the whole tangent, which is ordered once.

    `single` halves the memory and the time; double precision takes over if it breaks down.
    """

    def __init__(self, model: Discretisation, tangent: Tangent, single: bool, threads: int = 1) -> None:
        self._whole, self._threads = WholeTangent(model, tangent), threads
        pattern = self._whole.starts, self._whole.columns
        self._starts, self._columns = (indices.astype(_integer(), copy=False) for indices in pattern)
        self._handle = np.zeros(64, dtype=np.int64)
        self._ordered = False
        self._dtype: Any = np.float32 if single else np.float64
        self._values: Any = None
        self._scale: Any = None
        self._shifts = list(SINGLE_SHIFTS)

    @property
    def stages(self) -> list[Callable[[Floats], Floats]]:
        return [self._solve]

    @property
    def is_single(self) -> bool:
        return self._dtype is np.float32

    def factorise(self) -> bool:
        """False if the tangent is not positive definite."""
        values = self._whole.values()
        self._scale = scale_to_unit_diagonal(values, self._starts, self._columns, True)
        if self._scale is None:
            return False
        while True:
            values[self._starts[:-1]] = 1 + self.is_single * self._shifts[0]
            self._values = values.astype(self._dtype, copy=False)
            if not self._ordered:
                self._settings = np.zeros(64, dtype=_integer())
                # Own settings; METIS ordering; precision; indices from zero.
                self._settings[[0, 1, 27, 34]] = 1, 2, self.is_single, 1
                self._call(_ORDER)
                self._ordered = True
            if self._call(_FACTORISE):
                return True
            if not self.is_single or len(self._shifts) == 1:
                return False
            del self._shifts[0]

    def raise_precision(self) -> bool:
        """Use double precision from the next factorisation on; False if it is in use already."""
        if not self.is_single:
            return False
        self.close()
        self._dtype = np.float64
        return True

    def _solve(self, right_side: Floats) -> Floats:
        scaled = right_side * self._scale
        size = np.abs(scaled).max() or 1.0
        solution = np.empty(len(scaled), dtype=self._dtype)
        self._call(_SOLVE, (scaled / size).astype(self._dtype), solution)
        return solution * (self._scale * size)

    def close(self) -> None:
        if self._ordered:
            self._call(_RELEASE)
        self._handle[:], self._ordered = 0, False

    def _call(self, phase: int, right_side: Floats | None = None, solution: Floats | None = None) -> bool:
        """False if the factorisation met a pivot that is not positive. Any other failure is an error."""
        integer = np.ctypeslib.as_ctypes_type(_integer())

        def number(value: int) -> Any:
            return ctypes.byref(integer(value))

        def address(array: Any) -> ctypes.c_void_p:
            return ctypes.c_void_p(None if array is None else array.ctypes.data)

        status = integer(0)
        threads_before = mkl().MKL_Set_Num_Threads_Local(self._threads)
        mkl().pardiso(
            *(
                address(self._handle),
                number(1),
                number(1),
                number(_POSITIVE_DEFINITE),
            ),
            *(number(phase), number(len(self._starts) - 1), address(self._values)),
            *(address(self._starts), address(self._columns)),
            *(address(None), number(1), address(self._settings), number(0)),
            *(address(right_side), address(solution), ctypes.byref(status)),
        )
        mkl().MKL_Set_Num_Threads_Local(threads_before)
        if status.value in _NO_MEMORY:
            raise AnalysisError("the factorisation ran out of memory. Use a coarser mesh.")
        if status.value and (phase, status.value) != (_FACTORISE, _NOT_POSITIVE):
            cause = f": {_CAUSES[status.value]}" if status.value in _CAUSES else ""
            raise AnalysisError(
                f'PARDISO\'s {_PHASES[phase]} failed (error {status.value}{cause}). Set linear_solver = "mumps".'
            )
        return not status.value
