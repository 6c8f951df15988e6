"""Saving and restoring a `Loading`. The file is in the mesh's own numbering, so any number of processes
can resume it."""

import json
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from crackfront.common.processes import on_root
from crackfront.common.writing import replacing
from crackfront.solvers.linear import Effort
from crackfront.solvers.loading import Loading

FORMAT_VERSION = 1
_NODAL = ("displacement", "trend")
_AT_POINTS = ("inelastic", "hardened", "plastic_strain")
_SCALARS = ("load", "level", "step")


def save_checkpoint(path: Path, key: str, loading: Loading, notes: dict[str, Any]) -> None:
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


def restore_checkpoint(path: Path, key: str, loading: Loading) -> dict[str, Any] | None:
    """Put `loading` where the file left it and return its notes; None unless the file is whole and for `key`."""
    model, points = loading.model, loading.points
    content = on_root(model.comm, lambda: _read(path, key))
    if content is None:
        return None
    header, arrays = content
    for name in _SCALARS:
        setattr(loading, name, header[name])
    for name in _NODAL:
        setattr(loading, name, arrays[name][model.owned_nodes].ravel())
    for name in _AT_POINTS:
        setattr(points, name, arrays[name][model.cells].reshape(getattr(points, name).shape))
    loading.linear.effort = Effort(**header["effort"])
    loading.forget_trial()
    return header["notes"]


def _read(path: Path, key: str) -> tuple[dict[str, Any], dict[str, Any]] | None:
    try:
        with np.load(path, allow_pickle=False) as file:
            header = json.loads(str(file["header"]))
            if (header["format_version"], header["key"]) != (FORMAT_VERSION, key):
                return None
            return header, {name: file[name] for name in (*_NODAL, *_AT_POINTS)}
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile):
        return None
