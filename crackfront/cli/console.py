"""Printing where some characters cannot be shown, as in a log file that Windows writes in its code page."""

import codecs
import sys
import unicodedata

_HANDLER = "crackfront.spelt_out"


def spell_out_what_cannot_be_shown() -> None:
    """A unit, or a label from a lab file, must not stop the run."""
    codecs.register_error(_HANDLER, _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_HANDLER)


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    match unicodedata.name(character, "").split():
        case ["SQUARE", "ROOT"]:
            text = "sqrt "
        case ["GREEK", size, "LETTER", letter]:
            text = f"{letter.capitalize()} " if size == "CAPITAL" else letter.lower()
        case _:
            text = ascii(character)[1:-1]
    return text, error.start + 1
