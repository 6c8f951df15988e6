"""Headings that name a quantity but hold a multiple of it: reversals for cycles, half a range, a whole crack.

The reader matches a heading by its words and lets further words and digits pass, so "2Nf" is a life and
"strain range/2" a range. Every number that the fatigue commands read comes through here, to be converted
or refused.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note
from crackfront.records.quantities import Quantity
from crackfront.records.record import UNUSED, Column, Record
from crackfront.records.values import units

REVERSAL_NAMES = (
    "reversals to failure, reversals, reversal, half cycles, Halbzyklen, Lastumkehrungen, alternances"
)

# Patterns in a heading of lower case, with spaces for underscores and hyphens.
_REVERSALS = r"reversal|\brevs?\b|(half|demi) ?cycl|halbzykl|umkehr|alternance"
_WHEN = r"(half|mid) ?life|\bn ?f? ?/ ?2\b|(0[.,]5|1/2|\d+ ?%|half) ?(of )?(n ?f?|(fatigue )?life)\b"
_ROOT = r"m ?\^? ?\(?(1/2|0[.,]5)\)?"
_TWICE = (
    r"(?<![\w.,/^])2( ?[*x\u00d7·] ?[^\W\d]|(n ?f?|a|c)\b| n ?f\b| ?(\u03b5|\u03c3|eps|sig))"
    r"|[*x\u00d7] ?2\b|twice|doubled?\b"
)
_HALF = r"/ ?2(?![\d.,])|(?<![\d.,])0[.,]5 ?[*x\u00d7·]|\b(half|semi|demi|halbe?)\b"
_PEAK_TO_PEAK = r"\b(peak|pk|p) (to )?(peak|pk|p|valley)\b|\bpp\b|doppel"
_TIP_TO_TIP = r"\b(total|full|whole|overall|gesamt\w*)\b|tip to tip"
_MULTIPLES = {r"\b(kilo|k) ?(cyc|rev|zykl)": 1e3, r"\b(mega|m|mio\.?) ?(cyc|rev|zykl)": 1e6}
_UNKNOWN = {
    r"\b(log|lg|ln)(10)?\b": "it is a logarithm",
    r"normali[sz]ed|normiert|/ ?(w|b|n ?f)\b": "it is divided by another quantity",
    r"diameter|durchmesser|\bradius": "it is measured across the section",
    r"\b(from|ab|beyond) (the )?(weld )?(notch|kerb\w*|edge|front|mouth|toe|fusion)": "it has another origin",
}


@dataclass(frozen=True)
class Meaning:
    """The column times `factor` is the quantity. With no factor it cannot be converted; `why` says why."""

    factor: float | None = 1.0
    why: str = ""

    def conversion(self, heading: object) -> Finding:
        assert self.factor is not None
        change = f"divided by {1 / self.factor:g}" if self.factor < 1 else f"multiplied by {self.factor:g}"
        return note("heading-converted", f"The values of {heading} were {change}: {self.why}.")

    def refusal(self, heading: object, quantity: Quantity) -> tuple[str, str]:
        """The problem and its remedy."""
        return (
            f"{heading} cannot serve as the {quantity.label}: {self.why}",
            f"Give a column of the {quantity.label} itself, under a name that says so",
        )


def meaning(
    name: str, unit: str | None, quantity: Quantity, beside: Sequence[str] = (), *, centre_crack: bool = False
) -> Meaning:
    """What the heading `name` holds. `unit` is the one that the reader found, and `beside` the other headings."""
    if quantity.dimension is units.TEXT:
        return Meaning()
    text = _plain(name)
    if any(name != other and name.replace("2", digit, 1) == other for other in beside for digit in "13"):
        text = text.replace("2", "", 1)  # beside a "1a", "2a" is a specimen's label
    counts = quantity.dimension is units.COUNT
    if counts and re.search(_WHEN, text):
        return Meaning(None, "it is a share of the life")
    text = re.sub(f"{_WHEN}|{_ROOT}", " ", text)
    for pattern, why in _UNKNOWN.items():
        # A logarithmic strain is a true strain.
        if re.search(pattern, text) and not (quantity.key == "strain" and "log" in pattern):
            return Meaning(None, why)
    if counts:
        return _count(f"{text} {_plain(unit or '')}", unit)
    size = _size(text, quantity.key, centre_crack)
    if (
        size.factor
        and quantity.dimension is units.STRAIN
        and not unit
        and re.search(r"%|\bpct\b|per ?cent", text)
    ):
        return Meaning(size.factor / 100, ", and ".join(filter(None, (size.why, "it is in percent"))))
    return size


def _plain(name: str) -> str:
    text = unicodedata.normalize("NFKC", name).replace("\u2044", "/").replace("+/-", "±").replace("+-", "±")
    return re.sub(r"[\s_\-]+", " ", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)).casefold()


def _count(text: str, unit: str | None) -> Meaning:
    factor, reasons = 1.0, []
    if re.search(f"{_REVERSALS}|{_TWICE}", text):
        factor, reasons = 0.5, ["it counts reversals, two to a cycle"]
    elif re.search(r"\b(blocks|segments?|passes|flights)\b", text) or re.search(_HALF, text):
        return Meaning(None, "it does not count whole cycles")
    scaled = unit and units.COUNT.knows(unit) and units.COUNT.convert(1.0, unit) != 1
    for pattern, multiple in _MULTIPLES.items():
        if re.search(pattern, text) and not scaled:
            factor, reasons = factor * multiple, [*reasons, f"it counts in units of {multiple:,.0f}"]
    return Meaning(factor, ", and ".join(reasons))


def _size(text: str, key: str, centre_crack: bool) -> Meaning:
    """A mark of halving makes a heading an amplitude, and one of doubling a range, whatever its noun."""
    halved, doubled = bool(re.search(_HALF, text)), bool(re.search(_TWICE, text))
    if key.endswith("amplitude"):
        whole = doubled or re.search(_PEAK_TO_PEAK, text)
        return Meaning(0.5, "it runs from peak to peak, which is twice the amplitude") if whole else Meaning()
    if key.endswith("range") or key == "delta_k":
        if halved:
            return Meaning(2.0, "it holds half the range")
        return Meaning(None, "a range with ± may be an amplitude") if "±" in text else Meaning()
    if key == "crack_length":
        if not halved and (doubled or (centre_crack and re.search(_TIP_TO_TIP, text))):
            if centre_crack:
                return Meaning(0.5, "it runs from tip to tip")
            return Meaning(None, "it runs from tip to tip, but this specimen's crack has one tip")
        return Meaning()
    return (
        Meaning(None, "it is halved or doubled")
        if doubled or re.search(r"/ ?2(?![\d.,])", text)
        else Meaning()
    )


def column_meaning(record: Record, column: Column, *, centre_crack: bool = False) -> Meaning:
    return meaning(column.name, column.unit, column.quantity, record.names, centre_crack=centre_crack)


def best_column(record: Record, quantity: Quantity, *, centre_crack: bool = False) -> Column:
    """The best named column that can be converted; of two such as "Nf" and "2Nf", the one that need not be."""
    factors = {
        column: column_meaning(record, column, centre_crack=centre_crack).factor
        for column in record.columns(quantity)
    }
    usable = [column for column, factor in factors.items() if factor]
    try:
        return record.column(quantity, usable)
    except InputError:
        return record.column(quantity, [column for column in usable if factors[column] == 1] or usable)


def values_of(
    record: Record, what: Quantity | Column, *, blanks: bool = True, centre_crack: bool = False
) -> Floats:
    """As `Record.numbers`, but converted with a note, or refused. A strain with no unit is a fraction."""
    column = what if isinstance(what, Column) else best_column(record, what, centre_crack=centre_crack)
    found = column_meaning(record, column, centre_crack=centre_crack)
    if found.factor is None:
        problem, remedy = found.refusal(column, column.quantity)
        raise record.error(problem, remedy=remedy)
    if found.factor != 1 and (said := found.conversion(column)) not in record.findings:
        record.findings.append(said)
    if is_part_of_name(column.unit, column.quantity):
        record.use(column)
        return found.factor * record.bare_numbers(column)
    fallback = "-" if column.quantity.dimension is units.STRAIN else None
    return found.factor * record.numbers(column, blanks=blanks, unit=fallback)


def is_part_of_name(unit: str | None, quantity: Quantity) -> bool:
    """Whether what the reader took for an unknown unit, as in "[reversals]" or "(Δε/2)", is read by `meaning`."""
    patterns = {
        units.COUNT: r"(kilo|k|mega|m)? ?(reversals?|revs?|(half )?cycles)",
        units.STRAIN: r"δε\w* ?/ ?2",
    }
    if not unit or quantity.dimension not in patterns or quantity.dimension.knows(unit):
        return False
    return bool(re.fullmatch(patterns[quantity.dimension], _plain(unit).strip("[]() ")))


def unit_confirmed(findings: list[Finding], quantity: Quantity) -> list[Finding]:
    """The findings, with that on the quantity's assumed unit as a note: it is borne out, or moves no result."""
    own = f"for the {quantity.label};"
    return [found.as_note() if found.code == "unit-assumed" and own in found else found for found in findings]


def omissions(notes: list[str]) -> list[str]:
    """Of the notes on reading, those that are printed with the result."""
    return [text for text in notes if UNUSED in text]
