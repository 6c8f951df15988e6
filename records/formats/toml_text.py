"""TOML as people save it: any encoding, Windows paths, and text pasted from a web page or a word processor."""

import re
import tomllib
from typing import Any

from crackfront.common.errors import InputError
from crackfront.records.formats.decoding import decode
from crackfront.records.sources import Source, bytes_of

_MAX_BYTES = 4 * 2**20
_PIECE = re.compile(
    r"""(?P<kept>\#[^\n]*|\"\"\".*?\"\"\"|'''.*?'''|'[^'\n]*')
    |(?P<text>"(?:[^"\\\n]|\\[^\n])*")
    |[\u201c\u201e](?P<curly>[^\u201c\u201d"\n]*)[\u201c\u201d]
    |(?P<space>[\u00a0\u2000-\u200b\u202f\u3000]|^```\w*$)
    |(?P<minus>\u2212)""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)


def read_toml(file: Source) -> dict[str, Any]:
    try:
        text, encoding = decode(*bytes_of(file, _MAX_BYTES))
    except InputError as error:
        remedy = (
            error.remedy
            if error.file and "limit" not in error.problem
            else "Give a case file, which is TOML text"
        )
        raise InputError(error.problem, file=file, remedy=remedy) from None
    try:
        return tomllib.loads(_PIECE.sub(_mend, text))
    except (ValueError, RecursionError) as error:
        found = re.search(r"at line (\d+)", str(error))
        line = f" in `{text.split('\n')[int(found[1]) - 1].strip()[:80]}`" if found else ""
        raise InputError(
            f"is not valid TOML: {error}{line}",
            file=file,
            remedy="Write key = value, with text in quotes and a point as the decimal mark"
            + (
                ""
                if encoding.startswith("utf")
                else f", and save the file as UTF-8: it was read as {encoding}"
            ),
        ) from None


def _mend(piece: re.Match[str]) -> str:
    if piece.lastgroup in ("text", "curly"):
        text = piece["text"] or f'"{piece["curly"]}"'
        # In a file name, "data\\test.csv" holds a folder and not a tab.
        if re.search(r'\.\w{1,5}"$', text):
            return re.sub(r'(\\[\\"]|\\u[0-9a-fA-F]{4})|\\', lambda escape: escape[1] or "\\\\", text)
        return text
    return {"space": " ", "minus": "-"}.get(piece.lastgroup or "", piece[0])
