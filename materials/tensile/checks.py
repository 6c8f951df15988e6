"""The results of a tensile test, held against the readings and against what metals do."""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, note, warning
from crackfront.materials.constitutive.laws import PROOF_STRAIN
from crackfront.materials.tensile.elastic_line import ElasticLine
from crackfront.materials.tensile.maximum_load import Maximum

_HIGHEST_STRENGTH = 3500.0  # MPa, above maraging steel and piano wire
_YIELD_STRAINS = (1e-4, 0.02)  # proof stress over modulus: annealed aluminium to a metallic glass
PROOF_DOUBT, ROUGH_UNIFORM = 0.02, 0.2  # shares of the proof stress and of the uniform strain


def doubts_of_yield(strain: Floats, stress: Floats, line: ElasticLine, proof: float | None) -> list[Finding]:
    """Takes the averaged curve as recorded, and the line that plastic strain is measured from."""
    if proof is None:
        return []
    doubts = []
    plastic = line.plastic_strain(strain, stress)
    past_toe = np.maximum.accumulate(stress) > line.low
    crossing = int(np.argmax(past_toe & (plastic >= PROOF_STRAIN)))
    early = plastic[:crossing][past_toe[:crossing]]
    setback = float((np.maximum.accumulate(early) - early).max(initial=0))
    if setback > max(PROOF_STRAIN / 20, 8 * line.scatter):
        text = (
            f"The curve does not leave its elastic line steadily: before the proof stress it turns back by "
            f"{setback:.3%} strain. Check the modulus and the proof stress against the plot."
        )
        doubts.append(warning("yield-unsteady", text))
    # Between two readings a curve that flattens lies above their chord, and below the line of the two before.
    if crossing > 1 and plastic[crossing] - plastic[crossing - 1] > PROOF_STRAIN / 4:
        (p0, p1), (s0, s1, s2) = plastic[crossing - 2 : crossing], stress[crossing - 2 : crossing + 1]
        reach = s1 + (s1 - s0) * (PROOF_STRAIN - p1) / (p1 - p0) if p1 > p0 else np.inf
        if abs(min(reach, s2) - proof) > PROOF_DOUBT * proof:
            text = (
                f"The proof stress is rough: it lies between two readings far apart, at {s1:.0f} and {s2:.0f} MPa. "
                "Export the test with more readings near yield."
            )
            doubts.append(warning("proof-between-readings", text))
    return doubts


def doubts_of_strength(modulus: float, proof: float | None, maximum: Maximum) -> list[Finding]:
    """Whether the properties are those of a metal, and the place of the maximum is well marked."""
    strength, uniform = maximum.stress, maximum.strain
    odd = []
    if proof and not _YIELD_STRAINS[0] < proof / modulus < _YIELD_STRAINS[1]:
        odd.append(f"A proof stress of {proof / modulus:.3%} of the modulus")
    if strength and strength > _HIGHEST_STRENGTH:
        odd.append(f"A tensile strength of {strength:.0f} MPa")
    if uniform and uniform > 1:
        odd.append(f"A uniform strain of {uniform:.0%}")
    doubts = [
        warning(
            "unlike-a-metal",
            f"{text} is unusual for a metal. Check the area, the gauge length and the units.",
        )
        for text in odd
    ]
    if uniform and maximum.spread > ROUGH_UNIFORM:
        spread = f"{maximum.spread:.0%}" if maximum.spread < 1 else "over 100%"
        text = (
            f"The uniform strain is rough ({uniform:.3g} +- {spread}): the top of the curve is flat, noisy or "
            "sparsely logged."
        )
        doubts.append(note("uniform-strain-rough", text))
    return doubts
