"""The order in which Cholesky's method takes the unknowns of a sparse matrix, and the dense fronts that it meets.

The order is METIS's nested dissection. A front is a run of unknowns that are eliminated together, with the later ones
that they touch (Duff and Reid 1983). All of it is worked out on whole blocks, such as a node's three unknowns.
"""

import functools
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from crackfront.common.arrays import Indices
from crackfront.solvers.stack import PETSc

_WIDEST = 16  # blocks; the zeros above a front's diagonal are stored too
_SPARE, _SPARE_SHARE = 6, 0.03  # zero blocks that may be stored to join a block to a front, and of its size


class Fronts(NamedTuple):
    """Each comes after its children. Unknowns are numbered by their place in `order`."""

    count: int  # type: ignore[assignment]
    size: int
    order: Any
    firsts: Any
    """The first unknown that each front eliminates."""
    row_starts: Any
    rows: Any
    """The unknowns of each front, its own first."""
    in_parent: Any
    """Where each of those stands in the front's parent."""
    children: Any
    entry_starts: Any
    entries: Any
    """The matrix's values that each front takes in, at `entry_rows` and `entry_columns` of that front."""
    entry_rows: Any
    entry_columns: Any


def plan_fronts(starts: Indices, columns: Indices, block: int) -> Fronts:
    """For an upper triangle in CSR, made of whole blocks. The last plan is kept, as a series of meshes shares it."""
    return _planned(starts.astype(np.int32).tobytes(), columns.astype(np.int32).tobytes(), block)


@functools.lru_cache(maxsize=1)
def _planned(packed_starts: bytes, packed_columns: bytes, block: int) -> Fronts:
    starts, columns = np.frombuffer(packed_starts, np.int32), np.frombuffer(packed_columns, np.int32)
    size = len(starts) - 1
    rows = np.repeat(np.arange(size), np.diff(starts))
    is_corner = (rows % block == 0) & (columns % block == 0)
    pairs = np.stack([rows[is_corner], columns[is_corner]]) // block
    order = _dissection(pairs, size // block)
    order = order[_children_first(_touched(np.argsort(order)[pairs], len(order)))]
    touched = _touched(np.argsort(order)[pairs], len(order))
    ends = _front_ends(touched)
    members = [[*range(start, end), *sorted(touched[end - 1])] for start, end in pairwise(ends)]

    def unknowns(blocks: Indices) -> Indices:
        return (block * blocks[:, None] + np.arange(block)).ravel()

    firsts, heights = block * np.array(ends), block * np.array([len(each) for each in members])
    row_starts, front_rows = np.append(0, heights.cumsum()), unknowns(np.concatenate(members))
    keys = np.repeat(np.arange(len(members)), heights) * size + front_rows
    owner = np.repeat(np.arange(len(members)), np.diff(firsts))

    def place_in(fronts: Indices, wanted: Indices) -> Indices:
        return np.searchsorted(keys, fronts * size + wanted) - row_starts[fronts]

    parents = np.array([owner[block * min(touched[end - 1])] if touched[end - 1] else -1 for end in ends[1:]])
    place = np.argsort(unknowns(order))
    earlier, later = np.minimum(place[rows], place[columns]), np.maximum(place[rows], place[columns])
    entries = np.argsort(earlier, kind="stable")
    earlier, later = earlier[entries], later[entries]
    arrays = (
        *(unknowns(order), firsts, row_starts, front_rows),
        place_in(np.repeat(parents.clip(min=0), heights), front_rows),
        np.bincount(parents[parents >= 0], minlength=len(members)),
        *(np.searchsorted(earlier, firsts), entries),
        *(place_in(owner[earlier], later), earlier - firsts[owner[earlier]]),
    )
    return Fronts(len(members), size, *(array.astype(np.int32) for array in arrays))


def _dissection(pairs: Indices, count: int) -> Indices:
    rows, columns = np.divmod(np.unique([pairs[0] * count + pairs[1], pairs[1] * count + pairs[0]]), count)
    pattern = np.searchsorted(rows, np.arange(count + 1)), columns
    graph = PETSc.Mat().createAIJ(
        (count, count), csr=tuple(part.astype(PETSc.IntType) for part in pattern), comm=PETSc.COMM_SELF
    )
    method: Any = "metisnd" if PETSc.Sys.hasExternalPackage("metis") else "nd"
    orders = graph.getOrdering(method)
    order = np.array(orders[0].indices, dtype=np.int64)
    for item in (graph, *orders):
        item.destroy()
    return order


def _touched(pairs: Indices, count: int) -> list[set[int]]:
    """For each block, the later ones that it is tied to once the earlier ones are gone. The first is its parent."""
    touched = [set[int]() for _ in range(count)]
    for earlier, later in np.sort(pairs, axis=0).T.tolist():
        touched[earlier].add(later)
    for block, later in enumerate(touched):
        later.discard(block)
        if later:
            touched[min(later)] |= later
    return touched


def _children_first(touched: list[set[int]]) -> list[int]:
    """An order with the same fill, in which a block comes straight after its largest child."""
    children: list[list[int]] = [[] for _ in range(len(touched) + 1)]
    for block in sorted(range(len(touched)), key=lambda block: len(touched[block])):
        children[min(touched[block], default=-1)].append(block)
    backwards, waiting = [], children[-1]
    while waiting:
        backwards.append(waiting.pop())
        waiting += children[backwards[-1]]
    return backwards[::-1]


def _front_ends(touched: list[set[int]]) -> list[int]:
    ends = [0]
    for block, (before, own) in enumerate(pairwise(touched), start=1):
        width = block - ends[-1]
        zeros = width * (len(own) + 1 - len(before))
        if block not in before or width == _WIDEST or zeros > _SPARE + _SPARE_SHARE * width * len(own):
            ends.append(block)
    return [*ends, len(touched)]
