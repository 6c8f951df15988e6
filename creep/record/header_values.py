"""From the statements of a header to the values of a case, whose sizes each specimen defines in its own way.

What can be read in two ways is not guessed: it is `unclear`, or is taken with a `doubt` that the user sees.
"""

import math
import re
from dataclasses import dataclass, field

from crackfront.creep.record.header import Header, Statement
from crackfront.creep.record.header_words import specimen_type
from crackfront.records.entries import Entry
from crackfront.records.values.units import ZERO_CELSIUS
from crackfront.specimens.specimen import Specimen, specimen_types

_DEEPEST_GROOVES = 0.26  # of the thickness, both together; the standards stop at a quarter
_SHORTEST_PRECRACK = 0.25  # of the width; a shorter one is the fatigue crack's growth from the notch
_TEMPERATURES = (-ZERO_CELSIUS, 2500.0)


@dataclass(frozen=True)
class Stated:
    """A case's value, the `place` and `key` that it comes from, `how` it was changed, and what to check of it."""

    value: float | str
    place: str
    key: str = ""
    how: str = ""
    doubt: str = ""
    readings: tuple[float, ...] = ()

    @property
    def in_full(self) -> float | str | list[float]:
        """As a case has it: a crack front by its nine readings."""
        return list(self.readings) or self.value

    @property
    def brief(self) -> str:
        return ", ".join(filter(None, [self.place, self.how]))

    @property
    def source(self) -> str:
        return f"'{self.key}' in {self.brief}" if self.key else self.brief


@dataclass
class HeaderValues:
    """By the keys of a case. `unclear` says why one that the header speaks of cannot be used."""

    stated: dict[str, Stated] = field(default_factory=dict)
    unclear: dict[str, str] = field(default_factory=dict)

    def number(self, key: str) -> float | None:
        value = self.stated[key].value if key in self.stated else None
        return value if isinstance(value, float) else None


class _UnclearError(Exception):
    def __init__(self, entry: Entry, fault: str) -> None:
        super().__init__(f"{entry} says '{f'{entry.text} {entry.unit}'.strip()}', which {fault}")


def header_values(
    header: Header, kind: str | None = None, width: float | None = None, thickness: float | None = None
) -> HeaderValues:
    """The case's own type and sizes serve only where the header has none, to read its other values by."""
    found = HeaderValues()
    if entry := header.texts.get("type"):
        if own := specimen_type(entry.text):
            found.stated["type"] = Stated(own, entry.place, entry.key)
            if re.search("clamp|eingespannt|encastr", entry.text, re.IGNORECASE) and hasattr(
                specimen_types()[own], "ends"
            ):
                found.stated["ends"] = Stated("clamped", entry.place, entry.key)
        else:
            found.unclear["type"] = str(_UnclearError(entry, "is no type that crackfront has"))
        kind = kind or own
    shape = specimen_types().get(kind or "")
    for key in (
        "width",
        "thickness",
        "crack_length",
        "final_crack_length",
        "span",
        "load",
        "temperature",
        "probe_spacing",
    ):
        _settle(found, key, header.numbers.get(key, []), shape, found.number("width") or width)
    if "crack_length" not in found.stated | found.unclear:
        _settle(
            found,
            "crack_length",
            header.numbers.get("crack_share", []),
            shape,
            found.number("width") or width,
        )
    for key in ("net_thickness", "groove_share", "groove_depth"):
        if "net_thickness" not in found.stated:
            _settle(
                found,
                "net_thickness",
                header.numbers.get(key, []),
                shape,
                found.number("thickness") or thickness,
            )
    if header.groove_hint and "net_thickness" not in found.stated:
        found.unclear.setdefault(
            "net_thickness", str(_UnclearError(header.groove_hint, "may mean side grooves"))
        )
    if not hasattr(shape, "support_span"):
        found.stated.pop("span", None)
        found.unclear.pop("span", None)
    return found


def _settle(
    found: HeaderValues,
    key: str,
    statements: list[Statement],
    shape: type[Specimen] | None,
    size: float | None,
) -> None:
    """The most explicit statements must agree. `size` is the width, or for a groove the thickness."""
    if shape is not None and key == "width" and shape.tips < 2:  # a C(T)'s total width is 1.25 W
        statements = [
            each for each in statements if "whole" not in each.meaning.parts or each.meaning.symbol_parts
        ]
    fronts = [each for each in statements if each.readings][:1]
    statements = [each for each in statements if not (fronts and (each.readings or each.value is None))]
    best = max(map(_rank, statements), default=0)
    chosen = [*fronts, *(each for each in statements if _rank(each) == best)]
    try:
        values = [_stated(each, shape, size) for each in chosen]
        for statement, other in zip(chosen, values, strict=True):
            # A laboratory may average its readings in another way.
            if not math.isclose(float(other.value), float(values[0].value), rel_tol=2e-2 if fronts else 2e-3):
                raise _UnclearError(statement.entry, f"differs from {chosen[0].entry}")
    except _UnclearError as error:
        found.unclear.setdefault(key, str(error))
        return
    if values:
        found.stated[key] = values[0]
        found.unclear.pop(key, None)


