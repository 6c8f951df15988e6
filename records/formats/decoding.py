"""Bytes to text, for lab files and case files alike."""

import codecs
import contextlib
import os
import re
import stat
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from crackfront.common.errors import InputError, Named, suggest
from crackfront.common.names import WESTERN
from crackfront.records.wording import has_chinese_terms

MAX_BYTES = 256 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 65536
# No byte below "@" is part of a Chinese, Japanese or Korean letter.
_WORD_BREAKS = bytes.maketrans(bytes(range(64)), b" " * 64)


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where it may not look)
        raise InputError("is a folder", file=path, remedy="Give a file")
    try:
        status = path.stat()
        content = b""
        if status.st_size <= limit:
            with path.open("rb") as stream:
                # A pipe states no size.
                content = stream.read(-1 if stat.S_ISREG(status.st_mode) else limit + 1)
    except FileNotFoundError:
        hint = suggest(path.name, [file.name for file in path.parent.glob("*")])
        raise InputError(
            "there is no such file", file=path, remedy=hint if hint.endswith("?") else "Check the path"
        ) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot be read ({reason})", file=path, remedy="Check the path") from None
    refuse_larger(max(status.st_size, len(content)), limit, path)
    return content


def refuse_larger(size: int, limit: int, file: Named | None) -> None:
    if size > limit:
        raise InputError(
            f"is larger than the limit of {limit // 2**20} MB",
            file=file,
            remedy="Export fewer rows or columns",
        )


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text with every line end as a newline, and the name of its encoding."""
    text, encoding = as_utf8(content, encoding)
    return text.decode(), encoding


def as_utf8(content: bytes, encoding: str | None = None) -> tuple[bytes, str]:
    """As `decode`, with the text in UTF-8. Most files are that already, and are not copied."""
    encoding = encoding or _marked_encoding(content)
    try:
        if encoding:
            text = content.decode(encoding).encode(errors="replace")
        else:
            text, encoding = _unmarked_as_utf8(content)
    except UnicodeError as error:
        raise InputError(
            f"is not {encoding} text, or is cut short ({getattr(error, 'reason', error)})",
            remedy="Export it again, or name another encoding",
        ) from None
    # Loggers pad with NUL, and DOS programs close a file with Ctrl-Z.
    text = text.rstrip(b"\0\x1a")
    sample = text[: 4 * _SAMPLE].decode(errors="ignore")[:_SAMPLE]
    if len(re.findall("[\0-\x08\x0e-\x1a\x1c-\x1f]", sample)) > max(2, len(sample) // 25):
        raise InputError("is a binary file, not text", remedy="Export the data as CSV, text or .xlsx")
    text = text.replace(b"\0", b"")
    if codecs.BOM_UTF8[0] in text:
        text = text.replace(codecs.BOM_UTF8, b"")
    if not any(piece.decode().strip() for piece in _pieces(text)):
        raise InputError("is empty", remedy="Export or save it again")
    return (b"".join(map(_with_newlines, _pieces(text))) if b"\r" in text else text), encoding


def _pieces(content: bytes) -> Iterator[bytes]:
    """Runs of whole lines, so that only those with something to change need the slow work."""
    start = 0
    while start < len(content):
        end = content.find(b"\n", start + _SAMPLE) + 1 or len(content)
        yield content[start:end]
        start = end


def _with_newlines(text: bytes) -> bytes:
    returns, newlines = (np.frombuffer(text, np.uint8) == code for code in b"\r\n")
    if not returns[-1] and not (returns[:-1] & ~newlines[1:]).any():
        return text.replace(b"\r", b"")
    return text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return None if encoding == "utf-8" else encoding
    sample = content[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _unmarked_as_utf8(content: bytes) -> tuple[bytes, str]:
    if content.isascii() or all(map(_is_utf8, _pieces(content))):
        return content, "utf-8"
    pieces = list(_pieces(content))
    words = b" ".join(
        {
            word
            for piece in pieces
            if not piece.isascii()
            for word in set(piece.translate(_WORD_BREAKS).split())
        }
    )
    encoding = _chinese_encoding(words) or (
        "cp932" if _is_japanese(words) else "cp949" if _is_korean(words) else "cp1252"
    )
    to_text = _western if encoding == "cp1252" else partial(bytes.decode, encoding=encoding)
    return b"".join([piece if piece.isascii() else to_text(piece).encode() for piece in pieces]), encoding


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    return True


def _western(content: bytes) -> str:
    """Byte by byte, so that a UTF-8 file with a few letters typed in Windows-1252 reads too."""
    if content.decode(errors="ignore").isascii():
        return content.decode("cp1252", "replace")
    text = content.decode("utf-8", "surrogateescape")
    return re.sub("[\udc80-\udcff]+", lambda found: found[0].translate(WESTERN), text)


def _chinese_encoding(content: bytes) -> str | None:
    """Chinese bytes are valid Korean or Japanese too, so only the words of a heading can tell."""
    for encoding in ("gbk", "cp950"):
        with contextlib.suppress(UnicodeDecodeError):
            if has_chinese_terms(content.decode(encoding)):
                return encoding
    return None


def _is_japanese(content: bytes) -> bool:
    """Kana and everyday kanji start with a byte that is punctuation in Windows-1252, and rare in Korean."""
    try:
        text = content.decode("cp932")
    except UnicodeDecodeError:
        return False
    pairs = set(re.findall("[\u3041-\u30ff\u4e00-\u9fff]{2}", text))
    return any(max(pair.encode("cp932")[::2]) < 0x99 for pair in pairs)


def _is_korean(content: bytes) -> bool:
    """Western "°C" and "µm" are valid CP949 too, but only as lone syllables outside the everyday set."""
    try:
        text = content.decode("cp949")
    except UnicodeDecodeError:
        return False
    letters = set(re.findall("[^\0-\x7f]", text))
    everyday = all(
        min(letter.encode("cp949")) > 0xA0 and not "\u4e00" <= letter <= "\u9fff" for letter in letters
    )
    return everyday or bool(re.search("[\uac00-\ud7a3]{2}", text))
