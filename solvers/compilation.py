"""Compiling UFL, through the cache of compiled code."""

from pathlib import Path
from typing import Any

from crackfront.common.arrays import Floats
from crackfront.common.machine.compiled_cache import in_compiled_cache
from crackfront.common.machine.compiling import compiler_flags
from crackfront.solvers.stack import MPI, fem


def compile_form(form: Any) -> Any:
    return in_compiled_cache(
        lambda folder: fem.form(form, jit_options=_options(folder), jit_comm=MPI.COMM_SELF)
    )


def compile_expression(expression: Any, points: Floats) -> Any:
    return in_compiled_cache(
        lambda folder: fem.Expression(expression, points, comm=MPI.COMM_SELF, jit_options=_options(folder))
    )


def _options(folder: Path) -> dict[str, Any]:
    return {"cache_dir": folder, "cffi_extra_compile_args": compiler_flags()}
