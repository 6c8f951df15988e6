"""What may stand for a file: its name, an open file, a DataFrame, or a dict of arrays.

`as_source` copies data in memory at once, so that nothing the caller does later reaches a result or its digest.
"""

import codecs
import hashlib
import locale
import os
import stat
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from crackfront.common.errors import InputError, blame, described
from crackfront.records.formats.decoding import MAX_BYTES, read_bytes, refuse_larger

if TYPE_CHECKING:
    import pandas as pd

    from crackfront.records.formats.frames import Frame

_GIVE_DATA = "Give a file name, an open file, a DataFrame, or a dict of arrays by column name"


class InMemory:
    """A copy of the caller's data, which names itself as a Path does: the bytes of an open file, or a table.

    `path` is where an open file lies on disk, and `encoding` the one that its text is known to have.
    """

    def __init__(
        self, content: "bytes | Frame", role: str, kind: str, path: Path | None = None, encoding: str = ""
    ) -> None:
        self.content, self.kind, self.path, self.encoding = content, kind, path, encoding
        self.name = path.name if path else _name(role, kind)
        self.stem = path.stem if path else role.partition(".")[0] or kind
        self.digest = hashlib.sha256(content).hexdigest() if isinstance(content, bytes) else content.digest()

    def __str__(self) -> str:
        return str(self.path or self.name)

    __repr__ = __str__


type Source = Path | InMemory
type Data = Path | str | IO[Any] | pd.DataFrame | Mapping[Any, Any] | InMemory


def as_source(given: object, role: str = "") -> Source:
    """`role` names data that have no name of their own: the argument or key that they were given as."""
    if isinstance(given, InMemory):
        return given
    if is_open_file(given):
        return _copy_of_file(given, role)
    if is_table(given):
        from crackfront.records.formats.frames import copy_of_table  # pandas is kept out of start-up

        kind = "dict" if isinstance(given, Mapping) else "DataFrame"
        with blame(_name(role, kind)):
            return InMemory(copy_of_table(given), role, kind)
    with blame(role or None):
        return as_path(given, _GIVE_DATA)


def as_sources(given: object) -> list[Source]:
    """One source, or each of several."""
    if not is_several(given):
        return [as_source(given)]
    assert isinstance(given, Iterable)
    return [as_source(item, f"table {number}") for number, item in enumerate(given, 1)]


def as_path(given: object, remedy: str = "Give its name, as text or a Path") -> Path:
    try:
        path = Path(given)  # type: ignore[arg-type]
    except TypeError:
        raise InputError(f"{described(given)} cannot serve as a file or folder", remedy=remedy) from None
    if "\0" in str(path) or ("\n" in str(path) and not os.path.lexists(path)):
        raise InputError(f"{described(given)} is no file name", remedy="Wrap a file's text in io.StringIO")
    return path


def is_open_file(given: object) -> bool:
    return (
        not is_table(given) and not isinstance(given, os.PathLike) and callable(getattr(given, "read", None))
    )


def is_table(given: object) -> bool:
    pandas = sys.modules.get("pandas")  # whoever has a DataFrame has loaded it
    return isinstance(given, Mapping) or (pandas is not None and isinstance(given, pandas.DataFrame))


def is_several(given: object) -> bool:
    """Whether it lists sources, as a dict does whose keys are files. An array of numbers does not."""
    if isinstance(given, Mapping):
        return bool(given) and all(isinstance(k, str | os.PathLike) and os.path.isfile(k) for k in given)  # noqa: PTH113
    if is_table(given) or is_open_file(given) or isinstance(given, str | bytes):
        return False
    numbers = getattr(getattr(given, "dtype", None), "kind", "O") not in "OUT"
    return isinstance(given, Iterable) and getattr(given, "ndim", 1) == 1 and not numbers


def on_disk(source: Source | None) -> Path | None:
    return source.path if isinstance(source, InMemory) else source


def identity(source: Source) -> Path | str:
    """Equal for the same file, or for the same data in memory."""
    if isinstance(source, InMemory):
        return source.path.resolve() if source.path else source.digest
    return source.resolve()


def bytes_of(source: Source, limit: int = MAX_BYTES) -> tuple[bytes, str | None]:
    """The content of a file, open or not, and its encoding where that is known."""
    if not isinstance(source, InMemory):
        return read_bytes(source, limit), None
    assert isinstance(source.content, bytes)
    refuse_larger(len(source.content), limit, source)
    return source.content, source.encoding or None


def _name(role: str, kind: str) -> str:
    """A key or a number gains what was given, as in "table 2 (dict)". A phrase with "the" stands alone."""
    return role if role.startswith("the ") else f"{role} ({kind})" if role else kind


def _copy_of_file(stream: Any, role: str) -> InMemory:
    """The whole file, wherever its position is, which stays. A pipe gives what is left in it."""
    name = getattr(stream, "name", None)
    kind = Path(name).name if isinstance(name, str | os.PathLike) else type(stream).__name__
    with blame(_name(role, kind)):
        if getattr(stream, "closed", False):
            raise InputError("is closed", remedy="Call crackfront inside the `with` block, or give its name")
        try:
            content = _whole(stream)
        except (OSError, ValueError, EOFError, TypeError) as error:
            raise InputError(
                f"cannot be read ({error})", remedy='Open it for reading, with mode "rb"'
            ) from None
        if not isinstance(content, str | bytes):
            raise InputError("gives neither text nor bytes", remedy=_GIVE_DATA)
        refuse_larger(len(content), MAX_BYTES, None)
    path = _path_of(stream, name)
    if isinstance(content, str):
        return InMemory(content.encode(errors="replace"), role, kind, path, "utf-8")
    return InMemory(content, role, kind, path, _chosen_encoding(stream))


def _whole(stream: Any) -> Any:
    if not (hasattr(stream, "seekable") and stream.seekable()):
        return stream.read(MAX_BYTES + 1)
    if hasattr(stream, "buffer"):  # the bytes under a text file: its own position is hidden in a `for` loop
        if stream.writable():
            stream.flush()
        stream = stream.buffer
    position = stream.tell()
    try:
        stream.seek(0)
        return stream.read(MAX_BYTES + 1)
    finally:
        stream.seek(position)


def _chosen_encoding(stream: Any) -> str:
    """That of a text file, unless it is only what `open` assumes: then the content tells better."""
    if not isinstance(encoding := getattr(stream, "encoding", None), str):
        return ""
    assumed = {codecs.lookup(name).name for name in ("utf-8", locale.getencoding())}
    return "" if codecs.lookup(encoding).name in assumed else encoding


def _path_of(stream: Any, name: object) -> Path | None:
    """A name alone proves nothing: a member of an archive has one too."""
    if not isinstance(name, str | os.PathLike):
        return None
    try:
        status = os.fstat(stream.fileno())
        same = stat.S_ISREG(status.st_mode) and os.path.samestat(status, Path(name).stat())
    except (OSError, ValueError, AttributeError):
        return None
    return Path(name) if same else None
