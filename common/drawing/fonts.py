"""The fonts that a text needs: DejaVu Sans, then Noto Sans CJK, then the computer's own."""

import unicodedata
from collections.abc import Iterator
from functools import cache
from importlib import resources
from pathlib import Path

import matplotlib
from matplotlib.font_manager import findSystemFonts
from matplotlib.ft2font import FT2Font

REGULAR = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
BOLD = REGULAR.with_name("DejaVuSans-Bold.ttf")


def further_fonts(text: str) -> list[Path]:
    """The font files for those characters of `text` that DejaVu Sans lacks."""
    return sorted({font for font in map(_font_of, set(text)) if font and font != REGULAR})


def font_warnings(text: str) -> list[str]:
    """One warning if `text` has characters that no font shows, and else none."""
    missing = sorted(character for character in set(text) if _font_of(character) is None)
    if not missing:
        return []
    listed = ", ".join(f"{character} (U+{ord(character):04X})" for character in missing[:8])
    more = f" and {len(missing) - 8} more" if len(missing) > 8 else ""
    return [
        f"No font on this computer has {listed}{more}, so the PDF and the plots show a box there. "
        "Install a font for that script, or use other characters."
    ]


@cache
def advance(character: str, bold: bool) -> float:
    """The width of a character in em. One from another font is taken as square, as Korean and Chinese are."""
    font = _opened(BOLD if bold else REGULAR)
    if not font.get_char_index(ord(character)):
        return 1.0
    font.set_size(100, 72)
    return font.load_char(ord(character)).linearHoriAdvance / font.load_char(0x2003).linearHoriAdvance


@cache
def _opened(file: Path) -> FT2Font:
    return FT2Font(str(file))


@cache
def _font_of(character: str) -> Path | None:
    invisible = unicodedata.category(character) in ("Cc", "Cf", "Cs", "Zl", "Zp")
    if invisible or character.isascii() or _opened(REGULAR).get_char_index(ord(character)):
        return REGULAR
    return next((file for file in _other_fonts() if ord(character) in _characters(file)), None)


def _other_fonts() -> Iterator[Path]:
    yield Path(str(resources.files("noto_cjk_sans_otc") / "NotoSansCJK-Regular.ttc"))
    yield from _system_fonts()


@cache
def _system_fonts() -> list[Path]:
    """Plain faces first, since their names are the shortest. Last Resort has a box for every character."""
    files = [Path(file) for file in findSystemFonts() if "lastresort" not in file.lower()]
    return sorted(files, key=lambda file: ("regular" not in file.name.lower(), len(file.name), file))


@cache
def _characters(file: Path) -> frozenset[int]:
    try:
        font = FT2Font(str(file))
        font.set_size(10, 72)  # fails for a font of bitmaps, which matplotlib cannot draw
        return frozenset(font.get_charmap()) if font.scalable else frozenset()
    except (OSError, RuntimeError):
        return frozenset()
