"""What a heading says: its words, its unit, and which quantity it names."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from crackfront.records.quantities import COMMON, Quantity
from crackfront.records.values.units import TEXT, VOLTAGE, Dimension, is_unit, spelling
from crackfront.records.wording import LONGEST_HEADING, words

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|\(((?:[^()]|\([^()]*\))*)\)")
# "x 1000" may mean that the values were multiplied, or that they are to be: it counts as an unknown unit.
_SCALE = re.compile(
    r"(?:(?<![a-z])x|[\u00d7*/(\[])\s*(?:10(?:\^|\*\*|e)?[-+\u2212]?\d+|1e[-+]?\d+)|thousands?|millions?|\bmiles\b|migliaia|milhares|millones|milioni|milhões|[万萬]",
    re.IGNORECASE,
)
_LOOKALIKES = str.maketrans("º\u3010\u3011", "°[]")
_NO_UNIT = ("", "-", "--", "\u2013", "\u2014")

# Words that make a heading another quantity: "strain rate" is not a strain, nor "final area" the area.
_QUALIFIERS = (
    "rate, speed, velocity, vitesse, Geschwindigkeit, 속도, plastic, plastique, plastisch, 소성, elastic, "
    "élastique, elastisch, 탄성, inelastic, transverse, transversale, lateral, radial, diametral, Quer, shear, "
    "max, maximum, maximal, maximale, min, minimum, minimal, minimale, peak, valley, 최대, 최소, mean, "
    "Mittel, moyenne, 평균, amplitude, amp, 진폭, range, Schwingbreite, étendue, 범위, delta, Δ, final, finale, "
    "after, fracture, break, Bruch, 파단, 최종, command, cmd, setpoint, Soll, consigne, target, error, limit, "
    "offset, integral, reduction, Bereich, pre, Vorkraft, Vorlast"
)
TRUE_WORDS = (
    "true, tr, 진, réelle, wahr, wahre, vrai, vraie, rationnelle, logarithmic, log, "
    "natural, ln, real, Cauchy, Hencky, 진응력, 진변형"
)
_GROUP_WORDS = f"{_QUALIFIERS}, {TRUE_WORDS}, engineering, nominal"


@lru_cache(maxsize=512)
def _names(listing: str) -> tuple[tuple[str, ...], ...]:
    return tuple(filter(None, map(words, listing.split(","))))


def _holds(word: str, part: str) -> bool:
    """German and Korean join words, so a long or Korean part may begin or end a longer word."""
    if word == part:
        return True
    if part[0] >= "\uac00":
        return len(part) > 1 and part in word
    return (len(part) >= 5 and word.endswith(part)) or word in (f"{part}s", f"{part}e")


def mentions(text: Sequence[str], listing: str) -> bool:
    """Whether any of the names in `listing` stands among the words."""
    return any(all(any(_holds(word, part) for word in text) for part in name) for name in _names(listing))


def is_group_name(text: str) -> bool:
    """Whether a cell above a heading belongs to it, as "True" does above "Stress"."""
    return len(words(text)) == 1 and mentions(words(text), _GROUP_WORDS)


@dataclass(frozen=True)
class Heading:
    """The name of a column or header value, and what a unit row or a neighbouring cell adds."""

    name: str
    unit_cell: str = ""

    def __str__(self) -> str:
        return f"{self.name} {self.unit_cell}".strip()

    def read_as(self, dimension: Dimension) -> tuple[tuple[str, ...], list[str]]:
        """The words of the name, and the units stated: none, one, or the name's and the unit row's."""
        name, unit = _split_unit(self.name[:LONGEST_HEADING], dimension)
        cell = re.sub(r"^(?:in|en|em) (?=\S)", "", self.unit_cell)
        # A dash is the unit of a strain, but under a force it only fills the cell.
        stated = [text for text in (unit, cell) if spelling(text) not in _NO_UNIT]
        dashed = "-" in (spelling(unit), spelling(cell)) and dimension.knows("-")
        if dimension is VOLTAGE:  # as in French, one word serves for stress and voltage
            name = re.sub("(?i)tensi[oó]ne?|tens[aã]o", "tension", name)
        return words(name), stated or (["-"] if dashed else [])


def _split_unit(name: str, dimension: Dimension) -> tuple[str, str]:
    if dimension is TEXT:
        return name, ""
    name = unicodedata.normalize("NFKC", name.translate(_LOOKALIKES)).strip(" #:=")
    if scale := _SCALE.search(name):
        return name.replace(scale[0], " "), scale[0].strip()
    endings = list(_endings(name))
    brackets = [
        (f"{name[: found.start()]} {name[found.end() :]}", found[found.lastindex or 0], found[0][0])
        for found in _BRACKETS.finditer(name)
    ][::-1]
    listed = [
        (f"{rest} {inner.rpartition(',')[0]}", inner.rpartition(",")[2], "") for rest, inner, _ in brackets
    ]
    for rest, unit, _ in (*brackets, *listed, *endings):
        # "Strain 1" and "cycles (1)" number a channel.
        if dimension.knows(unit) and words(rest) and (unit.strip() != "1" or "[1]" in name):
            return rest, unit.strip()
    # "% strain", and names that are their own unit: "hours", "microstrain", "kilocycles".
    first, _, rest = name.replace("%", "% ").replace("_", " ").partition(" ")
    if (first == "%" or len(first) > 4) and dimension.knows(first):
        return (rest if dimension.needs_unit else "") or name, first
    for rest, unit, opening in brackets:
        if unit.strip() != "1" and (opening == "[" or is_unit(unit) or re.search(r"/|\d\^|[x*]\s?10", unit)):
            return rest, unit.strip()
    for rest, unit, _ in endings:
        if is_unit(unit) and len(unit) + (unit == "%") > 1 and unit.casefold() not in ("min", "abs"):
            return rest, unit
    return name, ""


def _endings(name: str) -> Iterator[tuple[str, str, str]]:
    """Each way to cut a unit off the end, longest first: "a_mm", "a/mm", "a in mm", "strain%", "载荷kN"."""
    for cut in re.finditer(
        r"\s+(?:in|en|em)\s+(?=\S)|[\s_/,]+|(?=[%°])|(?<=[\u4e00-\u9fff])(?=[A-Za-zμ])", name
    ):
        ending = name[cut.end() :]
        if cut.start() and ending.count("(") == ending.count(")") and "]" not in ending:
            yield name[: cut.start()], ending, ""


Rank = tuple[int, int, int]
"""Larger is better: a whole or a partial name, the letters it covers, and its place in the list of names."""


@lru_cache(maxsize=16384)
def rank(heading: Heading, quantity: Quantity) -> Rank | None:
    """How well the heading names the quantity; None if it does not, or states another dimension's unit."""
    text, stated = heading.read_as(quantity.dimension)
    fitting = any(map(quantity.dimension.knows, stated))
    if quantity.dimension is not TEXT and not fitting and any(map(is_unit, stated)):
        return None
    bare = tuple(word for word in text if not word.isdigit())
    # The whole heading too: in "Total cycles" the last word is both the unit and part of the name.
    forms = (text, bare, words(heading.name)) if fitting else (text, bare)
    names = (*_names(quantity.names), words(quantity.key))
    for place, name in enumerate(names + (_names(quantity.names_with_unit) if fitting else ())):
        if any("".join(name) == "".join(form) or sorted(name) == sorted(form) for form in forms):
            return (1, 0, -place)
    partial = [
        (0, len("".join(name)), -place)
        for place, name in enumerate(names)
        if _is_within(name, bare, f"{_QUALIFIERS}, {quantity.never}")
    ]
    return max(partial, default=None)


