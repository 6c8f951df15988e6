"""What the keys in the header of a crack growth record mean, in English, German, French and Korean.

A key counts only if every part of it is known. So "precrack load", "notch length" and "load cell range" are
never taken for what they resemble, and no list of such traps is needed.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from crackfront.records.headings import mentions, words
from crackfront.records.values import units
from crackfront.records.values.units import Dimension

_PARTS = {
    "width": "width, Breite, Weite, largeur, 폭, 너비",
    "thickness": "thickness, thick, Dicke, épaisseur, 두께",
    "net": "net, netto, nette, 순",
    "groove": "groove, grooves, grooved, grooving, SG, Seitenkerb, Seitenkerbe, Seitenkerben, Seitenkerbung, "
    "Seitennut, Seitennuten, rainure, rainures, entaille latérale, entailles latérales, 홈, 그루브",
    "crack": "crack, Riss, fissure, 균열",
    "precrack": "precrack, precracked, fatigue precrack, Anriss, préfissure, 예비균열, 예균열",
    "initial": "initial, initiale, init, original, start, starting, Anfang, Anfangs, Ausgangs, 초기",
    "final": "final, finale, end, after, post, Ende, nach, après, 최종",
    "load": "load, force, Kraft, Last, Belastung, charge, effort, 하중, 력",
    "temperature": "temperature, temp, Temperatur, 온도",
    "probe": "probe, probes, lead, leads, wire, wires, PD, DCPD, ACPD, potential, potential drop, voltage, pickup, "
    "electrode, electrodes, sensing, output, Sonde, Sonden, sondes, Abgriff, Abgriffe, Abgriffs, Potenzial, "
    "Elektroden, potentiel, prise, prises, 프로브, 탐침, 전극, 단자, 전위, 전위차, 전압",
    "spacing": "spacing, distance, separation, gap, Abstand, écartement, espacement, écart, 간격, 거리",
    "span": "span, support span, loading span, Stützweite, Auflagerabstand, portée, 스팬, 지간",
    "half": "half, semi, halb, halbe, halber, demi, 반",
    "whole": "total, totale, full, gross, overall, both, gesamt, gesamte, brutto, brute, 전체, 총",
    "each": "each, per side, per face, je Seite, pro Seite, par face, par côté, chaque, 편측, 한쪽",
    "nominal": "nominal, nominale, Nenn, Soll, set, setpoint, target, specified, consigne, 공칭, 설정, 목표",
    "test": "test, testing, creep, applied, constant, constante, hold, Prüf, Versuch, Versuchs, Kriech, essai, "
    "fluage, appliquée, appliqué, 시험, 크리프, 적용, 부하",
    "": "specimen, sample, test piece, Proben, éprouvette, 시편, 시험편, length, len, size, depth, Länge, Tiefe, "
    "longueur, taille, profondeur, 길이, 크기, 깊이, side, sides, section, latérale, latérales, 측면, 사이드, "
    "measured, actual, physical, optical, mean, average, avg, gemessen, gemessene, mittlere, mesurée, moyenne, 측정, "
    "평균, fracture surface, Bruchfläche, at, between, entre, dimensions, geometry, sizes, ratio, reduction, "
    "notch precrack, notch plus precrack",
}
# Each symbol, with the parts that it stands for.
_SYMBOLS = {
    "w": "width",
    "2w": "width whole",
    "b": "thickness",
    "bn bnet": "thickness net",
    "a0 ao ai": "crack initial",
    "2a0 2ao 2ai": "crack initial whole",
    "af ae aend afinal": "crack final",
    "2af 2ae": "crack final whole",
    "a": "crack",
    "2a": "crack whole",
    "aw a0w aow": "crack share",
    "p f": "load",
    "t": "temperature",
    "y y0 yo": "probe spacing",
    "2y 2y0 2yo": "probe spacing whole",
    "s": "span",
}
_MODIFIERS = frozenset({"half", "whole", "each", "nominal", "test"})
_KEYS = {
    "width": (units.LENGTH, ["width"]),
    "thickness": (units.LENGTH, ["thickness"]),
    "net_thickness": (units.LENGTH, ["net thickness", "groove thickness", "groove net thickness"]),
    "groove_depth": (units.LENGTH, ["groove"]),
    "groove_share": (units.NUMBER, ["groove"]),
    "crack_length": (
        units.LENGTH,
        ["crack initial", "crack", "precrack", "precrack initial", "crack initial precrack"],
    ),
    "crack_share": (units.NUMBER, ["crack share", "crack initial share"]),
    "final_crack_length": (units.LENGTH, ["crack final"]),
    "span": (units.LENGTH, ["span"]),
    "load": (units.FORCE, ["load"]),
    "temperature": (units.TEMPERATURE, ["temperature"]),
    "probe_spacing": (units.LENGTH, ["probe spacing", "probe span", "probe span spacing"]),
}
DIMENSIONS: dict[str, Dimension] = {key: dimension for key, (dimension, _) in _KEYS.items()}

_TEXTS = {
    "name": "specimen id, specimen name, specimen no, specimen number, specimen designation, specimen label, "
    "specimen identification, specimen code, specimen ref, sample id, sample name, sample no, sample number, "
    "test piece id, Probenbezeichnung, Probennummer, Probennr, Probenname, Probenid, repère éprouvette, "
    "nom éprouvette, référence éprouvette, numéro éprouvette, n éprouvette, no éprouvette, 시편번호, 시편명, 시편id, "
    "시편이름, 시험편번호, 시험편명, specimen, sample, test piece, Probe, éprouvette, échantillon, repère, "
    "시편, 시험편, test id, test name, test no, test number, Versuchsnummer, 시험번호, id",
    "Material": "material, material name, material grade, material identifier, material id, alloy, Werkstoff, "
    "matériau, matière, nuance, 재료, 재질, 소재, 재료명",
    "Heat": "heat, heat no, heat number, cast, batch, Schmelze, coulée, 히트번호",
    "Heat treatment": "heat treatment, Wärmebehandlung, traitement thermique, 열처리",
    "Orientation": "orientation, specimen orientation, crack plane orientation, crack orientation, Orientierung, "
    "Probenlage, Probenorientierung, Entnahmerichtung, 방향, 시편방향, 채취방향",
    "Environment": "environment, atmosphere, Umgebung, Atmosphäre, environnement, 분위기, 환경",
    "Machine": "machine, test machine, testing machine, machine no, machine id, rig, test rig, frame, load frame, "
    "Prüfmaschine, Maschine, Prüfstand, machine d'essai, banc, 시험기, 장비, 시험장비",
    "Operator": "operator, tested by, technician, Prüfer, Bearbeiter, Bediener, opérateur, 시험자, 작업자, 담당자",
    "Date": "date, test date, start date, date of test, date of test start, Datum, Prüfdatum, Versuchsdatum, "
    "date d'essai, 시험일, 시험일자, 날짜",
    "type": "specimen type, type of specimen, specimen geometry, specimen shape, sample type, test piece type, "
    "geometry, type, Probenform, Probentyp, Probenart, Probengeometrie, Geometrie, Typ, type d'éprouvette, "
    "시편형상, 시편종류, 시편형태, 시편유형, 시편타입, 시험편형상, 시험편종류, 형상",
}
# The unmistakable forms of each type's name. Disc-shaped and other specimens match none.
_TYPES = {
    "ct": r"c ?\(t\)|compact.tension|kompakt(?:zug)?probe|traction compacte|[컴콤]팩트",
    "cct": r"m ?\(t\)|cct|cc\(t\)|middle.(?:crack\w*.)?tension|cent(?:re|er).crack|mittenriss|fissure centrale"
    r"|중앙 ?균열",
    "senb": r"sen? ?\(b\)|senb|single.edge.\w+.bend|(?:three|3).point.bend|dreipunktbiege"
    r"|flexion (?:trois|3) points|3점 ?굽힘",
    "sent": r"sen? ?\(t\)|single.edge.\w+.tension",
    "dent": r"den? ?\(t\)|double.edge",
}
_SHORT_TYPES = {
    "ct": "c-?t|compacte?",
    "cct": "mt|ccp",
    "senb": "seb|3pb|tpb",
    "sent": "sent",
    "dent": "dent",
}
_OTHER_TYPE = re.compile(r"\b(?:dis[ck]|round|rund|dc ?\(?t|ese\b)|shaped")


@dataclass(frozen=True)
class Meaning:
    """`parts` are those of the key's words, and `symbol_parts` those of its symbol, if it has one."""

    key: str
    parts: frozenset[str]
    symbol_parts: frozenset[str]

    def has(self, part: str) -> bool:
        return part in self.parts | self.symbol_parts


