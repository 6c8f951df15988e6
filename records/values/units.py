"""The units a lab file may state, and their factors to N, mm, MPa, hours and kelvin."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

ZERO_CELSIUS = 273.15  # K, exact
_INCH = 25.4  # mm, exact
_POUND = 4.4482216152605  # N, exact
_KILOGRAM = 9.80665  # N, exact
_PSI = _POUND / _INCH**2


@lru_cache(maxsize=4096)
def spelling(unit: str) -> str:
    """One form for the many ways to type a unit: "N/mm²", "[n / mm^2]" and "N_per_mm2" are equal."""
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).strip(" \t[](){}")
    text = re.sub("mm[?\ufffd]", "mm2", text.replace("\u00c2", ""))  # what a wrong code page left behind
    if text == "mN":  # the only pair in use that case alone tells apart
        return "millinewton"
    text = re.sub(r"[\s_]per[\s_]", "/", text.casefold()).replace("\u03bc", "u").replace("√", "sqrt")
    return re.sub(r"[\s_^*·.()]", "", text.replace("\u2212", "-").replace("\u2215", "/"))


@dataclass(frozen=True, eq=False)
class Dimension:
    """`factors` maps spellings, several to a key with spaces between, to the value of one such unit in `unit`.

    `zeros` holds what is added after scaling. With `needs_unit=False` a bare number is taken as it is.
    """

    name: str
    unit: str
    factors: Mapping[str, float]
    zeros: Mapping[str, float] = field(default_factory=dict)
    needs_unit: bool = True

    @cached_property
    def _scales(self) -> dict[str, tuple[float, float]]:
        return {
            spelling(unit): (factor, self.zeros.get(units, 0.0))
            for units, factor in self.factors.items()
            for unit in units.split()
        }

    def knows(self, unit: str) -> bool:
        return spelling(unit) in self._scales

    def convert(self, values: Any, unit: str) -> Any:
        factor, zero = self._scales[spelling(unit)]
        return values * factor + zero

    @property
    def choices(self) -> str:
        return ", ".join([units.split()[0] for units in self.factors][:8])


def product(name: str, unit: str, first: Dimension, second: Dimension) -> Dimension:
    """A dimension such as stress times time, in every pair of the two dimensions' units."""
    return Dimension(name, unit, _pairs(first, "*", second, 1))


def quotient(name: str, unit: str, first: Dimension, second: Dimension) -> Dimension:
    """A dimension such as length over time, in every pair of the two dimensions' units."""
    return Dimension(name, unit, _pairs(first, "/", second, -1))


def _pairs(first: Dimension, sign: str, second: Dimension, power: int) -> dict[str, float]:
    return {
        " ".join(f"{a}{sign}{b}" for a in left.split() for b in right.split()): x * y**power
        for left, x in first.factors.items()
        for right, y in second.factors.items()
    }