def is_usual_name(text: str) -> bool:
    """Whether the text is the whole name of a common quantity."""
    return any(words(text) in _names(quantity.names) for quantity in COMMON)


def _is_within(name: tuple[str, ...], text: tuple[str, ...], barred: str) -> bool:
    if len("".join(name)) <= 2 and name[0] < "\uac00":
        return False
    rest = list(text)
    for part in name:
        holder = next((index for index, word in enumerate(rest) if _holds(word, part)), None)
        if holder is None:
            return False
        rest[holder] = rest[holder].replace(part, "", 1)
    # What is left of a German compound keeps its ending: "Maximal", "Quer", "plastische".
    return not mentions([word for word in rest if word], barred)


def assign(headings: Sequence[Heading], wanted: Sequence[Quantity]) -> dict[str, dict[int, Rank]]:
    """The headings of each quantity, by key. A heading goes to the quantities that it names best."""
    found: dict[str, dict[int, Rank]] = {quantity.key: {} for quantity in wanted}
    for index, heading in enumerate(headings):
        ranks = {quantity: score for quantity in wanted if (score := rank(heading, quantity))}
        for quantity, score in ranks.items():
            rivals = [other for other in COMMON if other.dimension is not quantity.dimension]
            others = [
                *ranks.values(),
                *(() if score[0] else filter(None, (rank(heading, q) for q in rivals))),
            ]
            if all(score[:2] >= other[:2] for other in others):
                found[quantity.key][index] = score
    return found


def named(headings: Sequence[Heading], name: str | int) -> list[int]:
    """The headings that a user's choice means: by the exact text, else by number, else by the first words."""
    text = str(name).strip().casefold()
    exact = [
        i for i, heading in enumerate(headings) if text in (heading.name.casefold(), str(heading).casefold())
    ]
    if exact and isinstance(name, str):
        return exact
    if text.isdecimal():
        return [int(text) - 1] if 1 <= int(text) <= len(headings) else []
    start = words(str(name))
    return [i for i, heading in enumerate(headings) if start and words(heading.name)[: len(start)] == start]
