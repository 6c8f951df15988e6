"""Compiling UFL through a cache that a killed compilation cannot wedge."""

import functools
import hashlib
import os
import platform
import shutil
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from crackfront.common.arrays import Floats
from crackfront.common.cache import cache_folder
from crackfront.common.errors import AnalysisError
from crackfront.solvers.stack import MPI, fem


def compile_form(form: Any) -> Any:
    with _cache() as options:
        return fem.form(form, jit_options=options, jit_comm=MPI.COMM_SELF)


def compile_expression(expression: Any, points: Floats) -> Any:
    with _cache() as options:
        return fem.Expression(expression, points, comm=MPI.COMM_SELF, jit_options=options)


@contextmanager
def _cache() -> Iterator[dict[str, Any]]:
    """Hold the cache's lock, which the system frees when its holder dies.

    FFCx takes a .c file without its .cached mark as another process at work, and waits for it in vain.
    Under the lock there is no other process, so such a file is a leftover.
    """
    processor = _processor()
    folder = cache_folder(f"forms-{processor or 'generic'}")
    try:
        with FileLock(folder / "lock"):
            for source in folder.glob("*.c"):
                if not source.with_suffix(".c.cached").exists():
                    for leftover in folder.glob(f"{source.stem}.*"):
                        leftover.unlink()
            flags = ["-O3", "-g0", "-fno-math-errno", *(["-march=native"] if processor else [])]
            yield {"cache_dir": folder, "cffi_extra_compile_args": flags}
    except OSError as error:
        raise AnalysisError(
            f"the cache of compiled forms in {folder} cannot be used ({error}). "
            "Set XDG_CACHE_HOME to a folder you can write."
        ) from error
    except Exception as error:
        compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()[0]
        if shutil.which(compiler):
            raise
        raise AnalysisError(
            f"dolfinx needs a C compiler and '{compiler}' was not found. On Debian or Ubuntu, install gcc."
        ) from error


@functools.cache
def _processor() -> str:
    """Names the instruction set, since a cluster's nodes may differ and share one cache. Empty if unknown."""
    info = Path("/proc/cpuinfo")
    if platform.machine() != "x86_64" or not info.exists():
        return ""
    flags = next((line for line in info.read_text().splitlines() if line.startswith("flags")), "")
    return hashlib.sha256(flags.encode()).hexdigest()[:12] if flags else ""
