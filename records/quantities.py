"""What a command looks for in a lab file, and the quantities that several commands share."""

from dataclasses import dataclass, replace

from crackfront.records.values import units
from crackfront.records.values.units import Dimension


@dataclass(frozen=True, eq=False)
class Quantity:
    """A column or header value to look for. `key` is its name in `--column` and `--unit`.

    `names` lists its usual names with commas between, the most trusted first. Case, accents, punctuation,
    word order and a trailing number do not matter. A heading may hold further words, unless they change the
    meaning ("max", "rate", "plastic"...) or stand in `never`. Names of one or two letters must be the whole
    heading. So must `names_with_unit`, which count only beside a unit of the right dimension.
    Spanish, Italian, Portuguese and Chinese headings meet the English names through `translations`.
    Where the file states no unit, `assumed_unit` is taken with a warning; without it the reader stops.
    """

    key: str
    dimension: Dimension
    names: str
    names_with_unit: str = ""
    never: str = ""
    required: bool = False
    assumed_unit: str | None = None

    def but(
        self, *, names: str = "", never: str = "", required: bool = False, assumed_unit: str | None = None
    ) -> "Quantity":
        """The same quantity for one command, with further names that rank first."""
        return replace(
            self,
            names=f"{names}, {self.names}",
            never=f"{never}, {self.never}",
            required=required or self.required,
            assumed_unit=assumed_unit or self.assumed_unit,
        )

    @property
    def label(self) -> str:
        return self.key.replace("_", " ")


TIME = Quantity(
    "time",
    units.TIME,
    "test time, elapsed time, total time, running time, time, Prüfzeit, Versuchszeit, Zeit, temps, durée, "
    "경과시간, 시험시간, 시간, elapsed, duration, t, hours, minutes, seconds, Stunden, heures, timestamp, date time, "
    "時間, Uhrzeit, Zeitstempel, heure, 시각, 時刻",
    never="hold, dwell, rupture",
)
FORCE = Quantity(
    "force",
    units.FORCE,
    "force, load, standard force, axial force, axial load, Kraft, Standardkraft, Prüfkraft, Last, Belastung, "
    "charge, effort, 하중, 힘, 시험력, F, P, 試験力, 荷重",
    never="line, point, ratio",
)
STRESS = Quantity(
    "stress",
    units.STRESS,
    "engineering stress, eng stress, nominal stress, stress, tensile stress, axial stress, technische Spannung, "
    "Nennspannung, Spannung, Zugspannung, Prüfspannung, contrainte, 공칭응력, 응력, sigma, sig, \u03c3, 応力",
    names_with_unit="standard force, Standardkraft, force, load, Kraft, S, R, tension, tension real, tension nominal, "
    "true tension, engineering tension",
    never="ratio, intensity, yield, proof, ultimate",
)
STRAIN = Quantity(
    "strain",
    units.STRAIN,
    "engineering strain, eng strain, nominal strain, strain, tensile strain, axial strain, total strain, "
    "technische Dehnung, Dehnung, déformation, 공칭변형률, 변형률, 변형율, 연신율, epsilon, eps, ε, e, "
    "e true, true e, e eng, ひずみ",
    names_with_unit="extensometer, extensometer elongation, elongation, extension, allongement, "
    "standard travel, Standardweg, course standard, extensomètre, extenso, déform, 신율, 신율계",
)
EXTENSION = Quantity(
    "extension",
    units.LENGTH,
    "extensometer, extensomètre, gauge extension, gage extension, gauge displacement, standard travel, "
    "Standardweg, course standard, extenso, Feindehnung, 신율계, "
    "elongation, Verlängerung, Längenänderung, allongement, 연신량, 신장량, "
    "extension, delta L, dL, ΔL, 伸び計, 伸び",
    names_with_unit="strain, Dehnung, déformation, déform, 변형, 변형량, 신율, ext",
    never="crosshead, traverse, crack, stroke, actuator, vérin",
)
DISPLACEMENT = Quantity(
    "displacement",
    units.LENGTH,
    "load line displacement, LLD, load point displacement, Lastlinienverschiebung, 하중선변위, displacement, "
    "disp, Verschiebung, Weg, déplacement, 변위, dépl, 変位",
)
CROSSHEAD = Quantity(
    "crosshead",
    units.LENGTH,
    "crosshead, cross head, crosshead displacement, crosshead extension, stroke, actuator, "
    "actuator displacement, position, grip to grip separation, Traversenweg, Traverse, Kolbenweg, course, "
    "déplacement traverse, 스트로크, 크로스헤드, travel, vérin, déplacement vérin, ストローク",
)
CRACK_LENGTH = Quantity(
    "crack_length",
    units.LENGTH,
    "crack length, crack size, half crack length, Risslänge, Risstiefe, longueur de fissure, "
    "taille de fissure, 균열길이, 균열크기, crack, a",
    never="opening, mouth, extension, growth, increment, initial",
)
CYCLES = Quantity(
    "cycles",
    units.COUNT,
    "cycles, cycle, cycle count, cycle number, number of cycles, total cycles, Zyklen, Zyklus, Zyklenzahl, "
    "no of cycles, load cycles, fatigue cycles, elapsed cycles, "
    "Lastwechsel, Lastspielzahl, Lastspiele, Schwingspielzahl, Schwingspiele, nombre de cycles, 반복수, "
    "반복횟수, 사이클, 사이클수, N",
    never="time, per",
)
POTENTIAL = Quantity(
    "potential",
    units.VOLTAGE,
    "potential drop, potential, DCPD, ACPD, PD, voltage, Potentialabfall, Potenzial, potentiel, 전위차, 전위, "
    "전압, V",
    names_with_unit="Spannung, tension, U",
    never="reference, ref",
)
TEMPERATURE = Quantity(
    "temperature",
    units.TEMPERATURE,
    "test temperature, temperature, temp, Prüftemperatur, Temperatur, 시험온도, 온도",
    names_with_unit="T",
    never="ambient, room",
)
SPECIMEN = Quantity(
    "specimen",
    units.TEXT,
    "specimen, specimen id, specimen name, sample, sample id, Probe, Probenbezeichnung, Probennummer, "
    "éprouvette, échantillon, 시편, 시험편, 시편번호, id",
    never="width, thickness, length, area, diameter, temperature, time, type",
)

COMMON = (
    *(TIME, FORCE, STRESS, STRAIN, EXTENSION, DISPLACEMENT, CROSSHEAD),
    *(CRACK_LENGTH, CYCLES, POTENTIAL, TEMPERATURE),
)
