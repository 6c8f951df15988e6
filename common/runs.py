"""Runs of rows: those in which a mask is true throughout, and those that share a label."""

import numpy as np

from crackfront.common.arrays import Floats, Indices, Mask


def run_edges(mask: Mask) -> tuple[Indices, Indices]:
    """Where each run of true values starts, and where it has ended."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2].copy(), edges[1::2].copy()


def runs(mask: Mask) -> list[tuple[int, int]]:
    """The same as pairs, to loop over."""
    starts, ends = run_edges(mask)
    return list(zip(starts.tolist(), ends.tolist(), strict=True))


def run_means(labels: Floats, *series: Floats) -> tuple[Floats, ...]:
    """The count of rows in each run of equal `labels`, and then each series' means over those runs."""
    starts = np.flatnonzero(np.diff(labels, prepend=-np.inf))
    counts = np.diff(starts, append=labels.size).astype(float)
    return counts, *(np.add.reduceat(values, starts) / counts for values in series)
