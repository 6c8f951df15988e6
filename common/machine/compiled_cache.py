"""The folder of compiled code. It may be damaged, locked or unusable, and a run goes on all the same.

A library that is cut short crashes the process that loads it. So each set of files is sealed with its digest once it
has loaded, and one that does not match its seal is removed before anything can load it.
"""

import functools
import hashlib
import json
import logging
import os
import platform
import shlex
import subprocess
import sysconfig
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from crackfront.common.errors import AnalysisError
from crackfront.common.machine.cache import cache_folder, met_machine_limit, passing_folder
from crackfront.common.machine.installation import conda_programs_first
from crackfront.common.machine.locking import trying_lock
from crackfront.common.machine.threads import one_model_at_a_time
from crackfront.common.writing import write_text

_PATIENCE = 30.0  # seconds; the longest compilation takes a few
_LOCK, _SEALS = "lock", "seals.json"

_sound: dict[Path, set[tuple[str, int, int]]] = {}
"""Each folder's files, with their sizes and dates, as this process last sealed them."""
_stand_ins: dict[Path, Path] = {}
"""The private folder that serves this process in place of a shared one that failed it."""


@one_model_at_a_time
def in_compiled_cache[T](load: Callable[[Path], T]) -> T:
    """`load` takes what it needs from the folder, or else compiles it there."""
    shared = cache_folder(f"forms-{processor() or 'generic'}")
    with conda_programs_first(), _logging_kept():
        if shared not in _stand_ins:
            try:
                with trying_lock(shared / _LOCK, _PATIENCE) as state:
                    if state == "held":
                        return _sealed(shared, load)
            except Exception:  # a full disk, or one that runs no code: another folder tells which is to blame
                _require_compiler()
            _stand_ins[shared] = passing_folder()
        try:
            return _sealed(_stand_ins[shared], load)
        except Exception as error:
            _require_compiler()
            met_machine_limit()
            raise AnalysisError(
                f"the finite elements could not be compiled, in {shared} or in a temporary folder "
                f"({type(error).__name__}: {error}). Set XDG_CACHE_HOME to a local folder with free space."
            ) from error


@functools.cache
def processor() -> str:
    """Names the instruction set, since a cluster's nodes may differ and share one cache. Empty if unknown."""
    info = Path("/proc/cpuinfo")
    if platform.machine() != "x86_64" or not info.exists():
        return ""
    flags = next(
        (line for line in info.read_text(encoding="utf-8").splitlines() if line.startswith("flags")), ""
    )
    return hashlib.sha256(flags.encode()).hexdigest()[:12] if flags else ""


def _sealed[T](folder: Path, load: Callable[[Path], T]) -> T:
    if _sound.get(folder) != _listing(folder):
        _remove_unsealed(folder)
        _sound[folder] = _listing(folder)
    loaded = load(folder)
    if _sound[folder] != _listing(folder):
        write_text(folder / _SEALS, json.dumps({stem: _seal(files) for stem, files in _sets(folder).items()}))
        _sound[folder] = _listing(folder)
    return loaded


def _remove_unsealed(folder: Path) -> None:
    """Also what a killed compilation left, which FFCx would take for another process at work, and wait for."""
    seals = {}
    with suppress(OSError, ValueError, TypeError):
        seals = dict(json.loads((folder / _SEALS).read_bytes()))
    for stem, files in _sets(folder).items():
        if seals.get(stem) != _seal(files):
            for file in files:
                file.unlink()


def _listing(folder: Path) -> set[tuple[str, int, int]]:
    entries = [entry for entry in os.scandir(folder) if entry.is_file() and entry.name not in (_LOCK, _SEALS)]
    return {(entry.name, entry.stat().st_size, entry.stat().st_mtime_ns) for entry in entries}


def _sets(folder: Path) -> dict[str, list[Path]]:
    """The files of each library: itself, and FFCx's source and mark."""
    sets = defaultdict(list)
    for name, _, _ in sorted(_listing(folder)):
        sets[name.partition(".")[0]].append(folder / name)
    return sets


def _seal(files: list[Path]) -> str:
    parts = [
        file.name.encode() + (file.read_bytes() if file.suffix in (".so", ".pyd") else b"") for file in files
    ]
    return hashlib.sha256(b"".join(parts)).hexdigest()


def _require_compiler() -> None:
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    command = [*compiler, f"-I{sysconfig.get_path('include')}", "-fsyntax-only", "-x", "c", "-"]
    try:
        if (
            subprocess.run(
                command, input=b"#include <Python.h>\n", capture_output=True, check=False
            ).returncode
            == 0
        ):
            return
        lacking = f"'{compiler[0]}' cannot compile with Python.h"
    except OSError:
        lacking = f"'{compiler[0]}' was not found"
    met_machine_limit()
    raise AnalysisError(
        f"the finite elements need a C compiler and Python's headers, and {lacking}. On Debian or Ubuntu, install "
        "gcc and python3-dev. In a conda environment, install c-compiler."
    )


@contextmanager
def _logging_kept() -> Iterator[None]:
    """FFCx swaps the program's handlers while it compiles, and leaves them so if that fails."""
    root = logging.getLogger()
    handlers = list(root.handlers)
    try:
        yield
    finally:
        root.handlers = handlers
