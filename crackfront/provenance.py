"""What is needed to repeat a run: its input files and the versions that read them."""

import hashlib
import platform
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

from crackfront import __version__

_LIBRARIES = ("numpy", "scipy", "pandas", "dolfinx-solver-real", "fenics-dolfinx", "gmsh", "numba", "mkl")


@dataclass(frozen=True)
class Provenance:
    """`source` is the case file, or the lab file of a command that takes no case; None for data in memory.

    A job `from_case` is known by its case file alone, and any other by all its files.
    """

    command: str
    source: Path | None
    files: tuple[Path, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    from_case: bool = field(default=False, kw_only=True)
    digests: dict[Path, str] = field(init=False)

    def __post_init__(self) -> None:
        # Taken now: a file may be edited while the job runs, or before a notebook writes the result.
        paths = [path for path in (self.source, *self.files) if path is not None]
        object.__setattr__(self, "digests", {path.resolve(): sha256(path) for path in paths})


def versions() -> dict[str, str]:
    found = {"crackfront": __version__, "python": platform.python_version()}
    for name in _LIBRARIES:
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return found


def sha256(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return "unreadable"  # the reader gives the error, with its remedy
