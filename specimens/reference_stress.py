"""The power law that stands for a real flow curve in one specimen at one load.

A power law's opening goes with h3(n) (P/P0)^n, so the stress whose strain sets it, whatever n is, is

    reference stress = sigma_0 (P/P0) exp(d ln h3/dn).

The law taken has the curve's strain and slope there, each averaged over a spread of stress, since the ligament
is not at one stress. For a curve that is a power law, it is that law.
"""

import math

import numpy as np

from crackfront.materials.constitutive.laws import PROOF_STRAIN, Hardening, Material, RambergOsgood
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.specimen import Specimen, State

_SPREAD = 0.15  # of ln(stress). Less lets a yield plateau through as a spike, which no specimen shows
_SAMPLES = np.linspace(-5, 8, 261)  # further up, where a steep curve has its weight
_WEIGHTS = np.exp(-(_SAMPLES**2) / 2) / np.exp(-(_SAMPLES**2) / 2).sum()
_NO_STRAIN = 1e-13
_PASSES, _SETTLED = 12, 0.01


def local_power_law(
    specimen: Specimen, material: Material, state: State, load: float, table: HFunctions
) -> RambergOsgood | None:
    """With the proof stress for sigma_0. None outside the table, or so near collapse that the curve runs out."""
    law, ratio = material.plastic, specimen.crack_ratio
    if isinstance(law, RambergOsgood):
        proof = law.sigma_0 * (PROOF_STRAIN / law.plastic_strain(law.sigma_0, material.modulus)) ** (
            1 / law.n
        )
        return (
            RambergOsgood(proof, PROOF_STRAIN * material.modulus / proof, law.n)
            if table.covers(ratio, law.n)
            else None
        )
    lowest, highest = table.exponents[[0, -1]]
    if not isinstance(law, Hardening) or highest == lowest or not table.covers(ratio, lowest):
        return None
    n = math.sqrt(lowest * highest)
    for count in range(_PASSES):
        low, high = max(n - 0.3, lowest), min(n + 0.3, highest)
        factor = (table(ratio, high)[2] / table(ratio, low)[2]) ** (1 / (high - low))
        reference = factor * load / specimen.reference_load(1.0, state)
        # Shifted, so that the strain and not the stress is centred on the reference.
        stress = reference * np.exp(_SPREAD * (_SAMPLES - n * _SPREAD))
        strain = np.interp(stress, law.stress, law.plastic_strain)
        mean = max(float(_WEIGHTS @ strain), _NO_STRAIN)
        slope = (_WEIGHTS * _SAMPLES) @ strain / (_SPREAD * mean) if mean > _NO_STRAIN else highest
        step = float(np.clip(slope, lowest, highest)) - n
        n += step if count < 2 else step / 2  # halved, lest it swing to and fro across a plateau
        if abs(step) < _SETTLED:
            break
    if not reference * math.exp(_SPREAD) < law.stress[-1]:
        return None
    proof = law.proof_stress
    return RambergOsgood(proof, mean / (_WEIGHTS @ (stress / proof) ** n) * material.modulus / proof, n)
