"""An array of strings, held as places in one UTF-8 text, so that a million rows need no Python object each."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from crackfront.common.arrays import Indices, Mask

type Codes = NDArray[np.uint8]

NEWLINE, SPACE = b"\n "
_DIGIT, _SIGN, _POINT, _COMMA, _OTHER = 1, 2, 4, 8, 16
_MEMBERS = {_DIGIT: b"0123456789", _SIGN: b"+-eE", _POINT: b".", _COMMA: b","}
_CLASSES = bytes(next((bit for bit in _MEMBERS if code in _MEMBERS[bit]), _OTHER) for code in range(256))
_WIDEST = 64  # bytes: longer cells are taken one by one
_BATCH = 50_000  # cells: few enough to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Cells:
    """Indexed as a numpy array is. No cell holds a line end, or has white space at either end.

    `classes` has a bit for each class of character that the cell holds.
    """

    text: bytes
    starts: NDArray[np.integer[Any]]
    sizes: NDArray[np.integer[Any]]
    classes: Codes

    @classmethod
    def within(cls, text: bytes, starts: Indices, ends: Indices) -> Self:
        """The cells text[start:end]. The text must go on past the last."""
        sizes, kind = ends - starts, _place_type(len(text))
        return cls(text, starts.astype(kind), sizes.astype(kind), _classes(text, starts, sizes))

    @classmethod
    def of(cls, strings: Iterable[str]) -> Self:
        text = "\n".join([*map(str.strip, strings), ""]).encode(errors="replace")
        ends = np.flatnonzero(np.frombuffer(text, np.uint8) == NEWLINE)
        return cls.within(text, np.append(0, ends + 1)[:-1], ends)

    @classmethod
    def joined(cls, shape: tuple[int, int], parts: Sequence[tuple[Any, "Cells"]]) -> Self:
        """A table that holds each part at its index, and is empty elsewhere. A column lies together in memory."""
        text = b"".join([part.text for _, part in parts])
        starts, sizes = (np.zeros(shape, _place_type(len(text)), order="F") for _ in range(2))
        classes, offset = np.zeros(shape, np.uint8, order="F"), 0
        for index, part in parts:
            starts[index] = np.add(part.starts, offset, dtype=starts.dtype)
            sizes[index], classes[index] = part.sizes, part.classes
            offset += len(part.text)
        return cls(text, starts, sizes, classes)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: Any) -> "Cells":
        return self.arranged(lambda array: array[index])

    def arranged(self, arrange: Callable[[NDArray[Any]], NDArray[Any]]) -> "Cells":
        """The cells, moved as `arrange` moves the items of an array. A zero that it adds is an empty cell."""
        return Cells(self.text, arrange(self.starts), arrange(self.sizes), arrange(self.classes))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.starts.shape

    @property
    def filled(self) -> Mask:
        return self.classes != 0

    def plain(self, marks: str) -> Mask:
        """Cells that hold a digit, and besides digits only signs, exponents and these decimal marks."""
        free = _SIGN | _POINT * ("." in marks) | _COMMA * ("," in marks)
        return self.classes | free == _DIGIT | free

    def item(self) -> str:
        """The text of a single cell."""
        return self.text[self.starts : self.starts + self.sizes].decode()

    def tolist(self) -> list[str]:
        """The texts of a row or column."""
        if len(self) > 200:
            return [cell.rstrip(" ") for text in self.listings() for cell in text.decode().split("\n")[:-1]]
        places = zip(self.starts.tolist(), self.sizes.tolist(), strict=True)
        return [self.text[start : start + size].decode() for start, size in places]

    def equals(self, string: str) -> Mask:
        wanted, codes = string.encode(), np.frombuffer(self.text, np.uint8)
        same = self.sizes == len(wanted)
        starts = self.starts[same]
        same[same.copy()] = np.all([codes[starts + at] == code for at, code in enumerate(wanted)], axis=0)
        return same

    def listings(self) -> Iterator[bytes]:
        """A column as text, a batch at a time: each cell on a line of its own, perhaps with spaces after it."""
        for start in range(0, len(self), _BATCH):
            batch = self[start : start + _BATCH]
            if batch.sizes.max() <= _WIDEST:
                yield batch._padded().tobytes()
            else:
                places = zip(batch.starts.tolist(), batch.sizes.tolist(), strict=True)
                yield b"".join([self.text[at : at + size] + b"\n" for at, size in places])

    def distinct(self, blur: Callable[[Codes], Codes] | None = None) -> tuple[list[str], Indices]:
        """The different texts of a column, and the index of each cell's among them.

        `blur` may first change the bytes of cells, given one to a row, so that more of them are alike.
        """
        found: dict[bytes, int] = {}
        indices = np.empty(len(self), dtype=np.intp)
        short = self.sizes <= _WIDEST
        for start in range(0, len(self), _BATCH):
            rows = start + np.flatnonzero(short[start : start + _BATCH])
            codes = self[rows]._padded()
            texts = (blur(codes) if blur else codes).view(f"S{codes.shape[1]}").ravel()
            changes = np.ones(len(texts), dtype=bool)
            changes[1:] = texts[1:] != texts[:-1]
            firsts = [found.setdefault(text, len(found)) for text in texts[changes].tolist()]
            indices[rows] = np.array(firsts, dtype=np.intp)[np.cumsum(changes) - 1]
        indices[~short] = [found.setdefault(text.encode(), len(found)) for text in self[~short].tolist()]
        return [text.decode().rstrip() for text in found], indices

    def _padded(self) -> Codes:
        """A row of bytes for each cell, filled with spaces and closed by a line end."""
        width = int(self.sizes.max(initial=0)) + 1
        text = self.text.ljust(width)
        last = len(text) - width
        windows = np.ndarray(last + 1, f"V{width}", text, strides=1)
        codes = windows[np.minimum(self.starts, last, dtype=np.intp)].view(np.uint8).reshape(-1, width)
        for row in np.flatnonzero(self.starts > last):  # a window from there would pass the end of the text
            codes[row] = np.roll(codes[row], last - self.starts[row])
        inside = 255 * np.tri(width, k=-1, dtype=np.uint8)
        codes ^= SPACE
        codes &= inside.take(self.sizes, axis=0, mode="clip")
        codes ^= SPACE
        codes[:, -1] = NEWLINE
        return codes


def _classes(text: bytes, starts: Indices, sizes: Indices) -> Codes:
    """Row k of `spans` joins the classes of the 2^(k-1) bytes from each place on, and two such spans cover a cell."""
    largest, length = int(sizes.max(initial=1)), len(text)
    spans = np.zeros((largest.bit_length() + 1, length), dtype=np.uint8)
    spans[1] = np.frombuffer(text.translate(_CLASSES), np.uint8)
    for row in range(2, len(spans)):
        half = 2 ** (row - 2)
        np.bitwise_or(spans[row - 1, :-half], spans[row - 1, half:], out=spans[row, :-half])
    every_size = np.arange(largest + 1)
    rows = np.frexp(every_size)[1].astype(np.intp)
    first, second = rows * length, rows * length + every_size - 2**rows // 2
    return spans.take(starts + first.take(sizes)) | spans.take(starts + second.take(sizes))


def _place_type(size: int) -> type[np.signedinteger[Any]]:
    return np.int32 if size < 2**31 else np.int64
