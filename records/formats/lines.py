"""The lines of a text, and the cells of those simple enough to be split many at a time.

Nothing here judges a row. A line is simple only if splitting it at its delimiters and taking off spaces and a
pair of quotes is all that the rules in `delimited` would do to it. Every other line is left to those rules.
"""

import csv
import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from crackfront.common.arrays import Indices, Mask
from crackfront.common.runs import run_edges
from crackfront.records.formats.cells import NEWLINE, SPACE, Cells, Codes
from crackfront.records.formats.grid import Rows, check_size, fits_limits

_BLOCK = 2**18  # bytes: few enough to stay in the processor's cache
_TAB, _QUOTE, _HASH = b'\t"#'
_WIDE_SPACE = re.compile("|".join(filter(str.isspace, map(chr, range(128, 0x3001)))).encode())


class Lines:
    """What splitting UTF-8 text at each newline gives, counted from 0."""

    def __init__(self, text: bytes) -> None:
        self.text, codes = text, np.frombuffer(text, np.uint8)
        starts, count = [], 0
        for at in range(0, len(text), _BLOCK):
            starts.append(at + 1 + np.flatnonzero(codes[at : at + _BLOCK] == NEWLINE))
            check_size(count := count + len(starts[-1]), 1)
        self.starts = np.concatenate([[0], *starts, [len(text) + 1]])

    def __len__(self) -> int:
        return len(self.starts) - 1

    def line(self, index: int) -> str:
        return self.text[self.starts[index] : self.starts[index + 1] - 1].decode()

    def __getitem__(self, part: slice) -> list[str]:
        return list(map(self.line, range(len(self))[part]))

    def has_longer(self, characters: int) -> bool:
        return any(
            len(self.line(at)) > characters
            for at in np.flatnonzero(np.diff(self.starts) > characters).tolist()
        )

    def blocks(self) -> Iterator[tuple[int, bytes, Indices]]:
        """Runs of whole lines: the index of the first, their text, and where in it each newline stands."""
        cuts = np.searchsorted(self.starts, np.arange(0, len(self.text) + 1, _BLOCK)).tolist()
        for first, end in pairwise(sorted({*cuts, len(self)})):
            text = self.text[self.starts[first] : self.starts[end]] + b"\n" * (end == len(self))
            yield first, text, self.starts[first + 1 : end + 1] - (self.starts[first] + 1)


def split_simple(lines: Lines, delimiter: str, width: int | None) -> tuple[list[Rows], Mask]:
    """The rows of the simple lines, and which lines are not simple.

    With a `width`, a run of delimiters counts as one, and a simple line has that many cells or none.
    """
    parts, odd = [], np.zeros(len(lines), dtype=bool)
    for first, text, newlines in lines.blocks():
        starts, ends, unsure = _split(text, newlines, delimiter, runs=width is not None)
        counts = _per_line(starts, newlines)
        if not fits_limits(len(lines), int(counts.max())):
            return [], np.ones_like(odd)  # read in order, the file stops at its first fault
        cells, kept = Cells.within(text, starts, ends), ~unsure
        if width is not None:
            unsure |= (counts != width) & (counts > 0)
            kept &= (counts == width) & (counts > 0)
        odd[first : first + len(newlines)] = unsure
        if not kept.all():
            cells, counts = cells[np.repeat(kept, counts)], counts[kept]
        parts.append(Rows.of(first + 1 + np.flatnonzero(kept), counts, cells))
    return parts, odd


def _split(text: bytes, newlines: Indices, delimiter: str, runs: bool) -> tuple[Indices, Indices, Mask]:
    """Where each cell starts and ends, and the lines of which that may be untrue."""
    codes = np.frombuffer(text, np.uint8)
    blank, cuts = (codes == SPACE) | (codes == _TAB), (codes == NEWLINE) | (codes == ord(delimiter))
    unsure = _unusual(text, newlines, delimiter)
    if delimiter == " ":
        cuts |= blank
    if quoted := _QUOTE in text:
        quotes = codes == _QUOTE
        inside = _odd_so_far(quotes)
        if inside[newlines].any():  # close each open quote at its line's end, so that it reaches no other
            closed = quotes.copy()
            closed[newlines] = np.diff(inside[newlines], prepend=False)
            inside = _odd_so_far(closed)
        cuts &= ~inside
        if delimiter not in " \t":  # a quote after a tab opens nothing
            unsure[np.searchsorted(newlines, np.flatnonzero(codes == _TAB))] = True
    blank &= ~cuts
    if delimiter == " ":
        starts, ends = run_edges(~cuts)
    else:
        ends = np.flatnonzero(cuts)
        starts = np.append(0, ends[:-1] + 1)
        _trim(starts, ends, blank)
    if quoted:
        wrapped = quotes.take(starts) & quotes.take(ends - 1) & (ends - starts > 1)
        if 2 * np.count_nonzero(wrapped) != np.count_nonzero(quotes):
            unsure |= 2 * _per_line(starts[wrapped], newlines) != _per_line(np.flatnonzero(quotes), newlines)
        starts += wrapped
        ends -= wrapped
        _trim(starts, ends, blank)
    if runs and delimiter != " ":
        starts, ends = starts[ends > starts], ends[ends > starts]
    return starts, ends, unsure


def _unusual(text: bytes, newlines: Indices, delimiter: str) -> Mask:
    """Lines with a control character, other white space than ASCII's, or a comment sign, and very long ones."""
    codes: Codes = np.frombuffer(text, np.uint8)
    strange = (codes < SPACE) & (codes != _TAB) & (codes != NEWLINE)
    if delimiter == " ":
        strange |= codes == _HASH
    if not text.isascii():
        strange[[found.start() for found in _WIDE_SPACE.finditer(text)]] = True
    unusual = np.diff(newlines, prepend=-1) > csv.field_size_limit()
    unusual[np.searchsorted(newlines, np.flatnonzero(strange))] = True
    return unusual


def _per_line(places: Indices, newlines: Indices) -> Indices:
    """How many of the rising places lie in each line."""
    each, rest = divmod(len(places), len(newlines))
    if each and not rest:  # likely the same in every line, which is quicker to confirm than to count
        firsts, lasts = places[::each], places[each - 1 :: each]
        if (lasts <= newlines).all() and (firsts[1:] > newlines[:-1]).all():
            return np.full(len(newlines), each)
    return np.diff(np.searchsorted(places, newlines, side="right"), prepend=0)


def _odd_so_far(mask: Mask) -> Mask:
    """As np.logical_xor.accumulate, several times as fast: a product adds up the eight bytes of a word."""
    each_byte = np.uint64(0x0101010101010101)
    sums = np.append(mask, np.zeros(-len(mask) % 8, dtype=bool)).view("<u8") * each_byte
    sums[1:] ^= (np.cumsum(sums[:-1] >> 56) & 1) * each_byte
    return (sums & each_byte).astype("<u8", copy=False).view(bool)[: len(mask)]


def _trim(starts: Indices, ends: Indices, blank: Mask) -> None:
    """Move the edges of cells past the blanks inside them. The runs of blanks lie in the order of the cells."""
    if not blank.any():
        return
    firsts, lasts = run_edges(blank)
    for edges, padded, near, far in (
        (starts, blank[starts], firsts, lasts),
        (ends, blank[ends - 1], lasts, firsts),
    ):
        if padded.any():
            at_edge = np.zeros_like(blank)
            at_edge[edges[padded]] = True
            edges[padded] = far[at_edge[near]]
    np.maximum(starts, ends, out=ends)
