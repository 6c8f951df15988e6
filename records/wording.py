"""The words of a heading in one form, whatever its case, accents and language."""

import re
import unicodedata
from functools import cache, lru_cache

from crackfront.records.translations import JOINING, TERMS, TRADITIONAL

LONGEST_HEADING = 200
_FILLERS = frozenset({"of", "the", "de", "du", "la", "der", "des"})
_JOINING = frozenset(JOINING.split())
_SIMPLIFIED = str.maketrans({pair[0]: pair[1] for pair in TRADITIONAL.split()})
_HAN = "[\u4e00-\u9fff]"
_LONGEST_TERM = 3  # words


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    """Lower-case words without accents, in English where `translations` has them.

    Umlauts equal their ae, oe, ue spellings.
    """
    found = _as_written(text[:LONGEST_HEADING])
    english = _translated([part for word in found for part in _parted(word)])
    return tuple(english or found)


def has_chinese_terms(text: str) -> bool:
    """Whether a term of two characters or more stands in it, which no wrong encoding gives by chance."""
    return bool(_chinese_terms().search(text.translate(_SIMPLIFIED)))


def _as_written(text: str) -> list[str]:
    text = unicodedata.normalize("NFKD", text)
    text = re.sub(
        "(?i)\\btensio\u0301n", "tensione", text
    )  # only its accent tells it from English and French
    text = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", text))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    text = re.sub(r"\b(true|eng|engineering)(?=str)", r"\1 ", text)
    found = re.findall(r"\d+|δ|[^\W\d_]+", re.sub(r"(?<=[aou])e(?=[a-z])", "", text))
    return [word for word in found if word not in _FILLERS]


@cache
def _dictionary() -> dict[tuple[str, ...], list[str]]:
    entries = {}
    for english, listing in TERMS.items():
        for term in map(str.strip, listing.split(",")):
            for ending in ("o", "a", "os", "as") if term.endswith("-") else ("",):
                entries[tuple(_as_written(term.rstrip("-") + ending))] = _as_written(english)
    return entries


@cache
def _chinese_terms() -> re.Pattern[str]:
    terms = [term for term, *_ in _dictionary() if re.fullmatch(f"{_HAN}{{2,}}", term)]
    return re.compile(f"({'|'.join(sorted(terms, key=len, reverse=True))})")


def _parted(word: str) -> list[str]:
    """Chinese has no spaces. A single character is a word only where the longer terms leave nothing unknown."""
    if not re.search(_HAN, word):
        return [word]
    parts: list[str] = []
    for run in re.split(f"({_HAN}+)", word.translate(_SIMPLIFIED)):
        for part in filter(None, _chinese_terms().split(run)):
            singles = (part,) not in _dictionary() and all((sign,) in _dictionary() for sign in part)
            parts += list(part) if singles else [part]
    return parts


def _translated(found: list[str]) -> list[str]:
    """Empty if none of the words is in the dictionary."""
    # "da" also begins da/dN, and "a" may be the crack's length.
    kept = [
        word
        for at, word in enumerate(found)
        if word not in _JOINING or not 0 < at < len(found) - 1 or len(found[at + 1]) < 3
    ]
    english: list[str] = []
    at, is_foreign = 0, False
    while at < len(kept):
        terms = (tuple(kept[at : at + size]) for size in range(_LONGEST_TERM, 0, -1))
        term = next((term for term in terms if term in _dictionary()), ())
        english += _dictionary().get(term, [kept[at]])
        at, is_foreign = at + max(len(term), 1), is_foreign or bool(term)
    # English has three words for the one that ends a test.
    end = "failure" if {"cycle", "cycles"} & {*english} else "rupture" if "time" in english else "fracture"
    return [end if word == "fracture" else word for word in english] if is_foreign else []
