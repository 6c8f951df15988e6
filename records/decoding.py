"""Bytes to text, for lab files and case files alike."""

import codecs
import os
import re
import stat
from pathlib import Path

from crackfront.common.errors import InputError, Named, suggest

MAX_BYTES = 256 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 65536
# Bytes that are not UTF-8 arrive as lone surrogates; five of them have no meaning in Windows-1252.
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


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
    encoding = encoding or _marked_encoding(content)
    try:
        text, encoding = (content.decode(encoding), encoding) if encoding else _decode_unmarked(content)
    except UnicodeError as error:
        raise InputError(
            f"is not {encoding} text, or is cut short ({getattr(error, 'reason', error)})",
            remedy="Export it again, or name another encoding",
        ) from None
    # Loggers pad with NUL, and DOS programs close a file with Ctrl-Z.
    text = text.rstrip("\0\x1a")
    sample = text[:_SAMPLE]
    if len(re.findall("[\0-\x08\x0e-\x1a\x1c-\x1f]", sample)) > max(2, len(sample) // 25):
        raise InputError("is a binary file, not text", remedy="Export the data as CSV, text or .xlsx")
    text = text.replace("\0", "").replace("\ufeff", "")
    if not text or text.isspace():
        raise InputError("is empty", remedy="Export or save it again")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), encoding


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return None if encoding == "utf-8" else encoding
    sample = content[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_unmarked(content: bytes) -> tuple[str, str]:
    try:
        return content.decode("utf-8"), "utf-8"
    except UnicodeDecodeError:
        pass
    if (japanese := _as_japanese(content)) is not None:
        return japanese, "cp932"
    if (korean := _as_korean(content)) is not None:
        return korean, "cp949"
    # Byte by byte, so that a UTF-8 file with a few letters typed in Windows-1252 reads too.
    text = content.decode("utf-8", "surrogateescape")
    return re.sub("[\udc80-\udcff]+", lambda found: found[0].translate(_WESTERN), text), "cp1252"


def _as_japanese(content: bytes) -> str | None:
    """Kana and everyday kanji start with a byte that is punctuation in Windows-1252, and rare in Korean."""
    try:
        text = content.decode("cp932")
    except UnicodeDecodeError:
        return None
    pairs = set(re.findall("[\u3041-\u30ff\u4e00-\u9fff]{2}", text))
    return text if any(max(pair.encode("cp932")[::2]) < 0x99 for pair in pairs) else None


def _as_korean(content: bytes) -> str | None:
    """Western "°C" and "µm" are valid CP949 too, but only as lone syllables outside the everyday set."""
    try:
        text = content.decode("cp949")
    except UnicodeDecodeError:
        return None
    letters = set(re.findall("[^\0-\x7f]", text))
    everyday = all(
        min(letter.encode("cp949")) > 0xA0 and not "\u4e00" <= letter <= "\u9fff" for letter in letters
    )
    return text if everyday or re.search("[\uac00-\ud7a3]{2}", text) else None
