"""File names as people read them. Paths themselves stay exact, so that the files open.

A zip from Windows leaves names on Linux that are not UTF-8. Python holds their bytes as lone surrogates, which no
table, plot or report can take. macOS splits accents and Korean syllables into their parts.
"""

import os
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

# Bytes that are not UTF-8 arrive as lone surrogates; five of them have no meaning in Windows-1252.
WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# Only these are composed, since the ohm sign of a heading must stay as it was written.
_DECOMPOSED = ".?[\u0300-\u036f\u1100-\u11ff\u3099\u309a]+"


def readable(name: object) -> str:
    """A name, or a text that holds names. Stray bytes are read as Korean where they spell it, and else as Western."""
    text = re.sub("[^\0-\x7f]+", lambda found: _decoded(found[0]), str(name))
    text = re.sub(_DECOMPOSED, lambda found: unicodedata.normalize("NFC", found[0]), text)
    return re.sub("[\ud800-\udfff]", "\ufffd", text)


def distinct(source: object) -> str:
    """A whole path as `readable` gives it, but with its bytes spelt out if another file would read the same."""
    if isinstance(source, Path) and on_disk_as(Path(readable(source))) != source and os.path.lexists(source):
        return os.fsencode(source).decode("ascii", "backslashreplace")
    return readable(source)


def on_disk_as(path: Path) -> Path:
    """The one file or folder whose name reads as `path` does, which is all that a case file can say. Else `path`."""
    if os.path.lexists(path) or path.parent == path:
        return path
    folder, alike = on_disk_as(path.parent), []
    with suppress(OSError, ValueError):
        alike = [each for each in folder.iterdir() if readable(each.name) == readable(path.name)]
    return alike[0] if len(alike) == 1 else folder / path.name


def _decoded(run: str) -> str:
    with suppress(UnicodeError):  # an ASCII locale escapes even UTF-8; sound text ends here too
        return run.encode(errors="surrogateescape").decode()
    with suppress(UnicodeError):
        korean = run.encode(errors="surrogateescape").decode("euc_kr")
        if re.fullmatch("[가-힣]{2,}", korean):  # two Western letters may pass for one syllable
            return korean
    return run.translate(WESTERN)
