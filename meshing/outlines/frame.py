"""An outline as a plain rectangle, for the grid of `meshing/grid.py`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Hole(NamedTuple):
    """A pin hole on the line x = 0, which takes the load."""

    height: float
    radius: float
    collar_radius: float


@dataclass(frozen=True)
class Frame:
    """From `left` to x = 1, and from the crack plane to `top`, for a span of one. The opening is taken at x = 0."""

    top: float
    tip_block: list[tuple[float, float]]
    """The corners of the plain mesh's block round the tip."""
    edges: Mapping[str, str] = field(default_factory=dict)
    """The side that each named edge is: "left", "top", "right", or the "flat" at the foot of the right side."""
    left: float = 0.0
    flat: float = 0.0
    hole: Hole | None = None
