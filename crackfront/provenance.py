"""What is needed to repeat a run: its inputs and the versions that read them."""

import hashlib
import platform
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from crackfront import __version__
from crackfront.common.machine.installation import installed_version, stack_name
from crackfront.records.sources import InMemory, Source

_LIBRARIES = ("numpy", "scipy", "pandas", "dolfinx-solver-real", "fenics-dolfinx", "gmsh", "mkl")


@dataclass(frozen=True)
class Provenance:
    """`source` is the case file, or the lab data of a command that takes no case; None for a case as a dict.

    A job `from_case` is known by its case file alone, and any other by all its files.
    `digests` has files by their path, and data in memory by their name.
    """

    command: str
    source: Source | None
    files: tuple[Source, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    from_case: bool = field(default=False, kw_only=True)
    chosen: dict[str, Any] = field(default_factory=dict, kw_only=True)
    """Those of a case's `settings` that differ from their defaults."""
    digests: dict[Path | str, str] = field(init=False)

    def __post_init__(self) -> None:
        # Taken now: a file may be edited while the job runs, or before a notebook writes the result.
        sources = [source for source in (self.source, *self.files) if source is not None]
        object.__setattr__(self, "digests", dict(map(_digest, sources)))


def _digest(source: Source) -> tuple[Path | str, str]:
    if isinstance(source, InMemory):
        return source.path.resolve() if source.path else source.name, source.digest
    return source.resolve(), sha256(source)


def versions() -> dict[str, str]:
    """Of what is installed. "stack" says where dolfinx comes from."""
    found = {"crackfront": __version__, "python": platform.python_version(), "stack": stack_name()}
    found |= {name: installed_version(name) for name in _LIBRARIES}
    return {name: version for name, version in found.items() if version}


def sha256(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return "unreadable"  # the reader gives the error, with its remedy