def _rank(statement: Statement) -> int:
    """A measured value goes before a nominal one, "test load" before "load", and "a0" before "crack length"."""
    meaning = statement.meaning
    is_ligament = not meaning.parts and statement.entry.key.startswith("b")  # b, where there is a B too
    explicit = sum(map(meaning.has, ("test", "initial"))) + (meaning.key == "width" and meaning.has("whole"))
    return explicit - 2 * meaning.has("nominal") - is_ligament


def _stated(statement: Statement, shape: type[Specimen] | None, size: float | None) -> Stated:
    key, entry = statement.meaning.key, statement.entry
    if statement.value is None:
        raise _UnclearError(entry, statement.fault)
    value, how, doubt = statement.value, "", ""
    if key.startswith("groove"):
        value, how = _net_thickness(statement, value, size)
    elif key == "crack_share":
        if not (shape and shape.tips < 2 and size and 0 < value < 1):
            raise _UnclearError(entry, "is a ratio and no length")
        value, how, doubt = value * size, "times the width", "a/W is often nominal, and not measured"
    elif key == "probe_spacing":
        if statement.meaning.has("half") or (
            statement.meaning.symbol_parts and not statement.meaning.has("whole")
        ):
            value, how = 2 * value, "doubled"
            if "spacing" in statement.meaning.parts and not statement.meaning.has("half"):
                doubt = "y was taken as half the spacing, as in Johnson's equation"
    elif key == "width" or key.endswith("crack_length"):
        value, how = _in_the_plane(statement, value, shape, size)
    low, high = _TEMPERATURES if key == "temperature" else (0, 1e9)
    if not low < value < high:
        raise _UnclearError(entry, "is not possible")
    readings = tuple(float(f"{each * value / statement.value:.8g}") for each in statement.readings)
    how = ", ".join(filter(None, [how, "nine readings" * bool(readings)]))
    return Stated(float(f"{value:.8g}"), entry.place, entry.key.strip(), how, doubt, readings)


def _in_the_plane(
    statement: Statement, value: float, shape: type[Specimen] | None, width: float | None
) -> tuple[float, str]:
    """A case takes the full width, and half the length of a centre crack."""
    meaning, entry = statement.meaning, statement.entry
    is_plain = not (meaning.has("half") or meaning.has("whole"))
    if (
        meaning.has("precrack")
        and not meaning.symbol_parts
        and not value >= _SHORTEST_PRECRACK * (width or math.inf)
    ):
        raise _UnclearError(entry, "may be the growth from the notch")
    if shape is None or shape.tips < 2:
        if meaning.has("half") or "whole" in meaning.symbol_parts or (shape is None and not is_plain):
            raise _UnclearError(entry, "needs the type of a specimen with two crack tips")
        return value, ""
    if meaning.key == "width":
        # E647 calls the full width of an M(T) W, and E1457 half of it.
        if is_plain and not meaning.parts:
            raise _UnclearError(entry, "may be the full width or half of it")
        return (2 * value, "doubled") if meaning.has("half") else (value, "")
    if is_plain and shape.has_centre_crack and not meaning.symbol_parts:
        raise _UnclearError(entry, "may be a or 2a")
    is_whole = "whole" in meaning.symbol_parts or (meaning.has("whole") and shape.has_centre_crack)
    return (value / 2, "halved") if is_whole else (value, "")


def _net_thickness(statement: Statement, value: float, thickness: float | None) -> tuple[float, str]:
    """A depth is that of each groove, and a share that of both, unless the other is said or is as likely."""
    meaning, is_depth = statement.meaning, statement.meaning.key == "groove_depth"
    if not thickness:
        raise _UnclearError(statement.entry, "needs the thickness")
    share = value / thickness if is_depth else value
    is_said = meaning.has("each") or meaning.has("whole")
    is_each = meaning.has("each") or (is_depth and not is_said)
    if share and not is_said and (2 * share > _DEEPEST_GROOVES) == is_depth:
        raise _UnclearError(statement.entry, "may be for one groove or for both")
    return thickness * (1 - share * (1 + is_each)), "as each groove's" if is_each else "as both grooves'"
