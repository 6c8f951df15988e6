"""The stretches of a mask that are true throughout."""

import numpy as np

from crackfront.common.arrays import Indices, Mask


def run_edges(mask: Mask) -> tuple[Indices, Indices]:
    """Where each run of true values starts, and where it has ended."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2].copy(), edges[1::2].copy()


def runs(mask: Mask) -> list[tuple[int, int]]:
    """The same as pairs, to loop over."""
    starts, ends = run_edges(mask)
    return list(zip(starts.tolist(), ends.tolist(), strict=True))
