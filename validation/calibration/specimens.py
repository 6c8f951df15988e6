"""The true specimen, material and load of a virtual test, drawn from its seed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from crackfront.cases.specimen import SpecimenSection
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import PROOF_STRAIN, Hardening, Material, Norton, RambergOsgood
from crackfront.validation.accuracy.yielding import PLATEAU
from crackfront.validation.checks.models import MODULUS, POISSON, stand_in_steel
from crackfront.validation.tables.transient_holds import log_uniform

CURVES = ("500 C curve", "power law", "700 C curve", "power law", "500 C curve", "yield plateau")
# The width in mm, the range of the thickness over it, and that of the crack over it.
_SHAPES = {
    "ct": (50.0, (0.26, 0.5), (0.46, 0.6)),
    "senb": (50.0, (0.52, 0.98), (0.42, 0.55)),
    "sent": (50.0, (0.52, 0.98), (0.36, 0.5)),
    "cct": (100.0, (0.14, 0.24), (0.19, 0.25)),
    "dent": (100.0, (0.14, 0.24), (0.21, 0.28)),
}
_PROOF = 200.0
_STRAIN_RATE = 1e-5  # per hour, at the reference stress. It only sets the clock


@dataclass(frozen=True)
class Drawn:
    """`sizes` are the keys of [specimen]. `load_ratio` is the reference stress over the proof stress.

    The crack rests for `incubation` times as long as it then takes to grow by `growth` mm, at da/dt = D C*^phi. D is
    such that steady creep would be about `creep_share` of the displacement rate.
    """

    sizes: dict[str, Any]
    gauge: str
    curve: str
    material: Material
    norton: Norton
    proof_stress: float
    load_ratio: float
    creep_share: float
    growth: float
    incubation: float
    phi: float

    def setup(self, load: float) -> Setup:
        specimen = SpecimenSection.model_validate(self.sizes).build()
        return Setup(name="virtual", specimen=specimen, load=load, gauge=self.gauge)


def drawn(seed: int) -> Drawn:
    """The types and the curves take turns, so that 30 seeds in a row hold every pair."""
    random, kind = np.random.default_rng([28, seed]), list(_SHAPES)[seed % len(_SHAPES)]
    width, thicknesses, cracks = _SHAPES[kind]
    sizes: dict[str, Any] = {"type": kind, "width": width, "side_groove": float(random.choice([0, 0.1, 0.2]))}
    sizes["thickness"] = round(width * random.uniform(*thicknesses), 2)
    sizes["crack_length"] = round(width * random.uniform(*cracks), 2)
    sizes |= {"ends": "clamped"} if kind == "sent" and seed % 2 else {}
    gauge = "load_line" if kind in ("ct", "senb") and random.random() < 0.7 else "mouth"

    curve, exponent = CURVES[seed % len(CURVES)], random.uniform(4, 10)
    plastic: Hardening | RambergOsgood | None = PLATEAU
    if curve == "power law":
        plastic = RambergOsgood(_PROOF, PROOF_STRAIN * MODULUS / _PROOF, log_uniform(random, 4, 12))
    elif curve.endswith("curve"):
        plastic = stand_in_steel(f"ss316_{curve[:3]}C_hardening.csv").plastic
    proof = plastic.proof_stress if isinstance(plastic, Hardening) else _PROOF
    load_ratio = random.uniform(0.5, 0.85 if plastic is PLATEAU else 1.1)
    norton = Norton(_STRAIN_RATE / (load_ratio * proof) ** exponent, exponent)
    return Drawn(
        sizes,
        gauge,
        curve,
        Material(MODULUS, POISSON, plastic, norton),
        norton,
        proof,
        load_ratio,
        creep_share=random.uniform(0.5, 0.95),
        growth=random.uniform(0.8, 1.3),
        incubation=float(random.choice([0.0, random.uniform(0.1, 0.6)])),
        phi=random.uniform(0.7, 0.9),
    )
