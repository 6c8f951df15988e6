"""A name for the inputs of an analysis, so that a stored result is reused for those inputs only."""

import dataclasses
import hashlib
import json
from typing import Any

import numpy as np

from crackfront.meshing.mesh import SpecimenMesh

# Raise this when a change corrects the results or adds a column to them: what is stored is then solved again.
RESULTS_REVISION = 1


def fingerprint(*inputs: Any) -> str:
    """A digest of meshes, dataclasses, arrays and plain values. Numbers are rounded first, so that the last
    digits of another machine's arithmetic do not matter."""
    return hashlib.sha256(json.dumps([RESULTS_REVISION, _plain(inputs)]).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, SpecimenMesh):
        # The odd scale keeps round coordinates away from ties.
        points = (value.points / value.specimen.span * 9973.1).round().astype(int)
        return [_plain(value.specimen), value.cells.tolist(), points.tolist()]
    if dataclasses.is_dataclass(value):
        # A field at its default is left out, so that a later release can add one.
        items = [(field, getattr(value, field.name)) for field in dataclasses.fields(value)]
        changed = {
            field.name: _plain(item)
            for field, item in items
            if isinstance(item, np.ndarray) or item != field.default
        }
        return [type(value).__name__, changed]
    if isinstance(value, np.ndarray | list | tuple):
        return [_plain(item) for item in value]
    return f"{value:.11g}" if isinstance(value, int | float | np.number) else value
