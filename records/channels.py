"""What the rigs of all creep tests log alike: thermocouples, and gauges in pairs."""

import scipy  # its parts load on first use

from crackfront.common.arrays import Floats
from crackfront.records import quantities
from crackfront.records.glitches import SHORT_RECORD
from crackfront.records.headings import words
from crackfront.records.options import ReadOptions
from crackfront.records.record import Column, Record

LOAD_LIMIT_PCT, TEMPERATURE_LIMIT = 1.0, 2.0  # recalled from ASTM E1457 and E139
PAIR_GAP = 0.25  # of their mean: two gauges differ somewhat, as the specimen bends
_LASTING_ROWS = 5
_FURNACE = "furnace, oven, zone, control, Ofen, four, 로"
_SIDES = words(
    "left right front back rear top bottom upper lower north south east west links rechts vorn vorne hinten "
    "oben unten gauche droite avant arrière 좌 우 좌측 우측 전면 후면"
)

TEMPERATURE = quantities.TEMPERATURE.but(
    names="specimen temperature, sample temperature, Probentemperatur, température éprouvette, 시편온도, "
    f"{quantities.TEMPERATURE.names}, thermocouple, TC",
    never="lab, laboratory, Raum, Umgebung, ambiante, cold junction, water, cooling, cabinet",
)


def thermocouples(record: Record, options: ReadOptions) -> list[Column]:
    """The columns that the user names, or else the specimen's, or else the furnace's."""
    columns = record.columns(TEMPERATURE)
    if not columns or TEMPERATURE.key in options.columns:
        return columns
    return record.best_named(TEMPERATURE, [c for c in columns if not c.mentions(_FURNACE)] or columns)


def lasting(values: Floats) -> Floats:
    """Without the scatter of single readings, where there are rows enough to tell."""
    if values.size <= SHORT_RECORD:
        return values
    return scipy.ndimage.median_filter(values, _LASTING_ROWS, mode="mirror")


def are_a_pair(first: Column, second: Column) -> bool:
    """Whether the headings differ by no more than a side, a number or a letter, and do not count specimens."""
    differing = set(words(first.name)) ^ set(words(second.name))
    of_specimens = first.mentions(f"{quantities.SPECIMEN.names}, rig, station, frame, test")
    only_sides = all(word in _SIDES or word.isdigit() or len(word) == 1 for word in differing)
    return only_sides and first.unit == second.unit and not of_specimens
