"""What the header of a crack growth record states about its test, under the keys of a case file."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from crackfront.common.errors import InputError
from crackfront.creep.record import columns
from crackfront.creep.record.header_words import (
    DIMENSIONS,
    Meaning,
    meaning_of,
    speaks_of_grooves,
    speaks_of_thickness,
    specimen_type,
    text_label,
)
from crackfront.meshing.front import READINGS, mean_length
from crackfront.records.entries import Entry
from crackfront.records.header_text import HeaderText, read_header_text
from crackfront.records.headings import Heading, mentions, words
from crackfront.records.options import ReadOptions
from crackfront.records.sources import Source
from crackfront.records.values.numerals import is_blank
from crackfront.records.values.units import ZERO_CELSIUS, Dimension, is_unit, spelling

_BEFORE_THE_TEST = "precrack, precracking, pre crack, pre cracking, fatigue, calibration, "
_BEFORE_THE_TEST += "Anschwingen, préfissuration, 예비균열"
_UNITS_LINE = "unit, dimensions, Einheit, Einheiten, Maße, unité, 단위"
_LEVER = "lever, Hebel, Hebelverhältnis, Hebelübersetzung, levier, 레버"
_ABOUT_A_FRONT = re.compile(
    r"\b(?:front|readings?|points?|positions?|Messpunkte?|mesures?)\b|front\b", re.IGNORECASE
)
_READING = re.compile(r"\d+\.\d+|\d+,\d+(?![.,]\d)|\d+")
_NUMBERED = re.compile(r"(.*?)[\s_#.(-]*([1-9])\)?\s*([\[(].*)?")
_NONE = "no, none, nein, keine, ohne, non, sans, aucune, 없음, 무"


@dataclass(frozen=True)
class Statement:
    """One number of the header in N, mm or °C. Where it cannot be used, `value` is None and `fault` says why.

    The value of a crack front is the mean of its nine `readings`.
    """

    meaning: Meaning
    entry: Entry
    value: float | None
    fault: str = ""
    readings: tuple[float, ...] = ()


@dataclass(frozen=True)
class Header:
    """`texts` go by our labels, such as "Material"; "name" and "type" are among them.

    `needs_probes` is true where only the potential can give the crack length. `groove_hint` is a line on grooves
    that was not understood, and `problem` says why a file has no header to speak of.
    """

    numbers: dict[str, list[Statement]] = field(default_factory=dict)
    texts: dict[str, Entry] = field(default_factory=dict)
    needs_probes: bool = False
    groove_hint: Entry | None = None
    problem: InputError | None = None

    @property
    def details(self) -> dict[str, str]:
        return {label: entry.text for label, entry in self.texts.items() if label not in ("name", "type")}


def read_header(source: Source, options: ReadOptions) -> Header:
    """Never refuses a file: that is left to whoever reads its columns."""
    try:
        text = read_header_text(source, columns.WANTED, options)
    except InputError as error:
        return Header(problem=error)
    numbers = defaultdict(list)
    for statement in (*_statements(text), *_fronts(text)):
        numbers[statement.meaning.key].append(statement)
    understood = {statement.entry for listed in numbers.values() for statement in listed}
    hints = [
        entry
        for entry in text.entries
        if entry not in understood
        and _says_something(entry)
        and (speaks_of_grooves(entry.key) or _may_be_net(entry, numbers.get("thickness", [])))
    ]
    has_crack = text.sample.has(columns.CRACK) or text.sample.has(columns.EXTENSION)
    needs_probes = text.sample.has(columns.POTENTIAL) and not has_crack
    return Header(dict(numbers), _texts(text.entries), needs_probes, next(iter(hints), None))


def _may_be_net(entry: Entry, thicknesses: list[Statement]) -> bool:
    """A lesser thickness under a name that is not known, such as "reduced thickness"."""
    if not (thicknesses and speaks_of_thickness(entry.key)):
        return False
    try:
        own, gross = (
            float(each.number[0].replace(",", ".")) for each in (entry, thicknesses[0].entry) if each.number
        )
    except ValueError:
        return False
    return gross / 2 <= own < 0.98 * gross


def _says_something(entry: Entry) -> bool:
    return not (is_blank(entry.text) or mentions(words(entry.text), _NONE))


def _statements(text: HeaderText) -> Iterator[Statement]:
    section = ""
    for entry in text.entries:
        if not entry.key and 0 < len(words(entry.text)) <= 3:
            section = entry.text
        for statement in _in_entry(entry, text):
            is_condition = statement.meaning.key in ("load", "temperature") and not statement.meaning.has(
                "test"
            )
            if not (is_condition and mentions(words(section), _BEFORE_THE_TEST)):
                yield statement
    # A logged signal may stand still too, so only a size counts that cannot be one.
    for entry in text.constants:
        for statement in _in_entry(entry, text):
            meaning = statement.meaning
            is_signal = meaning.has("crack") and not (meaning.has("initial") or meaning.has("final"))
            if not (is_signal or meaning.key in ("load", "temperature")):
                yield statement


def _fronts(text: HeaderText) -> Iterator[Statement]:
    """Nine readings of a crack front: under one key, or under keys that are numbered from 1 to 9."""
    lists, numbered = [], defaultdict[str, dict[str, Entry]](dict)
    for entry in text.entries:
        key = _ABOUT_A_FRONT.sub("", entry.key)
        if len(digits := _READING.findall(entry.text)) == READINGS:
            unit = entry.unit or "".join(set(re.split(r"[\s,;]+", _READING.sub(" ", entry.text))))
            lists.append((entry, [Entry(key, each, unit) for each in digits]))
        elif found := _NUMBERED.fullmatch(key):
            name = f"{found[1]} {found[3] or ''}"
            numbered[name][found[2]] = replace(entry, key=name)
    for own in numbered.values():
        if len(own) == READINGS:
            lists.append((own["1"], [own[number] for number in sorted(own)]))
    for entry, parts in lists:
        each = [next(_in_entry(part, text), None) for part in parts]
        readings = [
            one.value for one in each if one and one.value and one.meaning.key.endswith("crack_length")
        ]
        if each[0] and len(readings) == READINGS:
            yield Statement(each[0].meaning, entry, mean_length(readings), readings=tuple(readings))


def _in_entry(entry: Entry, text: HeaderText) -> Iterator[Statement]:
    if not (entry.key and _says_something(entry)):
        return
    digits, beside = entry.number or ("", entry.unit)
    for key, dimension in DIMENSIONS.items():
        name, stated = Heading(re.sub(r"(?<=\w) %\)", ") (%)", entry.whole_key), beside).read_as(dimension)
        fitting = [unit for unit in stated if dimension.knows(unit)]
        is_other = not fitting and any(map(is_unit, stated))
        if is_other or not (meaning := meaning_of(name, key)):
            continue
        unit = next(iter(fitting), "") if stated else _common_unit(text, dimension)
        value, fault = None, ""
        if not digits:
            fault = "is not one number"
        elif len(fitting) < len(stated) or len({dimension.convert(1.0, unit) for unit in fitting}) > 1:
            fault = "has a unit that is not clear"
        elif not unit and dimension.needs_unit:
            fault = "has no unit"
        elif spelling(unit) in ("kg", "lb", "lbs") and any(
            mentions(words(e.key), _LEVER) for e in text.entries
        ):
            fault = "may be the weight on the lever"
        else:
            try:
                value = text.to_float(digits)
                value = dimension.convert(value, unit) if unit else value
                value -= ZERO_CELSIUS * (key == "temperature")
            except ValueError:
                fault = "may have a mark for decimals or for thousands"
        # A bare letter with neither a number nor a unit may be anything.
        if digits or stated or meaning.parts:
            yield Statement(meaning, entry, value, fault)


def _common_unit(text: HeaderText, dimension: Dimension) -> str:
    """From a line such as "All dimensions in mm" or "Units: mm, kN"."""
    lines = [f"{entry.key} {entry.text}" for entry in text.entries if not entry.number]
    found = {
        spelling(token): token
        for line in lines
        if mentions(words(line), _UNITS_LINE)
        for token in re.split(r"[\s,;:/()\[\]]+", re.sub(r"\bin (?=[^\W\d]|°)", "", line))
        if token and dimension.needs_unit and dimension.knows(token)
    }
    return found.popitem()[1] if len(found) == 1 else ""


def _texts(entries: list[Entry]) -> dict[str, Entry]:
    ranked = sorted(
        (
            (found, entry)
            for entry in entries
            if (found := text_label(entry.key)) and not is_blank(entry.text)
        ),
        key=lambda pair: pair[0][1],
    )
    texts: dict[str, Entry] = {}
    for (label, _), entry in ranked:
        # "Specimen: C(T)" gives the type, and "Type: creep" does not.
        if (
            label == "name"
            and specimen_type(entry.text)
            and re.fullmatch(r"\D{2,3}|\D*(?:\(\w\)| \w{4,})\D*", entry.text)
        ):
            label = "type"
        if label != "type" or specimen_type(entry.text) or len(words(entry.key)) > 1:
            texts.setdefault(label, entry)
    if "type" not in texts:
        named = {kind: entry for entry in entries if (kind := specimen_type(entry.text, unmistakably=True))}
        texts |= {"type": named.popitem()[1]} if len(named) == 1 else {}
    return texts