def meaning_of(name: Sequence[str], key: str) -> Meaning | None:
    """Whether the words of a name, without its unit, state `key`. A symbol may stand first or last."""
    name = [word for word in name if word not in ("d", "l")]  # d'essai
    splits = [("", name)]
    for size in (3, 2, 1):
        splits += [("".join(name[-size:]), name[:-size]), ("".join(name[:size]), name[size:])]
    for symbol, rest in splits:
        of_symbol, parts = _symbols().get(symbol), _parts_of("".join(rest))
        if of_symbol is not None and parts is not None:
            core = (parts | of_symbol) - _MODIFIERS
            if any(core == set(form.split()) for form in _KEYS[key][1]):
                return Meaning(key, parts, of_symbol)
    return None


def speaks_of_grooves(name: str) -> bool:
    text = words(name)
    grooves = [part for part, meaning in _vocabulary().items() if meaning == "groove" and part != "sg"]
    return any(part in "".join(text) for part in grooves) or bool({"net", "bn"} & set(text))


def speaks_of_thickness(name: str) -> bool:
    return mentions(words(name), f"{_PARTS['thickness']}, B, Bmin, Be, Beff")


def text_label(key: str) -> tuple[str, int] | None:
    """Our label for the key of a text, and its place among that label's names: the first is the most trusted."""
    return _labels().get(_joined(key))


