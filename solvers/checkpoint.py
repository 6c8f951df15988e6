"""Saving and restoring a `Loading`. The file is in the mesh's own numbering, so any number of processes
can resume it."""

import json
import zipfile
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from crackfront.common.machine.processes import on_root
from crackfront.common.writing import replacing

if TYPE_CHECKING:  # one rank alone may ask `is_checkpoint`, and must not start PETSc for it
    from crackfront.solvers.loading import Loading

FORMAT_VERSION = 1
_NODAL = ("displacement", "trend")
_AT_POINTS = ("inelastic", "hardened", "plastic_strain")
_SCALARS = ("load", "level", "step")


def save_checkpoint(path: Path, key: str, loading: "Loading", notes: dict[str, Any]) -> None:
    """`key` names the inputs; `notes` is whatever else the caller needs to go on, as JSON."""
    model = loading.model
    arrays = {name: model.gather(getattr(loading, name), model.owned_nodes) for name in _NODAL}
    arrays |= {name: model.gather(getattr(loading.points, name), model.cells) for name in _AT_POINTS}
    header = {name: getattr(loading, name) for name in _SCALARS}
    header |= {
        "format_version": FORMAT_VERSION,
        "key": key,
        "effort": asdict(loading.linear.effort),
        "notes": notes,
    }

    def write() -> None:
        with replacing(path) as scratch, scratch.open("wb") as stream:
            np.savez(stream, allow_pickle=False, header=json.dumps(header), **arrays)

    on_root(model.comm, write)


def restore_checkpoint(path: Path, keys: set[str], loading: "Loading") -> dict[str, Any] | None:
    """Put `loading` where the file left it and return its notes; None unless it is whole and for one of `keys`."""
    model, points = loading.model, loading.points
    content = on_root(model.comm, lambda: _read(path, keys))
    if content is None:
        return None
    header, arrays = content
    for name in _SCALARS:
        setattr(loading, name, header[name])
    for name in _NODAL:
        setattr(loading, name, arrays[name][model.owned_nodes].ravel())
    for name in _AT_POINTS:
        setattr(points, name, arrays[name][model.cells].reshape(getattr(points, name).shape))
    loading.linear.effort = replace(loading.linear.effort, **header["effort"])
    loading.forget_trial()
    return header["notes"]


def is_checkpoint(path: Path) -> bool:
    """Whether the file is as `save_checkpoint` leaves it, or is the useless start of such a file."""
    members = {f"{name}.npy" for name in ("header", *_NODAL, *_AT_POINTS)}
    try:
        with path.open("rb") as stream:
            start = stream.read(4096)
        if f'"format_version": {FORMAT_VERSION}, "key": "'.encode("utf-32-le") not in start:
            return False
        if not zipfile.is_zipfile(path):
            return start.startswith(b"PK")
        with zipfile.ZipFile(path) as archive:
            return set(archive.namelist()) == members
    except (OSError, zipfile.BadZipFile):
        return False


def _read(path: Path, keys: set[str]) -> tuple[dict[str, Any], dict[str, Any]] | None:
    try:
        with np.load(path, allow_pickle=False) as file:
            header = json.loads(str(file["header"]))
            if header["format_version"] != FORMAT_VERSION or header["key"] not in keys:
                return None
            return header, {name: file[name] for name in (*_NODAL, *_AT_POINTS)}
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile):
        return None
