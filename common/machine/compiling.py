"""The few loops that are written in C, compiled on first use by cffi, as dolfinx compiles its forms."""

import contextlib
import functools
import hashlib
import importlib.util
import io
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from crackfront.common.machine.compiled_cache import in_compiled_cache, processor

_POINTERS = {np.dtype(np.float64): "double[]", np.dtype(np.int32): "int[]"}


class Kernels:
    """The functions of a C file, which its header of the same name declares. They run without Python's lock.

    Arrays are passed as they are, and must be contiguous; a named tuple is passed as a structure.
    """

    def __init__(self, module: Any) -> None:
        self._module = module

    def call(self, name: str, *arguments: Any) -> Any:
        return getattr(self._module.lib, name)(*map(self.converted, arguments))

    def converted(self, value: Any) -> Any:
        """As `call` passes it on. An argument of many calls may be converted once."""
        if isinstance(value, np.ndarray):
            if not value.flags.c_contiguous:
                raise ValueError("a kernel needs contiguous arrays")
            return self._module.ffi.from_buffer(_POINTERS[value.dtype], value)
        if isinstance(value, tuple):
            return {name: self.converted(item) for name, item in value._asdict().items()}  # type: ignore[attr-defined]
        return value


@functools.cache
def kernels(source: Path, **constants: int) -> Kernels:
    """`constants` are defined as macros."""
    header = source.with_suffix(".h").read_text(encoding="utf-8")
    code = "".join(f"#define {name} {value}\n" for name, value in constants.items()) + header
    code += source.read_text(encoding="utf-8").replace(f'#include "{source.stem}.h"', "")
    # Installations share the cache, and conda's compiler links to the libraries of its own environment.
    recipe = str([code, compiler_flags(), sysconfig.get_config_var("LDSHARED")])
    name = f"{source.stem}_{hashlib.sha256(recipe.encode()).hexdigest()[:16]}"

    def load(folder: Path) -> Kernels:
        library = folder / (name + sysconfig.get_config_var("EXT_SUFFIX"))
        if not library.exists():
            _compile(name, header, code, library)
        found: Any = importlib.util.spec_from_file_location(name, library)
        return Kernels(importlib.util.module_from_spec(found))

    return in_compiled_cache(load)


def _compile(name: str, header: str, code: str, library: Path) -> None:
    from cffi import FFI  # slow to import, and not needed to load

    builder = FFI()
    builder.cdef(header)
    builder.set_source(name, code, extra_compile_args=compiler_flags())
    with (
        tempfile.TemporaryDirectory(dir=library.parent) as scratch,
        contextlib.redirect_stdout(io.StringIO()),
    ):
        Path(builder.compile(scratch)).replace(library)


def compiler_flags() -> list[str]:
    return ["-O3", "-g0", "-fno-math-errno", *(["-march=native"] if processor() else [])]
