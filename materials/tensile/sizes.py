"""The cross-section and the gauge length that the header block of a tensile file states."""

import math
from collections.abc import Callable

from crackfront.common.errors import InputError
from crackfront.records.options import ReadOptions, how_to_give
from crackfront.records.quantities import Quantity
from crackfront.records.record import Record
from crackfront.records.values import units

_ELSEWHERE = (
    "grip, head, shoulder, hole, pin, inner, outer, wall, neck, necked, end, Kopf, rupture, ultimate, "
    "half, semi, demi, halbe, thread, fillet, notch, total, overall"
)
_AREA = Quantity(
    "area",
    units.AREA,
    "area, cross section, cross sectional area, S0, So, A0, Ao, Querschnitt, Querschnittsfläche, Fläche, section, "
    "aire, 단면적, 면적",
    names_with_unit="A, S, surface",
    never=_ELSEWHERE,
)
_DIAMETER = Quantity(
    "diameter", units.LENGTH, "diameter, dia, d0, Durchmesser, diamètre, 직경, 지름", "d", never=_ELSEWHERE
)
_WIDTH = Quantity(
    "width", units.LENGTH, "width, b0, Breite, largeur, 폭, 시편폭, 너비", "b, w", never=_ELSEWHERE
)
_THICKNESS = Quantity(
    "thickness", units.LENGTH, "thickness, a0, Dicke, épaisseur, 두께", "a, t", never=_ELSEWHERE
)
_GAUGE_LENGTH = Quantity(
    "gauge_length",
    units.LENGTH,
    "extensometer gauge length, extensometer gage length, Gerätemesslänge, Le, gauge length, gage length, L0, Lo, "
    "GL, Messlänge, longueur de jauge, longueur initiale, longueur de base, base de mesure, longueur utile, "
    "L0 course standard, L0 standard travel, L0 Standardweg, L0 extensometer, L0 extensomètre, longueur de mesure, "
    "longueur entre repères, 표점거리, 표점길이, 게이지길이, original length, initial length",
    names_with_unit="length, specimen length, gauge, gage, Länge, longueur",
    never=_ELSEWHERE,
)
# A bare "radius" is as often that of the shoulders.
_RADIUS = Quantity(
    "gauge_radius",
    units.LENGTH,
    "gauge radius, gage radius, specimen radius, initial radius, original radius, r0",
    never=f"{_ELSEWHERE}, transition",
)
_BORE = Quantity(
    "bore",
    units.LENGTH,
    "inner diameter, inside diameter, internal diameter, wall thickness, Innendurchmesser, Wanddicke, Wandstärke, "
    "diamètre intérieur, 내경",
)
SIZES = (_AREA, _DIAMETER, _RADIUS, _WIDTH, _THICKNESS, _GAUGE_LENGTH)


def give_area(read: ReadOptions) -> str:
    return how_to_give("area", "MM2", read)


def give_gauge_length(read: ReadOptions) -> str:
    return how_to_give("gauge_length", "MM", read)


def header_area(record: Record) -> float | None:
    """In mm2: the area that is stated, or else that of the stated sizes."""
    return _from_header(record, _area, give_area(record.options))


def header_gauge_length(record: Record) -> float | None:
    return _from_header(
        record, lambda record: record.header_value(_GAUGE_LENGTH), give_gauge_length(record.options)
    )


def _from_header(record: Record, find: Callable[[Record], float | None], setting: str) -> float | None:
    try:
        value = find(record)
    except InputError as error:
        raise InputError(
            error.problem, file=error.file, place=error.place, remedy=f"Give {setting}"
        ) from None
    return value if value and value > 0 else None


def _area(record: Record) -> float | None:
    if area := record.header_value(_AREA):
        return area
    if record.header_value(_BORE):
        raise record.error(
            "states a bore or a wall thickness, so the cross-section is not that of a solid bar"
        )
    diameter, width = record.header_value(_DIAMETER), record.header_value(_WIDTH)
    thickness = record.header_value(_THICKNESS)
    if not (diameter or thickness):
        diameter = 2 * (record.header_value(_RADIUS) or 0)
    if diameter and thickness:
        raise record.error("states both a diameter and a thickness, so the cross-section is not clear")
    if diameter:
        return math.pi * diameter**2 / 4
    return width * thickness if width and thickness else None