TIME = Dimension(
    "time",
    "h",
    {
        "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos secondi 초 秒": 1
        / 3600,
        "min mins minute minutes minuten minuto minutos minuti 분 分 分钟 分鐘": 1 / 60,
        "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore 시간 小时 小時": 1.0,
        "d day days tag tage jour jours día días dia dias giorno giorni 일 天": 24.0,
        "week weeks semanas settimane": 168.0,
        "ms msec 毫秒": 1 / 3.6e6,
    },
)
LENGTH = Dimension(
    "length",
    "mm",
    {
        "mm millimeter millimetre millimeters millimetres milímetros millimetri 毫米 公釐": 1.0,
        "um micron microns micrometer micrometre micras 微米": 1e-3,
        "m meter metre meters metres 米": 1e3,
        'in inch inches zoll pulg pulgadas pollici pol polegadas 英寸 "': _INCH,
        "cm 厘米 公分": 10.0,
        "mil mils thou": _INCH / 1e3,
        "ft": 12 * _INCH,
        "nm": 1e-6,
    },
)
AREA = Dimension(
    "area", "mm2", {"mm2 sqmm qmm mmq 平方毫米": 1.0, "cm2": 100.0, "m2": 1e6, "in2 sqin inch2": _INCH**2}
)
FORCE = Dimension(
    "force",
    "N",
    {
        "N newton newtons 牛 牛顿 牛頓": 1.0,
        "kN 千牛": 1e3,
        "MN": 1e6,
        "lbf lb lbs pound pounds": _POUND,
        "kip kips klbf klb": 1e3 * _POUND,
        "kgf kg kp 公斤 公斤力 千克力": _KILOGRAM,
        "daN": 10.0,
        "tf tonf": 1e3 * _KILOGRAM,
        "mN": 1e-3,
    },
)
STRESS = Dimension(
    "stress",
    "MPa",
    {
        "MPa N/mm2 Nmm-2 N_mm2 MN/m2 N/mmq 兆帕": 1.0,
        "ksi kpsi kip/in2 kips/in2": 1e3 * _PSI,
        "psi lbf/in2 lb/in2 lbs/in2": _PSI,
        "GPa kN/mm2": 1e3,
        "kPa kN/m2": 1e-3,
        "Pa N/m2": 1e-6,
        "kgf/mm2 kg/mm2 kp/mm2": _KILOGRAM,
        "Msi Mpsi": 1e6 * _PSI,
        "kgf/cm2 kg/cm2": _KILOGRAM / 100,
        "daN/mm2": 10.0,
    },
)
STRAIN = Dimension(
    "strain",
    "mm/mm",
    {
        "mm/mm in/in m/m mm_mm in_in inch/inch - 1 fraction ratio unitless dimensionless adimensional adim abs": 1.0,
        "% pct percent perc prozent pourcent": 1e-2,
        "um/m ue ustrain microstrain uε uin/in um_m ppm 微应变 微應變": 1e-6,
        "mm/m um/mm ‰ permille millistrain": 1e-3,
    },
)
_CELSIUS, _FAHRENHEIT = "°C C degC oC celsius 摄氏度 攝氏度", "°F F degF fahrenheit"
TEMPERATURE = Dimension(
    "temperature",
    "K",
    {_CELSIUS: 1.0, "K kelvin °K degK": 1.0, _FAHRENHEIT: 5 / 9},
    zeros={_CELSIUS: ZERO_CELSIUS, _FAHRENHEIT: 459.67 * 5 / 9},
)
VOLTAGE = Dimension(
    "voltage", "V", {"V volt volts voltios 伏 伏特": 1.0, "mV 毫伏": 1e-3, "uV 微伏": 1e-6, "nV": 1e-9}
)
COUNT = Dimension(
    "count",
    "cycles",
    {
        "cycles cycle cyc count counts zyklen lastwechsel lw ciclo ciclos cicli 회 사이클 次 周次 週次 - 1 # n": 1.0,
        "kcycles kilocycles kcyc kciclos kcicli 千次": 1e3,
    },
    needs_unit=False,
)
NUMBER = Dimension("pure number", "-", {"- 1": 1.0, "% pct": 1e-2}, needs_unit=False)
TEXT = Dimension("text", "", {}, needs_unit=False)

_COMMON = (TIME, LENGTH, AREA, FORCE, STRESS, STRAIN, TEMPERATURE, VOLTAGE, COUNT)
MOST_DIGITS = 2 * max(sum(map(str.isdigit, unit)) for dimension in _COMMON for unit in dimension._scales)
"""No text with more digits passes `is_unit`, for a rate is one unit over another."""


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether the text is a unit of any common dimension, or a rate of one."""
    top, _, bottom = spelling(text).rpartition("/")
    if top and (TIME.knows(bottom) or COUNT.knows(bottom)):
        text = top
    return spelling(text) == "hz" or any(dimension.knows(text) for dimension in _COMMON)


def holds_units(cells: Sequence[str]) -> bool:
    """Whether at least half of the filled cells are units."""
    filled = [cell for cell in cells if cell]
    units = [cell[0] in "([" or (cell != "1" and is_unit(cell.removeprefix("in "))) for cell in filled]
    return any(units) and sum(units) >= len(units) / 2
