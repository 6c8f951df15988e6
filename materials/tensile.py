"""A tensile test: its properties, true curve and hardening table. Stresses in MPa, strains as fractions."""

from dataclasses import dataclass, field, replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, blame, require_positive
from crackfront.materials.elastic_line import ElasticLine, find_elastic_line, offset_stress
from crackfront.materials.extensometer import leap_warnings
from crackfront.materials.hardening import hardening_table
from crackfront.materials.laws import MODULUS_RANGE, PROOF_STRAIN, Hardening
from crackfront.materials.loading_curve import Readings, averaged, clean, without_unloads
from crackfront.materials.maximum_load import LEVEL_RATE, Maximum, final_rate, find_maximum
from crackfront.materials.plateau import Plateau, find_plateau
from crackfront.materials.scatter import noise
from crackfront.materials.strain_source import give_modulus
from crackfront.materials.tensile_checks import doubts_of_strength, doubts_of_yield
from crackfront.materials.tensile_columns import read_readings
from crackfront.materials.tensile_units import LARGEST_STRAIN, LEAST_METAL_MODULUS
from crackfront.records.options import ReadOptions, how_to_set
from crackfront.records.sources import Data, Source, as_source

_ROUGH = 0.03  # uncertainty of the modulus above which it is called rough
_NO_YIELD = "the curve does not reach 0.2 % plastic strain before it ends or breaks"


@dataclass(frozen=True, eq=False, kw_only=True)
class TensileTest:
    """Strengths and `uniform_strain` (total, at maximum load) are engineering values.

    What the record cannot give is None, with the reason in `missing` under the attribute's name. `strain` and
    `stress` are the engineering readings with the strain's origin set; the true curve is de-noised and ends
    at necking, or at the proof stress if that comes later. `modulus_uncertainty` is a share of `measured_modulus`.
    """

    modulus: float
    proof_stress: float | None
    tensile_strength: float | None
    uniform_strain: float | None
    strain: Floats = field(repr=False)
    stress: Floats = field(repr=False)
    measured_modulus: float | None = None
    modulus_uncertainty: float | None = None
    uniform_strain_uncertainty: float | None = None
    plateau: Plateau | None = None
    file: Source | None = None
    missing: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list, repr=False)
    warnings: list[str] = field(default_factory=list, repr=False)
    _hardening: Hardening | None = field(default=None, repr=False)

    @property
    def hardening(self) -> Hardening:
        if self._hardening is None:
            raise InputError(_NO_YIELD, file=self.file, remedy="Give a test that runs well past yield")
        return self._hardening

    @property
    def true_stress(self) -> Floats:
        return np.append(0.0, self.hardening.stress)

    @property
    def true_strain(self) -> Floats:
        return np.append(0.0, self.hardening.plastic_strain) + self.true_stress / self.modulus


def read_tensile(
    data: Data,
    *,
    modulus: float | None = None,
    area: float | None = None,
    gauge_length: float | None = None,
    stress_unit: str | None = None,
    values: str | None = None,
    read: ReadOptions | None = None,
) -> TensileTest:
    """Analyse a tensile file. `modulus` (MPa), `area` (mm2) and `gauge_length` (mm) override the file's.

    `values`, "engineering" or "true", overrides what the column names say.
    """
    sizes = {"modulus": modulus, "area": area, "gauge_length": gauge_length}
    require_positive(**{name: value for name, value in sizes.items() if value is not None})
    if modulus is not None and not MODULUS_RANGE[0] <= modulus <= MODULUS_RANGE[1]:
        raise InputError(f"modulus is {modulus:g}", remedy="Give it in MPa: 200 GPa is 200000")
    source = as_source(data)
    readings, record = read_readings(
        source, read or ReadOptions(), stress_unit=stress_unit, values=values, **sizes
    )
    with blame(source):
        test = _analyse(readings, modulus, record.options, record.notes, record.warnings)
    return replace(test, file=source)


def tensile_from_hardening(hardening: Hardening, modulus: float) -> TensileTest:
    """The test that a hardening table implies. A table that ends before the maximum load is taken to end at it."""
    require_positive(modulus=modulus)
    table = hardening.plastic_strain
    plastic = np.union1d(table, np.linspace(0, max(table[-1], 2 * PROOF_STRAIN), 400))
    true_stress = np.interp(plastic, table, hardening.stress)
    strain = np.expm1(np.minimum(plastic + true_stress / modulus, 50))
    stress = true_stress / (1 + strain)
    # The straight segments of a table bulge in engineering values, so the maximum is sought at its rows.
    listed = np.isin(plastic, table)
    top = int(np.argmax(np.where(listed, stress, 0)))
    warnings = []
    if top == len(plastic) - 1 and final_rate(strain[listed], stress[listed]) > LEVEL_RATE:
        warnings.append(
            "The hardening table ends while the load still rises. Its last row was taken as the tensile strength, "
            "so fits A, C, D and E describe the table and not the whole material."
        )
    rows = max(1, int((table <= plastic[top]).sum()))
    return TensileTest(
        modulus=modulus,
        proof_stress=float(min(np.interp(PROOF_STRAIN, strain - stress / modulus, stress), stress[top])),
        tensile_strength=float(stress[top]),
        uniform_strain=float(strain[top]),
        strain=np.append(0.0, strain),
        stress=np.append(0.0, stress),
        plateau=find_plateau(plastic[: top + 1], stress[: top + 1]),
        notes=["The tensile properties are those that the hardening table implies."],
        warnings=warnings,
        _hardening=Hardening(hardening.stress[:rows], table[:rows]),
    )


