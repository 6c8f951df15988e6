"""What the header of a tensile or creep file says of the test's end: whether the specimen broke, and when."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from crackfront.common.errors import InputError
from crackfront.records.entries import Entry
from crackfront.records.header_text import HeaderText, read_header_text
from crackfront.records.headings import Heading, mentions, words
from crackfront.records.record import Record
from crackfront.records.values import units

_BROKEN = "rupture, ruptured, fracture, fractured, Bruch, gebrochen, rompu, rotura, rottura, 파단, 破断"
_FAILED = "broken, broke, failed, failure"  # in a remark, these may be said of a thermocouple
_UNBROKEN = "unbroken, unruptured, unfailed, run out, runout, Durchläufer, ungebrochen, 미파단, 未破断"
_NOT = words("no not non without before prior kein keine nicht ohne vor sans pas avant sin senza")
_BETWEEN = words("to yet been de dem")
_STOPPED = (
    "stopped, interrupted, discontinued, terminated, aborted, suspended, unloaded, removed, running, ongoing, "
    "progress, abgebrochen, ausgebaut, unterbrochen, läuft, interrompu, arrêté, interrumpido, interrotta, 중단, 中断"
)
_STATUS = (
    "status, state, end, ended, result, outcome, termination, stop, reason, Versuchsende, Ergebnis, Abbruchgrund, "
    "état, statut, fin, résultat, estado, stato, 상태, 결과"
)
_REMARK = "remark, comment, note, Bemerkung, Kommentar, remarque, 비고"
_OTHER = "criterion, criteria, detection, limit, planned, expected, estimated, predicted, target, Kriterium"
_LIFE = "time, life, hours, Bruchzeit, Zeit, temps, durée, tiempo, tempo, 시간, 수명, 破断時間"
_YES, _NO = "yes, y, true, ja, oui, si, 예", "no, n, false, nein, non, 아니오"


@dataclass(frozen=True)
class Stated:
    """`life` is in hours, where the file gives it."""

    broke: bool
    life: float | None
    entry: Entry


def stated_end(record: Record) -> Stated | None:
    """A word that the specimen is unbroken goes first, as a form may hold the duration under "rupture time"."""
    if record.is_in_memory:
        return None
    try:
        header = read_header_text(record.file, record.wanted, record.options)
    except InputError:
        return None
    found = [stated for entry in header.entries if (stated := _stated(entry, header))]
    return min(found, key=lambda each: (each.broke, each.life is None), default=None)


def _stated(entry: Entry, header: HeaderText) -> Stated | None:
    key, text = words(entry.key), words(entry.text)
    if mentions(key, _OTHER):
        return None
    name, key_units = Heading(entry.key).read_as(units.TIME)
    of_rupture = mentions(key, f"{_BROKEN}, {_FAILED}, Bruchzeit, 破断時間")
    if entry.number and ((of_rupture and mentions(key, _LIFE)) or name in (("tu",), ("tr",))):
        digits, unit = entry.number
        with contextlib.suppress(ValueError, StopIteration):
            unit = next(filter(units.TIME.knows, filter(None, (unit, *key_units))))
            if (life := float(units.TIME.convert(header.to_float(digits), unit))) > 0:
                return Stated(True, life, entry)
    is_status = mentions(key, _STATUS) and not mentions(key, "material, heat")
    if len(text) == 1 and mentions(text, f"{_YES}, {_NO}"):
        if _denies_rupture(key):
            return Stated(False, None, entry) if mentions(text, _YES) else None
        return Stated(mentions(text, _YES), None, entry) if of_rupture and len(key) < 3 else None
    if not (is_status or of_rupture or not key or mentions(key, _REMARK)):
        return None
    if _denies_rupture(text) or (of_rupture and entry.text.startswith(">")):
        return Stated(False, None, entry)
    # In a title or a remark, "rupture" may only name the kind of test.
    if mentions(text, f"{_BROKEN}, {_FAILED}" if is_status else "ruptured, fractured"):
        return Stated(True, None, entry)
    return Stated(False, None, entry) if (is_status or of_rupture) and mentions(text, _STOPPED) else None


def _denies_rupture(text: Sequence[str]) -> bool:
    pairs = pairwise(word for word in text if word not in _BETWEEN)
    broken = f"{_BROKEN}, {_FAILED}, break, fail"
    return mentions(text, _UNBROKEN) or any(
        first in _NOT and mentions([then], broken) for first, then in pairs
    )
