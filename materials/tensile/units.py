"""Units that a tensile file does not state: taken only where one choice alone gives a possible material."""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import note
from crackfront.materials.tensile.elastic_line import find_elastic_line
from crackfront.materials.tensile.loading_curve import averaged, without_unloads
from crackfront.records.options import how_to_give
from crackfront.records.record import Record
from crackfront.records.values import units

_CHOICES = {"stress": ("MPa", "ksi", "psi", "Pa", "GPa"), "strain": ("mm/mm", "%", "um/m")}
# Wider than metals at the low end, so that a steel on a soft machine still counts as a rival reading.
_POSSIBLE_MODULUS, _POSSIBLE_STRENGTH = (2e3, 4.5e5), (10, 5e3)  # MPa
LEAST_METAL_MODULUS = 4e4
LARGEST_STRAIN = 3.0


def with_inferred_units(
    record: Record, strain: Floats, stress: Floats, bare: list[str]
) -> tuple[Floats, Floats]:
    """Convert those of "stress" and "strain" that are `bare` of a unit, or stop and name the readings that fit."""
    choices = {name: listed if name in bare else listed[:1] for name, listed in _CHOICES.items()}
    possible: list[tuple[dict[str, str], float]] = []
    # Percent and a fraction from the stroke differ only in scale. Both fit a whole test whose numbers stay small.
    from_stroke = "strain" in bare and _necks(strain, stress)
    for strain_unit in choices["strain"]:
        slope = _slope(units.STRAIN.convert(strain, strain_unit), stress)
        for stress_unit in choices["stress"]:
            modulus, strength = units.STRESS.convert(np.array([slope, stress.max()]), stress_unit)
            if _is_possible(
                modulus, strength, from_stroke and (strain_unit, stress_unit) == ("mm/mm", "MPa")
            ):
                possible.append(({"stress": stress_unit, "strain": strain_unit}, modulus))
    readings = [
        f"{' and '.join(f'{name} in {choice[name]}' for name in bare)} "
        f"(a modulus of {modulus / 1e3:.{int(modulus < 1e4)}f} GPa)"
        for choice, modulus in possible
    ]
    settings = {
        "stress": how_to_give("stress_unit", '"UNIT"', record.options),
        "strain": record.how_to_set("unit", "UNIT", "strain"),
    }
    unstated = f"unit is stated for {' or '.join(bare)}"
    if len(possible) != 1 or possible[0][1] < LEAST_METAL_MODULUS:
        cause = (
            f"it could be {' or '.join(readings)}" if possible else "no usual unit gives a metal's modulus"
        )
        doubtful = [name for name in bare if len({choice[name] for choice, _ in possible}) > 1] or bare
        raise record.error(
            f"no {unstated}, and {cause}", remedy=f"Give {' and '.join(settings[name] for name in doubtful)}"
        )
    choice = possible[0][0]
    record.notes.append(f"No {unstated}. Read as {readings[0]}: nothing else fits.")
    record.findings += [
        note(
            "unit-inferred",
            f"The {name} has no unit and was taken in {choice[name]}. Confirm it with {settings[name]}.",
        )
        for name in bare
    ]
    return units.STRAIN.convert(strain, choice["strain"]), units.STRESS.convert(stress, choice["stress"])


def _necks(strain: Floats, stress: Floats) -> bool:
    """Whether the specimen stretches on by a tenth past its highest load."""
    top = int(stress.argmax())
    later = strain[top:][stress[top:] > 0.5 * stress[top]]
    return bool(np.fmax.reduce(later, initial=-np.inf) > 1.1 * strain[top])


def _slope(strain: Floats, stress: Floats) -> float:
    """The elastic slope, or NaN where there is none or the strain is beyond any tensile test."""
    known = np.isfinite(strain)
    strain, stress = strain[known], stress[known]
    if len(strain) < 3 or stress.max() <= 0 or np.percentile(strain, 90) > LARGEST_STRAIN:
        return np.nan
    keep = without_unloads(strain, stress)
    line = find_elastic_line(*averaged(strain[keep], stress[keep]))
    return line.slope if line else np.nan


def _is_possible(modulus: float, strength: float, from_stroke: bool) -> bool:
    """The slope against the stroke of a soft machine may be ten times lower still."""
    softer = 10 if from_stroke else 1
    return (
        _POSSIBLE_MODULUS[0] / softer < modulus < _POSSIBLE_MODULUS[1]
        and _POSSIBLE_STRENGTH[0] < strength < _POSSIBLE_STRENGTH[1]
        and 2e-4 < strength / modulus < 0.1 * softer
    )