def _analyse(
    readings: Readings, given: float | None, read: ReadOptions, notes: list[str], warnings: list[str]
) -> TensileTest:
    readings = clean(readings, notes, warnings)
    known = np.isfinite(readings.strain)
    loading = known.copy()
    loading[known] = without_unloads(readings.strain[known], readings.stress[known])
    if unloaded := int((known & ~loading).sum()):
        notes.append(f"{unloaded} row(s) of unloading and reloading were left out.")
    curve = averaged(readings.strain[loading], readings.stress[loading])
    measured = find_elastic_line(*curve)
    line = _line_to_use(measured, given, curve, read, notes, warnings)
    modulus = given or line.slope
    plastic = line.plastic_strain(readings.strain, readings.stress)
    shown = (plastic + readings.stress / modulus)[known]
    if abs(line.origin) > 1e-5:
        notes.append(f"A strain of {line.origin:.3%} (offset, preload or slack) was taken off.")
    # Below the line's own stretch, what lies off it is the toe and no plastic strain.
    plastic[(plastic > 0) & (np.maximum.accumulate(readings.stress) < line.low)] = 0.0
    recorded, readings = readings, replace(readings, strain=plastic + readings.stress / modulus)

    proof = _proof_stress(curve, line, plastic[loading], readings.stress[loading])
    maximum = find_maximum(readings, modulus, proof or 0.0)
    notes += filter(None, [maximum.note])
    if maximum.strain and maximum.stress and abs(line.slope / modulus - 1) > 0.1:
        stretch = maximum.stress * (1 / line.slope - 1 / modulus)
        notes.append(
            f"With the curve's own elastic strain, the maximum load is at {maximum.strain + stretch:.4f}."
        )
    warnings += filter(None, [maximum.warning])
    loading[maximum.row + 1 :] = False
    strain, stress = _up_to_necking(readings.select(loading), maximum)
    hardening = plateau = None
    if proof and (strain - stress / modulus)[-1] < PROOF_STRAIN:
        strain, stress = np.append(strain, PROOF_STRAIN + proof / modulus), np.append(stress, proof)
        warnings.append(
            "The load peaks before 0.2 % plastic strain. The true curve was carried on to the proof stress, and says "
            "nothing of the softening beyond."
        )
    if proof:
        plateau = find_plateau(strain - stress / modulus, stress)
        hardening = hardening_table(strain, stress, modulus, line.scatter, plateau)
    used = slice(max(maximum.row, int(np.argmax(plastic >= PROOF_STRAIN))) + 7)
    warnings += leap_warnings(recorded.strain[used] - line.origin, recorded.stress[used], proof or np.inf)
    warnings += doubts_of_yield(*curve, line, proof) + doubts_of_strength(modulus, proof, maximum)
    reasons = {
        "proof_stress": (proof, _NO_YIELD),
        "tensile_strength": (maximum.stress, maximum.reason),
        "uniform_strain": (maximum.strain, maximum.reason),
    }
    missing = {name: reason for name, (value, reason) in reasons.items() if value is None}
    if plateau:
        warnings.append(
            f"The curve has a Lueders plateau at {plateau.stress:.0f} MPa up to {plateau.end:.1%} plastic strain. "
            "No Ramberg-Osgood law can follow it, so every fit is a poor model near yield."
        )
    return TensileTest(
        modulus=modulus,
        proof_stress=proof,
        tensile_strength=maximum.stress,
        uniform_strain=maximum.strain,
        strain=shown,
        stress=readings.stress[known],
        measured_modulus=measured.slope if measured else None,
        modulus_uncertainty=measured.uncertainty if measured and np.isfinite(measured.uncertainty) else None,
        plateau=plateau,
        missing=missing,
        notes=notes,
        warnings=warnings,
        _hardening=hardening,
    )


