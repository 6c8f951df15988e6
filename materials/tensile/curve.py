"""A tensile test: its properties, true curve and hardening table. Stresses in MPa, strains as fractions."""

from dataclasses import dataclass, field, replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, blame, require_positive
from crackfront.common.findings import Finding, note, warning
from crackfront.common.scatter import noise
from crackfront.materials.constitutive.laws import MODULUS_RANGE, PROOF_STRAIN, Hardening
from crackfront.materials.tensile.checks import doubts_of_strength, doubts_of_yield
from crackfront.materials.tensile.columns import read_readings
from crackfront.materials.tensile.elastic_line import ElasticLine, find_elastic_line, offset_stress
from crackfront.materials.tensile.extensometer import doubts_of_leaps
from crackfront.materials.tensile.hardening import hardening_table
from crackfront.materials.tensile.loading_curve import Readings, averaged, clean, without_unloads
from crackfront.materials.tensile.maximum_load import LEVEL_RATE, Maximum, final_rate, find_maximum
from crackfront.materials.tensile.modulus import doubts_of_modulus, line_to_use
from crackfront.materials.tensile.plateau import Plateau, find_plateau
from crackfront.materials.tensile.rate_steps import at_first_rate, find_rate_steps
from crackfront.records.options import ReadOptions
from crackfront.records.sources import Data, Source, as_source

_STIFF = 1.5e5  # MPa. No crosshead gives such a slope, since the machine stretches as much as the specimen
_NO_YIELD = "the curve does not reach 0.2 % plastic strain before it ends or breaks"


@dataclass(frozen=True, eq=False, kw_only=True)
class TensileTest:
    """Strengths and `uniform_strain` (total, at maximum load) are engineering values.

    What the record cannot give is None, with the reason in `missing` under the attribute's name. `strain` and
    `stress` are the engineering readings with the strain's origin set; the true curve is de-noised and ends
    at necking, or at the proof stress if that comes later. Each uncertainty is a share of its value:
    `measured_modulus` or `uniform_strain`.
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
    findings: list[Finding] = field(default_factory=list, repr=False)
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
        test = _analyse(readings, modulus, record.options, record.notes, record.findings)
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
    findings = []
    if top == len(plastic) - 1 and final_rate(strain[listed], stress[listed]) > LEVEL_RATE:
        text = (
            "The hardening table ends while the load still rises. Its last row was taken as the tensile strength, "
            "so fits A, C, D and E describe the table and not the whole material. Extend the table to necking."
        )
        findings.append(warning("table-ends-early", text))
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
        findings=findings,
        _hardening=Hardening(hardening.stress[:rows], table[:rows]),
    )


def _analyse(
    readings: Readings, given: float | None, read: ReadOptions, notes: list[str], findings: list[Finding]
) -> TensileTest:
    readings = clean(readings, notes, findings)
    known = np.isfinite(readings.strain)
    loading = known.copy()
    loading[known] = without_unloads(readings.strain[known], readings.stress[known])
    if unloaded := int((known & ~loading).sum()):
        notes.append(f"{unloaded} row(s) of unloading and reloading were left out.")
    curve = averaged(readings.strain[loading], readings.stress[loading])
    measured = find_elastic_line(*curve)
    line = line_to_use(measured, given, curve, read, notes)
    modulus = given or line.slope
    plastic = line.plastic_strain(readings.strain, readings.stress)
    shown = (plastic + readings.stress / modulus)[known]
    if abs(line.origin) > 1e-5:
        notes.append(f"A strain of {line.origin:.3%} (offset, preload or slack) was taken off.")
    # Below the line's own stretch, what lies off it is the toe and no plastic strain.
    plastic[(plastic > 0) & (np.maximum.accumulate(readings.stress) < line.low)] = 0.0
    recorded, readings = readings, replace(readings, strain=plastic + readings.stress / modulus)

    proof = _proof_stress(curve, line, plastic[loading], readings.stress[loading])
    if given or line.slope > _STIFF:
        findings = [each.as_note() if each.code == "strain-may-be-crosshead" else each for each in findings]
    findings += doubts_of_modulus(measured, given, curve, read)
    steps = find_rate_steps(readings, loading, modulus)
    maximum = find_maximum(readings, modulus, line.slope, proof or 0.0, steps)
    notes += filter(None, [maximum.note])
    if maximum.strain and maximum.stress and abs(line.slope / modulus - 1) > 0.1:
        stretch = maximum.stress * (1 / line.slope - 1 / modulus)
        notes.append(
            f"With the curve's own elastic strain, the maximum load is at {maximum.strain + stretch:.4f}."
        )
    findings += maximum.findings
    if steps:
        text = (
            f"The stress steps {'; and '.join(map(str, steps[:6]))}. The curve and its fits mix these rates."
        )
        findings.append(note("rate-step", text))
    loading[maximum.row + 1 :] = False
    strain, stress = _up_to_necking(readings.select(loading), maximum)
    hardening = plateau = None
    if proof and (strain - stress / modulus)[-1] < PROOF_STRAIN:
        strain, stress = np.append(strain, PROOF_STRAIN + proof / modulus), np.append(stress, proof)
        text = (
            "The load peaks before 0.2 % plastic strain. The true curve was carried on to the proof stress, and says "
            "nothing of the softening beyond."
        )
        findings.append(note("peak-before-proof", text))
    if proof:
        steady = replace(readings, stress=at_first_rate(readings.stress, steps)).select(loading)
        e, s = averaged(steady.strain, steady.stress) if steps else (strain, stress)
        plateau = find_plateau(e - s / modulus, s)
        hardening = hardening_table(strain, stress, modulus, line.scatter, plateau)
    used = slice(max(maximum.row, int(np.argmax(plastic >= PROOF_STRAIN))) + 7)
    harmless = (proof or 0.0) / line.slope * min(max(line.uncertainty, 0.03), 0.1)
    findings += doubts_of_leaps(
        recorded.strain[used] - line.origin, recorded.stress[used], proof or np.inf, harmless
    )
    findings += doubts_of_yield(*curve, line, proof) + doubts_of_strength(modulus, proof, maximum)
    reasons = {
        "proof_stress": (proof, _NO_YIELD),
        "tensile_strength": (maximum.stress, maximum.reason),
        "uniform_strain": (maximum.strain, maximum.reason),
    }
    missing = {name: reason for name, (value, reason) in reasons.items() if value is None}
    if plateau:
        text = f"The curve has a Lueders plateau at {plateau.stress:.0f} MPa up to {plateau.end:.1%} plastic strain."
        findings.append(note("lueders-plateau", text))
    return TensileTest(
        modulus=modulus,
        proof_stress=proof,
        tensile_strength=maximum.stress,
        uniform_strain=maximum.strain,
        strain=shown,
        stress=readings.stress[known],
        measured_modulus=measured.slope if measured else None,
        modulus_uncertainty=measured.uncertainty if measured and np.isfinite(measured.uncertainty) else None,
        uniform_strain_uncertainty=maximum.spread if maximum.strain else None,
        plateau=plateau,
        missing=missing,
        notes=notes,
        findings=findings,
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