def specimen_type(text: str, *, unmistakably: bool = False) -> str | None:
    """The `type` of [specimen] that a text names. In free text, "CT" may be part of a name."""
    text, found = text.casefold(), set()
    for kind, plain in _TYPES.items():
        sized = rf"(?:[\d.,/]+ ?t?[ -]?)?(?:{_SHORT_TYPES[kind]})(?![a-z])"
        if re.search(rf"(?<![a-z])(?:{plain}{'' if unmistakably else f'|{sized}'})", text):
            found.add(kind)
    return found.pop() if len(found) == 1 and not _OTHER_TYPE.search(text) else None


def _joined(text: str) -> str:
    return "".join(word for word in words(text) if word not in ("d", "l"))


@cache
def _symbols() -> dict[str, frozenset[str]]:
    listed = {symbol: parts for symbols, parts in _SYMBOLS.items() for symbol in symbols.split()}
    return {symbol: frozenset(parts.split()) for symbol, parts in (listed | {"": ""}).items()}


@cache
def _vocabulary() -> dict[str, str]:
    return {_joined(name): part for part, names in reversed(_PARTS.items()) for name in names.split(",")}


@cache
def _labels() -> dict[str, tuple[str, int]]:
    return {
        _joined(name): (label, place)
        for label, names in _TEXTS.items()
        for place, name in enumerate(names.split(","))
    }


@cache
def _parts_of(letters: str) -> frozenset[str] | None:
    """Words are run together first, since German and Korean join what English keeps apart."""
    if not letters:
        return frozenset()
    for size in range(min(len(letters), 24), 0, -1):
        part = _vocabulary().get(letters[:size])
        if part is not None and (rest := _parts_of(letters[size:])) is not None:
            return rest | {part} - {""}
    return None