def _proof_stress(
    curve: tuple[Floats, Floats], line: ElasticLine, plastic: Floats, stress: Floats
) -> float | None:
    """From the averaged curve, or from the readings round the offset where those are noisy."""
    proof = offset_stress(*curve, line)
    if not proof or proof < 0:
        return None
    # A specimen that breaks crosses the offset too, as it sheds its load for good.
    past = int(np.argmax(plastic >= PROOF_STRAIN))
    if stress[past:].max() < 0.8 * stress[: past + 1].max():
        return None
    window = abs(plastic - PROOF_STRAIN) < PROOF_STRAIN / 4
    if window.sum() >= 5 and noise(stress) > 1e-3 * proof:
        proof = float(np.median(stress[window]))
    return proof if proof > 0 else None


def _up_to_necking(loading: Readings, maximum: Maximum) -> tuple[Floats, Floats]:
    """The averaged curve from the origin, closed by the maximum itself."""
    loading = loading.select((loading.stress > 0) & (loading.strain > 0))
    points = np.zeros((1, 2))
    if len(loading.stress):
        points = np.vstack([points, np.column_stack(averaged(loading.strain, loading.stress))])
    if maximum.strain and maximum.stress:
        points = np.vstack([points[points[:, 0] < maximum.strain], (maximum.strain, maximum.stress)])
    return points[:, 0], points[:, 1]


def _line_to_use(
    measured: ElasticLine | None,
    given: float | None,
    curve: tuple[Floats, Floats],
    read: ReadOptions,
    notes: list[str],
    warnings: list[str],
) -> ElasticLine:
    """The line that plastic strain is measured from.

    A well-measured slope holds the record's own compliance, right or wrong, so it stays in use beside a given
    modulus: any other line would turn the difference into plastic strain.
    """
    if measured is None:
        if given is None:
            raise InputError(
                "the curve has no elastic part to take the modulus from", remedy=f"Give {give_modulus(read)}"
            )
        warnings.append("The curve has no elastic part; its strain was taken to start from zero.")
        return ElasticLine(given, 0.0, 0.0, 0.0, 0, np.inf, 0.0)
    slope = measured.slope
    _require_plausible(measured, given, float(np.percentile(curve[0], 90)), read)
    spread = f" +- {measured.uncertainty:.1%}" if np.isfinite(measured.uncertainty) else ""
    notes.append(
        f"The elastic slope is {slope:.0f} MPa{spread}, from {measured.points} points between "
        f"{measured.low:.0f} and {measured.high:.0f} MPa."
    )
    if given is None:
        if measured.uncertainty > _ROUGH:
            warnings.append(
                f"The modulus is rough ({slope / 1e3:.0f} GPa{spread}): the elastic part is sparse, noisy or curved. "
                f"Every alpha and the proof stress depend on it. Give a known value with {give_modulus(read)}."
            )
        if not LEAST_METAL_MODULUS < slope < 2.6e5:
            warnings.append(
                f"A modulus of {slope / 1e3:.0f} GPa is unusual for a structural metal. Check the area, the gauge "
                f"length and the units, or give {give_modulus(read)}."
            )
        return measured
    agrees = abs(slope / given - 1) < min(0.5, 2 * measured.uncertainty)
    if (measured.uncertainty > _ROUGH and agrees) or (
        0.25 < measured.uncertainty < np.inf and measured.points < 6
    ):
        notes.append("That slope is rough, so plastic strain is measured from the given modulus.")
        strain, stress = curve
        lower = (np.maximum.accumulate(stress) <= 0.7 * measured.low + 0.3 * measured.high) & (
            stress >= measured.low
        )
        origin = float(np.mean((strain - stress / given)[lower])) if lower.any() else measured.origin
        return replace(measured, slope=given, origin=origin)
    if abs(slope / given - 1) > 0.1:
        warnings.append(
            f"The curve's elastic slope, {slope / 1e3:.0f} GPa, is not the given modulus, {given / 1e3:.0f} GPa. "
            "Plastic strain was measured from the curve's own slope, as is right for a soft machine or a bent "
            "specimen. If the area, the gauge length or a unit is wrong, the results are wrong."
        )
    return measured


def _require_plausible(
    line: ElasticLine, given: float | None, strain_reached: float, read: ReadOptions
) -> None:
    setting = how_to_set("unit", "UNIT", "strain", read=read)
    check = f"Check the area, the gauge length and the units. A unit is overridden with {setting}"
    problem = f"the elastic slope is {float(f'{line.slope / 1e3:.3g}'):g} GPa, which no metal has"
    if line.slope > 1e6 and not (given and line.uncertainty > 0.3):
        raise InputError(problem, remedy=check)
    if given is None and line.slope < 1.5e4:
        raise InputError(
            problem, remedy=f"{check}. If the strain is from crosshead travel, give {give_modulus(read)}"
        )
    # A soft machine can be as far off as percent read for a fraction, but it does not stretch a specimen fourfold.
    if given and line.slope < given / (1000 if strain_reached < LARGEST_STRAIN else 80):
        raise InputError(problem, remedy=check)
